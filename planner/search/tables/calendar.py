"""The dates on which each service runs.

Times count from 12 hours before noon, as in GTFS, so they stay true on days when clocks change.
"""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

import numpy as np

from planner.model.columns import Array, Ints, Rows, ints
from planner.model.network import Service
from planner.search.kernels.codes import DAY, DAYS

#: A search sees DAYS service dates, of which so many lie before the one asked.
DAYS_BEFORE = 21


@lru_cache(1024)
def day_start(day: date, timezone: str) -> int:
    """The Unix time from which a service date's times count."""
    return int(datetime.combine(day, time(12), ZoneInfo(timezone)).timestamp()) - DAY // 2


class Calendar:
    def __init__(self, services: Sequence[Service], timezone: str | None) -> None:
        rows = Rows.of(Service, services)
        self.timezone = timezone or "UTC"
        self.index = {rows.id[at]: at for at in range(len(rows))}
        self.zones: list[str] = rows.timezone.words.all
        #: The number of each service's zone.
        self.zone: Ints = rows.timezone.codes
        self._dates: list[str] = rows.dates.items.words.all
        self._row = {date.fromisoformat(day).toordinal(): at for at, day in enumerate(self._dates)}
        #: For each date, whether each service runs. The last row is for any other date.
        self._runs = np.zeros((len(self._dates) + 1, len(rows)), bool)
        self._runs[rows.dates.items.codes, rows.dates.owners] = True
        self._served = np.array(self._runs.any(axis=1))
        weekend = np.array([*((day - 1) % 7 > 4 for day in self._row), False])
        #: Services that run mostly on Saturdays and Sundays, whose trips are often quicker.
        self.weekend = self._runs[weekend].sum(axis=0) > self._runs[~weekend].sum(axis=0)

    def has_service(self, day: date) -> bool:
        return bool(self._served[self._row.get(day.toordinal(), -1)])

    def runs(self, service: int, day: date) -> bool:
        return bool(self._runs.item(self._row.get(day.toordinal(), -1), service))

    def dates(self, services: Array) -> list[str]:
        """Those on which any of some services, numbered as in a layout, runs. Ascending."""
        running = self._runs[:, services % max(len(self.index), 1)].any(axis=1)
        return sorted(self._dates[at] for at in np.flatnonzero(running).tolist())

    def around(self, asked: date) -> tuple[Array, Ints]:
        """For each of the DAYS: whether each service runs, and each zone's start of the day."""
        days = [asked + timedelta(at - DAYS_BEFORE) for at in range(DAYS)]
        zero = day_start(asked, self.timezone)
        starts = [[day_start(day, zone) - zero for zone in self.zones] for day in days]
        return self._runs[[self._row.get(day.toordinal(), -1) for day in days]], ints(starts)
