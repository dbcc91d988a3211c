"""What parts two places at any hour: no service, a gap too wide to walk, or a forbidden change."""

import numpy as np

from planner.lookup.places import Place, Places
from planner.lookup.points import Stride
from planner.model.columns import NULL, Array, Rows
from planner.model.geo import METRES_A_DEGREE, metres
from planner.model.network import ChangeRule, Transfer
from planner.search.kernels.codes import DAY

#: Stops further apart than so many metres are not offered as a walk.
_WIDEST = 4000


class Reach:
    """Where rides and walks lead, with no regard to clocks or limits. It errs towards more."""

    def __init__(self, places: Places) -> None:
        network, patterns = places.network, places.patterns
        self._places, self._stop = places, places.calls[0]
        self._start, self._owner = patterns.stops.start, patterns.stops.owners
        self._loop = patterns.loop[self._owner]
        edges = np.diff(self._owner, prepend=-1, append=-1) != 0
        first, last = edges[:-1], edges[1:]
        # A rider may stay seated from the end of one trip to the start of another.
        self._on = np.where(self._loop | ~(first | last), patterns.waits.items != NULL, first)
        self._off = np.where(self._loop | ~(first | last), patterns.alights.items, last)
        rules = Rows.of(ChangeRule, network.change_rules)
        tables = Rows.of(Transfer, network.transfers), rules
        links = np.concatenate(
            [
                [*(t.columns[end].positions(places.index) for end in ("origin", "destination"))]
                for t in tables
            ],
            axis=1,
        )
        allowed = np.concatenate([table.seconds for table in tables]) != NULL
        self._links = links[:, allowed]
        #: Two rows, from and to.
        self.forbidden = links[:, ~allowed]

    def of(self, place: Place, backward: bool = False, stuck: Array | None = None) -> Array:
        """A flag for each stop that a place leads to, or back. No way goes on from a stuck one."""
        own = [stop for stop, _ in place.stops]
        reached = np.zeros(len(self._places.network.stops), bool)
        reached[own] = True
        links = self._links[::-1] if backward else self._links
        on, off = (self._off, self._on) if backward else (self._on, self._off)
        count = 0
        while count < (count := int(reached.sum())):
            free = reached.copy()
            if stuck is not None:
                free[np.setdiff1d(stuck, own)] = False
            links = links[:, ~reached[links[1]]]
            reached[links[1, free[links[0]]]] = True
            boarded = np.concatenate([[0], np.cumsum(free[self._stop] & on)])
            before = boarded[:-1] > boarded[self._start[:-1]][self._owner]
            after = boarded[1:] < boarded[self._start[1:]][self._owner]
            aboard = np.where(self._loop, before | after, after if backward else before)
            reached[self._stop[aboard & off]] = True
        return reached

    def serves(self, stops: Array, boarding: bool) -> bool:
        """Whether a ride starts, or else ends, at one of the flagged stops."""
        return bool(stops[self._stop[self._on if boarding else self._off]].any())


def what_parts(places: Places, origin: Place, destination: Place, max_walk: int) -> str:
    """A sentence or two. Empty: nothing does, so it is a matter of times or options."""
    reach, stops = Reach(places), places.network.stops
    ahead, behind = reach.of(origin), reach.of(destination, backward=True)
    off, on = reach.forbidden[:, ahead[reach.forbidden[0]] & behind[reach.forbidden[1]]]
    if len(off):
        free = reach.of(origin, stuck=off)
        if not any(free[stop] for stop, _ in destination.stops):
            at = free[off].argmax()
            a, b = (places.name(stops[end[at]].id) for end in (off, on))
            return f"The change {f'at {a}' if a == b else f'from {a} to {b}'} is forbidden."
    if (ahead & behind).any():
        return ""
    if gap := _narrowest(places, ahead, behind):
        distance, *ends = gap
        a, b = (places.name(stops[at].id) for at in ends)
        here, there = map(tuple, places.points.points[ends].tolist())
        seconds = places.points.between(here, there, Stride(DAY))
        if seconds is None or (seconds > 3600 and places.points.has_streets):
            return (
                f"The nearest stops across, {a} and {b}, are {distance:,.0f} m apart, but no street"
                " joins them within an hour's walk."
            )
        limit = f" and allow walks of {-(-seconds // 60)} min or more" * (seconds > max_walk)
        return (
            f"The nearest way across is the {distance:,.0f} m from {a} to {b}. For that walk, load"
            f" with --walk-radius {(distance // 100 + 1) * 100:.0f}{limit}."
        )
    if not reach.serves(ahead, boarding=True):
        return f"Nothing leaves {places.name(origin.label)}."
    if not reach.serves(behind, boarding=False):
        return f"Nothing arrives at {places.name(destination.label)}."
    return "No lines join them, at any time."


def _narrowest(places: Places, ahead: Array, behind: Array) -> tuple[float, int, int] | None:
    """The metres between the nearest two stops, one of each kind, and those stops."""
    stops = places.network.stops
    lat, lon = places.points.points.T
    outdoors = ~np.isnan(lat + lon) & ~np.array([stop.indoors for stop in stops])
    there = np.flatnonzero(behind & outdoors)
    there = there[np.argsort(lat[there])]
    sorted_lat, least, best = lat[there], float(_WIDEST), None
    for here in np.flatnonzero(ahead & outdoors):
        band = least / METRES_A_DEGREE
        near = there[slice(*sorted_lat.searchsorted([lat[here] - band, lat[here] + band]))]
        if (
            len(near)
            and (apart := metres(lat[here], lon[here], lat[near], lon[near])).min() < least
        ):
            least, other = float(apart.min()), near[apart.argmin()]
            best = least, int(here), int(other)
    return best
