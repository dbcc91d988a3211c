"""One journey, written as directions."""

import re
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta

from planner.cli.signs import badge, titled
from planner.cli.terminal import Span, Terminal, Text
from planner.cli.tickets import buyers, explained, paid
from planner.lookup.names import fold
from planner.lookup.places import Places
from planner.model.journey import Journey, Leg
from planner.model.money import format_price
from planner.output.live import alert_text, lateness
from planner.output.prices import amount
from planner.output.times import Clocks, leg_seconds, moment_asked, on_the_way, total_seconds
from planner.output.wording import (
    PICKUPS,
    about_every,
    count,
    distance,
    duration,
    listing,
    platform,
    towards,
    vehicle,
    weekday,
)

Words = list[str | Span]
#: The clock time, the duration and the instruction.
Row = tuple[str, str, Text]

_ESTIMATE = "This connection is an estimate"
_DROP_OFFS = {"phone": "Phone ahead to get off", "tell_driver": "Tell the driver to stop"}
_PARTS = {
    "from": "the first stop",
    "to": "the last stop",
    "vehicle": "the vehicle",
    "way": "the way",
}
#: Of an alert that was written already, so many characters are repeated.
_SHORT = 32
#: Beyond this much from the moment asked, "+1" is too easily missed, and the day is spelt out.
_OVERNIGHT = timedelta(hours=6)
#: Railway stops of one name pass for one station if the walk takes no more seconds than this.
_ONE_STATION = 300


class Directions:
    """Writes the journeys of one answer."""

    def __init__(
        self,
        places: Places,
        currency: str | None,
        journeys: Sequence[Journey],
        arriving: bool,
        via: str | None = None,
    ) -> None:
        self._places, self._arriving = places, arriving
        self._via = {at for at, _ in places.find(via, 0).stops} if via else set()
        self._told: set[str] = set()
        self.currency = currency
        self.clock = Clocks(moment for journey in journeys for moment in _moments(journey))
        #: Whole minutes suit a timetable, and the averages taken from one.
        self.whole = bool(places.network.settings.typical or self.clock.heading())

    def write(self, out: Terminal, journey: Journey) -> None:
        out.table(None, self._steps(journey), right=[1], indent=2)
        costs = [
            count(journey.transfers, "transfer"),
            duration(total_seconds(journey, self.whole)),
            format_price(journey.price, self.currency),
        ]
        out.print("Total: ", Span(", ".join(costs), "bold"), indent=2)
        if journey.legs and journey.departure and journey.arrival:
            ends = self._ends(journey, journey.departure, journey.arrival)
            out.print(f"{ends}: {duration(on_the_way(journey))} on the way", indent=2, hang=2)
        if len(tickets := list(self._tickets(journey))) > 1 or journey.transfers:
            out.table(None, tickets, indent=2)

    def lines(self, journey: Journey) -> Words:
        """The lines boarded, for a summary."""
        words: Words = []
        for leg in journey.legs:
            if leg.line is not None and not leg.stay_seated:
                words += [", ", badge(self._places, leg.line)]
                words += [f" ({about_every(leg.headway)})"] if leg.headway else []
        return words[1:] or ["on foot"]

    def _ends(self, journey: Journey, leaves: datetime, arrives: datetime) -> str:
        asked = moment_asked(journey, self._arriving) or leaves
        at = "at about" if any(leg.headway for leg in journey.legs) else "at"
        far = any(
            end.date() != asked.date() and abs(end - asked) > _OVERNIGHT
            for end in (leaves, arrives)
        )
        words = []
        for end, before in ((leaves, asked), (arrives, leaves)):
            day = f"on {weekday(end.date())} " if far and end.date() != before.date() else ""
            words.append(f"{day}{at} {self.clock(end, days=not far)}")
        return "Leave {}, arrive {}".format(*words)

    def _steps(self, journey: Journey) -> Iterator[Row]:
        legs, spans = journey.legs, leg_seconds(journey.legs, self.whole)
        if not legs:
            yield "", "", "You are already there."
        first = 0
        for i, leg in enumerate(legs):
            following = legs[i + 1 :]
            next_ride = next((later for later in following if later.kind == "ride"), None)
            seated = next_ride is not None and next_ride.stay_seated
            if _is_link(leg) and following and _is_link(following[0]):
                continue
            clock, seconds = self.clock(legs[first].departure), sum(spans[first : i + 1])
            time = duration(seconds) if seconds or not self.whole else f"<{duration(60)}"
            if leg.kind == "ride":
                yield from self._ride(journey, i, time, seated)
            elif _is_link(leg):
                words = self._walk(legs[first : i + 1], any(map(_moves, legs[:first])), next_ride)
                yield clock, time, words
                yield from _unknown_access(legs[first : i + 1])
            elif seconds:
                yield clock, time, Span(_pause(journey, i, seated), "dim")
            if leg.kind != "ride":
                yield from self._alerts(legs[first : i + 1])
            first = i + 1

    def _walk(self, links: Sequence[Leg], under_way: bool, next_ride: Leg | None) -> Words:
        name = self._places.name
        start, end = (self._places.stop(at) for at in (links[0].origin, links[-1].destination))
        lengths = [link.metres for link in links if link.metres is not None]
        walk = f"Walk {distance(sum(lengths))}" if len(lengths) == len(links) else "Walk"
        words: Words = [f"{walk} to " if under_way else f"{walk} from {name(start.id)} to "]
        if name(start.id) != name(end.id):
            words.append(name(end.id))
        elif end.platform and end.platform != start.platform:
            words.append(platform(end.platform))
        elif next_ride is None:
            station = None if end.parent == start.parent else end.parent
            words += titled(self._places, station or end.id)
        else:
            short = sum(link.seconds for link in links) <= _ONE_STATION
            together = start.parent == (end.parent or "")
            together |= short and next_ride.mode in ("metro", "rail")
            words.append("another platform" if together else "another stop of the same name")
        # Other platforms of the places at either end are no landmarks.
        passed = dict.fromkeys(name(x.origin) for x in links[1:] if self._shows_the_way(x.origin))
        ends = name(start.id), name(end.id)
        if via := [_less_station(each, ends) for each in passed if each not in ends]:
            words.append(f" via {listing(via)}")
        if streets := list(dict.fromkeys(street for link in links for street in link.streets)):
            words.append(f", along {listing(streets)}")
        return words

    def _shows_the_way(self, label: str) -> bool:
        """A stop that merely lies between two others on a map does not."""
        stop = self._places.stop(label)
        return stop.entrance or stop.lat is None or self._places.index[label] in self._via

    def _ride(self, journey: Journey, i: int, time: str, seated_after: bool) -> Iterator[Row]:
        leg = journey.legs[i]
        take: Words = ["It goes on as " if leg.stay_seated else "Take ", self._kind(leg)]
        options = self._badges(leg)
        for number, option in enumerate(options):
            take += [" or " if number == len(options) - 1 else ", ", option] if number else [option]
        if leg.headsign:
            # The other lines may be bound elsewhere.
            whose = f" ({options[0].text}" if len(options) > 1 else ""
            take.append(f"{whose} towards {towards(leg.headsign)}{')' if whose else ''}")
        if leg.headway:
            take.append(f", {about_every(leg.headway)}")
        if leg.added:
            take += [" ", Span("(an extra trip)", "yellow")]
        take += self._live(leg.departure, leg.planned_departure)
        about = "~" if leg.headway else ""
        yield about + self.clock(leg.departure), time, take
        if not leg.stay_seated:
            where = self._platform(leg.origin) or self._pole(leg.origin)
            yield "", "", ["Board at ", self._bold(leg.origin), where, *self._fare(journey, i)]
        elif leg.price:
            yield "", "", ["Stay on board", *self._fare(journey, i), " for this part"]
        for remark in filter(None, [PICKUPS.get(leg.pickup or ""), self._connection(journey, i)]):
            yield "", "", Span(remark[0].upper() + remark[1:], "yellow")
        if leg.drop_off and not seated_after:
            text = f"{_DROP_OFFS[leg.drop_off]} at {self._places.name(leg.destination)}"
            yield "", "", Span(text, "yellow")
        if passed := [at for at in leg.stops[1:-1] if self._places.index[at] in self._via]:
            yield "", "", f"It calls at {self._places.name(passed[0])} on the way"
        yield from _unknown_access([leg])
        yield from self._alerts([leg])
        end: Words = ["Stay seated at " if seated_after else "Alight at "]
        end += [
            self._bold(leg.destination),
            "" if seated_after else self._platform(leg.destination),
        ]
        hops = f" after {count(len(leg.stops) - 1, 'hop')}"
        yield (
            about + self.clock(leg.arrival),
            "",
            [*end, hops, *self._live(leg.arrival, leg.planned_arrival)],
        )

    def _connection(self, journey: Journey, i: int) -> str:
        leg = journey.legs[i]
        if leg.connection is None:
            return ""
        before = next(ride for ride in reversed(journey.legs[:i]) if ride.kind == "ride")
        if leg.connection == "guaranteed":
            return f"This connection is guaranteed: it waits for {self._ridden(before)}"
        if not leg.headway:
            return f"{_ESTIMATE}: {self._ridden(before)} has no fixed times, so you may miss it"
        return f"{_ESTIMATE}: the wait may be up to {duration(leg.headway, whole=True)} longer"

    def _bold(self, stop: str) -> Span:
        return Span(self._places.name(stop), "bold")

    def _platform(self, stop: str) -> str:
        code = self._places.stop(stop).platform
        return f" ({platform(code)})" if code else ""

    def _pole(self, stop: str) -> str:
        """The number on the pole tells the stops of one name apart."""
        code = self._places.stop(stop).code
        return f" (stop {code})" if code and self._places.has_namesake(stop) else ""

    def _fare(self, journey: Journey, i: int) -> Words:
        if journey.legs[i].price is not None:
            return paid(journey, i, self.currency)
        # Where the whole network has no fares, the total says so once.
        network = self._places.network
        return [", fare unknown"] if network.fares or network.schemes else []

    def _tickets(self, journey: Journey) -> Iterator[Sequence[Text]]:
        name = self._places.name
        for number, ticket in enumerate(journey.tickets, 1):
            rides = [journey.legs[i] for i in ticket.legs]
            lines = listing(list(dict.fromkeys(map(self._ridden, rides))))
            ends = f"{name(rides[0].origin)} to {name(rides[-1].destination)}"
            price = amount(ticket.price, ticket.currency)
            yield f"Ticket {number}:", [Span(price, "green"), f" for {lines}, {ends}"]
            yield from (("", line) for line in explained(ticket, self.clock))
        if found := buyers(journey):
            yield "Prices:", found

    def _live(self, expected: datetime | None, planned: datetime | None) -> Words:
        text = lateness(expected, planned, self.clock)
        return [" ", Span(f"({text})", "yellow" if "," in text else "green")] if text else []

    def _alerts(self, legs: Sequence[Leg]) -> Iterator[Row]:
        """Each is written out once in an answer."""
        for alert in dict.fromkeys(alert for leg in legs for alert in leg.alerts):
            text = alert_text(alert)
            where = listing(list(dict.fromkeys(map(self._places.name, alert.stops))))
            title = f"Alert at {where}" if where else "Alert"
            if text in self._told and len(text) > _SHORT:
                text = f"{text[:_SHORT].rsplit(' ', 1)[0]}... (as above)"
            self._told.add(text)
            yield "", "", [Span(f"{title}: ", "yellow"), text]

    def _badges(self, ride: Leg) -> list[Span]:
        lines = (ride.line or "", *ride.alternatives)
        return list(dict.fromkeys(badge(self._places, line) for line in lines))

    def _kind(self, ride: Leg) -> str:
        """What goes before a line's name, unless that starts with it: "Metro L1"."""
        kind = f"{vehicle(ride.mode)} "
        return "" if fold(self._badges(ride)[0].text).startswith(kind) else kind

    def _ridden(self, ride: Leg) -> str:
        return f"{self._kind(ride)}{'/'.join(sign.text for sign in self._badges(ride))}"


def _less_station(door: str, stations: Sequence[str]) -> str:
    """Feeds call an entrance "Alewife - Russell Field", and the station is named already."""
    start = "|".join(map(re.escape, stations))
    return re.sub(rf"^(?:{start})(?:,| -|:) (?=\S)", "", door)


def _moments(journey: Journey) -> list[datetime | None]:
    return [journey.departure, journey.arrival, *(leg.departure for leg in journey.legs)]


def _pause(journey: Journey, i: int, seated: bool) -> str:
    if journey.legs[i].kind == "walk":
        return "Change at the same stop"
    if journey.departure is not None and i == 0:
        return "To spare before you leave"
    if journey.arrival is not None and i == len(journey.legs) - 1:
        return "To spare after you arrive"
    return "Wait on board" if seated else "Wait"


def _unknown_access(legs: Sequence[Leg]) -> Iterator[Row]:
    parts = {part for leg in legs for part in leg.access_unknown}
    names = _PARTS | ({"from": "both stops", "to": ""} if {"from", "to"} <= parts else {})
    if words := [name for part, name in names.items() if part in parts and name]:
        yield "", "", Span(f"Wheelchair access unknown: {listing(words)}", "yellow")


def _is_link(leg: Leg) -> bool:
    return leg.kind == "walk" and leg.origin != leg.destination


def _moves(leg: Leg) -> bool:
    return leg.kind == "ride" or _is_link(leg)
