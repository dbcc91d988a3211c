"""`planner departures`."""

from datetime import datetime
from itertools import takewhile
from typing import Annotated, Any
from zoneinfo import ZoneInfo

import planner
from planner.cli import options
from planner.cli.live import go_live
from planner.cli.signs import badge, titled
from planner.cli.status import not_found
from planner.cli.terminal import Span, Terminal, Text
from planner.lookup.places import Places
from planner.model.clock import moment
from planner.model.journey import Alert
from planner.model.network import DAY, Stop
from planner.output.live import age, alert_text, lateness
from planner.output.times import Clocks
from planner.output.wording import PICKUPS, about_every, count, listing, towards
from planner.query.keywords import WHEN, Language, Limit, Option, Realtime
from planner.query.notices import Withdrawn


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
        places, notices = net.places, net.router.notices
    place = places.find(stop, places.network.settings.max_walk)
    first = moment(when, places.network, places.timezone(place)).timestamp()
    last = first + DAY
    if found and len(found) == limit:
        last = datetime.fromisoformat(found[-1]["departure"]).timestamp()
    ids = {places.network.stops[at].id for at, _ in place.stops}
    withdrawn = notices.withdrawn(ids, int(first), int(last))
    if json:
        Terminal().json(found)
    elif found:
        _write(found, withdrawn, places, place.label)
    if not found:
        why = f" Live data has withdrawn {count(len(withdrawn), 'departure')}." * bool(withdrawn)
        not_found(f"Nothing leaves {places.name(place.label)} within 24 hours of {when}.{why}")


def _write(
    found: list[dict[str, Any]], withdrawn: list[Withdrawn], places: Places, label: str
) -> None:
    zone = ZoneInfo(
        places.timezones.get(found[0]["stop"]) or places.network.settings.timezone or ""
    )
    times = [datetime.fromisoformat(each["departure"]).astimezone(zone) for each in found]
    clock, out = Clocks(times), Terminal()
    signs = _signs({places.stop(each["stop"]) for each in found}, places.name(label))
    alerts = list(dict.fromkeys(text for each in found for text in _alerts(each)))
    general = [text for text in alerts if all(text in _alerts(each) for each in found)]
    alerts = [text for text in alerts if text not in general]
    rows: list[list[Text]] = []
    for time, each in zip(times, found, strict=True):
        stop, headway = places.stop(each["stop"]), each.get("headway")
        planned = each.get("planned_departure")
        planned = planned and datetime.fromisoformat(planned).astimezone(zone)
        late = lateness(time, planned, None)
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
                Span(clock(planned) if planned else "", "dim"),
                badge(places, each["line"]),
                towards(each["headsign"] or ""),
                stop.platform or "",
                "" if stop.platform else signs.get(stop.id, ""),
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
    out.table(["Time", "Planned", "Line", "Towards", "Platform", "Stop", ""], rows)
    if alerts or withdrawn:
        out.print()
    for gone in withdrawn:
        what = Span("Cancelled: " if gone.cancelled else "Not stopping here: ", "yellow")
        due = clock(datetime.fromtimestamp(gone.due, zone))
        out.print(
            what, f"{due} ", badge(places, gone.line), f" towards {towards(gone.headsign)}", hang=2
        )
    for number, text in enumerate(alerts, 1):
        out.print(Span(f"[{number}] ", "yellow"), text, hang=4)


def _signs(stops: set[Stop], place: str) -> dict[str, str]:
    """What tells some stops of one place apart, without the words that all their names share."""
    if len(stops) < 2:
        return {}
    words = {stop.id: stop.name.split() for stop in stops}
    front = _shared([*words.values()])
    back = _shared([each[front:][::-1] for each in words.values()])
    own = {id: " ".join(each[front : len(each) - back]) for id, each in words.items()}
    if all(own.values()):
        return own
    return {s.id: s.name if s.name != place else s.code or s.id for s in stops}


def _shared(names: list[list[str]]) -> int:
    """How many words they all start with."""
    return len([*takewhile(lambda words: len(set(words)) == 1, zip(*names, strict=False))])


def _alerts(departure: dict[str, Any]) -> list[str]:
    return [alert_text(Alert(**alert)) for alert in departure.get("alerts", ())]
