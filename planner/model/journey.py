"""What a search answers. `to_dict` gives the shapes that `--json` and the HTTP API print."""

from datetime import datetime
from functools import cache
from typing import Any, Literal

from msgspec import Struct
from msgspec.structs import fields

Arrangement = Literal["phone", "tell_driver"]


class Alert(Struct, frozen=True):
    """What an operator says of a disruption, as plain text."""

    header: str
    description: str = ""
    #: As GTFS-Realtime names it, in lower case: "detour", "no_service".
    effect: str = ""
    #: The ids of the leg's stops that it concerns. Empty: the leg as a whole.
    stops: tuple[str, ...] = ()


class Leg(Struct):
    """A walk over one link, a wait or a ride. A journey's legs join end to end."""

    kind: Literal["walk", "wait", "ride"]
    #: Stop ids, or "lat,lon" where a journey starts or ends at a coordinate.
    origin: str
    destination: str
    seconds: int
    line: str | None = None
    mode: str | None = None
    #: Every stop of a ride, the first and last too.
    stops: tuple[str, ...] = ()
    headsign: str | None = None
    #: Paid on boarding, in major units: 0 on a ticket that is already open, None when unknown.
    price: float | None = None
    #: The index in `Journey.tickets` of the ticket that covers the ride.
    ticket: int | None = None
    #: The vehicle of the ride before goes on as another trip: no transfer, no new fare.
    stay_seated: bool = False
    #: Other lines that make the same ride in a tied journey.
    alternatives: tuple[str, ...] = ()
    trip: str | None = None
    departure: datetime | None = None
    arrival: datetime | None = None
    #: What the signs call the platforms at either end of a ride.
    from_platform: str | None = None
    to_platform: str | None = None
    #: What the rider must do to be picked up, and to be set down.
    pickup: Arrangement | None = None
    drop_off: Arrangement | None = None
    #: The vehicle runs about so many seconds apart, so the ride's clock times are estimates.
    headway: int | None = None
    #: Of the change to this ride: the vehicle waits for the one before, or either has a headway.
    connection: Literal["guaranteed", "estimated"] | None = None
    #: Of a walk: its length, its (lat, lon) points along the streets, and the main ones by name.
    metres: int | None = None
    path: tuple[tuple[float, float], ...] = ()
    streets: tuple[str, ...] = ()
    #: For a wheelchair: the parts of which nobody has said whether they are accessible.
    access_unknown: tuple[Literal["from", "to", "vehicle", "way"], ...] = ()
    #: The timetable's times, where live data sets `departure` and `arrival`.
    planned_departure: datetime | None = None
    planned_arrival: datetime | None = None
    #: The trip is known from live data alone.
    added: bool = False
    alerts: tuple[Alert, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        out: dict[str, Any] = {
            "kind": self.kind,
            "from": self.origin,
            "to": self.destination,
            "seconds": self.seconds,
        }
        if self.kind == "ride":
            out.update(line=self.line, mode=self.mode, stops=list(self.stops), price=self.price)
            out.update(headsign=self.headsign, ticket=self.ticket)
        return out | _if_set(self, "stay_seated") | _clock(self.departure, self.arrival)


class Ticket(Struct):
    fare: str
    price: float
    currency: str
    #: The indices in `Journey.legs` of the rides that it covers.
    legs: tuple[int, ...]
    #: What the fare is called, and the names of the category and the medium that it is priced for.
    name: str = ""
    rider: str = ""
    medium: str = ""
    #: The rider holds it already.
    held: bool = False
    #: It is priced as a transfer from the ticket before, and what that transfer is called.
    transfer: bool = False
    transfer_name: str = ""
    #: What its rides would cost with no transfer, where that differs.
    full_price: float | None = None
    #: How long a transfer from it, or a change on it, is good: in seconds and on the clock.
    good_for: int | None = None
    good_until: datetime | None = None
    #: By then the next ride must have ended, and not only begun.
    to_alight: bool = False

    def to_dict(self) -> dict[str, Any]:
        return {
            "fare": self.fare,
            "price": self.price,
            "currency": self.currency,
            "legs": list(self.legs),
            **_if_set(self, "name"),
        }


class Journey(Struct):
    transfers: int
    seconds: int
    #: In major units. None: unknown, which is not free.
    price: float | None
    legs: list[Leg]
    tickets: list[Ticket]
    #: The orders asked for under which this journey is the best.
    best_for: tuple[str, ...] = ()
    #: On a timetable: when the rider sets out, and gets there.
    departure: datetime | None = None
    arrival: datetime | None = None

    def to_dict(self) -> dict[str, Any]:
        return {
            "transfers": self.transfers,
            "seconds": self.seconds,
            "price": self.price,
            "best_for": list(self.best_for),
            **_clock(self.departure, self.arrival),
            "legs": [leg.to_dict() for leg in self.legs],
            "tickets": [ticket.to_dict() for ticket in self.tickets],
        }


class Journeys(list[Journey]):
    """The answer to one query: a list, empty when there is no route, that knows its context."""

    #: A stop's id, a name that several stops share, or "lat,lon".
    origin: str = ""
    destination: str = ""
    currency: str | None = None
    #: With `all=True`, the exact number of journeys tied for best.
    tied: int | None = None
    #: Why the list is empty: one sentence.
    reason: str | None = None
    #: What else the rider should know, such as why a price is unknown.
    notes: tuple[str, ...] = ()
    #: With live data: the seconds since the oldest of it was made.
    live_age: int | None = None

    def to_dict(self) -> dict[str, Any]:
        out: dict[str, Any] = {
            "from": self.origin,
            "to": self.destination,
            "currency": self.currency,
            "journeys": [journey.to_dict() for journey in self],
        }
        if self.tied is not None:
            out["tied"] = self.tied
        if self.reason is not None:
            out["reason"] = self.reason
        if self.notes:
            out["notes"] = list(self.notes)
        if self.live_age is not None:
            out["live_age"] = self.live_age
        return out


def _if_set(value: Struct, first: str) -> dict[str, Any]:
    """The fields from one on that differ from their defaults, but for those of `_clock`."""
    return {
        name: _plain(found)
        for name, default in _optional(type(value), first)
        if (found := getattr(value, name)) != default
    }


@cache
def _optional(kind: type[Struct], first: str) -> list[tuple[str, object]]:
    later = fields(kind)[kind.__struct_fields__.index(first) :]
    return [(f.name, f.default) for f in later if f.name not in ("departure", "arrival")]


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return list(map(_plain, value))
    if isinstance(value, Struct):
        return {name: _plain(getattr(value, name)) for name in value.__struct_fields__}
    return value.isoformat() if isinstance(value, datetime) else value


def _clock(departure: datetime | None, arrival: datetime | None) -> dict[str, str]:
    if departure is None or arrival is None:
        return {}
    return {"departure": departure.isoformat(), "arrival": arrival.isoformat()}
