from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.loaders.assemble.nearby import nearby
from planner.model.geo import metres, walk_seconds, way_metres
from planner.model.network import Stop, Transfer


def test_known_distances():
    assert metres(0, 0, 90, 0) == pytest.approx(10_007_557, abs=1)
    assert metres(60, 179.5, 60, -179.5) == pytest.approx(55_597, abs=1)
    assert (walk_seconds(1000, 4000), walk_seconds(1000.1, 4000)) == (900, 901)


offsets = st.floats(-0.005, 0.005)


@given(
    st.sampled_from([(0, 0), (52, 13), (-40, 180), (89.995, 0)]),
    st.lists(st.tuples(offsets, offsets), max_size=12),
    st.floats(1, 900),
)
def test_nearby_equals_checking_every_pair(centre, shifts, radius):
    stops = [
        Stop(str(n), "", centre[0] + north, (centre[1] + east + 180) % 360 - 180)
        for n, (north, east) in enumerate(shifts)
    ]
    expected = [
        Transfer(a.id, b.id, walk_seconds(distance, 4000), metres=way_metres(distance))
        for a, b in permutations(stops, 2)
        if (distance := metres(a.lat, a.lon, b.lat, b.lon)) <= radius
    ]
    assert list(nearby([*stops, Stop("nowhere", "")], radius, 4000)) == expected
