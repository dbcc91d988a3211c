"""A timetable with live changes written in, as new columns beside the stored ones.

A run that changes loses its date to a twin that runs on that date alone. So the searches meet an
ordinary timetable, whose queues, seats, rules and bounds are true of the new times.
"""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from itertools import chain
from typing import Any

import numpy as np
from msgspec.structs import replace

from planner.live.index import TripIndex, numbers
from planner.live.times import Forecast
from planner.live.trips import RunChange
from planner.model.columns import NULL, Lists, Rows, Texts, Words, ints, join, offsets, take
from planner.model.network import Network, Pattern, Service, Timing, Trip


def alters(index: TripIndex, change: RunChange) -> bool:
    """False: it only confirms the timetable."""
    found, run = change.forecast, change.replaces
    if found is None or run is None or change.follows is None:
        return True
    return bool(
        any(found.delays)
        or found.barred
        or change.headsign
        or change.start != run.start
        or found.stops != index.stopping(run.timing).stops
        or change.wheelchair not in (None, index.trips.wheelchair.item(run.row))
    )


def written_in(index: TripIndex, changes: Sequence[RunChange]) -> Network:
    """No two changes may be of one run."""
    running = [change for change in changes if change.forecast]
    twins = [c for c in running if c.replaces and c.follows and not c.headsign]
    others = [c for c in running if not (c.replaces and c.follows and not c.headsign)]
    services, trips = _services(index, changes)
    stored = index.timings.replace(trips=Lists(index.timings.trips.start, trips))
    added = Rows.of(Timing, [_timing(index, change) for change in others])
    timings = _extended(_extended(stored, _twins(index, stored, twins)), added)
    variants: dict[Pattern, int] = {}
    owners = ints([*(_pattern(index, change, variants) for change in [*twins, *others])])
    owners = np.append(index.pattern, owners)
    bare = index.rows.replace(timings=_empty(len(index.rows), index.timings))
    patterns = _extended(bare, Rows.of(Pattern, [*variants]))
    bounds = offsets(np.bincount(owners, minlength=len(patterns)))
    patterns = patterns.replace(timings=Lists(bounds, take(timings, owners.argsort(kind="stable"))))
    return replace(index.tables.network, patterns=patterns, services=services)


def _only_on(change: RunChange) -> str:
    return f"only {change.day} in {change.zone}"


def _services(index: TripIndex, changes: Sequence[RunChange]) -> tuple[Rows[Service], Rows[Trip]]:
    """The services with the new ones, and the stored trips with the dates that they keep."""
    stored = Rows.of(Service, index.tables.network.services)
    lost: dict[int, set[date]] = defaultdict(set)
    for change in changes:
        if change.replaces:
            lost[change.replaces.row].add(change.day)
    groups = defaultdict(list)
    for row, days in lost.items():
        groups[index.service.item(row), *sorted(days)].append(row)
    single = {(change.day, change.zone): change for change in changes}.values()
    new = [Service(_only_on(each), each.zone, (each.day.isoformat(),)) for each in single]
    codes = index.service.copy()
    for (number, *days_off), rows in groups.items():
        codes[rows] = len(stored) + len(new)
        old, off = stored[number], [day.isoformat() for day in days_off]
        kept = tuple(day for day in old.dates if day not in off)
        new.append(replace(old, id=f"{old.id} but for {' '.join(off)}", dates=kept))
    ids = Words.of([*index.calendar.index, *(service.id for service in new)])
    return join([stored, Rows.of(Service, new)]), index.trips.replace(service=Texts(ids, codes))


def _twins(index: TripIndex, stored: Rows[Timing], changes: list[RunChange]) -> Rows[Timing]:
    """Stored trips with other times. There may be thousands, so no struct is made for each."""
    rows = ints([change.replaces.row for change in changes if change.replaces])
    times = [change.forecast.times for change in changes if change.forecast]
    sizes = ints([len(each) // 2 for each in times])
    bounds = offsets(sizes)
    events = np.fromiter(chain.from_iterable(times), np.int32, 2 * bounds[-1]).reshape(-1, 2)
    start = events[bounds[:-1], 1]
    events -= np.repeat(start, sizes)[:, None]
    trips = take(stored.trips.items, rows)
    codes = {id: code for code, id in enumerate(trips.service.words.all)}
    service = Texts.of(map(_only_on, changes)).positions(codes)
    stated = ints([NULL if change.wheelchair is None else change.wheelchair for change in changes])
    trips = trips.replace(
        start=start,
        service=Texts(trips.service.words, service),
        wheelchair=np.where(stated == NULL, trips.wheelchair, stated),
    )
    timings: Rows[Timing] = take(
        stored.replace(trips=_empty(len(stored), trips)), index.timing[rows]
    )
    return timings.replace(
        arrivals=Lists(bounds, ints(events[:, 0])),
        departures=Lists(bounds, ints(events[:, 1])),
        trips=Lists(np.arange(len(rows) + 1, dtype=np.int32), trips),
    )


def _timing(index: TripIndex, change: RunChange) -> Timing:
    assert change.forecast
    start, model = change.forecast.times[1], change.follows or change.replaces
    times = tuple(time - start for time in change.forecast.times)
    trip = index.trips[model.row] if model else Trip("", "", 0)
    trip = replace(
        trip,
        id=change.id,
        service=_only_on(change),
        start=start,
        headsign=change.headsign or (trip.headsign if change.follows else ""),
        block=trip.block if change.replaces else "",
        wheelchair=trip.wheelchair if change.wheelchair is None else change.wheelchair,
    )
    timing = index.timings[change.follows.timing] if change.follows else Timing((), (), ())
    signs = () if change.headsign else timing.signs
    return replace(timing, arrivals=times[::2], departures=times[1::2], trips=(trip,), signs=signs)


def _pattern(index: TripIndex, change: RunChange, variants: dict[Pattern, int]) -> int:
    """The row of a change's pattern. One that the timetable lacks is added to `variants`."""
    found: Forecast = change.forecast  # type: ignore[assignment]
    size, rows, sign = len(found.stops), index.rows, ""
    hops, waits, alights = [0] * (size - 1), [0] * size, [1] * size
    if change.follows:
        stopping = index.stopping(change.follows.timing)
        if not found.barred and found.stops == stopping.stops:
            return stopping.pattern
        columns = rows.hops, rows.waits, rows.alights
        hops, waits, alights = (numbers(column, stopping.pattern) for column in columns)
        sign = rows.headsign[stopping.pattern]
    variant = Pattern(
        change.line,
        tuple(found.stops),
        tuple(None if hop == NULL else 0 for hop in hops),
        tuple(None if w == NULL or 2 * at + 1 in found.barred else 0 for at, w in enumerate(waits)),
        tuple(bool(off) and 2 * at not in found.barred for at, off in enumerate(alights)),
        headsign=sign,
        typical=False,
    )
    return variants.setdefault(variant, len(rows) + len(variants))


def _empty(size: int, like: Rows[Any]) -> Lists:
    return Lists(np.zeros(size + 1, np.int32), take(like, ints([])))


def _extended(column: Any, more: Any) -> Any:
    """As `join`, but the first column keeps its codes, which is far quicker where it is large."""
    if not len(more):
        return column
    if isinstance(column, Rows):
        parts = {name: _extended(part, more.columns[name]) for name, part in column.columns.items()}
        return column.replace(**parts)
    if isinstance(column, Lists):
        start = np.append(column.start, column.start[-1] + ints(more.start[1:]))
        return Lists(start, _extended(column.items, more.items))
    if not isinstance(column, Texts):
        return np.concatenate([column, more])
    old, new, codes = column.words, more.words, more.codes
    if new is not old:
        index = {word: code for code, word in enumerate(new.all)}
        known = Texts(old, np.arange(len(old))).positions(index)
        recoded = np.full(len(new) + 1, -1, np.int32)
        recoded[known[known >= 0]] = np.flatnonzero(known >= 0)
        fresh = np.flatnonzero(recoded[:-1] < 0)
        recoded[fresh] = len(old) + np.arange(len(fresh))
        codes, tail = recoded[codes], Words.of(new.all[at] for at in fresh.tolist())
        if len(tail):
            old = Words(old.data + tail.data, np.append(old.start, len(old.data) + tail.start[1:]))
    return Texts(old, np.concatenate([ints(column.codes), ints(codes)]))
