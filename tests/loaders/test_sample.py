"""What data/README.md says of the sample."""

from pathlib import Path

import pytest

from planner.api import Planner


@pytest.fixture
def sample(loader):
    return Planner(loader.read(Path(__file__).parents[2] / "data"))


def costs(journeys):
    return [(journey.transfers, journey.seconds / 60, journey.price) for journey in journeys]


def test_three_orders_give_three_journeys(sample):
    best = [sample.route("Harbour", "University", o)[0] for o in ("transfers", "time", "price")]
    assert costs(best) == [(0, 25, 3), (1, 18, 4), (0, 42, 1)]
    front = sample.route("Harbour", "University", pareto=True)
    assert sorted(costs(front)) == sorted([*costs(best), (1, 21.5, 3), (1, 41, 2)])


def test_the_staged_fare_rises_after_20_hops(sample):
    assert costs(sample.route("Harbour", "Zoo", "price")) == [(0, 60, 1)]
    assert costs(sample.route("Harbour", "Airport", "price")) == [(0, 63, 2)]
