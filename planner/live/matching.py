"""A whole message, matched with a timetable."""

import time
from collections import Counter
from typing import Any, NamedTuple

from planner.live.alerts import AlertReader, Subject
from planner.live.index import Naming, StoredRun, TripIndex
from planner.live.sources import LiveMessage, text
from planner.live.trips import RunChange, TripMatcher

NOTHING_MATCHED = dict[str, Any](age=None, updates=0, applied=0, alerts=0, unmatched={})


class Matched(NamedTuple):
    message: LiveMessage
    changes: list[RunChange]
    #: Of each alert that is about something in the network.
    alerts: list[list[Subject]]
    #: How many trip updates the message has, and what was left out, by the reason.
    updates: int
    lost: Counter[str]
    inferred: int = 0

    def report(self) -> dict[str, Any]:
        return {
            "age": max(int(time.time()) - self.message.made, 0),
            "updates": self.updates,
            "applied": len(self.changes),
            "alerts": len(self.alerts),
            "unmatched": dict(self.lost.most_common()),
        }

    def complaint(self) -> str | None:
        """What matches nothing, and what had to be inferred, in words."""
        if not self.lost and not self.inferred:
            return None
        kinds = "; ".join(f"{kind} ({number:,})" for kind, number in self.lost.most_common())
        sentences = (
            self.updates and f"{len(self.changes):,} of {self.updates:,} trip updates apply.",
            kinds and f"Left out: {kinds}.",
            self.inferred and f"Added trips given a line by their stops: {self.inferred:,}.",
        )
        return " ".join([f"{self.message.source}:", *(each for each in sentences if each)])


def match(index: TripIndex, message: LiveMessage) -> Matched:
    """Of feeds that were loaded together, a message is taken to be about the one that fits best."""
    entities = [entity for entity in message.entities if not entity.is_deleted]
    updates = [entity.trip_update for entity in entities if entity.HasField("trip_update")]
    alerts = [entity.alert for entity in entities if entity.HasField("alert")]
    named = message.source.feed
    if named is not None and index.feeds and named not in index.feeds:
        kind = f"entities of a feed {named}, which is none of {', '.join(index.feeds)}"
        return Matched(message, [], [], len(updates), +Counter({kind: len(entities)}))
    about = [*updates, *(entity for alert in alerts for entity in alert.informed_entity)]
    ids = [text(each.trip.trip_id) for each in about]
    name = Naming(index, index.runs(ids + [f"{named}:{id}" for id in ids if named]), named)

    def read(name: Naming) -> Matched:
        trips = TripMatcher(name, message.made)
        trips.match(updates)
        added: dict[str, list[StoredRun]] = {c.id: [] for c in trips.changes if not c.replaces}
        about = Naming(index, added | name.runs, name.feed)
        about.missed = name.missed
        reader = AlertReader(about, message.made)
        subjects = [*filter(None, map(reader.subjects, alerts))]
        trips.lost["alerts about nothing in the network"] += len(alerts) - len(subjects)
        trips.lost["detours given as trip modifications"] += sum(
            entity.HasField("trip_modifications") for entity in entities
        )
        if entities and not updates and not alerts:
            trips.lost["entities that are neither trip updates nor alerts"] = len(entities)
        return Matched(message, trips.changes, subjects, len(updates), +trips.lost, trips.inferred)

    readings = [read(name)]
    others = [] if named else name.others()
    readings += map(read, others)
    feeds = [named, *(other.feed for other in others)]
    if len(readings) == 1:
        return readings[0]
    fits = [_fit(index, reading) for reading in readings]
    best = [feed for feed, fit in zip(feeds, fits, strict=True) if fit == max(fits)]
    if len(best) == 1 or best[0] is None:
        return readings[feeds.index(best[0])]
    sure, other = readings[0], readings[feeds.index(best[0])]
    ways = " or ".join(f"{feed}=" for feed in best)
    doubtful = len(other.changes) + len(other.alerts) - len(sure.changes) - len(sure.alerts)
    lost = other.lost + Counter(
        {f"ids of several feeds, which need {ways} before the source": doubtful or 1}
    )
    return sure._replace(lost=lost)


def _fit(index: TripIndex, reading: Matched) -> tuple[int, ...]:
    """The more that matches the better, then the fewer agencies, then the smaller the delays."""
    tables, subjects = index.tables, [subject for alert in reading.alerts for subject in alert]
    forecasts = [change.forecast for change in reading.changes if change.forecast]
    lines = {each.line for group in (reading.changes, subjects) for each in group if each.line}
    return (
        len(reading.changes) + len(subjects),
        sum(forecast.calls for forecast in forecasts),
        -len({tables.network.lines[tables.lines[line]].agency for line in lines}),
        -sum(abs(forecast.delays[-1] or 0) for forecast in forecasts),
    )
