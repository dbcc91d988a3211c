"""The answers' shapes, for the OpenAPI description. Tests hold the real answers to them."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field

from planner import _released
from planner.model.journey import Arrangement

Price = Annotated[float | None, Field(description="In major units. Null: unknown, not free.")]
Clock = Annotated[str | None, Field(description="On a timetable: ISO 8601, with the offset.")]
Planned = Annotated[str | None, Field(description="The timetable's, where live data has a time.")]
Age = Annotated[int | None, Field(description="Seconds since the oldest live data was made.")]


class Shape(BaseModel):
    def __init_subclass__(cls) -> None:
        # The ending keeps a class apart from the model's own, and is not published.
        cls.__name__ = cls.__qualname__ = cls.__name__.removesuffix("Shape")


class Problem(Shape):
    error: str = Field(description="The cause, as a sentence.")
    parameter: str | None = Field(description="The one at fault, where that is known.")
    suggestions: list[str] = Field(description="What may have been meant, best first.")


class AlertShape(Shape):
    header: str = Field(description="Plain text, as is the description.")
    description: str
    effect: str
    stops: list[str] = Field(description="Those that it concerns. Empty: the leg as a whole.")


class LegShape(Shape):
    kind: Literal["walk", "wait", "ride"]
    origin: str = Field(alias="from")
    to: str
    seconds: int
    line: str | None = None
    mode: str | None = None
    stops: list[str] = []
    price: Price = None
    headsign: str | None = None
    ticket: int | None = Field(None, description="Its position in the journey's tickets.")
    stay_seated: bool = False
    alternatives: list[str] = []
    trip: str | None = None
    from_platform: str | None = None
    to_platform: str | None = None
    pickup: Arrangement | None = None
    drop_off: Arrangement | None = None
    headway: int | None = Field(None, description="Seconds between vehicles with no fixed times.")
    connection: Literal["guaranteed", "estimated"] | None = None
    metres: int | None = None
    path: list[tuple[float, float]] = Field([], description="Each point is latitude, longitude.")
    streets: list[str] = Field([], description="The main ones of a walk, by name.")
    access_unknown: list[Literal["from", "to", "vehicle", "way"]] = Field(
        [], description="With wheelchair: the parts that are not known to be accessible."
    )
    planned_departure: Planned = None
    planned_arrival: Planned = None
    added: bool = Field(False, description="The trip is known from live data alone.")
    alerts: list[AlertShape] = []
    departure: Clock = None
    arrival: Clock = None


class TicketShape(Shape):
    fare: str
    price: float
    currency: str
    legs: list[int]
    name: str = ""
    rider: str = Field("", description="The name of the category that it is priced for.")
    medium: str = Field("", description="The name of the means of payment.")
    held: bool = Field(False, description="It is one of the rider's passes.")
    transfer: bool = Field(False, description="It is priced as a transfer from the one before.")
    transfer_name: str = ""
    full_price: float | None = Field(None, description="What its rides cost with no transfer.")
    good_for: int | None = Field(None, description="The seconds for which a transfer is good.")
    good_until: Clock = None
    to_alight: bool = Field(False, description="By then the next ride must have ended.")


class Costs(Shape):
    transfers: int
    seconds: int
    price: Price


class JourneyShape(Costs):
    best_for: list[str]
    departure: Clock = None
    arrival: Clock = None
    legs: list[LegShape]
    tickets: list[TicketShape]


class Between(Shape):
    origin: str = Field(alias="from")
    currency: str | None


class JourneysShape(Between):
    to: str
    journeys: list[JourneyShape]
    tied: int | None = Field(None, description="With all: how many journeys tie for best.")
    reason: str | None = Field(None, description="With no journeys: why.")
    notes: list[str] = []
    live_age: Age = None


class Feature(Shape):
    type: Literal["Feature"]
    geometry: dict[str, Any]
    properties: dict[str, Any]


class Features(Shape):
    """GeoJSON (RFC 7946)."""

    type: Literal["FeatureCollection"]
    features: list[Feature]
    origin: str | None = None
    notes: list[str] = []


class Named(Shape):
    id: str
    name: str


class RiderShape(Named):
    default: bool


class MediumShape(Named):
    concession: bool = Field(description="Not everyone may hold it, so it must be asked for.")


class ProductShape(Named):
    feed: str | None
    kind: Literal["ride", "transfer", "unused", "ticket"]
    lines: list[str]
    prices: list[dict[str, Any]]


class FareChoices(Shape):
    riders: list[RiderShape]
    media: list[MediumShape]
    products: list[ProductShape]
    notes: list[str]


class Background(Shape):
    tiles: str | None = Field(description="An address with {z}, {x} and {y} in it.")
    credit: str | None


class Position(Shape):
    id: str
    name: str
    lat: float | None
    lon: float | None


class Reached(Position, Costs):
    pass


class Reachable(Between):
    stops: list[Reached]


class Badge(Shape):
    id: str
    name: str
    mode: str
    color: str | None = Field(description="Six hex digits.")


class StopShape(Position):
    zone: str | None
    parent: str | None
    platforms: list[str]
    code: str | None = Field(description="The number on the pole.")
    platform: str | None
    timezone: str | None
    lines: list[Badge]


class PlaceShape(Shape):
    place: str = Field(description="What to send as from, to or via.")
    name: str
    kind: str | None = Field(None, description='If it is no stop: "address", "hospital" and so on.')
    near: str | None = Field(None, description="The street or district of such a place.")
    stops: list[str] = Field(description="The ids of those of its stops that fit the text.")
    lines: list[Badge]


class LineShape(Badge):
    long_name: str
    agency: str
    patterns: list[dict[str, Any]]
    fares: list[dict[str, Any]]
    products: list[dict[str, Any]]


class Departure(Shape):
    stop: str
    line: str
    headsign: str
    trip: str
    departure: str
    platform: str | None = None
    pickup: Arrangement | None = None
    headway: int | None = None
    planned_departure: Planned = None
    added: bool = False
    alerts: list[AlertShape] = []
    live_age: Age = None
    note: str | None = None


class DrawnLine(Badge):
    hops: list[tuple[int, int]] = Field(description="Pairs of positions in stops.")


class DrawnStop(Position):
    platform: str | None = None
    entrance: bool = False


class Outline(Shape):
    stops: list[DrawnStop]
    lines: list[DrawnLine]
    dates: list[str] = Field(description="The dates with service.")
    zoned: bool = Field(description="Whether some stops are in another time zone.")
    streets: list[float] | None = Field(description="Where most are: west, south, east, north.")
    example: dict[str, str] = Field(description="Parameters of a route that has a journey.")


class SourceHealth(Shape):
    source: int = Field(description="Its position among the sources of live data, from 1.")
    status: Literal["ok", "waiting", "failing", "stale"]
    age: Age
    updates: int
    applied: int
    alerts: int
    unmatched: dict[str, int] = Field(description="How many updates fit nothing, by cause.")


class Health(Shape):
    status: Literal["ok", "degraded", "waiting"]
    store: Literal["up", "down"]
    network: str | None = Field(description="A digest of the network being served.")
    since: str | None = Field(description="When this server began to serve it.")
    live: list[SourceHealth] = []


def __getattr__(name: str) -> object:
    """Release 0.1 named some shapes after what they describe."""
    return _released().attribute(__name__, name)
