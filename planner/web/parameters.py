"""The query parameters of each endpoint, under the names of the Python keywords.

Only their types and the server's bounds are checked here. What they mean is checked by the planner.
"""

from collections.abc import Iterable
from functools import cache
from typing import Annotated, Any, ClassVar, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from planner.web.errors import RefusalError, misspelt

#: What one request may ask for. Python and the command line have no such bounds.
LONGEST_TEXT = 200
MOST_LISTED = 100
MOST_NAMES = 20
LONGEST_WALK = 60
LONGEST_WINDOW = 180

_PLACE = 'A stop\'s id or name, a station, or "lat,lon".'
_WHEN = 'Written "2014-05-27 08:00", 08:00 (today) or now, in the time zone of the network.'
_LIST = "Repeat it, or use commas."
_NEGATED = ("no_walk", "no_first_wait")


def _about(description: str, **more: Any) -> Any:
    return Field(description=description, **more)


Limit = Annotated[int, _about("List at most this many.", ge=1, le=MOST_LISTED)]


class Parameters(BaseModel):
    """Those of an endpoint that takes none."""

    model_config = ConfigDict(str_max_length=LONGEST_TEXT, allow_inf_nan=False)
    #: Other spellings that are accepted.
    synonyms: ClassVar[dict[str, str]] = {}

    @classmethod
    def read(cls, items: Iterable[tuple[str, str]]) -> Self:
        """An empty value is no value, as a form sends it, but a bare switch is on."""
        kinds = _kinds(cls)
        values: dict[str, Any] = {}
        for written, value in items:
            name = written.replace("-", "_")
            name = cls.synonyms.get(name, name)
            if name in _NEGATED and name[3:] in kinds:
                name, value = name[3:], _opposite(value)
            if name not in kinds:
                raise misspelt(400, "parameter", written, list(kinds))
            if kinds[name] == "boolean":
                value = value or "true"
            if not value:
                continue
            if kinds[name] == "array":
                values.setdefault(name, []).append(value)
            elif values.setdefault(name, value) != value:
                raise RefusalError(400, f"The parameter {name} is given two values.", name)
        try:
            return cls.model_validate(values)
        except ValidationError as failure:
            error = failure.errors()[0]
            name = str(error["loc"][0])
            if error["type"] == "missing":
                raise RefusalError(400, f"The parameter {name} is required.", name) from None
            cause = error["msg"][0].lower() + error["msg"][1:]
            raise RefusalError(400, f"The parameter {name} is not valid: {cause}.", name) from None

    @classmethod
    def described(cls) -> list[dict[str, Any]]:
        """As OpenAPI lists them."""
        whole = cls.model_json_schema()
        listed = []
        for name, schema in whole["properties"].items():
            # In a query string "optional" means absent, never null.
            plain = schema.pop("anyOf", [{}])[0] | schema
            listed.append(
                {
                    "name": name,
                    "in": "query",
                    "required": name in whole.get("required", ()),
                    "description": plain.pop("description"),
                    "schema": {k: v for k, v in plain.items() if k != "title" and v is not None},
                }
            )
        return listed


@cache
def _kinds(model: type[Parameters]) -> dict[str, str]:
    return {entry["name"]: entry["schema"]["type"] for entry in model.described()}


def _opposite(value: str) -> str:
    if value.lower() in ("", "1", "true", "t", "yes", "y", "on"):
        return "false"
    return "true" if value.lower() in ("0", "false", "f", "no", "n", "off") else value


class Trip(Parameters):
    """What a route and a reachable area share."""

    synonyms: ClassVar = {"origin": "from", "destination": "to"}

    origin: Annotated[str, _about(_PLACE, alias="from")]
    order: Annotated[
        str | None, _about("What counts most: transfers, time, price, or a list: time,price.")
    ] = None
    modes: Annotated[list[str] | None, _about(f"Ride only these. {_LIST}", max_length=20)] = None
    walk: Annotated[bool, _about("Allow walks between stops. no_walk is its opposite.")] = True
    max_walk: Annotated[
        float | None, _about("The longest unbroken walk, in minutes.", ge=0, le=LONGEST_WALK)
    ] = None
    first_wait: Annotated[bool | None, _about("Count the wait at the origin.")] = None
    max_transfers: Annotated[int | None, _about("Change at most this often.", ge=0)] = None
    max_time: Annotated[float | None, _about("Take at most so many minutes.", ge=0)] = None
    max_price: Annotated[float | None, _about("Pay at most this, such as 2.50.", ge=0)] = None
    avoid: Annotated[
        list[str] | None,
        _about(f"Lines or stops to keep off; line:X or stop:X where X is both. {_LIST}"),
    ] = None
    via: Annotated[str | None, _about("Call at this stop on the way.")] = None
    search: Annotated[str | None, _about("dijkstra or lines. Default: the planner picks.")] = None
    currency: Annotated[str | None, _about("Count fares in this one, of several.")] = None
    depart: Annotated[str | None, _about(f"Use the timetable, leaving from then. {_WHEN}")] = None

    @property
    def plain(self) -> bool:
        """Whether the arrays that it needs are among the few that most requests share."""
        return not (self.via or self.avoid or self.modes or self.max_walk is not None)


class Route(Trip):
    destination: Annotated[str, _about(_PLACE, alias="to")]
    arrive: Annotated[str | None, _about(f"Use the timetable, arriving by then. {_WHEN}")] = None
    window: Annotated[
        float | None,
        _about("List the useful departures of so many minutes.", ge=0, le=LONGEST_WINDOW),
    ] = None
    pareto: Annotated[bool, _about("List every trade-off of transfers, time and price.")] = False
    all: Annotated[bool, _about("Count the journeys tied for best, and list up to limit.")] = False
    limit: Limit = 10

    @property
    def plain(self) -> bool:
        return super().plain and not self.all and self.window is None


class Reach(Trip):
    """It has no `arrive`, which would take one search for each stop."""

    max_time: Annotated[float, _about("Within so many minutes.", ge=0)] = 30


class Search(Parameters):
    synonyms: ClassVar = {"q": "text"}

    text: Annotated[str, _about('Part of a name or id, or "lat,lon" for the nearest.')] = ""
    limit: Limit = 20


class LineName(Parameters):
    synonyms: ClassVar = {"id": "line", "name": "line", "text": "line"}

    line: Annotated[str, _about("The line's id or name.")]


class Board(Parameters):
    synonyms: ClassVar = {"depart": "when"}

    stop: Annotated[str, _about("A stop's id or name, or a station.")]
    when: Annotated[str, _about(f"From this moment. {_WHEN}")] = "now"
    limit: Limit = 20
