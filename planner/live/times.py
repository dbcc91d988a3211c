"""What a trip update says of each call, and the times that follow for all of them."""

from collections import Counter
from itertools import accumulate
from typing import Any

from msgspec import Struct

from planner.live.index import Naming, Stopping
from planner.live.sources import text, unix_time
from planner.search.kernels.codes import FAR
from planner.search.kernels.delays import SKIPPED, carry_on, state_delays

#: The pickup or drop-off type that forbids either.
_NEVER = 1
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

    def move(self, at: int, stop: str) -> None:
        """The list may be the timetable's own, so it is not changed in place."""
        self.stops = [*self.stops[:at], stop, *self.stops[at + 1 :]]


class Forecaster:
    """For the updates of one message. `lost` counts what it could not use, by the reason."""

    def __init__(self, name: Naming, lost: Counter[str]) -> None:
        self.name, self.lost = name, lost

    def forecast(self, update: Any, stopping: Stopping, start: int, zero: int) -> Forecast:
        """The run is due to start so many seconds after the Unix time `zero`."""
        found = Forecast(stopping.stops, [], [])
        stated = state_delays(self, update.stop_time_update, stopping, zero + start, found)
        late = update.delay if update.HasField("delay") else None
        if not carry_on(stated, late, stopping.times, start, found):
            firm = [at for at, each in enumerate(stated) if each is not None and each != FAR]
            found.times = in_order(found.times, stopping.times, firm)
        return found

    def place(
        self, call: Any, stopping: Stopping, last: int, begins: int, found: Forecast
    ) -> int | None:
        """As `locate`, but it counts a call that fits nowhere, and notes a change of platform."""
        at, id = self.locate(call, stopping, last, begins)
        if at is None:
            self.lost[_NO_SUCH_STOP if id or stopping.positions else _NO_SEQUENCES] += 1
        elif id != found.stops[at]:
            found.move(at, id)
        return at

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

    def assign(self, given: Any, at: int, found: Forecast) -> None:
        """Apply the properties of a call."""
        types = given.drop_off_type, given.pickup_type
        found.barred += tuple(2 * at + side for side in (0, 1) if types[side] == _NEVER)
        if stop := self.name("stop", given.assigned_stop_id):
            found.move(at, stop)
        elif given.assigned_stop_id:
            self.lost["platforms that the network lacks"] += 1

    def listed(self, update: Any) -> Forecast:
        """The calls of a trip that the timetable lacks, with Unix times."""
        found = Forecast([], [], [])
        for call in update.stop_time_update:
            stop = self.name("stop", call.stop_id)
            sides = call.arrival, call.departure
            times = [unix_time(side.time) or unix_time(side.scheduled_time) for side in sides]
            if call.schedule_relationship == SKIPPED:
                continue
            if stop is None or not any(times):
                self.lost["stop times of added trips with no known stop or no time"] += 1
                continue
            found.stops.append(stop)
            self.assign(call.stop_time_properties, len(found.stops) - 1, found)
            found.times += times[0] or times[1], times[1] or times[0]
        found.times = list(accumulate(found.times, max))
        found.delays = [None] * len(found.times)
        found.calls = len(found.stops)
        return found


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
