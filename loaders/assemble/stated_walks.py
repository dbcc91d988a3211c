"""The walks that come last, since they may join any two sources: by distance, link or table."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from planner.loaders.assemble.nearby import nearby, open_air, overlay
from planner.loaders.input.messages import Warn, count, quoted, some
from planner.loaders.input.text import folded
from planner.loaders.lists.draft import Draft, WalkRow
from planner.loaders.lists.settings import ListSettings
from planner.model.columns import Rows, take
from planner.model.network import Network, Stop, Transfer

_Pair = tuple[str, str]


class StatedWalks(NamedTuple):
    """The links and walks of some files, with the settings and the sources that lie beside them."""

    draft: Draft
    figures: ListSettings
    homes: Sequence[str]


def add_walks(
    network: Network,
    ids: Mapping[str, Mapping[str, str]],
    feeds: set[str],
    stated: Sequence[StatedWalks],
    radius: float,
    warn: Warn,
) -> Network:
    """`ids` maps each source's stop ids to the network's. Feeds have made their own walks."""
    source = {stop: name for name, stops in ids.items() for stop in stops.values()}
    own = Rows.of(Transfer, network.transfers)
    near = Rows.of(Transfer, ())
    if len(ids) > 1 or not feeds:
        places, changes = open_air(network)
        near = nearby(places, radius, network.settings.walk_speed, changes)

    walks: dict[_Pair, Transfer] = {}
    find = _Finder(network, ids)
    added: dict[str, Stop] = {}
    for pair, seconds in _links(stated, find, added, warn).items():
        walks[pair] = Transfer(*pair, seconds)
    tables = _tables(stated, find, network.settings.max_walk, warn)
    named = dict.fromkeys((origin for origin, _ in tables), 0)
    rivals = take(near, np.flatnonzero(near.origin.positions(named) == 0))
    straight = {(walk.origin, walk.destination): walk.seconds for walk in rivals}
    for pair, time in tables.items():
        # A time longer than the straight line tells of an obstacle, which chains would ignore too.
        obstacle = pair in straight and (time or 0) > straight[pair]
        walks[pair] = Transfer(*pair, time, obstacle)

    if len(ids) > 1:
        crossing = [(source.get(a), source.get(b)) for a, b in walks]
        homes = {stop: [*ids].index(name) for stop, name in source.items()}
        here, there = near.origin.positions(homes), near.destination.positions(homes)
        joined = {name for a, b in crossing if a != b for name in (a, b)}
        joined |= {[*ids][home] for home in np.unique(here[here != there])}
        if apart := [name for name in ids if name not in joined]:
            warn(
                f"No walk joins {some(apart)} to another source. That takes stops within "
                f"{radius:.0f} m of each other (--walk-radius) or a table of walks."
            )
    stops = network.stops + tuple(added[key] for key in sorted(added))
    if near or walks:
        # A feed knows its own stations better than a straight line does.
        own = overlay(own, near, own, list(walks.values()))
    return replace(network, stops=stops, transfers=own)


class _Finder:
    """Finds the stops that a walk's end means: by id before name, and at home before elsewhere."""

    def __init__(self, network: Network, ids: Mapping[str, Mapping[str, str]]) -> None:
        self._network, self._ids = network, ids
        #: What several sources have, and was found at home.
        self.doubtful: list[str] = []
        self._index: defaultdict[tuple[int, str], dict[str, str]] = defaultdict(dict)
        self._platforms: defaultdict[str | None, list[str]] = defaultdict(list)

    def _prepare(self) -> None:
        stops = {stop.id: stop for stop in self._network.stops}
        for stop in stops.values():
            self._platforms[stop.parent].append(stop.id)
        for walk in self._network.transfers:
            if walk.origin == walk.destination and walk.origin in self._platforms:
                self._platforms[walk.origin].append(walk.origin)
        for name, ids in self._ids.items():
            for old, new in ids.items():
                exact = [(0, text) for text in (old, new, f"{name}:{old}")]
                for key in (*exact, (1, folded(old)), (2, folded(stops[new].name))):
                    self._index[key][new] = name

    def __call__(self, text: str, walk: WalkRow, homes: Sequence[str]) -> list[str]:
        if not self._index:
            self._prepare()
        for key in ((0, text), (1, folded(text)), (2, folded(text))):
            if found := self._index.get(key):
                stops = [stop for stop, name in found.items() if name in homes] or list(found)
                if len({found[stop] for stop in stops}) > 1:
                    raise walk.where.error(
                        f"{quoted(text)} is a stop of several sources. Write one of {some(stops)}"
                    )
                if len(set(found.values())) > 1:
                    self.doubtful.append(f"{quoted(text)} as {some(stops)}")
                return sorted({p for stop in stops for p in self._platforms.get(stop, [stop])})
        return []


def _links(
    stated: Iterable[StatedWalks], find: _Finder, added: dict[str, Stop], warn: Warn
) -> dict[_Pair, int]:
    """A station that no line calls at is added all the same: riders can walk through it."""
    walks: dict[_Pair, int] = {}
    rows = defaultdict(set)
    for draft, figures, homes in stated:
        for link in draft.links:
            rows[link.origin].add(link.where)
            ends = []
            for text in (link.origin, link.destination):
                if not (stops := find(text, link, homes)):
                    stops = [added.setdefault(text, Stop(text, text)).id]
                    walks[text, text] = figures.of("metro").change
                ends.append(stops)
            for a, b in ((a, b) for a in ends[0] for b in ends[1] if a != b):
                walks[a, b] = walks[b, a] = figures.link
    if twice := sorted(station for station, places in rows.items() if len(places) > 1):
        warn(f"Stations whose links are listed more than once, each link kept once: {some(twice)}.")
    if added:
        warn(f"Linked stops that no line calls at, kept for walking: {some(sorted(added))}.")
    return dict(sorted(walks.items()))


def _tables(
    stated: Iterable[StatedWalks], find: _Finder, max_walk: int, warn: Warn
) -> dict[_Pair, int | None]:
    """A row holds both ways, unless it says otherwise or the way back has a row of its own."""
    rows: dict[_Pair, WalkRow] = {}
    unknown, long = [], []
    find.doubtful.clear()
    for draft, _, homes in stated:
        for walk in draft.walks:
            origins, destinations = (find(end, walk, homes) for end in walk[:2])
            if not (origins and destinations):
                unknown.append(
                    f"{quoted(walk.destination if origins else walk.origin)} ({walk.where})"
                )
                continue
            if (walk.seconds or 0) > max_walk and origins != destinations:
                long.append(f"{walk.origin} to {walk.destination}")
            for pair in ((a, b) for a in origins for b in destinations):
                if rows.setdefault(pair, walk).seconds != walk.seconds:
                    raise walk.where.error(
                        f"the walk from {quoted(pair[0])} to {quoted(pair[1])} has another time "
                        f"at {rows[pair].where}"
                    )
    if unknown:
        warn(f"Left out {count(len(unknown), 'walk')} to unknown stops: {some(unknown, 5)}.")
    if find.doubtful:
        warn(f"Walks name stops that several sources have. Read {some(find.doubtful, 5)}.")
    if long:
        warn(f"Walks past {max_walk / 60:g} min, used only with more --max-walk: {some(long, 5)}.")
    back = {(b, a): walk.seconds for (a, b), walk in rows.items() if not walk.one_way}
    return dict(sorted((back | {pair: walk.seconds for pair, walk in rows.items()}).items()))
