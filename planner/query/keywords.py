"""Every option of a query, declared once.

The Python keywords, the flags, the HTTP parameters and their descriptions are all made from these
entries. `make_query` gives each its meaning.
"""

from collections.abc import Callable, Iterable
from datetime import datetime
from decimal import Decimal
from inspect import Parameter, signature
from os import PathLike
from types import UnionType
from typing import Annotated, Any, NamedTuple, TypedDict, Union, get_args, get_origin

from planner.lookup.places import Places, parse_point


class Option(NamedTuple):
    """What the front ends need to know of a parameter, beside the type that it annotates."""

    #: What stands for the value in --help. A list whose unit ends in ",..." may hold commas.
    unit: str
    help: str
    default: Any = None
    #: On the command line, if not made from the name. None: it is given by position.
    flags: str | None = ""
    #: The bounds of a number, or the most items of a list. They hold only over HTTP.
    least: int = 0
    most: int | None = None
    #: False: it names a file or an address, which a client of the server may not choose.
    served: bool = True
    #: True: the server queues requests that use it apart, so that they hold up no ordinary route.
    laborious: bool = False
    #: The type that text is read as. `declared` takes it from the annotation.
    kind: Any = None

    @property
    def paired(self) -> bool:
        """A switch that is not off by default has an opposite: --no-walk, no_walk."""
        return self.kind is bool and self.default is not False


PLACE = 'A stop or station, "lat,lon" or, with streets, an address.'
WHEN = '"2014-05-27 08:00", 8am (today), "friday 17:30" or now, as the clocks there show it.'

Several = str | Iterable[str] | None
#: Of live data: files, addresses, or the messages themselves.
Sources = str | PathLike[str] | bytes | Iterable[str | PathLike[str] | bytes] | None
Moment = str | datetime | None
Criteria = Annotated[
    str | None,
    Option(
        "ORDER", "What counts most: balanced, transfers, time, price, or a list such as time,price."
    ),
]
Limit = Annotated[int, Option("N", "List at most this many.", least=1, most=100)]
Realtime = Annotated[
    Sources,
    Option(
        "FILE_OR_URL",
        "Apply delays and alerts from GTFS-Realtime. Repeat it for several.",
        served=False,
    ),
]
Language = Annotated[
    str | None, Option("TAG", "For alerts, such as fr or zh-CN. Default: the system's.")
]


class Options(TypedDict, total=False):
    """The keywords that `route` and `matrix` share. Times are minutes and prices major units."""

    depart: Annotated[Moment, Option("WHEN", f"Use the timetable, leaving from {WHEN}")]
    arrive: Annotated[Moment, Option("WHEN", "Use the timetable, arriving by such a time.")]
    modes: Annotated[
        Several, Option("MODE,...", "Ride only these, such as bus,metro.", most=20, laborious=True)
    ]
    walk: Annotated[bool, Option("", "Allow walks between stops (the default).", True)]
    max_walk: Annotated[
        float | None,
        Option(
            "MIN", "The longest unbroken walk. Default: the network's.", most=60, laborious=True
        ),
    ]
    first_wait: Annotated[
        bool | None, Option("", "Count the wait at the origin. Default: the network's.")
    ]
    transfer_penalty: Annotated[
        float | None,
        Option("MIN", "What a transfer counts for in the balanced order. Default: 5."),
    ]
    max_transfers: Annotated[int | None, Option("N", "Change at most this often.")]
    max_time: Annotated[float | None, Option("MIN", "Take at most this long.")]
    max_price: Annotated[
        float | Decimal | None, Option("AMOUNT", "Pay at most this, such as 2.50.")
    ]
    avoid: Annotated[
        Several,
        Option(
            "NAME,...",
            "Lines or stops to keep off. Write line:X or stop:X where X is both.",
            most=20,
            laborious=True,
        ),
    ]
    via: Annotated[str | None, Option("STOP", "Call at this stop on the way.", laborious=True)]
    currency: Annotated[
        str | None, Option("CODE", "Count fares in this one, if there are several.")
    ]
    rider: Annotated[
        str | None, Option("RIDER", "Your category, such as senior. `planner fares` lists them.")
    ]
    media: Annotated[
        str | None, Option("MEDIUM", "How you pay, such as cash. Default: the cheapest way.")
    ]
    passes: Annotated[
        Several,
        Option("PRODUCT", "A pass that you hold already.", flags="--pass", most=10, laborious=True),
    ]
    wheelchair: Annotated[
        bool, Option("", "Keep off steps, and all that is marked as not accessible.", False)
    ]
    walk_speed: Annotated[
        float | None, Option("KMH", "How fast you walk. Default: the network's.", laborious=True)
    ]
    search: Annotated[
        str | None, Option("SEARCH", "dijkstra or lines. Default: the planner picks.")
    ]


class RouteOptions(Options, total=False):
    """And those that choose which journeys `route` lists."""

    pareto: Annotated[
        bool, Option("", "List every trade-off between transfers, time and price.", False)
    ]
    all: Annotated[
        bool, Option("", "Count and list the journeys that tie for best.", False, laborious=True)
    ]
    limit: Annotated[int, Option("N", "List at most this many ties.", 10, least=1, most=100)]
    window: Annotated[
        float | None,
        Option("MIN", "List the useful departures over this long.", most=180, laborious=True),
    ]
    realtime: Realtime
    language: Language


#: The default of a parameter that must be given.
REQUIRED = Parameter.empty


def declared(function: Callable[..., object]) -> dict[str, Option]:
    """The parameters that are annotated with an `Option`, and those behind **options: Unpack."""
    found: dict[str, Option] = {}
    for name, parameter in signature(function).parameters.items():
        if parameter.kind is Parameter.VAR_KEYWORD:
            found |= _options(get_args(parameter.annotation)[0].__annotations__)
        elif option := _options({name: parameter.annotation}).get(name):
            found[name] = option._replace(default=parameter.default)
    return found


def _options(annotations: dict[str, Any]) -> dict[str, Option]:
    found = {}
    for name, annotation in annotations.items():
        if get_origin(annotation) is Annotated:
            kind, option = get_args(annotation)[:2]
            kinds = get_args(kind) if get_origin(kind) in (Union, UnionType) else [kind]
            if isinstance(option, Option):
                found[name] = option._replace(
                    kind=list[str] if kind in (Several, Sources) else kinds[0]
                )
    return found


OPTIONS = _options(RouteOptions.__annotations__)


def split_lists(options: Any, places: Places) -> Any:
    """Options as they were typed, with the lists that hold commas taken apart."""
    lists = {
        name: split_names(values, places) if name == "avoid" else split_list(values)
        for name, values in options.items()
        if values and OPTIONS[name].unit.endswith(",...")
    }
    return options | lists


def split_list(values: Iterable[str] | None) -> list[str]:
    """The items of an option that may be repeated and may hold commas."""
    items = (item.strip() for text in values or () for item in text.replace("，", ",").split(","))
    return [item for item in items if item]


def split_names(values: Iterable[str] | None, places: Places) -> list[str]:
    """As `split_list`, but "Main St, North" and "lat,lon" stay whole where they name something."""
    names: list[str] = []
    for value in values or ():
        items = split_list([value])
        names += [value] if len(items) > 1 and _is_known(value, places) else items
    return names


def _is_known(text: str, places: Places) -> bool:
    name = text.removeprefix("line:").removeprefix("stop:")
    # Without its decimals "10,12" is two lines or stops, not a spot in Nigeria.
    if "." in name and parse_point(name):
        return True
    return bool(places.lines(name)) or places.has_stop(name)
