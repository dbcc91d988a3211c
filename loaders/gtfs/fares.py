"""Fares v1, from fare_attributes.txt and fare_rules.txt."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from decimal import ROUND_HALF_UP, Decimal
from itertools import product
from typing import Any

import numpy as np
from msgspec.structs import replace

from planner.loaders.gtfs.fare_rivals import compete, ordinary_fares
from planner.loaders.gtfs.feed import Feed
from planner.loaders.gtfs.lines import Agencies
from planner.loaders.gtfs.schema import FareRow, FareRuleRow
from planner.loaders.input.messages import quoted
from planner.model.columns import NULL, Rows
from planner.model.money import to_minor
from planner.model.network import MAX_PRICE, MAX_SECONDS, Fare, FareRule, Line, Pattern, Stop


def minor_units(feed: Feed, row: tuple[Any, ...], amount: Decimal, currency: str) -> int | None:
    """A row's price. None if it is too large."""
    exact = to_minor(amount, currency)
    price = int(exact.to_integral_value(ROUND_HALF_UP))
    if abs(price) > MAX_PRICE:
        feed.note(row, f"fares above {MAX_PRICE:,} minor units, left out", row[1])
        return None
    if price != exact:
        feed.note(row, "prices finer than their currency's unit, rounded", str(amount))
    return price


def read_fares(
    feed: Feed, agencies: Agencies, stops: Sequence[Stop], lines: Sequence[Line]
) -> tuple[Fare, ...]:
    rows = feed.keyed(FareRow)
    zones = {stop.zone for stop in stops if stop.zone}
    rules = _read_rules(feed, rows, {line.id for line in lines}, zones)
    fares = []
    for row in rows.values():
        agency = agencies.find(row.agency_id) if row.agency_id else None
        if row.agency_id and agency is None:
            feed.note(row, "fares of an agency that is not in agency.txt, left out", row.fare_id)
            continue
        if rules.get(row.fare_id) == ():
            # Kept with no rules, it would be a fare for any ride.
            feed.note(row, "fares none of whose rules can apply, left out", row.fare_id)
            continue
        if (price := minor_units(feed, row, row.price, row.currency_type)) is None:
            continue
        duration = row.transfer_duration
        fares.append(
            Fare(
                id=row.fare_id,
                price=price,
                currency=row.currency_type,
                rules=rules.get(row.fare_id, ()),
                agencies=(agency,) if agency else (),
                transfers=row.transfers,
                duration=None if duration is None or duration > MAX_SECONDS else duration,
            )
        )
    kept = ordinary_fares(feed, fares, lines)
    ruled = {fare.agencies: fare for fare in kept if fare.rules}
    for fare in kept:
        if not fare.rules and any(compete(fare, other) for other in ruled.values()):
            kind = "fares with no rule beside fares with rules, valid on any ride of their agency"
            feed.note(rows[fare.id], kind, fare.id)
    return kept


def _read_rules(
    feed: Feed, fares: Collection[str], lines: Collection[str], zones: Collection[str]
) -> dict[str, tuple[FareRule, ...]]:
    """The rules of each fare that has rows, be they all useless."""
    table = feed.table(FareRuleRow)
    groups: dict[str, defaultdict[tuple[str, str, str], set[str]]] = {
        fare: defaultdict(set) for fare in table.lost if fare in fares
    }
    for row in table:
        if row.fare_id not in fares:
            feed.note(row, "rules of a fare not in fare_attributes.txt, left out", row.fare_id)
            continue
        own = groups.setdefault(row.fare_id, defaultdict(set))
        unknown = [zone for zone in (row.origin_id, row.destination_id) if zone not in zones]
        if row.route_id and row.route_id not in lines:
            feed.note(row, "rules for a route that is not in routes.txt, left out", row.route_id)
        elif any(unknown):
            feed.note(row, "rules from or to a zone that no stop is in, left out", max(unknown))
        elif row.contains_id in (contains := own[row.route_id, row.origin_id, row.destination_id]):
            feed.repeated(row, row.fare_id, same=True)
        else:
            # Without such a zone, the rule would fit rides that it was not written for.
            if row.contains_id and row.contains_id not in zones:
                feed.note(row, "rules that contain a zone that no stop is in", row.contains_id)
            contains.add(row.contains_id)
    return {
        fare: tuple(
            FareRule(line or None, origin or None, to or None, tuple(sorted(contains - {""})))
            for (line, origin, to), contains in own.items()
            if contains == {""} or any(zone in zones for zone in contains)
        )
        for fare, own in groups.items()
    }


def read_zones(
    feed: Feed,
    fares: tuple[Fare, ...],
    stops: Sequence[Stop],
    lines: Sequence[Line],
    patterns: Rows[Pattern],
    contains: str | None,
) -> tuple[Fare, ...]:
    """Some feeds list the zones where a ticket is valid, and not, as GTFS asks, those passed."""
    if contains != "within":
        ride = next(_priced_only_within(fares, stops, lines, patterns), None)
        if ride is None:
            return fares
        said = f"{feed.label('fare_rules.txt')}: {ride}"
        if contains == "exact":
            feed.notes.say(f"{said}. If it is valid anywhere in them, use --contains within.")
            return fares
        feed.notes.say(
            f"{said}. So tickets are read as valid anywhere in their zones (--contains within); "
            "--contains exact keeps the strict reading."
        )
    return tuple(replace(fare, within=True) for fare in fares)


def _priced_only_within(
    fares: Sequence[Fare], stops: Sequence[Stop], lines: Sequence[Line], patterns: Rows[Pattern]
) -> Iterator[str]:
    """Describes the rides of one hop that have a fare under "within" alone."""
    if not any(len(rule.contains) > 1 for fare in fares for rule in fare.rules):
        return
    listed = defaultdict(list)
    for fare in fares:
        for rule, agency in product(fare.rules or (FareRule(),), fare.agencies or (None,)):
            listed[agency, rule.line, rule.origin, rule.destination].append((fare, rule.contains))
    zones = list(dict.fromkeys(stop.zone for stop in stops))
    number = {zone: at for at, zone in enumerate(zones)}
    zone = patterns.stops.items.positions({stop.id: number[stop.zone] for stop in stops})
    owner = patterns.stops.owners
    line = patterns.line.positions({line.id: at for at, line in enumerate(lines)})[owner]
    ridden = (patterns.waits.items[:-1] != NULL) & patterns.alights.items[1:]
    hops = np.stack([line[1:], zone[:-1], zone[1:]], axis=1)[ridden & (owner[:-1] == owner[1:])]
    for at, here, there in np.unique(hops, axis=0).tolist():
        a, b = zones[here], zones[there]
        if a is None or b is None:
            continue
        cases = product((lines[at].agency, None), (lines[at].id, None), (a, None), (b, None))
        fitting = [each for case in cases for each in listed.get(case, ())]
        if any(set(passed) in (set(), {a, b}) for _, passed in fitting):
            continue
        ride = f"inside zone {quoted(a)}" if a == b else f"from zone {quoted(a)} to {quoted(b)}"
        for fare in (fare for fare, passed in fitting if {a, b} < set(passed)):
            yield (
                f"a ride {ride} has no fare if, as GTFS asks, a ride on fare {quoted(fare.id)} "
                "must pass all the zones that it lists"
            )
