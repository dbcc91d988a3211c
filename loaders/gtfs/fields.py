"""The types of GTFS fields. A converter's `ValueError` says what the text should have been."""

import datetime
import re
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from typing import Annotated

from planner.loaders.input.text import clean
from planner.model.network import DAY, MAX_SECONDS, TELL_DRIVER

#: Stands for a blank time, so that times fit integer arrays.
NO_TIME = -1
#: The pickup or drop-off type that forbids it.
NEVER = 1

# Besides GTFS's forms, those in which Excel saves. It counts hours past 24 as days of January 1900.
_TIME = re.compile(
    r"(?i)(?:(?P<date>\S*1900\S*|1899-12-30)[ T])?(?P<before>上午|下午|午前|午後|오전|오후)? ?"
    r"(?P<hour>\d{1,4})(?::|\.(?=\d\d\.))(?P<minute>[0-5]?\d)(?:[:.](?P<second>[0-5]?\d|60)(?:\.0+)?)?"
    r"\s*(?:(?P<after>[ap])\.?\s?m\.?)?"
)
_AFTERNOON = {"p", "P", "下午", "午後", "오후"}
_FRACTION = re.compile(r"[01](?:[.,](\d{1,20}))?")
_MIDNIGHT = r"(?:[ T](?:0?0:00(?::00)?|12:00(?::00)? AM))?"
_YEAR_FIRST = re.compile(rf"(\d{{4}})[-/.年] ?(\d\d?)[-/.月] ?(\d\d?)[日.]?{_MIDNIGHT}")
_YEAR_LAST = re.compile(rf"(\d\d?)([-/.]) ?(\d\d?|[A-Za-z]{{3}})\2 ?(\d{{4}}|\d\d){_MIDNIGHT}")
_COMPACT = re.compile(r"(\d{4})-?(\d\d)-?(\d\d)(?:\.0+)?")
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
#: Excel's numbers for the dates from 2000 to 2099, and the ordinal from which it counts.
_SERIALS, _EPOCH = range(36526, 73051), datetime.date(1899, 12, 30).toordinal()
# Data frames write integers as "1.0" or "1e+05". In "3.000" the point may mark thousands.
_WHOLE = re.compile(r"\+?\d{1,18}(\.00?|(\.\d{1,9})?[eE]\+?\d\d?)?")
_NUMBER = re.compile(r"[-+]?(\d{1,30}([.,]\d*)?|[.,]\d+)([eE][-+]?\d{1,2})?")
# A comma before three digits may as well mark thousands.
_PRICE = re.compile(r"(\d{1,15}(\.\d{0,20}|,\d\d?)?|\.\d{1,20})([eE][-+]?\d\d?)?")


class OpenForm(ValueError):
    """The text's value depends on the form that the feed writes in, which other texts may show."""

    def __init__(self, expected: str, readings: dict[str, int | None]) -> None:
        super().__init__(expected)
        self.readings = readings


def _match(pattern: re.Pattern[str], text: str, expected: str) -> re.Match[str]:
    if found := pattern.fullmatch(text):
        return found
    raise ValueError(expected)


def identifier(text: str) -> str:
    if not text:
        raise ValueError("an id")
    return text


def whole(text: str) -> int:
    if _WHOLE.fullmatch(text) and (value := Decimal(text)) < 10**18 and value == int(value):
        return int(value)
    raise ValueError("a whole number, 0 or more")


def up_to(most: int) -> Callable[[str], int]:
    def convert(text: str) -> int:
        with suppress(ValueError):
            if (value := whole(text)) <= most:
                return value
        raise ValueError("0 or 1" if most == 1 else f"a whole number from 0 to {most}")

    return convert


def one_or_two(text: str) -> int:
    with suppress(ValueError):
        if (value := whole(text)) in (1, 2):
            return value
    raise ValueError("1 or 2")


def yes(text: str) -> bool:
    return text.lower() in ("1", "1.0", "true")


def call_type(text: str) -> int:
    """0 is a regular call, and so is any type that GTFS does not define."""
    return value if (value := whole(text)) <= TELL_DRIVER else 0


def number(text: str) -> float:
    return float(_match(_NUMBER, text, "a number")[0].replace(",", "."))


def degrees(most: int) -> Callable[[str], float]:
    def convert(text: str) -> float:
        if not _NUMBER.fullmatch(text) or abs(number(text)) > most:
            raise ValueError(f"degrees from -{most} to {most}")
        return number(text)

    return convert


def time(text: str) -> int:
    expected = "a time such as 08:30:00"
    if found := _FRACTION.fullmatch(text):
        readings: dict[str, int | None] = {"times as fractions of a day": round(number(text) * DAY)}
        # "0.25" alone may as well be 00:25.
        raise OpenForm(expected, readings if len(found[1] or "") > 3 else readings | {"": None})
    found = _match(_TIME, text, expected)
    hours = int(found["hour"])
    if half := found["before"] or found["after"]:
        if hours > 12 and (hours > 23 or half not in _AFTERNOON):
            raise ValueError(expected)
        hours = hours % 12 + 12 * (half in _AFTERNOON)
    if found["date"] and found["date"] != "1899-12-30":
        parts = sorted(map(int, re.findall(r"\d{1,9}", found["date"])))
        if len(parts) != 3 or 1 not in parts:
            raise ValueError(expected)
        parts.remove(1)
        hours += 24 * parts[0]
    total = hours * 3600 + int(found["minute"]) * 60 + int(found["second"] or 0)
    if total > MAX_SECONDS:
        raise ValueError(f"a time no later than {MAX_SECONDS // 3600}:00:00")
    return total


def _ordinal(*parts: str | int) -> int | None:
    with suppress(ValueError):
        return datetime.date(*map(int, parts)).toordinal()
    return None


def day(text: str) -> int:
    """A date, as its ordinal."""
    expected, value = "a date such as 20240131", None
    if found := _COMPACT.fullmatch(text) or _YEAR_FIRST.fullmatch(text):
        value = _ordinal(*found.groups())
    elif re.fullmatch(r"\d{5}", text) and int(text) in _SERIALS:
        value = _EPOCH + int(text)
    elif found := _YEAR_LAST.fullmatch(text):
        first, mark, second, year = found.groups()
        year = year if len(year) == 4 else f"20{year}"
        if second.lower() in _MONTHS:
            value = _ordinal(year, _MONTHS.index(second.lower()) + 1, first)
        elif mark == ".":
            value = _ordinal(year, second, first)
        else:
            both = {"the month first": (first, second), "the day first": (second, first)}
            readings = {form: at for form, each in both.items() if (at := _ordinal(year, *each))}
            if readings:
                raise OpenForm(
                    f"{expected}, since day and month may be either way round", {**readings}
                )
    if value is None:
        raise ValueError(expected)
    return value


def price(text: str) -> Decimal:
    return Decimal(_match(_PRICE, text, "an amount such as 2.50")[0].replace(",", "."))


def amount(text: str) -> Decimal:
    """A price, or a discount."""
    return -price(text[1:]) if text.startswith(("-", "−")) else price(text)


def transfer_count(text: str) -> int:
    if text in ("-1", "-1.0"):
        return -1
    with suppress(ValueError):
        if value := whole(text):
            return value if value < 2**31 else -1
    raise ValueError("-1, or a whole number from 1")


def currency(text: str) -> str:
    return _match(re.compile("[A-Za-z]{3}"), text, "a currency code such as EUR")[0].upper()


Id = Annotated[str, identifier]
Text = Annotated[str, str]
Words = Annotated[str, clean]
Whole = Annotated[int, whole]
Flag = Annotated[int, up_to(1)]
Time = Annotated[int, time]
Day = Annotated[int, day]
