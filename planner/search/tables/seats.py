"""The pairs of trips between which a rider may stay on board: by block, or by the feed's word."""

from itertools import count
from typing import NamedTuple

import numpy as np

from planner.model.columns import Array, Ints, Rows, ints, ranges
from planner.model.geo import metres
from planner.model.network import Network, SeatRule, Trip
from planner.search.kernels.codes import DAY, NONE
from planner.search.tables.arrays import firsts, order_by
from planner.search.tables.patterns import Seats

#: A vehicle's next trip is the same ride if it starts this near and this soon.
SEAT_METRES, SEAT_SECONDS = 200, 3600


class TripEnds(NamedTuple):
    """For each of the network's trips: when and where it starts and ends, and its service."""

    start: Ints
    end: Ints
    first_stop: Ints
    last_stop: Ints
    service: Ints


def find_seats(network: Network, trips: Rows[Trip], ends: TripEnds) -> Seats:
    """The trips are numbered as in the network."""
    words = trips.block.words
    blocked = ints(np.flatnonzero((np.diff(words.start) > 0)[trips.block.codes]))
    order = blocked[order_by(trips.block.codes[blocked], ends.start[blocked])]
    rivals = ends.service[order]
    a, b = _followers(trips.block.codes[order], ends.start[order], ends.end[order], rivals)
    before, after = order[a], order[b]
    kept = _near(network, ends.last_stop[before], ends.first_stop[after])
    x = y = days = ints([])
    if network.seat_rules:
        rules = Rows.of(SeatRule, network.seat_rules)
        index = {id: code for code, id in enumerate(trips.id.words.all)}
        named = rules.from_trip.positions(index), rules.to_trip.positions(index)
        ids = trips.id.codes.astype(np.int64)
        kept &= ~np.isin(ids[before] << 32 | ids[after], named[0].astype(np.int64) << 32 | named[1])
        allowed = rules.allowed & (named[0] != NONE) & (named[1] != NONE)
        x, y, days = _stated(ids, ends, named[0][allowed], named[1][allowed])
    by_block = before[kept], after[kept], 0 * a[kept], a[kept] + 1, b[kept]
    pairs = zip(by_block, (x, y, days, 0 * x, 0 * x), strict=True)
    return Seats(*(ints(np.concatenate(pair)) for pair in pairs), rivals)  # type: ignore[call-arg]


def _followers(block: Ints, start: Ints, end: Ints, service: Ints) -> tuple[Ints, Ints]:
    """Of trips by block and start: each with those that come next if all between have a day off."""
    found = [(ints([]), ints([]))]
    a = np.arange(len(block), dtype=np.int32)
    for step in count(1):
        a = a[a < len(block) - step]
        a = a[(block[a] == block[a + step]) & (start[a + step] <= end[a] + SEAT_SECONDS)]
        if not len(a):
            break
        later = a[start[a + step] >= end[a]]
        found.append((later, later + step))
        a = a[service[a] != service[a + step]]
    before, after = map(np.concatenate, zip(*found, strict=True))
    return before, after


def _near(network: Network, last: Ints, first: Ints) -> Array:
    """Whether each trip starts where the one before it ends, or as good as."""
    near: Array = last == first
    apart = np.flatnonzero(~near)
    apart = apart[order_by(last[apart], first[apart])]
    heads = firsts(last[apart], first[apart])
    a, b = ([network.stops[at] for at in side[apart[heads]].tolist()] for side in (last, first))
    station = [(x.parent or x.id) == (y.parent or y.id) for x, y in zip(a, b, strict=True)]
    points = np.array([(x.lat, x.lon, y.lat, y.lon) for x, y in zip(a, b, strict=True)], float)
    close = np.array(station, bool) | (metres(*points.reshape(-1, 4).T) <= SEAT_METRES)
    near[apart] = np.repeat(close, np.diff(heads, append=len(apart)))
    return near


def _stated(ids: Array, ends: TripEnds, origin: Ints, onward: Ints) -> tuple[Ints, Ints, Ints]:
    """From each run of a rule's first trip to the first of its second that starts in time.

    If none does on that service date, it is on the next. Live data gives the runs of one trip
    several services, and each of those counts as a trip of its own.
    """
    kinds, ids = np.unique(ids << 32 | ends.service, return_inverse=True)
    for _ in "from", "to":
        low, high = (ints((kinds >> 32).searchsorted(origin + step)) for step in (0, 1))
        origin, onward = np.repeat(onward, high - low), ranges(low, high - low)
    ids = ids.astype(np.int64)
    order = order_by(ids, ends.start)
    keys = (ids[order] << 32) + ends.start[order]

    def place(id: Array, time: Array | int) -> Array:
        found: Array = keys.searchsorted((id.astype(np.int64) << 32) + time)
        return found

    first = place(origin, -(1 << 31))
    sizes = place(origin, 1 << 31) - first
    at, onward = ranges(first, sizes), np.repeat(onward, sizes)
    end, last = ends.end[order[at]], place(onward, 1 << 31) - 1
    today = place(onward, end)
    today += today == at
    days = today > last
    after = np.where(days, np.minimum(place(onward, end - DAY), last), today)
    known = ids[order[after]] == onward
    return order[at][known], order[after][known], ints(days[known])
