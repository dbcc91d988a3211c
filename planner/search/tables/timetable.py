"""All of a network's trips, whatever their dates, laid out for the searches.

A pattern is laid once for each *queue* of its trips, in which none overtakes another. Which trips
run on a date is then only a mask.
"""

import numpy as np
from msgspec.structs import replace

from planner.errors import InputError
from planner.model.columns import NULL, Ints, Lists, Rows, ints, offsets, ranges
from planner.model.network import ChangeRule, Network, Pattern
from planner.model.streets import INACCESSIBLE
from planner.search.kernels.codes import FAR, NONE, TRIP_BITS
from planner.search.kernels.queues import queue_trips
from planner.search.tables.arrays import order_by, view
from planner.search.tables.calendar import Calendar
from planner.search.tables.changes import named_trips
from planner.search.tables.patterns import Patterns, Sources, Trips, lay_out
from planner.search.tables.seats import TripEnds, find_seats


def lay_out_timetable(
    network: Network, rows: Rows[Pattern], stops: Ints, lines: Ints, calendar: Calendar
) -> tuple[Patterns, Sources]:
    """The arguments are those of `lay_out`. Typical patterns with no trips come last."""
    timings = rows.timings.items
    trips, timing = timings.trips.items, timings.trips.owners
    pattern, cell = rows.timings.owners[timing], ints(timings.arrivals.start)[timing]
    arrive, depart = ints(timings.arrivals.items), ints(timings.departures.items)
    start, service = ints(trips.start), trips.service.positions(calendar.index)

    # Trips that seldom share a date would split each other's queues for nothing.
    kinds = 2 * len(calendar.zones)
    group = pattern * kinds + ints(2 * calendar.zone + calendar.weekend)[service]
    named = np.full(len(start), NONE, np.int32)
    if vehicles := named_trips(Rows.of(ChangeRule, network.change_rules), len(network.lines)):
        named = trips.id.positions(vehicles)
        group = ints(np.unique((group.astype(np.int64) << 32) + named, return_inverse=True)[1])
    order = order_by(group, start)
    size = rows.stops.sizes[pattern]
    columns = group[order], start[order], cell[order], size[order], arrive, depart
    queue = np.asarray(queue_trips(*map(view, columns)))
    order = order[order_by(queue)]
    queue_size = np.bincount(queue)
    queue_start = offsets(queue_size)

    untimed = np.flatnonzero(rows.typical & (rows.timings.sizes == 0))
    chosen = ints(np.append(pattern[order[queue_start[:-1]]], untimed))
    laid, sources, choice = lay_out(_at_best(rows, arrive, depart), chosen, stops, lines)
    count = np.append(queue_size, 0 * untimed)[choice]
    trip = order[ranges(queue_start[choice.clip(max=len(queue_size))], count)]
    if len(trip) >> TRIP_BITS:
        raise InputError(f"A timetable is limited to {1 << TRIP_BITS:,} trips.")
    piece = np.repeat(np.arange(len(choice), dtype=np.int32), count)
    row = cell[trip] + (len(laid.stop) + sources.first - laid.start[:-1])[piece]
    leader = trip[offsets(count)[:-1][count > 0]]
    laid.zone[count > 0], laid.named[count > 0] = calendar.zone[service[leader]], named[leader]

    # A seat leads from the piece that ends one trip to the piece that starts the next.
    ends = TripEnds(
        start,
        start + arrive[cell + size - 1],
        stops[rows.stops.start[pattern]],
        stops[rows.stops.start[pattern + 1] - 1],
        service,
    )
    seats = find_seats(network, trips, ends)
    head, tail = np.full((2, len(start)), NONE, np.int32)
    whole = sources.first + np.diff(laid.start) == rows.stops.sizes[sources.pattern]
    for places, fits in ((head, sources.first == 0), (tail, whole)):
        at = np.flatnonzero(fits[piece])
        places[trip[at]] = at
    seats = replace(seats, before=tail[seats.before], after=head[seats.after])
    if (broken := (seats.before == NONE) | (seats.after == NONE)).any():
        names = seats.__struct_fields__[:-1]
        seats = replace(seats, **{name: getattr(seats, name)[~broken] for name in names})

    service = ints(service + len(calendar.index) * (trips.wheelchair == INACCESSIBLE))[trip]
    laid = replace(
        laid,
        arrive=np.concatenate([laid.arrive, arrive]),
        depart=np.concatenate([laid.depart, depart]),
        trips=Trips(piece, start[trip], ints(row), service, order_by(piece, service), seats),
    )
    return laid, replace(sources, trip=trip)


def _at_best(rows: Rows[Pattern], arrive: Ints, depart: Ints) -> Rows[Pattern]:
    """Give the patterns that have trips their quickest hops and no waits, for lower bounds."""
    timings, hops, waits = rows.timings, rows.hops, rows.waits
    owner, cells = timings.owners, timings.items.arrivals
    least = np.full(len(hops.items) + 1, FAR, np.int32)
    if len(arrive):
        taken = np.append(arrive[1:] - depart[:-1], np.int32(FAR))
        taken[cells.start[1:] - 1] = FAR
        np.minimum.at(least, ranges(hops.start[owner], cells.sizes), taken)
    least = np.where((least[:-1] == FAR) | (hops.items == NULL), hops.items, least[:-1])
    timed = np.repeat(timings.sizes > 0, waits.sizes)
    prompt = np.where(timed, waits.items.clip(max=0), waits.items)
    return rows.replace(hops=Lists(hops.start, least), waits=Lists(waits.start, prompt))
