"""Walking times beside SciPy's Dijkstra, on graphs that are built here and share no code."""

import random
from itertools import pairwise, permutations, product
from math import dist

import numpy as np
import osmium
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from planner.api import Planner
from planner.loaders import LoadOptions, read
from planner.model.streets import INACCESSIBLE
from planner.query.options import make_query
from tests.support.towns import Town, at, degrees

#: Tags, and who may pass: 2 everyone, 1 only walkers, 0 nobody.
WAYS = [
    *[({"highway": "residential"}, 2)] * 4,
    ({"highway": "steps"}, 1),
    ({"highway": "path", "wheelchair": "no"}, 1),
    ({"highway": "motorway"}, 0),
    ({"highway": "service", "access": "private"}, 0),
    ({"highway": "service", "access": "private", "foot": "yes"}, 2),
]


def shortest(edges, sources):
    ids = {key: n for n, key in enumerate(dict.fromkeys(key for pair in edges for key in pair))}
    a, b = np.array([[ids[key] for key in pair] for pair in edges]).T
    graph = coo_array(([max(n, 1e-9) for n in edges.values()], (a, b)), shape=(len(ids),) * 2)
    rows = [ids[key] for key in sources]
    return dijkstra(graph.tocsr(), directed=False, indices=rows)[:, rows]


def distances(segments, points):
    """Each point is joined to its nearest segment, which is cut there."""
    cuts, edges = {segment: [(0, segment[0]), (1, segment[1])] for segment in segments}, {}
    for name, point in points.items():
        feet = []
        for segment in segments:
            a, b = np.array(segment)
            share = np.clip((point - a) @ (b - a) / ((b - a) @ (b - a)), 0, 1)
            feet.append((dist(point, a + share * (b - a)), share, segment))
        off, share, segment = min(feet)
        edges[name, (name,)] = off
        cuts[segment].append((share, (name,)))
    for segment, stations in cuts.items():
        for (s, a), (t, b) in pairwise(sorted(stations, key=lambda station: station[0])):
            edges[a, b] = (t - s) * dist(*segment)
    found = shortest(edges, points)
    return {(a, b): found[i, j] for (i, a), (j, b) in permutations(enumerate(points), 2)}


def random_town(chance):
    """A bent grid. Its rows and first column are open, so that nothing is cut off."""

    def near(x, y):
        return x + chance.uniform(-35, 35), y + chance.uniform(-35, 35)

    grid = {(x, y): near(200 * x, 200 * y) for x, y in product(range(5), repeat=2)}
    town, segments = Town(), []
    for y in range(5):
        row = [grid[x, y] for x in range(5)]
        town.way(*row)
        segments += [(pair, 2) for pair in pairwise(row)]
    for x, y in product(range(5), range(4)):
        tags, who = chance.choice(WAYS) if x else WAYS[0]
        points = grid[x, y], near(200 * x, 200 * y + 100), grid[x, y + 1]
        town.way(*points[:: chance.choice((1, -1))], **tags)
        segments += [(pair, who) for pair in pairwise(points)]
    return town, segments


@pytest.mark.parametrize("seed", range(6))
def test_random_towns(seed, tmp_path):
    chance = random.Random(seed)
    town, segments = random_town(chance)
    places = {name: (chance.uniform(0, 800), chance.uniform(0, 800)) for name in "ABCDEFGpqrs"}
    stops = {name: point for name, point in places.items() if name.isupper()}
    net = town.plan(tmp_path, **stops)
    walker, chair = (distances([s for s, who in segments if who > n], places) for n in (0, 1))

    links = {(t.origin, t.destination): t for t in net.network.transfers}
    for pair in permutations(stops, 2):
        if pair not in links:
            assert walker[pair] > 799
            continue
        link = links[pair]
        assert link.metres == pytest.approx(walker[pair], abs=1.2)
        assert link.seconds == pytest.approx(max(120, walker[pair] * 0.75), abs=1.2)
        longest = max(120, walker[pair] * 0.75, chair[pair] * 0.75)
        assert link.seconds + link.detour == pytest.approx(longest, abs=1.2)
        assert link.wheelchair != INACCESSIBLE

    for (wheelchair, expected), speed in product([(False, walker), (True, chair)], (None, 3, 7)):
        options = {"wheelchair": wheelchair, "walk_speed": speed, "max_walk": 9}
        for a, b in permutations(places, 2):
            if a.islower() or b.islower():
                ends = (end if end in stops else at(*places[end]) for end in (a, b))
                found = net.route(*ends, "time", depart="2024-03-04 08:00", max_time=60, **options)
                seconds = expected[a, b] * 3.6 / (speed or 4.8)
                assert bool(found) == (seconds < 540) or abs(seconds - 540) < 1
                for journey in found:
                    (leg,) = journey.legs
                    assert leg.seconds == pytest.approx(seconds, abs=1.4)
                    assert leg.metres == pytest.approx(expected[a, b], abs=1.2)
                    drawn = np.diff(leg.path, axis=0) * [111_195, 71_475]
                    assert np.hypot(*drawn.T).sum() == pytest.approx(leg.metres, abs=1.5)
                    assert leg.path[0] == degrees(*places[a])

        query = make_query(net.network, net.places, options)
        ends = [net.router.find(at(*places[name]), query) for name in "pqrs"]
        many = net.router.direct_walks(query, ends)
        for start in ends:
            singly = [net.router.direct_walk(query, start, end) for end in ends]
            assert [n if n <= 540 else None for n in many([start])[0]] == singly


def test_newport(shared):
    """The rules here are cruder than the loader's, so a few walks differ."""
    extract = shared / "data/streets/newport.osm.pbf"
    edges, where = {}, {}
    ways = osmium.FileProcessor(extract).with_locations()
    for way in ways.with_filter(osmium.filter.KeyFilter("highway")):
        tags = way.tags
        shut = tags["highway"].startswith(("motorway", "construction", "proposed"))
        shut |= (tags.get("foot") or tags.get("access")) in ("no", "private")
        if way.is_way() and not shut:
            for a, b in pairwise([(node.ref, node.location) for node in way.nodes]):
                edges[min(a[0], b[0]), max(a[0], b[0])] = osmium.geom.haversine_distance(a[1], b[1])
                if tags["highway"] == "residential":
                    where[a[0]] = a[1].lat, a[1].lon
    middle = [node for node, point in where.items() if dist(point, (51.582, -2.99)) < 0.011]
    nodes = random.Random(0).sample(middle, 30)
    expected = shortest(edges, nodes)

    sources = [shared / "data/gtfs/newport.zip", extract]
    net = Planner(read(sources, LoadOptions(), lambda warning: None))
    query = make_query(net.network, net.places, {"max_walk": 90})
    ends = [net.router.find("{},{}".format(*where[node]), query) for node in nodes]
    walks = net.router.direct_walks(query, ends)
    errors = np.abs(walks(ends) - expected * 0.75)
    assert np.median(errors) < 1.5
    assert np.mean(errors <= 2 + 0.02 * expected) > 0.9
