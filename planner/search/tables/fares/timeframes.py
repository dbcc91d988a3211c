"""When a scheme's timeframes hold: as periods of the day, and as moments on a search's clock."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

from planner.model.clock import typical_windows
from planner.model.fares import Timeframe
from planner.search.kernels.codes import DAY, DAYS
from planner.search.tables.calendar import DAYS_BEFORE, day_start
from planner.search.tables.fares.offers import Frame, Period

_EPOCH = date(1970, 1, 1)
#: Clocks change on a quarter of an hour.
_QUARTER = 900
#: From when, until when, and what holds.
_Stretch = tuple[int, int, Period]


class Hours:
    """The timeframes of one scheme."""

    def __init__(self, timeframes: Sequence[Timeframe]) -> None:
        running: dict[str, tuple[int, ...]] = defaultdict(tuple)
        for at, timeframe in enumerate(timeframes):
            for day in timeframe.dates:
                running[day] += (at,)
        plans = {
            found: _plan([timeframes[at] for at in found])
            for found in dict.fromkeys([(), *running.values()])
        }
        self._days = {day: plans[found] for day, found in running.items()}
        self._idle = plans[()]
        #: Whether some timeframes hold all day long on each of their dates.
        self.all_day = all(len(plan) == 1 for plan in plans.values())
        #: All that occur. In the first, no timeframe holds.
        self.periods = list(dict.fromkeys(part[2] for plan in plans.values() for part in plan))

    def between(self, start: int, end: int) -> Iterator[_Stretch]:
        """The times are those on the wall, in seconds since 1970."""
        for day in range(start // DAY, (end - 1) // DAY + 1):
            plan = self._days.get((_EPOCH + timedelta(day)).isoformat(), self._idle)
            for first, last, period in plan:
                first, last = max(day * DAY + first, start), min(day * DAY + last, end)
                if first < last:
                    yield first, last, period

    def typical(self, typical: str | None) -> Period:
        """The one that takes up most of `Settings.typical`.

        Of several windows, the first on whose day the scheme has timeframes counts.
        """
        lengths: Counter[Period] = Counter()
        windows = sorted(typical_windows(typical), key=lambda w: str(w[0]) not in self._days)
        for day, start, end in windows[:1]:
            zero = (day - _EPOCH).days * DAY
            for first, last, period in self.between(zero + start, zero + end):
                lengths[period] += last - first
        return max(lengths, key=lengths.__getitem__, default=self.periods[0])

    def edges(self, frame: Frame, zone: str, asked: date, home: str) -> list[int]:
        """When a frame opens and closes in turn, by the clocks of a zone, on the days that a search
        sees. They count from the start of the date asked in the zone `home`."""
        zero, edges = day_start(asked, home), list[int]()
        begin = zero - DAYS_BEFORE * DAY
        for start, end, offset in _steady(ZoneInfo(zone), begin, begin + DAYS * DAY):
            for first, last, period in self.between(start + offset, end + offset):
                if period & frame.named in frame.periods:
                    if edges[-1:] == [first - offset - zero]:
                        edges.pop()
                    else:
                        edges.append(first - offset - zero)
                    edges.append(last - offset - zero)
        return edges


def _plan(timeframes: list[Timeframe]) -> list[_Stretch]:
    cuts = sorted({0, DAY, *(time for each in timeframes for time in (each.start, each.end))})
    return [
        (start, end, frozenset(each.id for each in timeframes if each.start <= start < each.end))
        for start, end in pairwise(cuts)
    ]


def _steady(zone: ZoneInfo, begin: int, end: int) -> Iterator[tuple[int, int, int]]:
    """Stretches of Unix time in which a zone's clocks do not change, and how far ahead they are."""

    def ahead(moment: int) -> int:
        return int(
            (datetime.fromtimestamp(moment, zone).utcoffset() or timedelta()).total_seconds()
        )

    for day in range(begin, end, DAY):
        step = DAY if ahead(day) == ahead(day + DAY) else _QUARTER
        for start in range(day, day + DAY, step):
            yield start, start + step, ahead(start)
