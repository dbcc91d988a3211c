"""How live times and alerts are written."""

from datetime import datetime

from planner.model.journey import Alert
from planner.model.network import DAY
from planner.output.times import Clocks
from planner.output.wording import GLUE, count, duration

#: An alert is cut after so many characters.
_LONGEST = 400


def lateness(expected: datetime | None, planned: datetime | None, clock: Clocks | None) -> str:
    """Such as "3 min late, planned 08:05", by the minutes that clocks show. Empty: not known."""
    if expected is None or planned is None:
        return ""
    minutes = int(expected.timestamp()) // 60 - int(planned.timestamp()) // 60
    if not minutes:
        return f"on{GLUE}time"
    off = f"{duration(60 * abs(minutes))}{GLUE}{'late' if minutes > 0 else 'early'}"
    return f"{off},{GLUE}planned{GLUE}{clock(planned)}" if clock else off


def age(seconds: int) -> str:
    days = seconds // DAY
    if days >= 2:
        return count(days // 365, "year") if days >= 730 else count(days, "day")
    return duration(seconds, whole=seconds >= 60) if seconds > 0 else f"0{GLUE}s"


def alert_text(alert: Alert) -> str:
    """One paragraph. Many operators repeat the header in the description."""
    header, description = (" ".join(text.split()) for text in (alert.header, alert.description))
    if description.startswith(header.rstrip(". …")):
        header = "" if description else header
    elif description and header[-1] not in ".!?:。":
        header += "."
    text = f"{header} {description}".strip() or alert.effect.replace("_", " ")
    return text if len(text) <= _LONGEST else f"{text[:_LONGEST]}... (--json has the rest)"
