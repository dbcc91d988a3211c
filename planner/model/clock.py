"""The moment that a query asks about, and the dates that have service."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, date, datetime
from itertools import groupby
from zoneinfo import ZoneInfo

from planner.errors import InputError
from planner.model.network import DAY, Network

_ISO = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d[-+:.\dZ]*", re.ASCII)
_WINDOW = re.compile(r"(\d{4}-\d\d-\d\d) (\d+):(\d\d)-(\d+):(\d\d)", re.ASCII)


def moment(when: str | datetime, network: Network, timezone: str | None = None) -> datetime:
    """Read a time to the whole second, on the clocks of a zone: by default the network's.

    A time that the clocks pass twice means the first, unless it has an offset.
    """
    if network.settings.timezone is None or not network.services:
        raise InputError(
            "This network has no timetable, so it has no clock times. "
            "Ask for the typical journey, or load a GTFS feed."
        )
    zone = ZoneInfo(timezone or network.settings.timezone)
    asked = when if isinstance(when, datetime) else _parse(str(when).strip(), zone)
    if not 1900 <= asked.year <= 2999:
        raise InputError(f"The year of {when} is out of range.")
    if asked.microsecond:
        asked = asked.replace(microsecond=0)
    if asked.tzinfo is not None:
        return asked.astimezone(zone)
    local = datetime.combine(asked, asked.time(), zone)
    if local.astimezone(UTC).astimezone(zone) != local:
        raise InputError(f"There is no {asked:%Y-%m-%d %H:%M} in {zone}: the clocks skip it.")
    return local


def _parse(text: str, zone: ZoneInfo) -> datetime:
    if _ISO.fullmatch(text):
        with suppress(ValueError):
            return datetime.fromisoformat(text)
    from planner.model.typed_time import read_time  # its patterns are slow to compile

    return read_time(text, datetime.now(zone))


def typical_windows(typical: str | None) -> list[tuple[date, int, int]]:
    """The day of `Settings.typical`, with its start and end in seconds. Feeds may each have one."""
    windows = []
    for day, *clock in _WINDOW.findall(typical or ""):
        start, end = (3600 * int(clock[at]) + 60 * int(clock[at + 1]) for at in (0, 2))
        with suppress(ValueError):  # an edit may have spoilt it
            windows.append((date.fromisoformat(day), start, end + DAY * (end <= start)))
    return windows


def service_in_words(dates: Sequence[str]) -> str:
    """Say which of some ascending ISO dates have service, as a sentence."""
    if not dates:
        return "The timetable has no dates with service."
    days = [date.fromisoformat(day) for day in dates]
    spans = [
        [day for _, day in run]
        for _, run in groupby(enumerate(days), lambda pair: pair[1].toordinal() - pair[0])
    ]
    if len(spans) > 4:
        return f"There is service on {len(days)} of the days from {days[0]} to {days[-1]}."
    words = (f"on {s[0]}" if len(s) == 1 else f"from {s[0]} to {s[-1]}" for s in spans)
    return f"There is service {' and '.join(words)}."
