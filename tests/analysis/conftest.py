import pandas as pd
import pytest

import planner
from planner.loaders import LoadOptions, read


@pytest.fixture(scope="session")
def porto_alegre(shared):
    sources = [
        shared / "data" / n for n in ("gtfs/porto-alegre.zip", "streets/porto-alegre.osm.pbf")
    ]
    return planner.Planner(read(sources, LoadOptions(), lambda _: None))


@pytest.fixture(scope="session")
def grid_file(shared):
    return shared / "data/streets/porto-alegre-grid.csv"


@pytest.fixture
def grid(grid_file):
    """With each cell's `point`, as `route` takes it."""
    cells = pd.read_csv(grid_file, dtype={"lat": str, "lon": str})
    return cells.assign(point=cells.lat + "," + cells.lon)
