"""The network that the stored graph describes, with whatever users have edited in it."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterator
from itertools import pairwise
from typing import Any

from msgspec.structs import replace

from planner.model import network as model
from planner.model.columns import Rows
from planner.model.network import ChangeRule, Fare, FareRule, Network, Pattern, Stop, Transfer
from planner.model.validate import is_zone
from planner.store.graph.decode_patterns import decode_patterns
from planner.store.graph.decode_schemes import decode_schemes
from planner.store.graph.packed_streets import unpack_streets
from planner.store.graph.schema import END, KEY, START, Tables
from planner.store.graph.values import GraphError, checked, dates_of, fault, ordered


def decode(tables: Tables) -> Network:
    """Whatever rests on a deleted node goes with it. Raises GraphError for nonsense."""
    tables = checked(tables)
    if len(tables["Network"][KEY]) != 1:
        raise GraphError(f"it has {len(tables['Network'][KEY])} Network nodes, where one is needed")
    _check_zones(tables)
    stop_ids, line_ids, service_ids = (_ids(tables, label) for label in ("Stop", "Line", "Service"))
    stops = _structs(tables, Stop)
    stops |= {k: replace(s, parent=None) for k, s in stops.items() if s.parent not in stop_ids}
    lines = _structs(tables, model.Line)
    patterns = decode_patterns(tables, stops, lines, service_ids)
    trips = {trip.id for p in patterns for timing in p.timings for trip in timing.trips}
    seat_rules = _structs(tables, model.SeatRule).values()
    dates = [dates_of(tables, "Service", row) for row in range(len(tables["Service"][KEY]))]
    tables["Service"]["dates"] = dates
    services = [*_structs(tables, model.Service).values()]
    change_rules = _change_rules(tables, stops, {"line": line_ids, "trip": trips})
    return Network(
        stops=tuple(stops.values()),
        lines=tuple(lines.values()),
        patterns=Rows.of(Pattern, patterns),
        transfers=Rows.of(Transfer, _transfers(tables, stops)),
        fares=tuple(_fares(tables, line_ids)),
        services=Rows.of(model.Service, services),
        seat_rules=tuple(r for r in seat_rules if r.from_trip in trips and r.to_trip in trips),
        settings=model.Settings(
            *(tables["Network"][n][0] for n in model.Settings.__struct_fields__)
        ),
        change_rules=Rows.of(ChangeRule, change_rules),
        schemes=decode_schemes(tables),
        streets=unpack_streets(tables),
    )


def _structs(tables: Tables, struct: Any) -> dict[int, Any]:
    """The nodes whose label and properties are named after a struct, by key."""
    rows = ordered(tables, struct.__name__, KEY, *struct.__struct_fields__)
    return {key: struct(*row) for key, *row in rows}


def _ids(tables: Tables, label: str) -> Container[str]:
    counts = Counter(tables[label]["id"])
    for id in (id for id, count in counts.items() if count > 1):
        raise GraphError(f"two {label} nodes have the id {id!r}")
    return counts


def _check_zones(tables: Tables) -> None:
    for label in ("Network", "Stop", "Service"):
        zones = tables[label]["timezone"]
        for zone in sorted(set(zones) - {None}):
            if not is_zone(zone):
                cause = f"has timezone = {zone!r}, which is no time zone"
                raise fault(tables, label, zones.index(zone), cause)


def _transfers(tables: Tables, stops: dict[int, Stop]) -> tuple[Transfer, ...]:
    """One for each pair: the shortest walk, unless a ban outranks it."""
    walks: dict[tuple[int, int], tuple[float, Transfer]] = {}
    by_hand = set()
    last = float("inf")
    columns = (START, END, "number", *Transfer.__struct_fields__[3:])
    for seconds, start, end, number, *rest in ordered(tables, "TRANSFER", "seconds", *columns):
        place, known = walks.get((start, end), (last if number is None else number, None))
        if known is None or seconds < known.seconds:
            walk = Transfer(stops[start].id, stops[end].id, seconds, *rest)
            walks[start, end] = place, walk
        if number is None:
            by_hand.add((start, end))
    for start, end, number, *rest in ordered(tables, "NO_TRANSFER", *columns):
        # A walk added by hand lifts a ban that came with the load.
        if number is None or (start, end) not in by_hand:
            ban = Transfer(stops[start].id, stops[end].id, None, *rest)
            walks[start, end] = last if number is None else number, ban
    in_order = sorted(walks.values(), key=lambda w: (w[0], w[1].origin, w[1].destination))
    return tuple(walk for _, walk in in_order)


def _change_rules(
    tables: Tables, stops: dict[int, Stop], known: dict[str, Container[str]]
) -> tuple[ChangeRule, ...]:
    """Of equal rules the first holds, so those made by hand lead: bans, then the shortest."""
    rules = []
    for kind in ("CHANGE_RULE", "NO_CHANGE"):
        for row, values in enumerate(zip(*tables[kind].values(), strict=True)):
            rule = dict(zip(tables[kind], values, strict=True))
            rule.setdefault("seconds", None)
            start, end, number = stops[rule.pop(START)], stops[rule.pop(END)], rule.pop("number")
            named = [
                (s, of) for s in ("from", "to") for of in known if rule[f"{s}_{of}"] is not None
            ]
            if len(dict(named)) < len(named):
                raise fault(tables, kind, row, "names both a line and a trip on one side")
            lost = [f"{side}_{of}" for side, of in named if rule[f"{side}_{of}"] not in known[of]]
            if lost and number is None:  # more likely a slip than the trace of a deletion
                raise fault(tables, kind, row, f"has the unknown {lost[0]} {rule[lost[0]]!r}")
            if not lost:
                by_hand = (-1, kind == "CHANGE_RULE", rule["seconds"], start.id, end.id, str(rule))
                place = by_hand if number is None else (number,)
                rules.append((place, ChangeRule(start.id, end.id, **rule)))
    return tuple(rule for _, rule in sorted(rules, key=lambda pair: pair[0]))


def _fares(tables: Tables, lines: Container[str]) -> Iterator[Fare]:
    owners = defaultdict(list)
    for fare, rule in zip(tables["RULE"][START], tables["RULE"][END], strict=True):
        owners[rule].append(fare)
    rules = defaultdict(list)
    for key, line, origin, destination, zones in ordered(
        tables, "FareRule", KEY, "line", "origin", "destination", "zones"
    ):
        for fare in owners[key]:
            rules[fare].append(FareRule(line, origin, destination, tuple(zones)))

    plain = [name for name in Fare.__struct_fields__ if name not in ("rules", "agencies", "stages")]
    for key, agencies, hops, prices, *row in ordered(
        tables, "Fare", KEY, "agencies", "stage_hops", "stage_prices", *plain
    ):
        values: dict[str, Any] = dict(zip(plain, row, strict=True))
        name = f"Fare {values['id']!r}"
        if len(hops) != len(prices) or any(a >= b for a, b in pairwise(hops)):
            raise GraphError(f"{name} needs ascending stage_hops, and one stage price for each")
        if hops and values["transfers"] != 0:
            raise GraphError(f"{name} has stages, so it needs transfers = 0")
        kept = tuple(rule for rule in rules[key] if rule.line is None or rule.line in lines)
        # With no rule left, the fare of a deleted line would become valid on every other.
        if kept or not rules[key]:
            stages = tuple(zip(hops, prices, strict=True))
            yield Fare(rules=kept, agencies=tuple(agencies), stages=stages, **values)
