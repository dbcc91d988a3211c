"""The streets of a town, for walking on and for drawing.

Coordinates are whole units of 1e-7 degrees, as OpenStreetMap keeps them.
"""

from collections.abc import Sequence

from msgspec import Struct

#: The units of a stored coordinate in one degree.
DEGREE = 10_000_000
#: Whether a wheelchair can use something, numbered as in GTFS.
UNSTATED, ACCESSIBLE, INACCESSIBLE = 0, 1, 2
#: The kind of a stretch that is only a walker's line over a square, and is not drawn.
ACROSS = "across"
#: Two kinds of spot.
ADDRESS, STREET = "address", "street"


class Street(Struct, frozen=True):
    """A stretch from one junction to the next."""

    #: The numbers of its two junctions, from 0 with no gaps. Both -1: it is only drawn.
    first: int
    last: int
    #: All its points, the junctions too.
    lats: tuple[int, ...]
    lons: tuple[int, ...]
    #: OpenStreetMap's class of highway: "primary", "footway", "steps". Or ACROSS.
    kind: str
    name: str = ""
    wheelchair: int = UNSTATED
    #: Under the ground, so what lies above it is seldom on it.
    tunnel: bool = False
    #: One of a few stretches that only steps or the like join to the rest.
    pocket: bool = False
    #: The edge of a square, which may meet the paths over the square only far away.
    rim: bool = False


class Scenery(Struct, frozen=True):
    """What a map draws beside the streets."""

    #: An area: "water" or "park". A line: "river", "rail", or "coast" with the sea on its right.
    kind: str
    lats: tuple[int, ...]
    lons: tuple[int, ...]
    #: For an area, the number of points in each ring, the outer one first.
    rings: tuple[int, ...] = ()
    name: str = ""


class Spot(Struct, frozen=True):
    """A named place or a street address."""

    name: str
    #: ADDRESS, STREET, or what OpenStreetMap calls it: "hospital", "suburb".
    kind: str
    lat: int
    lon: int


class Streets(Struct, frozen=True):
    stretches: Sequence[Street] = ()
    scenery: Sequence[Scenery] = ()
    spots: Sequence[Spot] = ()
    #: South, west, north and east of each extract, if all of them say.
    boxes: tuple[tuple[int, ...], ...] = ()
