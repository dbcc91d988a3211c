"""Ways, cut into stretches at their junctions and barriers."""

import numpy as np

from planner.loaders.osm.access import kind_of, passage
from planner.loaders.osm.elements import Elements
from planner.loaders.osm.extract import Tags, name_of
from planner.loaders.osm.squares import crossings, is_square
from planner.model.columns import Array, Lists, Rows, Texts, ints, join, offsets, ranges, take
from planner.model.streets import ACROSS, INACCESSIBLE, Street

_SHUT = -1
_NUMBERED = ("motorway", "trunk", "primary", "secondary", "tertiary")


def cut_streets(elements: Elements) -> Rows[Street]:
    """Their junctions' numbers have gaps."""
    tags = [*elements.way_tags]
    for area in elements.areas:  # a square is walked along its edge
        for edge in area.ways if kind_of(area.tags) else ():
            if edge >= 0 and not kind_of(tags[edge]):
                tags[edge] = area.tags
    kinds = [kind_of(each) for each in tags]
    rows = np.flatnonzero([kind is not None for kind in kinds])
    across = list(crossings(elements, rows))
    kinds = [*filter(None, kinds), *[ACROSS] * len(across)]
    tags = [*(tags[row] for row in rows.tolist()), *(each for each, _ in across)]
    ends = ints([nodes for _, nodes in across]).ravel()
    ways = join([take(elements.ways, rows), Lists(offsets([2] * len(across)), ends)])
    access = ints([_access(each, "highway") for each in tags])

    # A barrier becomes three points at one place, with a stretch of no length on either side of
    # the middle one. Those two keep out whoever may not pass, and the street leads up to them.
    barrier = np.zeros(len(elements.lat) + 1, np.int32)
    for at, each in elements.node_tags.items():
        if not each.keys().isdisjoint(("barrier", "entrance")) or each.get("highway") == "elevator":
            barrier[at] = _access(each, "barrier")
    barred = np.isin(barrier[ways.items], (_SHUT, INACCESSIBLE)) & (access[ways.owners] != _SHUT)
    copies = np.where(barred, 3, 1)
    node, way, key = (np.repeat(each, copies) for each in (ways.items, ways.owners, ways.items))
    middle = offsets(copies)[:-1][barred] + 1
    beside = np.concatenate([middle - 1, middle + 1])
    key[beside] = len(barrier) + np.arange(len(beside))

    # A step leads from one point to the next.
    steps = (way[:-1] == way[1:]) & (node[:-1] >= 0) & (node[1:] >= 0) & (key[:-1] != key[1:])
    gates = np.concatenate([middle - 1, middle])
    steps[gates] &= barrier[node[gates]] != _SHUT
    before, after = np.append(False, steps), np.append(steps, False)
    walked = (access[way] != _SHUT) & (before | after)
    junction = np.bincount(key[walked], minlength=len(barrier) + len(beside))[key] > 1
    junction[beside] = junction[middle] = True
    junction &= walked
    first = np.flatnonzero(after & (junction | ~before))
    last = np.flatnonzero(before & (junction | ~after))

    points, of = node[ranges(first, last - first + 1)], way[first]
    start, shut = offsets(last - first + 1), access[of] == _SHUT
    wheelchair: Array = np.where(np.isin(first, gates), INACCESSIBLE, np.maximum(access[of], 0))
    return Rows(
        Street,
        first=ints(np.where(shut, -1, key[first])),
        last=ints(np.where(shut, -1, key[last])),
        lats=Lists(start, elements.lat[points]),
        lons=Lists(start, elements.lon[points]),
        kind=take(Texts.of(kinds), of),
        name=take(Texts.of(map(_name, tags)), of),
        wheelchair=ints(wheelchair),
        rim=(np.array([*map(is_square, tags)], bool) & (np.arange(len(tags)) < len(rows)))[of],
        tunnel=np.array([each.get("tunnel") == "yes" for each in tags], bool)[of],
    )


def _name(tags: Tags) -> str:
    """A main road may have only a number. That of a platform or a path would say nothing."""
    if kind_of(tags) == "platform":
        return ""
    return name_of(tags) or name_of(tags, "ref") * tags.get("highway", "").startswith(_NUMBERED)


def _access(tags: Tags, key: str) -> int:
    found = passage(tags, key)
    return _SHUT if found is None else found
