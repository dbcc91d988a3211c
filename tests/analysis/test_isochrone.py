import json
from datetime import datetime
from itertools import pairwise
from math import inf
from random import Random

import pytest
import shapely
from msgspec.structs import replace

import planner
from planner.model.network import Stop
from tests.analysis.cases import KINDS, TUESDAY, is_timed
from tests.analysis.loops import best
from tests.support.networks_property import SCALE
from tests.support.sketch import line, sketch
from tests.support.towns import at, degrees, river_town

METRE = 1 / 111_195


def areas(found):
    """By minutes, from the GeoJSON, which must be valid, wound by the right hand, and nested."""
    features = json.loads(json.dumps(found.to_dict(), allow_nan=False))["features"]
    shapes = {f["properties"]["minutes"]: shapely.geometry.shape(f["geometry"]) for f in features}
    for shape in shapes.values():
        assert shape.is_valid and shape.geom_type == "MultiPolygon"
        assert all(
            p.exterior.is_ccw and not any(r.is_ccw for r in p.interiors) for p in shape.geoms
        )
    for larger, smaller in pairwise(shapes.values()):
        assert larger.buffer(METRE).covers(smaller) or smaller.is_empty
    return shapes


def away(area, lat, lon):
    """At least so many metres, away from the poles."""
    return inf if area.is_empty else area.distance(shapely.Point(lon, lat)) / METRE


@pytest.mark.parametrize("kind", KINDS)
def test_an_area_holds_the_points_that_routes_reach(kind):
    inside = outside = 0
    for seed in range(10 * SCALE):
        rng = Random(seed)
        case = KINDS[kind](rng, limits=False)
        # Far enough apart that no walk joins the areas of two stops.
        stops = [replace(s, lon=s.lon and 8 + i / 40) for i, s in enumerate(case.network.stops)]
        net = planner.Planner(replace(case.network, stops=tuple(stops), transfers=tuple(
            link for link in case.network.transfers if link.origin == link.destination
        )))  # fmt: skip
        options = case.options | {"max_walk": 5}
        if case.network.currencies and seed % 2:
            options["max_price"] = rng.choice((1, 2, 3))
        limits = (30, 60, 120) if is_timed(case) else (4, 9, 16)
        drawn = areas(net.isochrone(case.origin, limits, **options))
        for stop in rng.choices([stop for stop in stops if stop.lat], k=20):
            lat, lon = (
                stop.lat + rng.uniform(-400, 400) * METRE,
                stop.lon + rng.uniform(-1, 1) / 300,
            )
            ends = (case.origin, f"{lat},{lon}")[:: -1 if "arrive" in options else 1]
            seconds = best(net, *ends, **options)[0]
            for minutes, area in drawn.items():
                if seconds <= 60 * minutes:
                    inside += 1
                    assert away(area, lat, lon) < 3, seed
                elif area.buffer(-35 * METRE).contains(shapely.Point(lon, lat)):
                    pytest.fail(f"Seed {seed}: {ends} takes {seconds} s, over {minutes} min.")
                else:
                    outside += 1
    assert min(inside, outside) >= 60 * SCALE


def test_the_grid_of_porto_alegre(porto_alegre, grid):
    origin, options = (
        "-30.027565,-51.227811",
        {"depart": datetime.fromisoformat(f"{TUESDAY} 08:00")},
    )
    drawn, cells = areas(porto_alegre.isochrone(origin, [20, 35], **options)), grid[::6]
    seconds = [best(porto_alegre, origin, point, **options)[0] for point in cells.point]
    for minutes, area in drawn.items():
        gaps = [away(area, float(cell.lat), float(cell.lon)) for cell in cells.itertuples()]
        reached = [gap for gap, took in zip(gaps, seconds, strict=True) if took <= 60 * minutes]
        within = [took for gap, took in zip(gaps, seconds, strict=True) if not gap]
        # A cell's centre may lie far from a street, and an area takes in the blocks between them.
        assert len(reached) > 10 and max(reached) < 200
        assert sum(gap == 0 for gap in reached) > 0.85 * len(reached)
        assert sum(took <= 60 * (minutes + 2) for took in within) > 0.95 * len(within)


def test_an_area_follows_the_streets(tmp_path):
    town = river_town().way((0, 100), (0, 400)).way((-300, 400), (0, 400))
    net = town.plan(tmp_path, A=(0, 0), B=(600, 100))
    (area,) = areas(net.isochrone(at(0, 0), 6)).values()
    for point, reached in {(400, 0): True, (100, 100): True, (0, 350): False}.items():
        assert (best(net, at(0, 0), at(*point))[0] <= 360) == reached
        assert (away(area, *degrees(*point)) == 0) == reached


def test_an_area_is_cut_at_the_date_line():
    stops = Stop("A", "A", -16.8, 179.999), Stop("B", "B", -16.8, -179.9)
    found = planner.Planner(sketch(*stops, line("L", "A 5 B"))).isochrone("A", 10)
    (area,) = areas(found).values()
    assert (len(area.geoms), area.bounds[0], area.bounds[2]) == (3, -180, 180)
    assert found.to_pandas().km2.item() < 3


def test_it_drops_into_pandas():
    net = planner.Planner(sketch(Stop("A", "A", 50, 8), line("L", "A 5 B")))
    found = net.isochrone("A", [2.5, 5], walk_speed=6)
    frame = found.to_pandas()
    assert list(frame.minutes) == [5, 2.5] and frame.geometry[0].covers(frame.geometry[1])
    assert frame.km2[0] == pytest.approx(4 * frame.km2[1], rel=0.02)
    assert found.notes == ("Of the stops in reach, those with no coordinates are left out: 1.",)


@pytest.mark.parametrize("minutes", [[], 0, -5, 1441, "15", range(1, 14), float("nan")])
def test_bad_minutes(minutes):
    with pytest.raises(planner.InputError) as caught:
        planner.Planner(sketch(Stop("A", "A", 50, 8), line("L", "A 5 B"))).isochrone("A", minutes)
    assert caught.value.parameter == "minutes"


def test_a_network_with_no_coordinates():
    with pytest.raises(planner.InputError, match="no coordinates"):
        planner.Planner(sketch(line("L", "A 5 B"))).isochrone("A")
