"""What a trip update says of each call, and the times that follow for all of them."""

from collections import Counter
from collections.abc import Iterable
from itertools import accumulate
from typing import Any

from msgspec import Struct

from planner.live.index import Stopping, TripIndex, resolve
from planner.live.sources import text, unix_time

#: StopTimeUpdate.ScheduleRelationship, and the pickup or drop-off type that forbids either.
SKIPPED, NO_DATA, _NEVER = 1, 2, 1
_NO_SUCH_STOP = "stop times for a stop that the trip lacks"
_NO_SEQUENCES = "stop times by stop_sequence, which needs the feed to be loaded again"


class Forecast(Struct, gc=False):
    stops: list[str]
    #: By event, from the start of the service date.
    times: list[int]
    #: By event, the seconds late. None: there is no live data on it.
    delays: list[int | None]
    #: The events at which nobody may get off, or on.
    barred: tuple[int, ...] = ()
    #: How many calls the update spoke of.
    calls: int = 0


class Forecaster:
    """For the updates of one message. `lost` counts what it could not use, by the reason."""

    def __init__(self, index: TripIndex, feed: str | None, lost: Counter[str]) -> None:
        self.index, self.feed, self.lost = index, feed, lost

    def forecast(self, update: Any, stopping: Stopping, start: int, zero: int) -> Forecast:
        """The run is due to start so many seconds after the Unix time `zero`."""
        stops, planned, positions = stopping.stops, stopping.times, stopping.positions
        begins, size = zero + start, len(planned)
        stated: dict[int, int | None] = {}
        barred: list[int] = []
        at, calls = -1, 0
        for call in update.stop_time_update:
            # This loop sets the pace of an update, so the usual case comes first.
            id, number = call.stop_id, call.stop_sequence
            found = positions.get(number) if number else None
            if found is None or (id and id != stops[found]):
                found, id = self.locate(call, stopping, at, begins)
                if found is None:
                    self.lost[_NO_SUCH_STOP if id or positions else _NO_SEQUENCES] += 1
                    continue
                if id != stops[found]:
                    stops = [*stops[:found], id, *stops[found + 1 :]]
            at, calls = found, calls + 1
            event, kind = 2 * at, call.schedule_relationship
            if special := call.HasField("stop_time_properties"):
                stops = self._assign(call.stop_time_properties, at, stops, barred)
            if kind == SKIPPED:
                barred += event, event + 1
                continue
            known = False
            if kind != NO_DATA:
                for side in call.arrival, call.departure:
                    if time := side.time:
                        time = time // 1000 if time >= 10**11 else time
                        stated[event], known = time - begins - planned[event], True
                    elif (delay := side.delay) or side.HasField("delay"):
                        stated[event], known = delay, True
                    event += 1
            if not known and (kind == NO_DATA or not special):
                stated[2 * at] = None
        delays: list[int | None] = [update.delay if update.HasField("delay") else None] * size
        for event in sorted(stated):
            delays[event:] = [stated[event]] * (size - event)
        times = [start + time + (late or 0) for time, late in zip(planned, delays, strict=True)]
        if times != sorted(times):
            times = in_order(times, [event for event in stated if stated[event] is not None])
        return Forecast(stops, times, delays, tuple(barred), calls)

    def locate(
        self, call: Any, stopping: Stopping, last: int, begins: int
    ) -> tuple[int | None, str]:
        """The position of a call that comes after `last`, and its stop, maybe another platform.

        Where its number and its stop disagree, the stop holds: numbers change between versions.
        """
        stops, parents = stopping.stops, self.index.parents
        at = stopping.positions.get(call.stop_sequence) if call.HasField("stop_sequence") else None
        if not call.stop_id:
            return at, "" if at is None else stops[at]
        id = text(call.stop_id)
        id = resolve(id, self.index.tables.stops, self.feed) or id
        station = parents.get(id, id)
        if at is not None and parents.get(stops[at], stops[at]) == station:
            fitting = [at]
        elif stops.count(id) == 1:
            return stops.index(id), id
        else:
            fitting = [at for at, stop in enumerate(stops) if stop == id] or [
                at for at, stop in enumerate(stops) if parents.get(stop) == station
            ]
        if not fitting:
            return None, id
        fitting = [at for at in fitting if at > last] or fitting
        at = fitting[0]
        if time := moment_of(call):
            at = min(fitting, key=lambda at: abs(begins + stopping.times[2 * at] - time))
        return at, id if id in parents else stops[at]

    def _assign(self, given: Any, at: int, stops: list[str], barred: list[int]) -> list[str]:
        types = given.drop_off_type, given.pickup_type
        barred += [2 * at + side for side in (0, 1) if types[side] == _NEVER]
        if not given.assigned_stop_id:
            return stops
        stop = resolve(text(given.assigned_stop_id), self.index.tables.stops, self.feed)
        if stop is None:
            self.lost["platforms that the network lacks"] += 1
            return stops
        return [*stops[:at], stop, *stops[at + 1 :]]

    def listed(self, update: Any) -> Forecast:
        """The calls of a trip that the timetable lacks, with Unix times."""
        found = Forecast([], [], [])
        barred: list[int] = []
        for call in update.stop_time_update:
            stop = resolve(text(call.stop_id), self.index.tables.stops, self.feed)
            sides = call.arrival, call.departure
            times = [unix_time(side.time) or unix_time(side.scheduled_time) for side in sides]
            if call.schedule_relationship == SKIPPED:
                continue
            if stop is None or not any(times):
                self.lost["stop times of added trips with no known stop or no time"] += 1
                continue
            at = len(found.stops)
            found.stops = self._assign(call.stop_time_properties, at, [*found.stops, stop], barred)
            found.times += times[0] or times[1], times[1] or times[0]
        found.times = list(accumulate(found.times, max))
        found.delays = [None] * len(found.times)
        found.barred, found.calls = tuple(barred), len(found.stops)
        return found


def in_order(times: list[int], stated: Iterable[int]) -> list[int]:
    """Let no time run backwards. Those that were only inferred give way to those stated."""
    times, firm, least = times.copy(), set(stated), min(times)
    for event in sorted(firm):
        times[event] = least = max(times[event], least)
    most = max(times)
    for event in range(len(times) - 1, -1, -1):
        if event in firm:
            most = times[event]
        times[event] = min(times[event], most)
    return list(accumulate(times, max))


def moment_of(call: Any) -> int:
    """The Unix time that a stop time update states, or 0."""
    return unix_time(call.arrival.time or call.departure.time)
