"""Typical hops and waits, from the runs that fall in a window."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planner.loaders.gtfs.services import Calendar
from planner.loaders.gtfs.timetable import Schedule
from planner.loaders.gtfs.window import Window
from planner.model.columns import (
    NULL,
    Array,
    Lists,
    Rows,
    Texts,
    batches,
    ints,
    offsets,
    ranges,
    take,
)
from planner.model.network import DAY, MAX_SECONDS, Pattern, Stop


class _Sample(NamedTuple):
    """The runs that can be boarded in the window."""

    #: How many each timing has.
    weights: Array
    #: For each line-stop, how many can be boarded there, and when the first and the last.
    counts: Array
    earliest: Array
    latest: Array


def typical_patterns(
    timetable: Schedule, calendar: Calendar, stops: Sequence[Stop], window: Window
) -> Rows[Pattern]:
    sample = _sample(timetable, calendar, window)
    start, pattern = timetable.stops.start, timetable.stops.owners
    typical = np.add.reduceat(sample.counts, start[:-1]) > 0
    # A place is a stop or its station. Here it is numbered anew for each line that calls at it.
    station = Texts.of(stop.parent or stop.id for stop in stops).codes[timetable.stops.items.codes]
    line = timetable.line.codes
    place = _numbered(line[pattern], station)
    split = np.bincount(line, typical)[line] > 1
    counts = _pooled(timetable, place, sample.counts * split[pattern]).clip(sample.counts)
    length = window.end - window.start
    span = np.where(typical[pattern], min(length, _stretch(sample, place) or length), length)
    waits = np.where(timetable.boards, np.rint(span / 2 / counts.clip(1)), NULL)

    timings = timetable.timings
    weights = np.where(typical[timings.owners], sample.weights, timings.items.trips.sizes)
    # Medians of the time since the start add up to the median trip; medians of hops would not.
    hops = np.delete(np.diff(_median_arrivals(timetable, weights)), start[1:-1] - 1)
    return Rows(
        Pattern,
        line=timetable.line,
        stops=timetable.stops,
        hops=Lists(offsets(timetable.stops.sizes - 1), ints(hops)),
        waits=Lists(start, ints(waits)),
        alights=Lists(start, timetable.alights),
        headsign=_commonest_headsigns(timings),
        typical=typical,
        timings=timings,
    )


def _numbered(first: Array, second: Array) -> Array:
    """A number for each distinct pair, from 0 up."""
    return np.unique(first.astype(np.int64) << 32 | second, return_inverse=True)[1]


def _by(group: Array, combine: np.ufunc, values: Array, initial: int = 0) -> Array:
    """The values combined within each group."""
    result = np.full(group.max(initial=-1) + 1, initial, np.int64)
    combine.at(result, group, values.astype(np.int64, copy=False))
    return result


def _sample(timetable: Schedule, calendar: Calendar, window: Window) -> _Sample:
    timings, size = timetable.timings.items, len(timetable.boards)
    trips, departures, timing = timings.trips.items, timings.departures, timings.trips.owners
    first_stop, sizes = timetable.stops.start[timetable.timings.owners], departures.sizes
    duration = departures.items[departures.start[1:] - 1][timing]
    sample = _Sample(*(np.zeros(n, np.int64) for n in (len(timings), size, size, size)))
    sample.earliest[:] = window.end
    # Runs of other service dates reach into the window too, as those timed after 24:00 do.
    for day in range(window.day - MAX_SECONDS // DAY, window.day + 2):
        start = trips.start + (day - window.day) * DAY
        runs = np.flatnonzero((window.start - duration <= start) & (start < window.end))
        if len(runs):
            active = {service: 0 for service, days in calendar.items() if day in days}
            runs = runs[take(trips.service, runs).positions(active) == 0]
        for part in batches(sizes[timing[runs]]):
            own = timing[runs[part]]
            line_stop = ranges(first_stop[own], sizes[own])
            times = departures.items[ranges(departures.start[own], sizes[own])].astype(np.int64)
            times += np.repeat(start[runs[part]], sizes[own])
            inside = (times >= window.start) & (times < window.end) & timetable.boards[line_stop]
            np.add.at(sample.weights, own[np.maximum.reduceat(inside, offsets(sizes[own])[:-1])], 1)
            line_stop, times = line_stop[inside], times[inside]
            np.add.at(sample.counts, line_stop, 1)
            np.minimum.at(sample.earliest, line_stop, times)
            np.maximum.at(sample.latest, line_stop, times)
    return sample


def _pooled(timetable: Schedule, place: Array, counts: Array) -> Array:
    """Let a line's patterns count each other's departures, so that it is not rarer for being split.

    A rider takes any of the line's vehicles that goes to the right place. For each such pair of
    places, one pattern that serves it is credited with all of those departures. The rest get
    nothing here and keep their own, so a rare variant stays rare.
    """
    pattern = timetable.stops.owners
    # The last chance to get off at each place of a pattern.
    exits = np.flatnonzero(timetable.alights)
    exits = np.sort(_by(_numbered(pattern[exits], place[exits]), np.maximum, exits))
    visits = np.flatnonzero((counts > 0) & (np.bincount(place, counts > 0)[place] > 1))
    visits = visits[np.argsort(place[visits], kind="stable")]
    first = np.searchsorted(exits, visits, "right")
    sizes = np.searchsorted(exits, timetable.stops.start[pattern[visits] + 1]) - first
    credited = np.zeros_like(counts)
    for places in batches(_by(place[visits], np.add, sizes)):
        part = slice(*np.searchsorted(place[visits], [places.start, places.stop]))
        # From here on, an entry is a ride: from a visit to one of the later exits.
        visit = np.repeat(np.arange(part.stop - part.start), sizes[part])
        board, leave = visits[part][visit], exits[ranges(first[part], sizes[part])]
        pair, own, hops = _numbered(place[board], place[leave]), counts[board], leave - board
        together = _by(pair, np.add, own)
        # Neither a rare pattern nor an express may stand for the whole line.
        fit = 2 * own > _by(pair, np.maximum, own)[pair]
        usual_hops = np.floor(_by(pair, np.add, own * hops) / together + 0.5)
        fit &= hops >= np.minimum(usual_hops, _by(pair, np.maximum, hops * fit))[pair]
        # Of the rest, the credit flatters least the one whose worst-served place is served best.
        merit = (_by(visit, np.minimum, together[pair], 2**30)[visit] << 32 | own) * fit
        best = merit == _by(pair, np.maximum, merit)[pair]
        np.maximum.at(credited, _by(pair[best], np.minimum, board[best], len(counts)), together)
    return credited


def _stretch(sample: _Sample, place: Array) -> int:
    """The longest that a line runs within the window, counting one headway for each departure."""
    at = np.flatnonzero(sample.counts)
    hop = _numbered(place[at], place[at + 1])
    count = _by(hop, np.add, sample.counts[at])
    spread = _by(hop, np.maximum, sample.latest[at]) - _by(
        hop, np.minimum, sample.earliest[at], 2**30
    )
    return int((spread * count // (count - 1).clip(1))[count > 2].max(initial=0))


def _median_arrivals(timetable: Schedule, weights: Array) -> Array:
    """For each line-stop, the lower median over its timings, each counted so many times."""
    used = np.flatnonzero(weights)
    arrivals, pattern = take(timetable.timings.items.arrivals, used), timetable.timings.owners[used]
    line_stop = ranges(timetable.stops.start[pattern], arrivals.sizes).astype(np.int64)
    order = np.argsort(line_stop << 32 | arrivals.items, kind="stable")
    total = _by(pattern, np.add, weights[used])[timetable.stops.owners]
    reached = np.repeat(weights[used], arrivals.sizes)[order].cumsum()
    medians: Array = arrivals.items[order[np.searchsorted(reached, total.cumsum() - total // 2)]]
    return medians


def _commonest_headsigns(timings: Lists) -> Texts:
    """Of equally common ones, the first."""
    signs, pattern = timings.items.trips.items.headsign, timings.owners[timings.items.trips.owners]
    pair = _numbered(pattern, signs.codes)
    count = np.bincount(pair)[pair]
    best = np.flatnonzero(count == _by(pattern, np.maximum, count)[pattern])
    return Texts(signs.words, signs.codes[_by(pattern[best], np.minimum, best, len(pair))])
