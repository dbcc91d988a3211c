"""Which run a trip update is about, and what becomes of that run."""

import re
from collections import Counter
from datetime import date, timedelta
from functools import lru_cache
from typing import Any

from msgspec import Struct

from planner.live.index import Naming, StoredRun, date_at
from planner.live.sources import text, unix_time
from planner.live.times import Forecast, Forecaster, moment_of
from planner.model.columns import NULL
from planner.model.streets import ACCESSIBLE, INACCESSIBLE, UNSTATED
from planner.search.kernels.codes import DAY
from planner.search.tables.calendar import day_start

#: TripDescriptor.ScheduleRelationship.
ADDED, CANCELED, REPLACEMENT, DUPLICATED, DELETED, NEW = 1, 3, 5, 6, 7, 8
#: By VehicleDescriptor.WheelchairAccessible. 0 leaves the timetable's word.
_WHEELCHAIR = {1: UNSTATED, 2: ACCESSIBLE, 3: INACCESSIBLE}
#: With no date given, an update is for a run that is under way within so many seconds.
_NEAR = 3 * 3600
_CLOCK = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?", re.ASCII)


class RunChange(Struct, gc=False):
    id: str
    line: str
    day: date
    zone: str
    #: None: cancelled.
    forecast: Forecast | None
    #: The run whose place it takes. None: it is added.
    replaces: StoredRun | None = None
    #: The run whose calls it makes, and when it was due to start. None: it lists its own.
    follows: StoredRun | None = None
    start: int = 0
    headsign: str = ""
    wheelchair: int | None = None
    #: It is cancelled, and the source asks that riders not be told.
    deleted: bool = False

    @property
    def key(self) -> tuple[object, date]:
        """Equal for two updates of one run."""
        return self.replaces.row if self.replaces else (self.id, self.start), self.day


class _MismatchError(Exception):
    """Its text says what kind of update is left out."""


class TripMatcher:
    """For the updates of one message. `lost` counts what it could not use, by the reason."""

    def __init__(self, name: Naming, made: int) -> None:
        self.name, self.index, self.runs, self.made = name, name.index, name.runs, made
        self.lost: Counter[str] = Counter()
        self.forecaster = Forecaster(name, self.lost)
        self.changes: list[RunChange] = []
        #: How many added trips name no line, and were given one by their stops.
        self.inferred = 0

    def match(self, updates: list[Any]) -> None:
        for update in updates:
            try:
                change = self._change(update)
            except _MismatchError as error:
                self.lost[str(error)] += 1
                continue
            if update.HasField("vehicle"):
                change.wheelchair = _WHEELCHAIR.get(update.vehicle.wheelchair_accessible)
            if update.HasField("trip_properties"):
                change.headsign = text(update.trip_properties.trip_headsign) or change.headsign
            self.changes.append(change)
        # Vehicles that keep a headway start when they like. Each takes the place of the nearest
        # run, and the others that are nearest to that one are more than the timetable has.
        loose = [c for c in self.changes if c.replaces and c.replaces.headway != NULL]
        taken: dict[object, int] = {}
        for change in sorted(loose, key=lambda c: abs(c.start - c.replaces.start)):  # type: ignore[union-attr]
            if taken.setdefault(change.key, change.start) != change.start:
                change.replaces = None

    def _change(self, update: Any) -> RunChange:
        trip, index = update.trip, self.index
        kind, day, start = trip.schedule_relationship, None, None
        if trip.start_date and (day := read_date(trip.start_date)) is None:
            raise _MismatchError("updates whose start_date is no date")
        if trip.start_time:
            start = read_clock(trip.start_time)
        id = self.name("trip", trip.trip_id)
        if kind == NEW or (kind == ADDED and (id is None or start is None)):
            return self._listed(update, day, None)
        runs = self.runs[id] if id else self._described(trip, start)
        if kind == DUPLICATED:
            given = update.trip_properties
            id, start = text(given.trip_id), read_clock(given.start_time)
            day = read_date(given.start_date) or day
        if kind in (ADDED, DUPLICATED):
            if not id or start is None:
                raise _MismatchError("copies of a trip with no trip_id or start_time")
            run, replaces = runs[0], None
            day = day or date_at(self.made, index.zone(run))
        else:
            run, day, start = self._choose(update, runs, day, start)
            id, replaces = id or index.trips.id[run.row], run
        if kind == REPLACEMENT:
            return self._listed(update, day, run)
        stopping, zone = index.stopping(run.timing), index.zone(run)
        change = RunChange(id, stopping.line, day, zone, None, replaces, run, start)
        change.deleted = kind == DELETED
        if kind not in (CANCELED, DELETED):
            found = self.forecaster.forecast(update, stopping, start, day_start(day, zone))
            if not found.calls and replaces and found.delays[0] is None:
                raise _MismatchError("updates that fit none of their trip's stops")
            if found.times[0] < start - DAY or found.times[-1] > start + stopping.times[-1] + DAY:
                raise _MismatchError("updates with times over a day off the timetable")
            change.forecast = found
        return change

    def _described(self, trip: Any, start: int | None) -> list[StoredRun]:
        """A trip may be named by its route, direction and start instead of its id."""
        line = self.name("line", trip.route_id)
        runs = []
        if not trip.trip_id and line is not None and start is not None:
            way, runs = self.index.trips.direction, self.index.starting(line, start)
            if trip.HasField("direction_id"):
                runs = [run for run in runs if way[run.row] in (trip.direction_id, NULL)]
        if not runs:
            raise _MismatchError("updates for a trip that the timetable lacks")
        return runs

    def _choose(
        self, update: Any, runs: list[StoredRun], day: date | None, start: int | None
    ) -> tuple[StoredRun, date, int]:
        """The run that is meant, its service date, and when it was due to start."""
        index = self.index
        loose = start is not None and runs[0].headway != NULL
        if start is not None and (loose or len(runs) > 1):
            gap = min(abs(run.start - start) for run in runs)
            if gap and not loose:
                raise _MismatchError("updates whose start_time is that of no run")
            runs = [run for run in runs if abs(run.start - start) == gap]
            runs = runs[:1] if gap else runs
        # Some sources give a trip that is timed after 24:00 the date on which it sets out.
        if day is not None and len(runs) == 1 and runs[0].start < DAY:
            options = [(runs[0], day)] * index.calendar.runs(runs[0].service, day)
        else:
            options = self._nearest(update, runs, day)
        if not options:
            raise _MismatchError("updates for a trip that does not run on that date")
        if len(options) > 1:
            raise _MismatchError("updates that fit several runs")
        run, day = options[0]
        return run, day, start if loose and start is not None else run.start

    def _nearest(
        self, update: Any, runs: list[StoredRun], day: date | None
    ) -> list[tuple[StoredRun, date]]:
        """Those that fit the first time that the update states, or else the time of the update."""
        index, now = self.index, unix_time(update.timestamp) or self.made
        call = next(filter(moment_of, update.stop_time_update), None)
        time = now if call is None else moment_of(call)
        today = day or date_at(time, index.zone(runs[0]))
        found = []
        for run in runs:
            stopping = index.stopping(run.timing)
            first, last = 0, stopping.times[-1]
            if call is not None and len(runs) > 1:
                at = self.forecaster.locate(call, stopping, -1, time)[0]
                first, last = (first, last) if at is None else stopping.times[2 * at : 2 * at + 2]
            back = (run.start + stopping.times[-1]) // DAY + 1
            for shift in range(-back, 2) if day is None else (0,) if call is None else (-1, 0):
                when = today + timedelta(shift)
                if index.calendar.runs(run.service, when):
                    begins = index.zero(run, when) + run.start
                    off = max(begins + first - time, time - begins - last, 0)
                    if off <= DAY // 2 or not shift:
                        distant = call is None and off > _NEAR
                        found.append(((distant, distant and shift != 0, off), run, when))
        found.sort(key=lambda option: option[0])
        # With no time to go by, only the date can be chosen.
        return [
            (run, when)
            for _, run, when in found[: 1 if call is not None else None]
            if when == found[0][2]
        ]

    def _listed(self, update: Any, day: date | None, replaces: StoredRun | None) -> RunChange:
        """A trip whose update lists all its calls."""
        index, trip = self.index, update.trip
        found = self.forecaster.listed(update)
        if len(found.stops) < 2 or found.times[-1] - found.times[0] > 2 * DAY:
            raise _MismatchError("added trips with under two usable stops, or that take days")
        line = self.name("line", trip.route_id)
        id, zone, patterns = text(trip.trip_id), index.calendar.timezone, []
        if replaces is not None:
            line, zone = index.stopping(replaces.timing).line, index.zone(replaces)
            id = index.trips.id[replaces.row]
        elif not trip.route_id:
            patterns = index.patterns_by(found.stops)
            patterns = [p for p in patterns if index.stops(p)[-1] == found.stops[-1]] or patterns
            line = index.busiest(patterns)
            self.inferred += line is not None
        if line is None:
            raise _MismatchError("added trips whose line is unknown")
        if replaces is None or day is None:
            day = date_at(found.times[0], zone)
        zero = day_start(day, zone)
        found.times = [time - zero for time in found.times]
        if not -DAY < found.times[0] < 3 * DAY:
            raise _MismatchError("updates with times over a day off the timetable")
        # With no id, nothing tells it from another but its line and its start.
        return RunChange(
            id or line, line, day, zone, found, replaces, None, 0 if id else found.times[1]
        )


@lru_cache(64)
def read_date(written: str | bytes) -> date | None:
    try:
        day = date.fromisoformat(text(written).strip())
    except ValueError:
        return None
    return day if 1971 <= day.year <= 2999 else None


def read_clock(written: str | bytes) -> int | None:
    found = _CLOCK.fullmatch(text(written).strip())
    return found and 3600 * int(found[1]) + 60 * int(found[2]) + int(found[3] or 0)
