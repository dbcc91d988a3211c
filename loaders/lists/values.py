"""Numbers, times, modes, colours and places as people write them. A bad one raises ValueError."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache

from planner.errors import InputError
from planner.loaders.input.messages import Where, quoted
from planner.loaders.input.text import keyword, narrow
from planner.loaders.lists.splitting import LIST
from planner.model.modes import MODE_OF, mode_of_type
from planner.model.network import DAY, MAX_SECONDS

NUMBER = r"(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d{1,2})?"
#: Seconds in each unit of time.
UNITS = {
    **dict.fromkeys(["s", "sec", "secs", "second", "seconds", "秒"], 1),
    **dict.fromkeys(["m", "min", "mins", "minute", "minutes", "分", "分钟"], 60),
    **dict.fromkeys(["h", "hr", "hrs", "hour", "hours", "小时"], 3600),
}
#: Metres in each unit of distance.
LENGTHS = {
    **dict.fromkeys(["m", "metres", "meters", "米"], 1),
    **dict.fromkeys(["km", "kms", "公里", "千米"], 1000),
    **dict.fromkeys(["mi", "mile", "miles"], 1609),
}
#: What exports write for a value that they lack.
NULLS = {"NULL", "null", "\\N", "NaN", "nan", "None", "[]", "暂无"}
_BLANKS = {"", "-", "–", "—", "n/a", "na", "?", "unknown", "未知", "无", *map(str.lower, NULLS)}
_COLORS = {
    name: digits
    for names, digits in {
        "red 红": "D32F2F",
        "orange 橙": "F57C00",
        "yellow 黄": "FBC02D",
        "green 绿": "388E3C",
        "blue 蓝": "1976D2",
        "purple violet 紫": "7B1FA2",
        "pink 粉": "EC407A",
        "brown 棕": "795548",
        "grey gray silver 灰": "757575",
        "black 黑": "000000",
    }.items()
    for name in names.split()
}
_YES = {"yes", "y", "true", "t", "1", "x", "是"}
_NO = {"no", "n", "false", "f", "0", "否"}


@contextmanager
def located(where: Where | str, what: str = "") -> Iterator[None]:
    """Turn a bad value into an error that names its place."""
    try:
        yield
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"{where}: {what + ' ' if what else ''}{error}.") from None


def is_blank(text: str) -> bool:
    return text.lower() in _BLANKS


def number(text: str) -> Decimal:
    """With a decimal point or a decimal comma."""
    plain = narrow(text).replace("−", "-")
    if len(plain) > 40 or not re.fullmatch(f"[-+]?{NUMBER}", plain):
        raise ValueError(f"{quoted(text)} is not a number")
    return Decimal(plain.replace(",", "."))


@lru_cache(maxsize=1024)
def seconds(text: str, unit: int = 60) -> int:
    """A duration such as "2.5", "90 s" or "0:02:30". A bare number counts `unit` seconds."""
    plain = narrow(text).lower()
    if clock := re.fullmatch(r"(\d{1,3}):([0-5]\d):([0-5]\d)", plain):
        exact = Decimal(int(clock[1]) * 3600 + int(clock[2]) * 60 + int(clock[3]))
    elif unit == 1 and (clock := re.fullmatch(r"(\d{1,3}):([0-5]\d)", plain)):
        exact = Decimal(int(clock[1]) * 60 + int(clock[2]))
    elif re.fullmatch(r"\d+:\d\d", plain):
        raise ValueError(
            f"{quoted(text)} could be hours and minutes or minutes and seconds; write a duration "
            "as 2.5 or 0:02:30"
        )
    else:
        exact = _measure(text, unit, UNITS)
    if not 0 <= exact <= MAX_SECONDS:
        raise ValueError(f"{quoted(text)} is not a time between 0 and {MAX_SECONDS // DAY} days")
    return int(exact.to_integral_value(ROUND_HALF_UP))


def metres(text: str, unit: int) -> float:
    """A distance such as "1.2" or "850 m". A bare number counts `unit` metres."""
    return float(_measure(text, unit, LENGTHS))


def _measure(text: str, unit: int, units: Mapping[str, int]) -> Decimal:
    named = re.fullmatch(r"(.*[\d.]) ?([^\W\d]+)\.?", narrow(text).lower())
    amount, unit = (named[1], units[named[2]]) if named and named[2] in units else (text, unit)
    # Nobody times a hop to the millisecond, so there three digits are a group of thousands.
    if unit == 1 and re.fullmatch(r"[1-9][,.' ]\d{3}|[1-9],\d{3}\.\d+", narrow(amount)):
        amount = amount[0] + amount[2:]
    elif units is UNITS and re.fullmatch(
        r"[1-9]\d{0,2},\d" + (r"\d\d" if unit == 1 else "00"), narrow(amount)
    ):
        raise ValueError(f"{quoted(text)} could hold a decimal comma or a thousands separator")
    return number(amount) * unit


def yes_or_no(text: str) -> bool:
    word = keyword(text.removesuffix(".0"))
    if word not in _YES | _NO:
        raise ValueError(f"{quoted(text)} is neither yes nor no")
    return word in _YES


def parse_mode(text: str) -> str:
    """The usual word for a well-known mode. Any other keeps its own, in lower case."""
    if not keyword(text):
        raise ValueError(f"{quoted(text)} is not a mode such as bus or metro")
    return MODE_OF.get(keyword(text), keyword(text))


def parse_mode_or_type(text: str) -> str:
    if not text.isdigit():
        return parse_mode(text)
    # A larger number is as likely a code of the file's own as one of GTFS.
    if text in set("01234") and (mode := mode_of_type(int(text))):
        return mode
    raise ValueError(f"{quoted(text)} is not a mode such as bus or metro")


def parse_color(text: str) -> str:
    if not (digits := re.fullmatch(r"#?([0-9A-F]{6}|[0-9A-F]{3})", text.upper())):
        if color := _COLORS.get(keyword(text).removesuffix("色")):
            return color
        raise ValueError(f"{quoted(text)} is not a colour such as #1E90FF or blue")
    return digits[1] if len(digits[1]) == 6 else "".join(2 * digit for digit in digits[1])


def parse_degrees(text: str) -> float:
    if compass := re.fullmatch(r"([\d.,]+) ?°? ?([NESW])", text.upper()):
        return float(number(compass[1])) * (-1 if compass[2] in "SW" else 1)
    return float(number(text.rstrip("° ")))


def parse_point(text: str) -> tuple[float, float]:
    text = text.strip("()[] ").replace(LIST, ";")
    parts = re.split("; ?" if ";" in text else ", " if ", " in text else "[, ]", text)
    if len(parts) != 2:
        raise ValueError(f"{quoted(text)} is not a latitude and a longitude, as in 52.52, 13.40")
    first, second = map(parse_degrees, parts)
    return (second, first) if abs(first) > 90 >= abs(second) else (first, second)
