"""What is on sale: the one form into which fares of every sort are put."""

from msgspec import Struct

from planner.model.columns import Array, Ints
from planner.model.fares import Product
from planner.model.network import Fare
from planner.search.kernels.codes import FAR, NONE

#: The ids of the timeframes that hold at some moment.
Period = frozenset[str]
#: The medium with which a scheme's rides are paid: the scheme's index, and the medium's id.
Wallet = tuple[int, str | None]
#: What the transfer rules call a leg, on their `from` side and their `to` side.
Group = tuple[str | None, str | None]


class Frame(Struct, frozen=True):
    """The moments at which, of some timeframes of a scheme, those that hold make such a period."""

    scheme: int
    named: Period
    periods: frozenset[Period]


class Terms(Struct, frozen=True):
    """Which rides one ticket may cover."""

    lines: frozenset[int]
    rides: int = 1
    duration: int = NONE
    #: (most hops, price added), the last without limit.
    stages: tuple[tuple[int, int], ...] = ((FAR, 0),)
    survives_walk: bool = True
    zones: frozenset[str] = frozenset()
    within: bool = False
    #: When it must start, and when it must end. None: at any time.
    frames: tuple[Frame | None, Frame | None] = (None, None)
    #: It is a leg: it covers the rides that join, no more and no fewer.
    joins: bool = False
    #: Its rides must be on more than one network.
    mixed: bool = False


class Offer(Struct, frozen=True):
    """Fares that differ only in their price, by the zones in which a ticket starts and ends."""

    terms: Terms
    #: For each zone, its row and its column in the two tables.
    rows: Ints
    columns: Ints
    price: Array
    #: An index into `goods`, or NONE where no ticket is sold.
    sold: Ints
    goods: tuple[Fare | Product, ...]
    #: None: its lines are in no scheme.
    wallet: Wallet | None = None
    #: None: it stands outside all transfer rules.
    group: Group | None = None
    transfer_only: bool = False
