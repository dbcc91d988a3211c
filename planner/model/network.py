"""A transport network as plain values: what loaders make, stores keep and searches read.

Times are whole seconds and prices whole minor units. Ids are any text. Every tuple keeps its
order through a store, so that the same query gives the same answer wherever the network is kept.

The fields declared as a Sequence grow large. They may be tuples, but loaders and stores make them
`Rows`, and code that must be quick reads their columns: `Rows.of(Pattern, network.patterns).line`.
"""

from collections.abc import Callable, Sequence

from msgspec import Struct

from planner.model.fares import FareScheme
from planner.model.streets import UNSTATED, Streets

#: Told of a long job's advance: the step in words, the units done and the units in all.
Progress = Callable[[str, int, int], None]

DAY = 24 * 3600
#: No hop, wait or walk is longer, and no ticket dearer. The searches' integer ranges rest on these.
MAX_SECONDS = 7 * DAY
MAX_PRICE = 100_000_000

#: How a call on request is arranged, numbered as in GTFS.
PHONE, TELL_DRIVER = 2, 3


def unreported(step: str, done: int, total: int) -> None:
    """The `Progress` of a job that nobody watches."""


class Stop(Struct, frozen=True):
    """A place to board, or a station that groups such places."""

    id: str
    name: str
    lat: float | None = None
    lon: float | None = None
    zone: str | None = None
    #: The id of the station that this stop is a platform of.
    parent: str | None = None
    #: The number that riders see on the pole.
    code: str | None = None
    #: What the platform's sign says: "11", "B".
    platform: str | None = None
    #: The zone of its clocks. None: the network's.
    timezone: str | None = None
    #: A way into the station `parent`, at which nothing calls.
    entrance: bool = False
    #: Reached by its station's passages alone, so no straight walk from a coordinate ends here.
    indoors: bool = False
    #: Its own value, or else its station's.
    wheelchair: int = UNSTATED


class Line(Struct, frozen=True):
    id: str
    #: What the vehicle's sign says: "L231", "M2".
    name: str
    #: Lower case: "bus", "metro", "tram", "rail", "ferry" and so on.
    mode: str
    long_name: str = ""
    agency: str = ""
    #: Six hex digits, with no "#".
    color: str | None = None


class Trip(Struct, frozen=True):
    """One run of a vehicle. The runs of a trip given by frequency share its id."""

    id: str
    service: str
    #: Departure from the first stop, counted from 12 hours before noon of the service date.
    start: int
    headsign: str = ""
    #: Trips that one vehicle makes in turn share a block.
    block: str = ""
    #: For a run that stands for "about this often", with no exact times: the seconds between runs.
    headway: int | None = None
    wheelchair: int = UNSTATED
    #: The feed's direction_id.
    direction: int | None = None


class Timing(Struct, frozen=True):
    """The trips of a pattern that take equally long, with times counted from each one's start."""

    arrivals: tuple[int, ...]
    departures: tuple[int, ...]
    trips: tuple[Trip, ...]
    #: The headsign at each stop, where it changes on the way. Empty, or "": the trip's.
    signs: tuple[str, ...] = ()
    #: What a rider must do to get on, and off, at each stop: 0, PHONE or TELL_DRIVER. Empty: all 0.
    pickups: tuple[int, ...] = ()
    drop_offs: tuple[int, ...] = ()
    #: The feed's stop_sequence of each call. One alone: they count up from it by 1. Empty: unknown.
    sequences: tuple[int, ...] = ()


class Pattern(Struct, frozen=True):
    """One direction or variant of a line. Each entry of `stops` is a line-stop."""

    line: str
    #: A loop does not repeat its first stop at the end.
    stops: tuple[str, ...]
    #: From each stop to the next; a loop has one more, back to its first. None: the hop is cut.
    hops: tuple[int | None, ...]
    #: The wait before boarding at each stop. None: no boarding.
    waits: tuple[int | None, ...]
    #: Whether a rider may get off at each stop.
    alights: tuple[bool, ...]
    loop: bool = False
    #: Empty: the name of the stop `towards` serves.
    headsign: str = ""
    #: False: it runs only outside the window that typical journeys describe.
    typical: bool = True
    #: Empty: no timetable, so `hops` and `waits` hold at any hour. A loop has none.
    timings: Sequence[Timing] = ()
    #: For each hop, the points between its two stops: lat, lon, lat, lon and so on, in the units of
    #: `streets.DEGREE`. Empty: every hop is drawn straight.
    bends: tuple[tuple[int, ...], ...] = ()

    def towards(self, position: int = 0) -> str:
        """The id of the stop that stands in for a headsign when boarding at a position."""
        return self.stops[(position + 1) % len(self.stops) if self.loop else -1]


class Service(Struct, frozen=True):
    """The dates on which trips run."""

    id: str
    timezone: str
    #: ISO dates, ascending.
    dates: tuple[str, ...]


class SeatRule(Struct, frozen=True):
    """Whether a rider may stay seated from one trip to another, whatever their blocks say."""

    from_trip: str
    to_trip: str
    allowed: bool


class Transfer(Struct, frozen=True):
    """A walk, one way. From a stop to itself, the walk when changing there."""

    origin: str
    destination: str
    #: None forbids it, also by way of other stops.
    seconds: int | None
    #: True: a chain of other walks does not undercut it.
    minimum: bool = False
    #: Its length, where its time comes from that, so that a slower walker takes longer.
    metres: int | None = None
    #: Of the way that a wheelchair takes, and how many seconds longer that way is.
    wheelchair: int = UNSTATED
    detour: int = 0


class ChangeRule(Struct, frozen=True):
    """How long a change takes, from getting off at one stop to boarding at the same or another.

    Between two rides that it fits, it replaces the walk, whatever the limit on walking. It says
    nothing of a journey's first or last walk. None fits any line or trip. Of the rules that fit,
    the one that names most trips holds, then the one that names most lines, then the first.
    """

    origin: str
    destination: str
    #: None forbids the change.
    seconds: int | None
    #: A side names a line or a trip, not both.
    from_line: str | None = None
    to_line: str | None = None
    from_trip: str | None = None
    to_trip: str | None = None
    #: The second vehicle waits for the first.
    guaranteed: bool = False


class FareRule(Struct, frozen=True):
    """One case in which a fare applies. None and () fit anything."""

    line: str | None = None
    origin: str | None = None
    destination: str | None = None
    #: The zones that the ticket's rides pass, all of them and no other.
    contains: tuple[str, ...] = ()


class Fare(Struct, frozen=True):
    """A kind of ticket. It is valid when each of its rides fits one of its rules."""

    id: str
    price: int
    #: An ISO 4217 code.
    currency: str
    #: Empty: any ride.
    rules: tuple[FareRule, ...] = ()
    #: The agencies whose lines it serves. Empty: all.
    agencies: tuple[str, ...] = ()
    #: Changes allowed on one ticket. None: any number.
    transfers: int | None = 0
    #: The longest time from a ticket's first boarding to its last. None: no limit.
    duration: int | None = None
    #: (most hops, price), ascending; `price` applies beyond the last. Only with `transfers` 0.
    stages: tuple[tuple[int, int], ...] = ()
    #: False: the ticket ends when the rider walks to another stop.
    survives_walk: bool = True
    #: True: passing only some of a rule's `contains` zones is enough.
    within: bool = False


class Settings(Struct, frozen=True):
    """What holds for the whole network."""

    name: str = ""
    #: The default limit on one unbroken walk.
    max_walk: int = 1200
    #: The default for counting the wait at the origin.
    first_wait: bool = False
    #: Metres an hour along the straight line, for walks to and from a coordinate.
    walk_speed: int = 4000
    #: The zone in which clock times are asked and shown. None: no timetable.
    timezone: str | None = None
    #: The day and hours that typical times describe: "2014-05-27 07:00-19:00". Where sources
    #: differ, each has its own after its name. `clock.typical_windows` reads it.
    typical: str | None = None
    #: Why prices are unknown, where the loader knows: one sentence.
    fare_note: str | None = None


class Network(Struct, frozen=True):
    stops: tuple[Stop, ...]
    lines: tuple[Line, ...]
    patterns: Sequence[Pattern]
    #: At most one for each ordered pair of stops. A stop with none to itself allows no change.
    transfers: Sequence[Transfer] = ()
    fares: tuple[Fare, ...] = ()
    services: Sequence[Service] = ()
    seat_rules: Sequence[SeatRule] = ()
    settings: Settings = Settings()
    change_rules: Sequence[ChangeRule] = ()
    schemes: tuple[FareScheme, ...] = ()
    streets: Streets = Streets()

    @property
    def currencies(self) -> list[str]:
        products = (product for scheme in self.schemes for product in scheme.products)
        return list(
            dict.fromkeys([p.currency for p in products] + [f.currency for f in self.fares])
        )
