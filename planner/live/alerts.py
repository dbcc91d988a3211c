"""Alerts: what each is about, when it holds, and its words in the rider's language."""

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import timedelta
from html import unescape
from typing import Any, NamedTuple

from planner.live.index import Naming, TripIndex, date_at
from planner.live.sources import text, unix_time
from planner.live.trips import read_clock, read_date
from planner.model.columns import NULL
from planner.model.journey import Alert, Leg
from planner.model.modes import mode_of_type

#: (from, until), as Unix times.
Periods = tuple[tuple[int, int], ...]
_Calls = frozenset[tuple[str, int]]
_ALWAYS: Periods = ((0, 1 << 62),)
#: At a stop, these concern riders who only pass through it, too.
_FELT_ON_BOARD = ("significant_delays", "detour")
_HIDDEN = re.compile(r"<(script|style)\b.*?(</\1\s*>|$)", re.IGNORECASE | re.DOTALL)
_BREAK = re.compile(r"<(br|/p|/li|/div|/h\d)\b[^<>]*>", re.IGNORECASE)
_TAG = re.compile(r"</?[A-Za-z][^<>]*>")
_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_LONGEST = 5000


class Bulletin(NamedTuple):
    #: Each by its language in lower case, which may be empty.
    header: dict[str, str]
    description: dict[str, str]
    effect: str
    periods: Periods


class Subject(NamedTuple):
    """One thing that an alert is about. A ride must fit all that is not None."""

    bulletin: Bulletin
    trip: str | None
    stop: str | None
    line: str | None
    agency: str | None
    mode: str | None
    direction: int | None
    #: When the runs of the trip that are meant are due to be under way.
    runs: Periods
    #: Where only its start tells the run from others under way: each station, and when it is due.
    calls: _Calls


class AlertReader:
    def __init__(self, name: Naming, made: int) -> None:
        self.name, self.index, self.runs, self.made = name, name.index, name.runs, made

    def subjects(self, alert: Any) -> list[Subject]:
        """Those that the network has."""
        periods = alert.impact_period or alert.communication_period or alert.active_period
        effects = alert.DESCRIPTOR.enum_types_by_name["Effect"].values_by_number
        bulletin = Bulletin(
            _translations(alert.header_text),
            _translations(alert.description_text),
            effects[alert.effect].name.lower() if alert.HasField("effect") else "",
            tuple((unix_time(p.start), unix_time(p.end) or _ALWAYS[0][1]) for p in periods),
        )
        return [*filter(None, (self._subject(bulletin, e) for e in alert.informed_entity))]

    def _subject(self, bulletin: Bulletin, entity: Any) -> Subject | None:
        trip = entity.trip
        names = []
        for written, kind in (
            (trip.trip_id, "trip"),
            (entity.stop_id, "stop"),
            (entity.route_id or trip.route_id, "line"),
        ):
            names.append(self.name(kind, written) if written else None)
            if written and names[-1] is None:
                return None
        agency = mode = direction = None
        if entity.agency_id and not any(names):
            agency = self.name("agency", entity.agency_id)
            # A feed's only agency needs no id, so the timetable may know it by another.
            if agency is None and len(self.index.agencies) != 1:
                return None
            agency = agency or min(self.index.agencies)
        if entity.HasField("route_type") and not (names[0] or names[2]):
            mode = mode_of_type(entity.route_type) or "other"
        for holder in trip, entity:
            direction = holder.direction_id if holder.HasField("direction_id") else direction
        if not (any(names) or agency or mode):
            return None
        id, stop, line = names
        runs = self._runs(trip, id, line)
        return runs and Subject(bulletin, id, stop, line, agency, mode, direction, *runs)

    def _runs(self, trip: Any, id: str | None, line: str | None) -> tuple[Periods, _Calls] | None:
        """None: no run starts at the time given."""
        day, start, index = read_date(trip.start_date), read_clock(trip.start_time), self.index
        runs = self.runs[id] if id else []
        by_start = start is not None and (len(runs) > 1 or (id is None and line is not None))
        if start is not None and len(runs) > 1:
            runs = [min(runs, key=lambda run: abs(run.start - start))]
            runs += [runs[0]._replace(start=start)] * (runs[0].headway != NULL)
        elif start is not None and id is None and line is not None:
            if not (runs := index.starting(line, start)):
                return None
        elif day is None:
            runs = []
        periods, calls = [], set[tuple[str, int]]()
        for run in runs:
            today, stopping = date_at(self.made, index.zone(run)), index.stopping(run.timing)
            for when in [day] if day else [today + timedelta(shift) for shift in (-1, 0)]:
                begins = index.zero(run, when) + run.start
                periods.append((begins, begins + stopping.times[-1] + 1))
                for event, time in enumerate(stopping.times if by_start else ()):
                    calls.add((index.station(stopping.stops[event // 2]), begins + time))
        return tuple(periods), frozenset(calls)


class AlertBoard:
    def __init__(self, index: TripIndex, subjects: Iterable[Subject]) -> None:
        self._index = index
        self._by: dict[str | None, list[Subject]] = defaultdict(list)
        for subject in subjects:
            self._by[subject.trip or subject.stop or subject.line].append(subject)

    def __bool__(self) -> bool:
        return bool(self._by)

    def about(self, leg: Leg, now: int, language: str | None) -> tuple[Alert, ...]:
        """Those that hold while a leg lasts or, if it has no clock times, now."""
        first, last = (int(t.timestamp()) if t else now for t in (leg.departure, leg.arrival))
        found: dict[int, tuple[Bulletin, list[str | None]]] = {}
        for subject, stop in self._candidates(leg):
            bulletin = subject.bulletin
            if _overlap(bulletin.periods, first, last) and self._fits(subject, leg, last):
                found.setdefault(id(bulletin), (bulletin, []))[1].append(stop)
        alerts = (_alert(bulletin, stops, language) for bulletin, stops in found.values())
        return tuple(dict.fromkeys(alerts))

    def _candidates(self, leg: Leg) -> Iterator[tuple[Subject, str | None]]:
        parents, ends = self._index.parents, (leg.origin, leg.destination)
        stops = leg.stops or ends
        for key in dict.fromkeys([leg.trip, leg.line, None, *stops, *map(parents.get, stops)]):
            for subject in self._by.get(key, ()):
                if subject.stop is None:
                    yield subject, None
                    continue
                for stop in stops if subject.bulletin.effect in _FELT_ON_BOARD else ends:
                    if subject.stop in (stop, parents.get(stop)):
                        yield subject, stop

    def _fits(self, subject: Subject, leg: Leg, last: int) -> bool:
        if leg.line is None:
            return not any((subject.trip, subject.line, subject.agency, subject.mode))
        tables, planned = self._index.tables, leg.planned_arrival
        line = tables.network.lines[tables.lines[leg.line]]
        due = int(planned.timestamp()) if planned else last
        return (
            subject.trip in (None, leg.trip)
            and subject.line in (None, line.id)
            and subject.agency in (None, line.agency)
            and subject.mode in (None, line.mode)
            and _overlap(subject.runs, due, due)
            and (not subject.calls or (self._index.station(leg.destination), due) in subject.calls)
            and (
                subject.direction is None
                or self._index.direction(line.id, leg.trip or "") in (subject.direction, NULL)
            )
        )


def _overlap(periods: Periods, first: int, last: int) -> bool:
    return any(start <= last and first < end for start, end in periods or _ALWAYS)


def _alert(bulletin: Bulletin, stops: list[str | None], language: str | None) -> Alert:
    header, description = (_chosen(words, language) for words in bulletin[:2])
    if not header:
        header, description = description or bulletin.effect.replace("_", " ").capitalize(), ""
    named = () if None in stops else tuple(filter(None, dict.fromkeys(stops)))
    return Alert(header, "" if description == header else description, bulletin.effect, named)


def _chosen(words: dict[str, str], language: str | None) -> str:
    """In the language asked for or the system's, else in English, else in the feed's own."""
    system = (os.environ.get(name) for name in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))
    asked = language or next(filter(None, system), "")
    tag = re.split("[.:,;@]", asked)[0].strip().lower().replace("_", "-")
    if tag and tag in words:
        return words[tag]
    for wanted in filter(None, (tag.partition("-")[0], "en")):
        for key in sorted(words, key=len):
            if key.partition("-")[0] == wanted:
                return words[key]
    return words.get("") or next(iter(words.values()), "")


def _translations(given: Any) -> dict[str, str]:
    found: dict[str, str] = {}
    for each in given.translation:
        if words := plain(text(each.text)):
            found.setdefault(text(each.language).lower().replace("_", "-"), words)
    return found


def plain(written: str) -> str:
    """The reference asks for plain text, yet operators send HTML."""
    bare = unescape(_TAG.sub("", _BREAK.sub("\n", _HIDDEN.sub("", written[:_LONGEST]))))
    lines = (" ".join(line.split()) for line in _CONTROL.sub(" ", bare).split("\n"))
    return "\n".join(filter(None, lines)) + "..." * (len(written) > _LONGEST)
