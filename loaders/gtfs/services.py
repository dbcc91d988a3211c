"""The dates on which each service runs."""

import datetime
from collections import defaultdict
from collections.abc import Iterable
from functools import cache

from planner.errors import InputError
from planner.loaders.gtfs.feed import Feed
from planner.loaders.gtfs.schema import CalendarDateRow, CalendarRow
from planner.model.network import Service

#: Each service's dates as ordinals, ascending.
Calendar = dict[str, tuple[int, ...]]

MAX_SERVICE_DAYS = 50_000_000
# Feeds say "until further notice" with an end in 2099 or 9999, and dates are kept one by one.
_YEARS_AHEAD, _YEARS_IN_ALL = 10, 40
_NO_END = datetime.date(2099, 1, 1).toordinal()
_DAYS = range(datetime.date(1900, 1, 1).toordinal(), datetime.date(3000, 1, 1).toordinal())
_ADDED = 1


def read_calendar(feed: Feed) -> Calendar:
    weekly = feed.keyed(CalendarRow)
    exceptions = _exceptions(feed)
    calendar: Calendar = {}
    shared: dict[tuple[int, ...], tuple[int, ...]] = {}
    total = 0
    for service in {**weekly, **exceptions}:
        changes = exceptions.get(service, {})
        days = set(_weekly(feed, weekly[service])) if service in weekly else set()
        days -= changes.keys()
        days.update(day for day, kind in changes.items() if kind == _ADDED)
        total += len(days)
        if total > MAX_SERVICE_DAYS:
            raise InputError(
                f"{feed.label('calendar.txt')}: the services' dates add up to more than the "
                f"limit of {MAX_SERVICE_DAYS:,}. Shorten their date ranges."
            )
        ordered = tuple(sorted(days))
        calendar[service] = shared.setdefault(ordered, ordered)
    return calendar


def _weekly(feed: Feed, row: CalendarRow) -> Iterable[int]:
    if row.end_date < row.start_date:
        feed.fault(
            row, "services that end before they start, read as on no weekday", row.service_id
        )
        return
    horizon = max(row.start_date, datetime.date.today().toordinal()) + 366 * _YEARS_AHEAD
    last = min(row.end_date, horizon, _DAYS[-1])
    first = max(row.start_date, last - 366 * _YEARS_IN_ALL, _DAYS[0])
    if first != row.start_date or last < row.end_date < _NO_END:
        kind = f"open-ended services, cut to {_YEARS_AHEAD} years ahead and {_YEARS_IN_ALL} in all"
        feed.note(row, kind, row.service_id)
    week = (row.monday, row.tuesday, row.wednesday, row.thursday, row.friday, row.saturday)
    # Ordinal 1 is a Monday.
    for remainder, runs in enumerate((row.sunday, *week)):
        if runs:
            yield from range(first + (remainder - first) % 7, last + 1, 7)


def _exceptions(feed: Feed) -> dict[str, dict[int, int]]:
    exceptions: defaultdict[str, dict[int, int]] = defaultdict(dict)
    for row in feed.table(CalendarDateRow):
        changes = exceptions[row.service_id]
        if row.date not in _DAYS:
            feed.note(row, "dates before 1900 or after 2999, left out", iso(row.date))
        elif row.date in changes:
            same = changes[row.date] == row.exception_type
            feed.repeated(row, f"{row.service_id} {iso(row.date)}", same)
        else:
            changes[row.date] = row.exception_type
    return exceptions


def iso(day: int) -> str:
    return datetime.date.fromordinal(day).isoformat()


def to_services(calendar: Calendar, timezone: str) -> tuple[Service, ...]:
    text = cache(iso)
    return tuple(Service(key, timezone, tuple(map(text, days))) for key, days in calendar.items())
