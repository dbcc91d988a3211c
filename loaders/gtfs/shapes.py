"""shapes.txt: the way that each pattern takes from a stop to the next.

Points are complex numbers here: metres east and north of a shape's first point.
"""

from collections.abc import Sequence

import numpy as np

from planner.loaders.gtfs.feed import Feed
from planner.loaders.gtfs.schema import ShapeRow
from planner.loaders.gtfs.timetable import Schedule
from planner.model.columns import Array, Lists, ints, offsets, ranges
from planner.model.geo import METRES_A_DEGREE
from planner.model.network import Stop
from planner.model.streets import DEGREE

#: In metres: how far a drawn ride may stray from its shape, and a stop lie from a shape that fits.
_TOLERANCE, _FITS = 1.5, 250
#: A stop further than this from its shape is joined to it at a right angle.
_BESIDE = 25
#: Of two ways to lay the stops along a shape, the shorter wins: a metre of it counts for this much.
_THRIFT = 0.02
#: The most pairs of a stop and a piece of a shape to compare. A shape past it is thinned.
_MOST_PAIRS = 2**22


def read_bends(feed: Feed, timetable: Schedule, stops: Sequence[Stop]) -> Lists:
    """The column `Pattern.bends`."""
    table, wanted = feed.table(ShapeRow), timetable.shapes
    assert wanted is not None
    shape = table.positions("shape_id", {key: at for at, key in enumerate(wanted.words.all)})
    lat, lon = (table.array(f"shape_pt_{axis}", np.float64) for axis in ("lat", "lon"))
    along = table.array("shape_dist_traveled", np.float64)
    shape[(lat == 0) & (lon == 0)] = -1
    order = np.lexsort((table.ranks("shape_pt_sequence"), shape))
    bounds = np.searchsorted(shape[order], np.arange(len(wanted.words) + 1))
    places = np.array([(stop.lon, stop.lat) for stop in stops], np.float64).view(complex).ravel()

    hops = np.zeros(len(wanted), np.int32)
    sizes, points = [hops[:0]], [hops[:0]]
    for pattern, code in enumerate(wanted.codes.tolist()):
        if not (key := wanted.words[code]):
            continue
        rows = order[bounds[code] : bounds[code + 1]]
        if len(rows) < 2:
            kind = "trips whose shape has fewer than two points in shapes.txt, drawn straight"
            feed.notes.add(feed.label("trips.txt"), kind, timetable.shape_lines[pattern], key)
            continue
        own = slice(*timetable.stops.start[pattern : pattern + 2])
        path, calls = lon[rows] + 1j * lat[rows], places[timetable.stops.items.codes[own]]
        counts, bends, whole = _bends(path, along[rows], calls, timetable.along[own])
        if not whole:
            kind = "patterns with stops that their shape does not pass, drawn straight there"
            feed.note(table[int(rows[0])], kind, key)
        if len(bends):
            hops[pattern] = len(counts)
            sizes.append(2 * counts)
            points.append(ints(np.rint(np.stack([bends.imag, bends.real], 1).ravel() * DEGREE)))
    return Lists(offsets(hops), Lists(offsets(np.concatenate(sizes)), np.concatenate(points)))


def _bends(path: Array, marks: Array, stops: Array, along: Array) -> tuple[Array, Array, bool]:
    """In degrees: how many points each hop has, the points, and whether every stop fits."""
    origin, narrow = path[0], max(np.cos(np.radians(path.imag.mean())), 0.01)

    def flat(degrees: Array) -> Array:
        east, north = _wrapped(degrees.real - origin.real) * narrow, degrees.imag - origin.imag
        metres: Array = (east + 1j * north) * METRES_A_DEGREE
        return metres

    path, stops = flat(path), flat(stops)
    at, fits = _by_distance(path, marks, stops, along)
    if not fits.all():
        step = 1 + len(path) * len(stops) // _MOST_PAIRS
        path = np.append(path[:-1:step], path[-1])
        at, fits = _by_nearness(path, stops)
    if not fits.all():
        # Some feeds give both directions one shape.
        back, fit_back = _by_nearness(path[::-1], stops)
        if fit_back.sum() > fits.sum():
            path, at, fits = path[::-1], back, fit_back
    drawn = fits[:-1] & fits[1:] & (2 * fits.sum() > len(fits))
    hop, points = _cut(path, at, abs(_point(path, at) - stops) > _BESIDE)
    points = points[drawn[hop]] / METRES_A_DEGREE
    degrees = _wrapped(points.real / narrow + origin.real) + 1j * (points.imag + origin.imag)
    return np.bincount(hop[drawn[hop]], minlength=len(drawn)), degrees, bool(fits.all())


def _wrapped(longitudes: Array) -> Array:
    return np.asarray((longitudes + 180) % 360 - 180)


def _point(path: Array, at: Array) -> Array:
    """A position on a path is the index of a point, and a fraction of the way to the next."""
    points: Array = np.interp(at, np.arange(len(path)), path)
    return points


def _by_distance(path: Array, marks: Array, stops: Array, along: Array) -> tuple[Array, Array]:
    """Each stop's position by shape_dist_traveled, and whether it is there: units may differ."""
    known = np.flatnonzero(~np.isnan(marks))
    if len(known) < 2 or not ((np.diff(marks[known]) >= 0).all() and (np.diff(along) > 0).all()):
        return np.zeros(len(stops)), np.zeros(len(stops), bool)
    at = np.interp(along, marks[known], known)
    return at, abs(_point(path, at) - stops) <= 2 * _BESIDE


def _by_nearness(path: Array, stops: Array) -> tuple[Array, Array]:
    """The positions, in order, whose distances to the stops add up to least, and which are near.

    Taking each stop's nearest point in turn would go astray where a shape passes a place twice.
    """
    start, piece = path[:-1].astype(np.complex64), np.diff(path).astype(np.complex64)
    length = abs(piece)
    # For each stop and piece, in the piece's own axes.
    offset = np.nan_to_num(stops, nan=1e9).astype(np.complex64)[:, None] - start
    offset *= np.where(length > 0, piece.conj() / length.clip(1e-9), 1)
    ahead = offset.real.clip(0, length)
    away = abs(offset - ahead)
    covered = _THRIFT * (length.cumsum(dtype=np.float64) - length)
    # All misses cost alike, so a misplaced stop drags no other away, and no thrift pays for one.
    total = np.where(away <= _FITS, away, 2 * _FITS + _THRIFT * length.sum())
    total[0] -= covered + _THRIFT * ahead[0]
    total[-1] += covered + _THRIFT * ahead[-1]
    # Two stops may share a piece, at the cost of any step back along it.
    staying = (ahead[:-1] - ahead[1:]).clip(0).astype(np.float64)
    for before, stay, own in zip(total, staying, total[1:], strict=False):
        stay += before
        own[0] += stay[0]
        own[1:] += np.minimum(stay[1:], np.minimum.accumulate(before[:-1]))
    chosen = [last := int(total[-1].argmin())]
    for before, stay in zip(total[-2::-1], staying[::-1], strict=True):
        if last and before[earlier := int(before[:last].argmin())] <= stay[last]:
            last = earlier
        chosen.append(last)
    stop, on = np.arange(len(stops)), np.array(chosen[::-1])
    at = on + ahead[stop, on] / length[on].clip(1e-9)
    return np.maximum.accumulate(at), away[stop, on] <= _FITS


def _cut(path: Array, at: Array, apart: Array) -> tuple[Array, Array]:
    """The points that matter between each position and the next, with the hop of each."""
    import shapely

    first = np.floor(at[:-1]).astype(np.int32)
    sizes = (np.ceil(at[1:]).astype(np.int32) + 1 - first).clip(2)
    hop = np.repeat(np.arange(len(sizes)), sizes)
    points = _point(path, ranges(first, sizes).clip(at[hop], at[hop + 1]))
    lines = shapely.linestrings(points.real, points.imag, indices=hop)
    simple = shapely.simplify(lines, _TOLERANCE, preserve_topology=False)
    kept, hop = shapely.get_coordinates(simple, return_index=True)
    opens, closes = np.diff(hop, prepend=-1) > 0, np.diff(hop, append=len(at)) > 0
    keep = np.where(opens, apart[hop], ~closes | apart[hop + 1])
    return hop[keep], (kept[:, 0] + 1j * kept[:, 1])[keep]
