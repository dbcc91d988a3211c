"""How durations, counts and clock times are written."""

from collections.abc import Sequence
from datetime import date

#: Joins words that one line should keep together. A terminal prints it as an ordinary space.
GLUE = "\u00a0"
PICKUPS = {"phone": "phone ahead to be picked up", "tell_driver": "tell the driver to pick you up"}


def duration(seconds: int, whole: bool = False) -> str:
    """Minutes, as riders count: "49 min", or if not `whole` also "2.5 min" and "45 s"."""
    if whole and seconds:
        seconds = max(60, (seconds + 30) // 60 * 60)
    if 0 < seconds < 60:
        return f"{seconds}{GLUE}s"
    if seconds < 4 * 3600:
        return f"{round(seconds / 60, 1):g}{GLUE}min"
    hours, minutes = divmod(round(seconds / 60), 60)
    days, hours = divmod(hours, 24) if hours >= 48 else (0, hours)
    parts = [(days, "days"), (hours, "h"), (minutes, "min")]
    return GLUE.join(f"{number}{GLUE}{unit}" for number, unit in parts if number)


def distance(metres: int) -> str:
    """As exact as a walker can use: "8 m", "420 m", "1.3 km"."""
    if metres >= 995:
        return f"{metres / 1000:.1f}{GLUE}km"
    return f"{metres if metres < 10 else (metres + 5) // 10 * 10}{GLUE}m"


def count(number: int, noun: str) -> str:
    return f"{number:,}{GLUE}{noun}{'' if number == 1 else 's'}"


def listing(items: Sequence[str], last: str = "and") -> str:
    """Join as "a, b and c"."""
    return f"{', '.join(items[:-1])} {last} {items[-1]}" if len(items) > 1 else "".join(items)


def weekday(day: date) -> str:
    return f"{day:%A} {day.isoformat()}"


def platform(code: str) -> str:
    """Some feeds write the word too: "Track 4"."""
    return code if " " in code and code[:3].isalpha() else f"platform{GLUE}{code}"


def about_every(headway: int) -> str:
    time = duration(headway, whole=True) if headway >= 90 else "minute"
    return f"about{GLUE}every{GLUE}{time}"


def vehicle(mode: str | None) -> str:
    return {"rail": "train", "air": "flight", "other": "line"}.get(mode or "other", mode or "")


def towards(headsign: str) -> str:
    """Some feeds write "to Airport"."""
    first, _, rest = headsign.partition(" ")
    return rest if rest and first.lower() in ("to", "toward", "towards") else headsign
