"""`planner departures`."""

from datetime import datetime
from typing import Annotated, Any
from zoneinfo import ZoneInfo

import planner
from planner.cli import options
from planner.cli.live import go_live
from planner.cli.signs import badge, titled
from planner.cli.status import not_found
from planner.cli.terminal import Span, Terminal, Text
from planner.lookup.places import Places
from planner.model.journey import Alert
from planner.output.live import age, alert_text, lateness
from planner.output.times import Clocks
from planner.output.wording import PICKUPS, about_every, listing, towards
from planner.query.keywords import WHEN, Language, Limit, Option, Realtime


def departures(
    stop: Annotated[str, Option("STOP", "A stop's id or name, or a station.", flags=None)],
    when: Annotated[str, Option("WHEN", f"From {WHEN}", flags="--depart --when")] = "now",
    limit: Limit = 20,
    json: options.Json = False,
    db: options.Db = None,
    realtime: Realtime = None,
    language: Language = None,
) -> None:
    """List the next departures from a stop."""
    with planner.connect(db) as net:
        go_live(net, realtime)
        found = net.departures(stop, when, limit, language=language)
        places = net.places
    label = places.find(stop, 0).label
    if json:
        Terminal().json(found)
    elif found:
        _write(found, places, label)
    if not found:
        not_found(f"Nothing leaves {places.name(label)} within 24 hours of {when}.")


def _write(found: list[dict[str, Any]], places: Places, label: str) -> None:
    zone = ZoneInfo(
        places.timezones.get(found[0]["stop"]) or places.network.settings.timezone or ""
    )
    times = [datetime.fromisoformat(each["departure"]).astimezone(zone) for each in found]
    clock, out = Clocks(times), Terminal()
    several = len({each["stop"] for each in found}) > 1
    alerts = list(dict.fromkeys(text for each in found for text in _alerts(each)))
    general = [text for text in alerts if all(text in _alerts(each) for each in found)]
    alerts = [text for text in alerts if text not in general]
    rows: list[list[Text]] = []
    for time, each in zip(times, found, strict=True):
        stop, headway = places.stop(each["stop"]), each.get("headway")
        own_name = stop.name if stop.name != places.name(label) else ""
        planned = each.get("planned_departure")
        late = lateness(time, planned and datetime.fromisoformat(planned).astimezone(zone), clock)
        remarks = [
            "extra trip" * each.get("added", False),
            late,
            headway and about_every(headway),
            PICKUPS.get(each.get("pickup", "")),
        ]
        if own := [alerts.index(text) + 1 for text in _alerts(each) if text not in general]:
            remarks.append(f"see {listing([f'[{number}]' for number in own])}")
        punctual = late.startswith("on") and not any(remarks[2:])
        rows.append(
            [
                ("~" if headway else "") + clock(time),
                badge(places, each["line"]),
                towards(each["headsign"] or ""),
                stop.platform or "",
                (own_name or stop.code or stop.id) if several and not stop.platform else "",
                Span(", ".join(filter(None, remarks)), "dim" if punctual else "yellow"),
            ]
        )
    out.print("Departures from ", *titled(places, label, "bold"))
    out.print(Span(clock.heading(), "dim"))
    if "live_age" in found[0]:
        out.print(Span(f"With live data, {age(found[0]['live_age'])} old", "dim"))
    for text in general:
        out.print(Span("Alert: ", "yellow"), text, hang=2)
    out.print()
    out.table(["Time", "Line", "Towards", "Platform", "Stop", ""], rows)
    if alerts:
        out.print()
    for number, text in enumerate(alerts, 1):
        out.print(Span(f"[{number}] ", "yellow"), text, hang=4)


def _alerts(departure: dict[str, Any]) -> list[str]:
    return [alert_text(Alert(**alert)) for alert in departure.get("alerts", ())]
