"""All that stores and searches take for granted about a network, checked on its columns."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from datetime import date
from functools import partial
from itertools import pairwise
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
from msgspec.structs import replace

from planner.errors import InputError
from planner.model.columns import NULL, Array, Lists, Rows, Texts, ranges, take
from planner.model.network import MAX_PRICE, MAX_SECONDS, PHONE, TELL_DRIVER, Network
from planner.model.scheme_faults import scheme_faults
from planner.model.streets import DEGREE, INACCESSIBLE, UNSTATED

#: Names the owner of a row, for a message.
Owner = Callable[[int], str]
Ids = Mapping[str, Mapping[str, int]]
_MAX = 2**31 - 1


def validate(network: Network, from_source: bool = False) -> Network:
    """The network as a store gives it back, without the rules of trips that it lacks.

    `from_source` also refuses what is harmless, as an edit may leave it, but a fault in input.
    """
    try:
        whole = Rows.of(Network, [network])
    except UnicodeEncodeError as error:
        fault: str | None = f"{error.object[:80]!r} is not valid Unicode"
    except OverflowError:
        fault = f"it has a whole number beyond {_MAX:,}"
    else:
        large = ("patterns", "transfers", "services", "change_rules")
        network = replace(network, **{name: whole.columns[name].items for name in large})
        fault = next(_faults(network, whole, from_source), None)
    if fault:
        raise InputError(f"The network cannot be loaded: {fault}.")
    changes = whole.change_rules.items
    sides = changes.from_trip, changes.to_trip
    if not network.seat_rules and all((side.codes < 0).all() for side in sides):
        return network
    ids = whole.patterns.items.timings.items.trips.items.id
    trips = dict.fromkeys(map(ids.words.all.__getitem__, ids.codes.tolist()), 0)
    seats = tuple(r for r in network.seat_rules if r.from_trip in trips and r.to_trip in trips)
    known = np.all([(side.codes < 0) | (side.positions(trips) == 0) for side in sides], axis=0)
    return replace(network, seat_rules=seats, change_rules=take(changes, np.flatnonzero(known)))


def _faults(network: Network, whole: Rows[Network], from_source: bool) -> Iterator[str]:
    if from_source and not network.patterns:
        yield "it has no line with two stops or more"
    ids = {}
    for kind in ("stop", "line", "service", *["fare"] * from_source):
        column = whole.columns[f"{kind}s"].items.id
        counts = Counter(map(column.__getitem__, range(len(column))))
        yield from (f"the {kind} {id!r} is given {n} times" for id, n in counts.items() if n > 1)
        ids[kind] = {id: at for at, id in enumerate(counts)}
    for stop in network.stops:
        if stop.parent is not None and stop.parent not in ids["stop"]:
            yield f"stop {stop.id!r} belongs to the unknown station {stop.parent!r}"
        on_earth = abs(stop.lat or 0) <= 90 and abs(stop.lon or 0) <= 180
        if not on_earth or (from_source and (stop.lat is None) != (stop.lon is None)):
            yield f"stop {stop.id!r} has the coordinates {stop.lat}, {stop.lon}"
    yield from _patterns(whole.patterns.items, ids)
    yield from _walks(whole.transfers.items, ids)
    yield from _changes(whole.change_rules.items, ids)
    yield from _fares(whole.fares.items, ids)
    yield from _calendar(whole.services.items, "service")
    yield from scheme_faults(network.schemes, ids["stop"], ids["line"])
    yield from _calendar(whole.schemes.items.timeframes.items, "timeframe")
    yield from _streets(whole.streets)
    trips = whole.patterns.items.timings.items.trips.items
    for rows in (whole.stops.items, trips, whole.transfers.items, whole.streets.stretches.items):
        odd = (rows.wheelchair < UNSTATED) | (rows.wheelchair > INACCESSIBLE)
        kind = f"a {rows.struct.__name__.lower()}"
        yield from (
            f"{kind} has the wheelchair value {n}, not 0 to 2" for n in rows.wheelchair[odd]
        )
    for table in (whole.services.items, whole.stops.items, whole.settings):
        yield from (f"{z!r} is no time zone" for z in table.timezone.words.all if not is_zone(z))
    yield from _past(lambda _: "the walking limit", whole.settings.max_walk)
    yield from _past(lambda _: "the walking speed", whole.settings.walk_speed, 1, _MAX, "m/h")


def _patterns(patterns: Rows[Any], ids: Ids) -> Iterator[str]:
    def line(row: int) -> str:
        return f"line {patterns.line[row]!r}"

    stops, timings = patterns.stops, patterns.timings
    yield from _unknown(lambda _: "a pattern", patterns.line, "line", ids)
    yield from _unknown(_of(stops, line), stops.items, "stop", ids)
    size, timed = stops.sizes, _of(timings, line)
    unequal = (size < 2) | (patterns.hops.sizes + ~patterns.loop != size)
    unequal |= (patterns.waits.sizes != size) | (patterns.alights.sizes != size)
    arrivals, departures, trips = (
        timings.items.columns[name] for name in ("arrivals", "departures", "trips")
    )
    size = size[timings.owners]
    unequal[timings.owners[(arrivals.sizes != size) | (departures.sizes != size)]] = True
    yield from _where(unequal, line, "does not have two stops or more, with times for each")
    for times in (patterns.hops, patterns.waits):
        yield from _past(_of(times, line, "a hop or wait of "), times.items, optional=True)
    yield from _where(patterns.loop & (timings.sizes > 0), line, "is a loop with a timetable")
    yield from _where(trips.sizes == 0, timed, "has a timing with no trip")
    yield from _unknown(_of(trips, timed), trips.items.service, "service", ids)
    yield from _past(_of(trips, timed, "a trip's start on "), trips.items.start, -MAX_SECONDS)
    headways = trips.items.headway
    yield from _past(_of(trips, timed, "a headway on "), headways, 1, _MAX, optional=True)
    for name in ("signs", "pickups", "drop_offs"):
        calls = timings.items.columns[name]
        uneven = (calls.sizes != 0) & (calls.sizes != size)
        yield from _where(uneven, timed, f"has {name} for only some of its stops")
        if name != "signs":
            odd = ~np.isin(calls.items, (0, PHONE, TELL_DRIVER))
            yield from _where(odd, _of(calls, timed), f"has {name} other than 0, 2 and 3")
    numbers, direction = timings.items.sequences, trips.items.direction
    uneven = (numbers.sizes > 1) & (numbers.sizes != size)
    yield from _where(uneven, timed, "has sequence numbers for only some of its stops")
    yield from _where(numbers.items < 0, _of(numbers, timed), "has a negative sequence number")
    odd = (direction != NULL) & (direction != 0) & (direction != 1)
    yield from _where(odd, _of(trips, timed), "has a direction other than 0 and 1")
    yield from _bends(patterns.bends, patterns.hops, line)
    for times in (arrivals, departures):
        yield from _past(_of(times, timed, "a time on "), times.items, -MAX_SECONDS)
    backwards = np.zeros(len(arrivals.items), bool)
    backwards[1:] = arrivals.items[1:] < departures.items[:-1]
    backwards[arrivals.start[:-1]] = False
    backwards |= departures.items < arrivals.items
    yield from _where(backwards, _of(arrivals, timed), "has times that run backwards")


def _bends(bends: Lists, hops: Lists, line: Owner) -> Iterator[str]:
    uneven = (bends.sizes != 0) & (bends.sizes != hops.sizes)
    yield from _where(uneven, line, "has bends for only some of its hops")
    each, hop = bends.items, _of(bends, line)
    yield from _where(each.sizes % 2 == 1, hop, "has a bend with no longitude")
    cut = hops.items[ranges(hops.start[:-1], bends.sizes)] == NULL
    yield from _where(cut & (each.sizes > 0), hop, "has bends on a hop that is cut")
    off = np.repeat(_off_earth(each.items[::2], each.items[1::2]), 2)
    yield from _where(off, _of(each, hop), "has a bend that is not on Earth")


def _streets(streets: Rows[Any]) -> Iterator[str]:
    stretches, scenery, spots = streets.stretches.items, streets.scenery.items, streets.spots.items
    for rows, kind in ((stretches, "street"), (scenery, "piece of scenery")):
        lats, lons, one = rows.lats, rows.lons, partial(_named, rows, kind)
        uneven = (lats.sizes < 2) | (lats.sizes != lons.sizes)
        yield from _where(uneven, one, "does not have two whole points or more")
        yield from _where(_off_earth(lats.items, lons.items), _of(lats, one), "is not on Earth")
    least = np.minimum(stretches.first, stretches.last)
    odd = (least < 0) & ((stretches.first != -1) | (stretches.last != -1))
    yield from _where(odd, partial(_named, stretches, "street"), "has a junction below 0")
    rings = scenery.rings
    odd = (rings.sizes > 0) & (np.bincount(rings.owners, rings.items, len(rings)) != lats.sizes)
    yield from _where(odd, one, "has rings that do not add up to its points")
    off = _off_earth(spots.lat, spots.lon)
    yield from _where(off, partial(_named, spots, "place"), "is not on Earth")


def _named(rows: Rows[Any], kind: str, row: int) -> str:
    return f"the {kind} {rows.name[row]!r}"


def _off_earth(lats: Array, lons: Array) -> Array:
    north, east = 90 * DEGREE, 180 * DEGREE
    return (lats < -north) | (lats > north) | (lons < -east) | (lons > east)


def _walks(walks: Rows[Any], ids: Ids) -> Iterator[str]:
    def walk(row: int) -> str:
        return f"the walk from {walks.origin[row]!r} to {walks.destination[row]!r}"

    yield from _unknown(walk, walks.origin, "stop", ids)
    yield from _unknown(walk, walks.destination, "stop", ids)
    yield from _past(walk, walks.seconds, optional=True)
    yield from _past(walk, walks.metres, 0, _MAX, "metres", optional=True)
    yield from _past(lambda row: f"the detour on {walk(row)}", walks.detour)
    pairs = walks.origin.positions(ids["stop"]).astype(np.int64) << 32
    pairs += walks.destination.positions(ids["stop"])
    _, first, counts = np.unique(pairs, return_index=True, return_counts=True)
    for at in np.flatnonzero(counts > 1):
        yield f"{walk(first[at])} is given {counts[at]} times"


def _changes(rules: Rows[Any], ids: Ids) -> Iterator[str]:
    def rule(row: int) -> str:
        return f"the change from {rules.origin[row]!r} to {rules.destination[row]!r}"

    yield from _unknown(rule, rules.origin, "stop", ids)
    yield from _unknown(rule, rules.destination, "stop", ids)
    yield from _past(rule, rules.seconds, optional=True)
    for line, trip in ((rules.from_line, rules.from_trip), (rules.to_line, rules.to_trip)):
        yield from _unknown(rule, line, "line", ids, optional=True)
        both = (line.codes >= 0) & (trip.codes >= 0)
        yield from _where(both, rule, "names both a line and a trip on one side")


def _fares(fares: Rows[Any], ids: Ids) -> Iterator[str]:
    for fare in fares:
        owner, hops = f"fare {fare.id!r}", [-1, *(most for most, _ in fare.stages)]
        for line in {rule.line for rule in fare.rules} - {None} - ids["line"].keys():
            yield f"{owner} names the unknown line {line!r}"
        for price in (fare.price, *(price for _, price in fare.stages)):
            if not 0 <= price <= MAX_PRICE:
                yield f"{owner} is {price:,} minor units, outside 0 to {MAX_PRICE:,}"
        if min(fare.transfers or 0, fare.duration or 0) < 0:
            yield f"{owner} has a negative duration or number of changes"
        if any(a >= b for a, b in pairwise(hops)):
            yield f"{owner} has stages that do not ascend"
        if fare.stages and fare.transfers != 0:
            yield f"{owner} is staged and also allows changes"


def is_zone(name: str) -> bool:
    try:
        return bool(ZoneInfo(name))
    except (KeyError, ValueError, OSError):
        return False


def _calendar(services: Rows[Any], kind: str) -> Iterator[str]:
    dates = services.dates
    days = dates.items.positions({word: ordinal(word) for word in dates.items.words.all})
    owner = _of(dates, lambda row: f"{kind} {services.id[row]!r}")
    yield from _where(days < 0, owner, "has a date that is not YYYY-MM-DD")
    falling = (np.diff(days) <= 0) & (np.diff(dates.owners) == 0)
    yield from _where(falling, owner, "has dates that do not ascend")


def ordinal(text: str) -> int:
    """The number of a day written as YYYY-MM-DD, else -1."""
    try:
        day = date.fromisoformat(text)
    except ValueError:
        return -1
    return day.toordinal() if day.isoformat() == text else -1


def _of(lists: Lists, owner: Owner, before: str = "") -> Owner:
    """Names an item by the row that holds it."""
    return lambda item: before + owner(int(np.searchsorted(lists.start, item, "right")) - 1)


def _where(wrong: Array, owner: Owner, fault: str) -> Iterator[str]:
    return (f"{owner(int(row))} {fault}" for row in np.flatnonzero(wrong))


def _unknown(
    owner: Owner, names: Texts, kind: str, ids: Ids, optional: bool = False
) -> Iterator[str]:
    wrong = names.positions(ids[kind]) < 0
    for row in map(int, np.flatnonzero(wrong & (names.codes >= 0) if optional else wrong)):
        yield f"{owner(row)} names the unknown {kind} {names[row]!r}"


def _past(
    owner: Owner,
    values: Array,
    low: int = 0,
    high: int = MAX_SECONDS,
    unit: str = "seconds",
    optional: bool = False,
) -> Iterator[str]:
    wrong = (values < low) | (values > high)
    for row in map(int, np.flatnonzero(wrong & (values != NULL) if optional else wrong)):
        yield f"{owner(row)} is {values[row]:,} {unit}, outside {low:,} to {high:,}"
