"""Walks between stops that lie close together."""

from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np

from planner.errors import InputError
from planner.model.columns import Rows, Texts, Words, batches, ints, join, ranges, take
from planner.model.geo import EARTH_RADIUS, metres, walk_seconds, way_metres
from planner.model.network import Network, Settings, Stop, Transfer

#: Walks grow with the square of the stops in a radius, and would fill the memory long before
#: any limit on the input is reached.
MAX_WALKS = 20_000_000
MAX_RADIUS = 50_000
#: The default in a load with no feed.
LIST_RADIUS = 300
#: A change at one stop of a feed. No walk between its stops that it leaves untimed is shorter.
CHANGE_SECONDS = 120


def radius_of(chosen: float | None, settings: Settings) -> float:
    """By default, as far as the limit on walking reaches."""
    reach = min(settings.max_walk * settings.walk_speed / 3600, MAX_RADIUS)
    return reach if chosen is None else chosen


def open_air(network: Network) -> tuple[list[Stop], dict[str, int | None]]:
    """The stops that a walk by distance may join, and the time of a change at each stop."""
    index = {stop.id: at for at, stop in enumerate(network.stops)}
    own = Rows.of(Transfer, network.transfers)
    staying = np.flatnonzero(own.origin.positions(index) == own.destination.positions(index))
    changes = {walk.origin: walk.seconds for walk in take(own, staying)}
    # A station only names its platforms, unless riders can change at the station itself.
    stations = {stop.parent for stop in network.stops} - changes.keys()
    placed = (s for s in network.stops if None not in (s.lat, s.lon) and not s.indoors)
    return [stop for stop in placed if stop.id not in stations], changes


def nearby(
    stops: Sequence[Stop], radius: float, walk_speed: int, changes: Mapping[str, int | None] = {}
) -> Rows[Transfer]:
    """A walk each way between every two stops at most `radius` metres apart, in the stops' order.

    None is shorter than the change at either end, or else crossing the street would be a quicker
    way to change than staying put. Stops indoors or without coordinates get none.
    """
    placed = [stop for stop in stops if None not in (stop.lat, stop.lon) and not stop.indoors]
    if radius <= 0 or len(placed) < 2:
        return Rows.of(Transfer, ())
    lat = np.array([stop.lat for stop in placed], dtype=np.float64)
    lon = np.array([stop.lon for stop in placed], dtype=np.float64)
    # Cubes in space, unlike cells in degrees, need no special case at the poles or the date line.
    # With sides of 8 m or more, a cube's three numbers fit into one.
    phi, lam = np.radians(lat), np.radians(lon)
    points = np.stack([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)], axis=1)
    cube = np.floor(points * EARTH_RADIUS / (radius + 8)).astype(np.int64) @ [2**42, 2**21, 1]
    order = np.argsort(cube)
    around = cube[:, None] + [x * 2**42 + y * 2**21 for x, y in product((-1, 0, 1), repeat=2)]
    first = np.searchsorted(cube[order], around - 1)
    sizes = np.searchsorted(cube[order], around + 2) - first

    found, total = [], 0
    for part in batches(sizes.sum(axis=1)):
        here = np.repeat(np.arange(part.start, part.stop), sizes[part].sum(axis=1))
        there = order[ranges(first[part].ravel(), sizes[part].ravel())]
        distance = metres(lat[here], lon[here], lat[there], lon[there])
        near = np.flatnonzero((distance <= radius) & (here != there))
        total += len(near)
        if total > MAX_WALKS:
            raise InputError(
                f"More than {MAX_WALKS:,} pairs of stops lie within {radius:.0f} m of each "
                "other. Check the coordinates, or choose a smaller --walk-radius."
            )
        near = near[np.lexsort((there[near], here[near]))]
        lengths = walk_seconds(distance[near], walk_speed), way_metres(distance[near])
        found.append(ints([here[near], there[near], *lengths]))
    origin, destination, seconds, length = np.concatenate(found, axis=1)
    least = ints([changes.get(stop.id) or 0 for stop in placed])
    ids = Words.of(stop.id for stop in placed)
    return Rows(
        Transfer,
        origin=Texts(ids, origin),
        destination=Texts(ids, destination),
        seconds=np.maximum(seconds, np.maximum(least[origin], least[destination])),
        metres=length,
    )


def overlay(*layers: Sequence[Transfer]) -> Rows[Transfer]:
    """One walk for each pair of stops: the last that is given, in the place of the first."""
    walks = join([Rows.of(Transfer, layer) for layer in layers])
    pair = walks.origin.codes.astype(np.int64) << 32 | walks.destination.codes
    first = np.unique(pair, return_index=True)[1]
    last = len(pair) - 1 - np.unique(pair[::-1], return_index=True)[1]
    chosen: Rows[Transfer] = take(walks, last[np.argsort(first)])
    return chosen
