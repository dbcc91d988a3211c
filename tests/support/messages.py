"""GTFS-Realtime messages in a few words, about feeds in UTC on `DAY`.

message(update("red1", call(2, late=5), call("D", "SKIPPED")), update("red2", kind="CANCELED"))
"""

from datetime import UTC, datetime, timedelta

from google.transit.gtfs_realtime_pb2 import FeedMessage

DAY = "2024-05-15"


def unix(clock):
    """Of "08:05" on `DAY`. The hours may pass 24."""
    hours, minutes = map(int, clock.split(":"))
    midnight = datetime.fromisoformat(DAY).replace(tzinfo=UTC)
    return int((midnight + timedelta(hours=hours, minutes=minutes)).timestamp())


def call(where, kind=None, late=None, at=None, **fields):
    """A stop_sequence or a stop_id, with both its times so many minutes `late`, or `at` a clock."""
    event = None if late is None else {"delay": 60 * late}
    event = {"time": unix(at)} if at else event
    name = "stop_id" if isinstance(where, str) else "stop_sequence"
    return {
        name: where,
        "schedule_relationship": kind,
        "arrival": event,
        "departure": event,
    } | fields


def update(id, *calls, kind=None, day="20240515", start=None, trip=(), **fields):
    named = {"trip_id": id, "schedule_relationship": kind, "start_date": day, "start_time": start}
    return {"trip_update": {"trip": named | dict(trip), "stop_time_update": calls} | fields}


def alert(header, *about, during=(), **fields):
    """The header is a text, or texts by language. `during` has pairs of clocks."""
    texts = header if isinstance(header, dict) else {None: header}
    words = {"translation": [{"language": key, "text": text} for key, text in texts.items()]}
    periods = [{"start": a and unix(a), "end": b and unix(b)} for a, b in during]
    given = {"header_text": words, "informed_entity": about, "active_period": periods}
    return {"alert": given | fields}


def message(*entities, made="08:00", **header):
    header = {"gtfs_realtime_version": "2.0", "timestamp": made and unix(made)} | header
    numbered = [{"id": str(number)} | entity for number, entity in enumerate(entities)]
    return FeedMessage(header=header, entity=numbered).SerializeToString()


def rides(net, ends, depart="07:50", **options):
    """The rides of the quickest journey: "red1 08:05(08:00)-08:30", with the planned times."""

    def clock(expected, planned):
        return f"{expected:%H:%M}" + (f"({planned:%H:%M})" if planned else "")

    if "arrive" not in options:
        options["depart"] = depart if " " in depart else f"{DAY} {depart}"
    return ", ".join(
        f"{x.trip} {clock(x.departure, x.planned_departure)}-{clock(x.arrival, x.planned_arrival)}"
        for journey in net.route(*ends.split(), "time", **options)
        for x in journey.legs
        if x.kind == "ride"
    )


def board(net, stop, when="07:50", limit=2):
    """The next departures: "red1 08:05, red2 08:30"."""
    found = net.departures(stop, f"{DAY} {when}", limit)
    return ", ".join(f"{each['trip']} {each['departure'][11:16]}" for each in found)
