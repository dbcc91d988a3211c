"""The rides of a network, as flat arrays.

Here a pattern is straight and unbroken: a loop is unrolled to almost two laps, and a cut hop makes
two patterns of one. A *call* is a position in the concatenation of all patterns.
"""

from typing import Any

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from planner.errors import InputError
from planner.model.columns import NULL, Array, Ints, Rows, ints, offsets, ranges
from planner.model.network import Pattern
from planner.search.kernels.codes import FAR, NONE

#: No pattern takes longer from end to end. The packed keys of the point search rest on this.
LONGEST = 1 << 22
_EMPTY = ints([])


class Seats(Struct, frozen=True):
    """Pairs of trips between which a rider may stay seated, on a date when both run."""

    before: Ints = _EMPTY
    after: Ints = _EMPTY
    #: 1 where the later trip belongs to the next service date, else 0.
    days: Ints = _EMPTY
    #: The seat does not hold on a date of any service in rivals[rival_first : rival_end].
    rival_first: Ints = _EMPTY
    rival_end: Ints = _EMPTY
    rivals: Ints = _EMPTY


class Trips(Struct, frozen=True):
    """The trips of every pattern, in an order in which none overtakes another, day after day.

    Trip t is at call c from start[t] + arrive[row[t] + c] to start[t] + depart[row[t] + c].
    """

    pattern: Ints = _EMPTY
    start: Ints = _EMPTY
    row: Ints = _EMPTY
    #: A trip that takes no wheelchair has its service's twin, numbered after all the services.
    service: Ints = _EMPTY
    #: The trips by pattern, then by service, then in their order.
    by_service: Ints = _EMPTY
    seats: Seats = Seats()


class Patterns(Struct, frozen=True):
    start: Ints
    line: Ints
    #: The most hops of one ride.
    span: Ints
    #: The number of its trips' time zone.
    zone: Ints
    #: Where a rule about changing names its trips, their number as a vehicle, else NONE.
    named: Ints
    stop: Ints
    #: The seconds that boarding and alighting add at each call, or NONE where forbidden.
    board: Ints
    alight: Ints
    #: Row 0 has each call's seconds from its pattern's start: typical, or the least of any trip.
    arrive: Ints
    depart: Ints
    trips: Trips = Trips()

    def holding(self, calls: int | Array) -> Any:
        """The pattern that a call belongs to, or that of each of an array of calls."""
        return self.start.searchsorted(calls, "right") - 1

    def reversed(self) -> "Patterns":
        """The mirror image in time: the last call and trip come first, and times are negated."""
        calls, trips = len(self.stop), self.trips
        last, seats = len(trips.start) - 1, trips.seats

        def mirrored(times: Ints) -> Ints:
            return ints(-np.concatenate([times[:calls][::-1], times[calls:][::-1]]))

        return Patterns(
            start=ints(calls - self.start[::-1]),
            line=self.line[::-1],
            span=self.span[::-1],
            zone=self.zone[::-1],
            named=self.named[::-1],
            stop=self.stop[::-1],
            board=self.alight[::-1],
            alight=self.board[::-1],
            arrive=mirrored(self.depart),
            depart=mirrored(self.arrive),
            trips=Trips(
                pattern=ints(len(self.line) - 1 - trips.pattern[::-1]),
                start=-trips.start[::-1],
                row=ints(len(self.arrive) - trips.row[::-1]),
                service=trips.service[::-1],
                by_service=ints(last - trips.by_service[::-1]),
                seats=replace(seats, before=last - seats.after, after=last - seats.before),
            ),
        )


class Sources(Struct, frozen=True):
    """What the patterns and trips of a layout are in the network."""

    pattern: Ints
    #: The position of each one's first call in the network's pattern.
    first: Ints
    trip: Ints = _EMPTY


def lay_out(
    rows: Rows[Pattern], chosen: Ints, stops: Ints, lines: Ints
) -> tuple[Patterns, Sources, Ints]:
    """Lay the chosen rows end to end, with no trips. A row may be chosen more than once.

    `stops` has the index of each line-stop's stop, and `lines` that of each row's line. The last
    array returned says which choice each laid pattern came from.
    """
    hops = ints(np.append(rows.hops.items, NULL))
    size, loop, first_hop = rows.stops.sizes[chosen], rows.loop[chosen], rows.hops.start[chosen]
    cuts = np.flatnonzero(hops == NULL)
    first_cut = cuts[cuts.searchsorted(first_hop)] - first_hop
    ring = loop & (first_cut >= size)
    # A loop that is cut somewhere is straight, if it is read from there.
    begin = np.where(loop & ~ring, first_cut + 1, 0)
    length = np.where(ring, 2 * size - 1, size).clip(0)
    choice = np.repeat(np.arange(len(chosen), dtype=np.int32), length)
    lap = ranges(begin, length)
    position = lap % size[choice] if loop.any() else lap
    hop = hops[first_hop[choice] + position]
    hop[offsets(length)[1:][length > 0] - 1] = NULL
    # A call with no hop on either side is no part of any ride.
    kept = (hop != NULL) | (np.roll(hop, 1) != NULL)
    if not kept.all():
        choice, lap, position, hop = choice[kept], lap[kept], position[kept], hop[kept]
    start = ints(np.append(0, np.flatnonzero(hop == NULL) + 1))
    heads = choice[start[:-1]]

    at = rows.stops.start[chosen][choice] + position
    board = ints(rows.waits.items[at].clip(NONE))
    board[ring[choice] & (lap != position)] = NONE
    alight = ints(rows.alights.items[at]) - 1
    board[start[1:] - 1] = alight[start[:-1]] = NONE
    times = np.cumsum(np.roll(hop.clip(0), 1), dtype=np.int64)
    times -= np.repeat(times[start[:-1]], np.diff(start))
    if times.max(initial=0) > LONGEST:
        line = rows.line[chosen[choice[times.argmax()]]]
        raise InputError(f"Line {line} takes more than 48 days from end to end.")
    source, table = chosen[heads], ints(times)
    span = ints(np.where(ring, size - 1, FAR)[heads])
    zone, named = 0 * span, 0 * span + NONE
    laid = Patterns(start, lines[source], span, zone, named, stops[at], board, alight, table, table)
    return laid, Sources(source, position[start[:-1]]), heads
