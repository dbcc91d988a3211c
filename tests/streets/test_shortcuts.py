"""The quick ways to find walks give just what the plain ones do."""

import random
from itertools import product

import numpy as np
import pytest

from planner.model.geo import metres, walk_seconds
from planner.model.streets import INACCESSIBLE, Street, Streets
from planner.streets.ground import Ground
from planner.streets.straight import as_the_crow_flies


@pytest.mark.parametrize("seed", range(40))
def test_shortcuts_keep_every_length(seed):
    """Trees, chains, loops, parallel streets and parts that nothing joins."""
    chance = random.Random(seed)
    places = [(chance.randrange(50_000), chance.randrange(50_000)) for _ in range(40)]
    pairs = [(at, chance.randrange(max(at - 3, 0), at + 1)) for at in range(40)]
    pairs += [tuple(chance.choices(range(40), k=2)) for _ in range(seed % 12)]
    pairs += chance.sample(pairs, 3)
    streets = []
    for a, b in pairs:
        bend = [axis + chance.randrange(1, 3000) for axis in places[a]]
        access = INACCESSIBLE * (chance.random() < 0.1)
        points = zip(places[a], bend, places[b], strict=True)
        streets.append(Street(a, b, *points, "path", wheelchair=access))
    ground = Ground(Streets(streets))
    points = np.random.default_rng(seed).uniform(0, 0.005, (25, 2))
    found = 0
    for wheelchair in (False, True):
        anchors = ground.join(points, wheelchair)
        doors = anchors[: 1 + seed % 7]
        both = ground.doors(doors), ground.quick_doors(doors, wheelchair)
        for at, seconds in product(range(25), (400, 9000)):
            plain, quick = (
                ground.times(anchors[at : at + 1], each, seconds, 3600, wheelchair) for each in both
            )
            assert quick == plain
            found += len(plain)
    assert found


@pytest.mark.parametrize("middle", [(0, 0), (51, -3), (-60, 179.999), (89.995, 20)])
def test_straight_lines_anywhere_on_earth(middle):
    spread = 0.01 / np.cos(np.radians([0, middle[0]]))
    points = middle + np.random.default_rng(0).uniform(-1, 1, (200, 2)) * spread
    points = np.column_stack([points[:, 0].clip(max=90), (points[:, 1] + 180) % 360 - 180])
    crow = as_the_crow_flies(np.vstack([points, [np.nan, np.nan]]))
    for point in points[:20]:
        seconds = walk_seconds(metres(*point, *points.T) * 1.2, 4800)
        expected = [(at, each) for at, each in enumerate(seconds.tolist()) if each <= 600]
        assert crow.walks(*np.radians(point), 600, 1.2, 4800) == expected
