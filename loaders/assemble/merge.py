"""Several networks as one, with the ids that clash kept apart."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import chain
from typing import Any, TypeVar

import numpy as np
from msgspec.structs import replace

from planner.loaders.input.messages import Warn, count, some
from planner.model.columns import Lists, Rows, join
from planner.model.fares import FareScheme
from planner.model.network import (
    ChangeRule,
    Fare,
    FareRule,
    Network,
    Pattern,
    SeatRule,
    Service,
    Settings,
    Stop,
    Timing,
    Transfer,
    Trip,
)

#: For each kind of id, the new ids of those that change.
Renames = dict[str, dict[str, str]]
_Id = TypeVar("_Id", str, str | None)


def _trip_ids(network: Network, field: str) -> set[str]:
    texts = Rows.of(Pattern, network.patterns).timings.items.trips.items.columns[field]
    return {texts.words[code] for code in np.unique(texts.codes).tolist()}


def _zones(network: Network) -> set[str]:
    rules = [rule for fare in network.fares for rule in fare.rules]
    named = chain.from_iterable((r.origin, r.destination, *r.contains) for r in rules)
    return {zone for zone in chain((stop.zone for stop in network.stops), named) if zone}


def _agencies(network: Network) -> set[str]:
    named = (agency for fare in network.fares for agency in fare.agencies)
    return {*named, *(line.agency for line in network.lines)}


_IDS: dict[str, Callable[[Network], set[str]]] = {
    "stop": lambda network: {stop.id for stop in network.stops},
    "line": lambda network: {line.id for line in network.lines},
    "fare": lambda network: {fare.id for fare in network.fares},
    "fare scheme": lambda network: {scheme.id for scheme in network.schemes},
    "zone": _zones,
    "agency": _agencies,
    "service": lambda network: {service.id for service in network.services},
    "trip": lambda network: _trip_ids(network, "id"),
    "block": lambda network: _trip_ids(network, "block") - {""},
}
#: The kind of id that each column holds. None: it holds rows that have such columns.
_COLUMNS: dict[type, dict[str, str | None]] = {
    Pattern: {"line": "line", "stops": "stop", "timings": None},
    Timing: {"trips": None},
    Trip: {"id": "trip", "service": "service", "block": "block"},
    Transfer: {"origin": "stop", "destination": "stop"},
    Service: {"id": "service"},
    SeatRule: {"from_trip": "trip", "to_trip": "trip"},
    ChangeRule: {
        **dict.fromkeys(("origin", "destination"), "stop"),
        **dict.fromkeys(("from_line", "to_line"), "line"),
        **dict.fromkeys(("from_trip", "to_trip"), "trip"),
    },
}


def merge(networks: Mapping[str, Network], warn: Warn) -> tuple[Network, dict[str, Renames]]:
    """Join networks, given by short names. Also returns how each one's ids changed."""
    renames: dict[str, Renames] = {name: {kind: {} for kind in _IDS} for name in networks}
    if len(networks) == 1:
        return next(iter(networks.values())), renames
    for kind, ids_of in _IDS.items():
        ids = {name: ids_of(network) for name, network in networks.items()}
        holders = Counter(chain.from_iterable(ids.values()))
        taken = set(holders)
        examples = []
        for name in networks:
            # Fares find their own source's lines by agency, so a blank one needs a name too.
            for old in sorted(key for key in ids[name] if holders[key] > 1 or not key):
                new = f"{name}:{old}" if old else name
                while new in taken:
                    new = f"{name}:{new}"
                taken.add(new)
                renames[name][kind][old] = new
                examples += [(old, new)] if old else []
        if examples:
            clashes = count(len({old for old, _ in examples}), f"{kind} id")
            warn(
                f"The sources share {clashes}, kept apart by each source's name: "
                f"{some((new for _, new in sorted(examples)), 4)}."
            )
    settings = _settings({name: network.settings for name, network in networks.items()}, warn)
    parts = [_renamed(part, renames[name], settings.timezone) for name, part in networks.items()]
    fields = (field for field in Network.__struct_fields__ if field not in ("settings", "streets"))
    joined = {field: _joined([getattr(part, field) for part in parts]) for field in fields}
    return Network(**joined, settings=settings), renames


def _joined(parts: Sequence[Any]) -> Any:
    return join(parts) if isinstance(parts[0], Rows) else tuple(chain.from_iterable(parts))


def _renamed(network: Network, renames: Renames, timezone: str | None) -> Network:
    def new(kind: str, old: _Id) -> _Id:
        return old if old is None else renames[kind].get(old, old)

    def columns(column: Any, kind: Any) -> Any:
        if isinstance(column, Lists):
            return Lists(column.start, columns(column.items, kind))
        if isinstance(column, Rows):
            kinds = _COLUMNS[column.struct].items()
            return column.replace(**{f: columns(column.columns[f], of) for f, of in kinds})
        return column.mapped(partial(new, kind)) if renames[kind] else column

    def stop(old: Stop) -> Stop:
        clocks = old.timezone or network.settings.timezone
        return replace(
            old,
            id=new("stop", old.id),
            zone=new("zone", old.zone),
            parent=new("stop", old.parent),
            timezone=None if clocks == timezone else clocks,
        )

    def rule(old: FareRule) -> FareRule:
        ends = new("zone", old.origin), new("zone", old.destination)
        return FareRule(new("line", old.line), *ends, tuple(new("zone", z) for z in old.contains))

    def fare(old: Fare) -> Fare:
        agencies = tuple(new("agency", agency) for agency in old.agencies or own)
        rules = tuple(map(rule, old.rules))
        return replace(old, id=new("fare", old.id), rules=rules, agencies=agencies)

    def scheme(old: FareScheme) -> FareScheme:
        stop, line = partial(new, "stop"), partial(new, "line")
        return replace(
            old,
            id=new("fare scheme", old.id),
            lines=tuple(map(line, old.lines)),
            networks=tuple(replace(n, lines=tuple(map(line, n.lines))) for n in old.networks),
            areas=tuple(replace(area, stops=tuple(map(stop, area.stops))) for area in old.areas),
            join_rules=tuple(
                replace(r, from_stop=new("stop", r.from_stop), to_stop=new("stop", r.to_stop))
                for r in old.join_rules
            ),
        )

    own = sorted({line.agency for line in network.lines})
    return Network(
        tuple(map(stop, network.stops)),
        tuple(
            replace(line, id=new("line", line.id), agency=new("agency", line.agency))
            for line in network.lines
        ),
        columns(Rows.of(Pattern, network.patterns), None),
        columns(Rows.of(Transfer, network.transfers), None),
        tuple(map(fare, network.fares)),
        columns(Rows.of(Service, network.services), None),
        columns(Rows.of(SeatRule, network.seat_rules), None),
        change_rules=columns(Rows.of(ChangeRule, network.change_rules), None),
        schemes=tuple(map(scheme, network.schemes)),
    )


def _settings(each: Mapping[str, Settings], warn: Warn) -> Settings:
    """The longest walk limit keeps every source's own walks usable."""

    def by_source(field: str, separator: str) -> str | None:
        stated = {name: getattr(settings, field) for name, settings in each.items()}
        if len(set(stated.values())) == 1:
            return next(iter(stated.values())) or None
        return separator.join(f"{name}: {value}" for name, value in stated.items() if value)

    zones = list(dict.fromkeys(s.timezone for s in each.values() if s.timezone))
    if len(zones) > 1:
        warn(f"The sources are in the time zones {some(zones)}. Each stop keeps its own.")
    days = {settings.typical for settings in each.values()} - {None}
    return Settings(
        name=" + ".join(dict.fromkeys(settings.name or name for name, settings in each.items())),
        max_walk=max(settings.max_walk for settings in each.values()),
        first_wait=any(settings.first_wait for settings in each.values()),
        walk_speed=min(settings.walk_speed for settings in each.values()),
        timezone=zones[0] if zones else None,
        typical=days.pop() if len(days) == 1 else by_source("typical", "; ") or None,
        fare_note=by_source("fare_note", " "),
    )
