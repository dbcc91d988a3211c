"""The gallery: queries for people to paste into Neo4j Browser, or to run by name."""

import json
import re
from collections.abc import Mapping
from datetime import date, time
from pathlib import Path
from typing import Any, NamedTuple

from planner.cypher import statement
from planner.cypher.dialect import for_file
from planner.errors import InputError
from planner.lookup.catalog import Catalog
from planner.lookup.places import Places, parse_point
from planner.model.clock import service_in_words
from planner.model.network import Network
from planner.store.base import Answer, Store

Values = dict[str, Any]

_DEFAULTS = ("top", "after", "rider", "medium")
_STOPS = ("stop", "origin", "destination")
#: The least and the most that each kind of figure may be.
_RANGES = {"minutes": (0, 1440), "wait": (0, 1440), "times": (0.01, 100), "price": (0, 10**8)}


class Template(NamedTuple):
    """One file of the gallery, and what its opening comment says."""

    name: str
    text: str
    purpose: str
    #: Every parameter, in order, with a value that suits the sample network.
    example: Values
    #: The comment's sentences on where it runs.
    stores: str

    @property
    def portable(self) -> bool:
        return self.stores.startswith("Neo4j and file")

    @property
    def edits(self) -> bool:
        return self.purpose.startswith("Edit:")

    @property
    def defaults(self) -> Values:
        return {name: value for name, value in self.example.items() if name in _DEFAULTS}

    @property
    def usage(self) -> str:
        return " ".join(f"[{name}]" if name in self.defaults else name for name in self.example)

    def values(self, given: Mapping[str, Any]) -> Values:
        """Check and convert what a user typed. Ids stay text, so 007 is not 7."""
        for name in given:
            if name not in self.example:
                raise InputError(
                    f"{self.name} has no parameter {name}; it takes {self.usage or 'none'}."
                )
        values = self.defaults | {name: self._read(name, value) for name, value in given.items()}
        if missing := [name for name in self.example if name not in values]:
            sample = " ".join(f"{name}=..." for name in missing)
            raise InputError(f"{self.name} needs {' and '.join(missing)}; add {sample}.")
        return values

    def _read(self, name: str, value: Any) -> Any:
        if isinstance(self.example[name], list):
            items = value if isinstance(value, list) else map(str.strip, str(value).split(","))
            return [_read(name, str(item)) for item in items]
        if name == "price" and "product" in self.example and str(value).startswith("-"):
            return -_read(name, str(value)[1:])  # a discount
        return _read(name, str(value))

    def run(self, store: Store, values: Values, write: bool = False) -> Answer:
        """Stops and lines may be written as loosely as for a route. An unknown one is an error."""
        if store.kind == "file" and not self.portable:
            raise InputError(f"{self.name} runs on {self.stores}")
        text = for_file(self.text) if store.kind == "file" else self.text
        if self.edits:
            if not write:
                raise InputError(f"{self.name} would change the database; add --write.")
            return store.query(text, _meant(values, store.fetch()), write)
        columns, rows = store.query(text, values)
        # Only an empty answer is worth fetching the network for.
        if not rows and (meant := _meant(values, store.fetch())) != values:
            return store.query(text, meant)
        return columns, rows


def templates() -> dict[str, Template]:
    names = sorted(path.stem for path in (Path(__file__).parent / "gallery").glob("*.cypher"))
    found = [_parse(name, statement(f"gallery/{name}")) for name in names]
    return {template.name: template for template in sorted(found, key=lambda each: each.edits)}


def _parse(name: str, text: str) -> Template:
    def field(start: str) -> str:
        found = re.search(rf"^// {start}(.*(?:\n//  .*)*)", text, re.MULTILINE)
        assert found, f"the comment of {name} lacks {start}"
        return " ".join(found[1].replace("\n//", "").split())

    written = field(":param") if "\n// :param" in text else "{}"
    example = json.loads(re.sub(r"(\w+): ", r'"\1": ', written).replace("'", '"'))
    return Template(name, text, field(""), example, field("Stores:"))


def _read(name: str, text: str) -> Any:
    if name in _RANGES:
        low, high = _RANGES[name]
        if not (re.fullmatch(r"[0-9]*\.?[0-9]+", text) and low <= float(text) <= high):
            raise InputError(f"{name} is a number from {low} to {high:,}, not {text!r}.")
        return float(text)
    if name == "top":
        if not re.fullmatch(r"0*[1-9][0-9]{0,5}", text):
            raise InputError(f"top is a whole number from 1 to 999999, not {text!r}.")
        return int(text)
    try:
        if name == "date":
            return date.fromisoformat(text).isoformat()
        if name == "after":
            clock = time.fromisoformat(re.sub(r"^(\d:)", r"0\1", text))
            if clock.tzinfo:
                raise ValueError(text)
            return clock.isoformat("seconds")
    except ValueError:
        sample = "2024-05-15" if name == "date" else "08:00"
        raise InputError(f"Write {name} like {sample}, not {text!r}.") from None
    return text


def _meant(values: Values, network: Network) -> Values:
    """The values with each stop and line spelt as the graph has it."""
    places = Places(network)
    stops = {text for stop in network.stops for text in (stop.id, stop.name)}
    lines = {text for line in network.lines for text in (line.id, line.name)}

    def spelt(name: str, value: Any) -> Any:
        if name == "stops":
            return [spelt("stop", item) for item in value]
        if name in _STOPS and value not in stops:
            if parse_point(value):
                raise InputError(f"{name} is a stop here, not a coordinate; try `planner stops`.")
            return places.find(value, 0).label
        return places.line(value).id if name in ("line", "like") and value not in lines else value

    meant = {name: spelt(name, value) for name, value in values.items()}
    _check_edit(values, network, lines)
    if "date" in values:
        _check_service(str(values["date"]), network, Catalog(network, places).dates)
    return meant


def _check_edit(values: Values, network: Network, lines: set[str]) -> None:
    """Say why an edit would find nothing to do."""
    if values.get("name") in lines:
        raise InputError(f'There is a line "{values["name"]}" already; choose another name.')
    if "stops" in values and not 0 < len(values["minutes"]) < len(values["stops"]):
        raise InputError(
            "Give two stops or more, as A,B,C, and the minutes as one figure or one for each hop."
        )
    products = [product for scheme in network.schemes for product in scheme.products]
    known = {
        "fare": {fare.id for fare in network.fares},
        "product": {text for product in products for text in (product.id, product.name)},
    }
    for name, other, edit in (("fare", "product", "set_price"), ("product", "fare", "set_fare")):
        if name in values and values[name] not in known[name]:
            hint = "`planner cypher fares` lists them"
            if values[name] in known[other]:
                hint = f"for the {other} of that name, use {edit}"
            raise InputError(f'There is no {name} "{values[name]}"; {hint}.')


def _check_service(day: str, network: Network, dates: list[str]) -> None:
    if not network.services:
        raise InputError(
            "This network has no timetable, so it has no departures; load a GTFS feed."
        )
    if day not in dates:
        raise InputError(f"There is no service on {day}. {service_in_words(dates)}")
