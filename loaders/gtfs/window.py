"""The day and the hours that typical journeys describe."""

import datetime
import re
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from planner.errors import InputError
from planner.loaders.gtfs import fields
from planner.loaders.gtfs.services import Calendar, iso
from planner.loaders.gtfs.timetable import Schedule
from planner.loaders.input.messages import quoted
from planner.model.network import DAY

DAYTIME = (7 * 3600, 19 * 3600)
WHOLE_DAY = (0, DAY)

_MIDWEEK = (1, 2, 3)
_CLOCK = r"\s*(\d\d?)(?::([0-5]\d))?\s*"


class Window(NamedTuple):
    day: int
    #: Seconds into the day. The start is part of the window and the end is not.
    start: int
    end: int

    def __str__(self) -> str:
        start, end = (f"{time // 3600:02}:{time // 60 % 60:02}" for time in (self.start, self.end))
        return f"{iso(self.day)} {start}-{end}"


def parse_date(text: str) -> int:
    try:
        return fields.day(text.strip())
    except ValueError:
        raise InputError(f"--date is {quoted(text)}, but should be like 2024-01-31.") from None


def parse_hours(text: str) -> tuple[int, int]:
    """An end before the start is on the next day."""
    if found := re.fullmatch(f"{_CLOCK}[-–]{_CLOCK}", text):
        hour, minute, end_hour, end_minute = map(int, found.groups("0"))
        start, end = hour * 3600 + minute * 60, end_hour * 3600 + end_minute * 60
        end += DAY if end < start else 0
        if 0 < end - start <= DAY and end <= 2 * DAY:
            return start, end
    raise InputError(
        f"--window is {quoted(text)}, but should be like 07:00-19:00, and at most 24 hours long."
    )


def choose_day(timetable: Schedule, calendar: Calendar, wanted: int | None, feed: str) -> int:
    """The wanted day if it has service, or else a busy weekday."""
    by_days: Counter[tuple[int, ...]] = Counter()
    for service, count in timetable.runs_by_service().items():
        by_days[calendar[service]] += count
    runs: Counter[int] = Counter()
    for days, count in by_days.items():
        runs.update(dict.fromkeys(days, count))
    if wanted is None:
        return _busy_weekday(runs)
    if wanted not in runs:
        raise InputError(f"{feed} has no service on {iso(wanted)}. {_describe(runs, wanted)}")
    return wanted


def _busy_weekday(runs: Counter[int]) -> int:
    days = [day for day in runs if _weekday(day) < 5] or list(runs)
    # The very busiest day is often one on which two timetables overlap, and most days may belong
    # to a thin tail. The upper quartile of the days that are not thin is neither.
    most = max(runs[day] for day in days)
    counts = sorted(runs[day] for day in days if 3 * runs[day] >= most)
    usual = counts[len(counts) * 3 // 4]
    alike = [day for day in days if runs[day] == usual]
    return min(alike, key=lambda day: (_weekday(day) not in _MIDWEEK, day))


def _weekday(day: int) -> int:
    return datetime.date.fromordinal(day).weekday()


def _describe(service_days: Iterable[int], wanted: int) -> str:
    days = sorted(service_days)
    if len(days) == 1:
        return f"It has service only on {iso(days[0])}."
    nearest = min(days, key=lambda day: abs(day - wanted))
    return (
        f"It has service on {len(days):,} dates from {iso(days[0])} to {iso(days[-1])}; "
        f"the nearest is {iso(nearest)}."
    )
