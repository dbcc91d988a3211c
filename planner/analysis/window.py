"""A window of departures, and the percentiles of the travel times over it."""

from collections.abc import Iterable
from decimal import Decimal
from math import ceil
from typing import NamedTuple

from planner.errors import InputError
from planner.model.columns import Ints
from planner.query.options import Query, amount, whole

LONGEST_WINDOW = 24 * 60


class TimeWindow(NamedTuple):
    """So many departures, a minute apart. For a time to arrive, arrivals that run back from it."""

    minutes: int
    percentiles: tuple[float, ...]

    def ranked(self, seconds: Ints) -> Ints:
        """From times by target and minute, to times by percentile and target, by nearest rank."""
        if self.minutes > 1:
            seconds.sort()
        ranks = (ceil(Decimal(str(each)) * self.minutes / 100) for each in self.percentiles)
        return seconds[:, [max(rank, 1) - 1 for rank in ranks]].T


def make_window(
    query: Query, minutes: object, percentiles: object, parameter: str = "percentile"
) -> TimeWindow | None:
    """`parameter` is the keyword that gave the percentiles. The default is the median."""
    if minutes is None:
        if percentiles is not None:
            raise InputError("A percentile needs a window.", parameter=parameter)
        return None
    if query.when is None:
        raise InputError("A window needs a time to depart or arrive.", parameter="window")
    if not 1 <= (count := whole(minutes, "window", "window")) <= LONGEST_WINDOW:
        message = f"The window must be from 1 to {LONGEST_WINDOW} min, not {count}."
        raise InputError(message, parameter="window")
    asked = [50 if percentiles is None else percentiles]
    if parameter == "percentiles" and isinstance(percentiles, Iterable):
        asked = asked if isinstance(percentiles, str) else list(percentiles)
    numbers = [amount(each, "percentile", parameter) for each in asked]
    if not numbers or max(numbers) > 100:
        raise InputError("A percentile is a number from 0 to 100.", parameter=parameter)
    plain = (int(number) if number == int(number) else float(number) for number in numbers)
    return TimeWindow(count, tuple(dict.fromkeys(plain)))
