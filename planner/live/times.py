"""What a trip update says of each call, and the times that follow for all of them."""

from collections import Counter
from itertools import accumulate
from typing import Any

from msgspec import Struct

from planner.live.index import Naming, Stopping
from planner.live.sources import text, unix_time

#: StopTimeUpdate.ScheduleRelationship, and the pickup or drop-off type that forbids either.
SKIPPED, NO_DATA, _NEVER = 1, 2, 1
_SILENT = 1 << 29
#: A Unix time beyond this counts in milliseconds.
_MILLISECONDS = 10**11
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

    def __init__(self, name: Naming, lost: Counter[str]) -> None:
        self.name, self.lost = name, lost

    def forecast(self, update: Any, stopping: Stopping, start: int, zero: int) -> Forecast:
        """The run is due to start so many seconds after the Unix time `zero`."""
        stops, planned, positions = stopping.stops, stopping.times, stopping.positions
        begins, size = zero + start, len(planned)
        # By event: the seconds late, `_SILENT` where the update says nothing, or None for no data.
        stated: list[int | None] = [_SILENT] * size
        barred: list[int] = []
        at, calls = -1, 0
        # This loop sets the pace of an update, so it reads no field that it can do without.
        for call in update.stop_time_update:
            id = call.stop_id
            found = positions.get(call.stop_sequence or -1)
            if found is None or (id and id != stops[found]):
                found, id = self.locate(call, stopping, at, begins)
                if found is None:
                    self.lost[_NO_SUCH_STOP if id or positions else _NO_SEQUENCES] += 1
                    continue
                if id != stops[found]:
                    stops = [*stops[:found], id, *stops[found + 1 :]]
            at, event, calls = found, 2 * found, calls + 1
            if special := call.HasField("stop_time_properties"):
                stops = self._assign(call.stop_time_properties, at, stops, barred)
            if kind := call.schedule_relationship:
                if kind == SKIPPED:
                    barred += event, event + 1
                    continue
                if kind == NO_DATA:
                    stated[event] = None
                    continue
            arrival, departure = call.arrival, call.departure
            arrives, leaves = arrival.time, departure.time
            if 0 < arrives < _MILLISECONDS > leaves > 0:
                stated[event] = arrives - begins - planned[event]
                stated[event + 1] = leaves - begins - planned[event + 1]
                continue
            first = _delay(arrival, arrives, begins + planned[event])
            second = stated[event + 1] = _delay(departure, leaves, begins + planned[event + 1])
            stated[event] = None if first == second == _SILENT and not special else first
        late = update.delay if update.HasField("delay") else None
        delays = [late if each == _SILENT else (late := each) for each in stated]
        times = [start + time + (late or 0) for time, late in zip(planned, delays, strict=True)]
        if times != sorted(times):
            firm = [at for at, each in enumerate(stated) if each is not None and each != _SILENT]
            times = in_order(times, planned, firm)
        return Forecast(stops, times, delays, tuple(barred), calls)

    def locate(
        self, call: Any, stopping: Stopping, last: int, begins: int
    ) -> tuple[int | None, str]:
        """The position of a call that comes after `last`, and its stop, maybe another platform.

        Where its number and its stop disagree, the stop holds: numbers change between versions.
        """
        stops, parents = stopping.stops, self.name.index.parents
        at = stopping.positions.get(call.stop_sequence) if call.HasField("stop_sequence") else None
        if not call.stop_id:
            return at, "" if at is None else stops[at]
        id = self.name("stop", call.stop_id) or text(call.stop_id)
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
        stop = self.name("stop", given.assigned_stop_id)
        if stop is None:
            self.lost["platforms that the network lacks"] += 1
            return stops
        return [*stops[:at], stop, *stops[at + 1 :]]

    def listed(self, update: Any) -> Forecast:
        """The calls of a trip that the timetable lacks, with Unix times."""
        found = Forecast([], [], [])
        barred: list[int] = []
        for call in update.stop_time_update:
            stop = self.name("stop", call.stop_id)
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


def _delay(event: Any, time: int, due: int) -> int:
    """A time leads over a delay."""
    if time:
        return (time // 1000 if time >= _MILLISECONDS else time) - due
    delay: int = event.delay
    return delay if delay or event.HasField("delay") else _SILENT


def in_order(times: list[int], planned: list[int], stated: list[int]) -> list[int]:
    """Let no time run backwards. The `stated` events ascend, and the others give way to them.

    Those keep the timetable's pace where they can, so that no vehicle seems to leap.
    """
    times, last = times.copy(), -1
    for event in stated:
        if last >= 0 and times[event] < times[last]:
            times[event] = times[last]
        if event > last + 1:
            if event & 1:
                times[event - 1] = min(times[event - 1], times[event])
            stretch = times[max(last, 0) : event + 1]
            if stretch != sorted(stretch):
                pace = 1.0
                if last >= 0:
                    pace = (times[event] - times[last]) / max(planned[event] - planned[last], 1)
                for at in range(last + 1, event):
                    times[at] = times[event] - int(pace * (planned[event] - planned[at]))
        last = event
    for at in range(max(last, 0) + 1, len(times)):
        if times[at] < times[at - 1]:
            times[at] = times[at - 1] + planned[at] - planned[at - 1]
    return times


def moment_of(call: Any) -> int:
    """The Unix time that a stop time update states, or 0."""
    return unix_time(call.arrival.time or call.departure.time)
