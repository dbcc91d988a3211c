"""Fares by product, as GTFS Fares v2 states them. docs/model.md says how they price a journey.

Ids mean something only within their scheme, but for those of stops and lines.
"""

from msgspec import Struct

#: What a transfer from leg A to leg B costs with the product AB, numbered as in GTFS:
#: A + AB, A + AB + B, and AB alone.
IN_PLACE_OF_SECOND, ON_TOP_OF_BOTH, IN_PLACE_OF_BOTH = 0, 1, 2
#: By the GTFS number of a kind of time limit: whether it runs from the end of the first leg, and
#: whether to the end of the last. Otherwise it is from or to the leg's start.
LIMIT_ENDS = ((False, True), (False, False), (True, False), (True, True))


class Rider(Struct, frozen=True):
    """A category of riders."""

    id: str
    name: str
    default: bool = False


class Medium(Struct, frozen=True):
    """A means of payment."""

    id: str
    name: str
    #: Not everyone may hold it, so it is used only when asked for.
    concession: bool = False


class Product(Struct, frozen=True):
    """One price of a product. It may have others, for other riders and media."""

    id: str
    name: str
    #: Below 0: a discount.
    price: int
    currency: str
    #: None: any.
    rider: str | None = None
    medium: str | None = None
    #: It was paid for elsewhere, so it serves only a rider who says that they hold it.
    prepaid: bool = False


class LineGroup(Struct, frozen=True):
    """What GTFS calls a network. A line is in one at most."""

    id: str
    name: str
    lines: tuple[str, ...]


class Area(Struct, frozen=True):
    id: str
    name: str
    #: The stops themselves: a station does not stand for its platforms here.
    stops: tuple[str, ...]


class Timeframe(Struct, frozen=True):
    """Some hours of some dates, by the clocks at the stop. Several may share an id."""

    id: str
    #: Seconds from midnight. The end is not included.
    start: int
    end: int
    #: ISO dates, ascending.
    dates: tuple[str, ...]


class LegRule(Struct, frozen=True):
    """A product that pays for a leg. See `FareScheme.by_priority` for what None means."""

    product: str
    #: What transfer rules call such legs.
    group: str | None = None
    network: str | None = None
    from_area: str | None = None
    to_area: str | None = None
    from_timeframe: str | None = None
    to_timeframe: str | None = None
    priority: int = 0
    #: It holds only for a leg that a transfer rule leads to.
    transfer_only: bool = False


class JoinRule(Struct, frozen=True):
    """Two rides that count as one leg. With no stops, the change must be within one station."""

    from_network: str
    to_network: str
    #: Stops or stations.
    from_stop: str | None = None
    to_stop: str | None = None


class TransferRule(Struct, frozen=True):
    #: None: any group that no rule names on that side.
    from_group: str | None
    to_group: str | None
    #: IN_PLACE_OF_SECOND, ON_TOP_OF_BOTH or IN_PLACE_OF_BOTH.
    kind: int
    #: None: it costs nothing.
    product: str | None = None
    #: Between legs of one group, how many transfers in a row it serves. None: any number.
    count: int | None = None
    #: Seconds, and an index of LIMIT_ENDS. None: no limit.
    limit: int | None = None
    limit_kind: int = 1


class FareScheme(Struct, frozen=True):
    """The fares of one feed."""

    id: str
    #: The lines that it may price. Those that it leaves unpriced fall to `Network.fares`.
    lines: tuple[str, ...]
    products: tuple[Product, ...]
    leg_rules: tuple[LegRule, ...]
    transfer_rules: tuple[TransferRule, ...] = ()
    join_rules: tuple[JoinRule, ...] = ()
    riders: tuple[Rider, ...] = ()
    media: tuple[Medium, ...] = ()
    networks: tuple[LineGroup, ...] = ()
    areas: tuple[Area, ...] = ()
    timeframes: tuple[Timeframe, ...] = ()
    #: True: a leg rule's None fits any network or area, and the highest priority holds.
    #: False: it fits those that no rule names there.
    by_priority: bool = False
    #: What was not understood and could change a price: one sentence, for each answer that uses it.
    caveat: str | None = None


#: Some categories, media or products, each as (the id of its scheme, its own). A `Fare` has none.
Choices = frozenset[tuple[str | None, str]]
NOBODY: Choices = frozenset()


class Buyer(Struct, frozen=True):
    """In a scheme of which nothing is chosen, the default rider pays in the cheapest way."""

    riders: Choices = NOBODY
    media: Choices = NOBODY
    passes: Choices = NOBODY
