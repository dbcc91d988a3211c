import pytest

import planner
from planner.api import Planner
from tests.support.feeds import load_feed, write_feed

#: Two buses, half an hour apart. Each stands at C for 2 min.
RED = ["A 08:00, B 08:10, C 08:20/08:22, D 08:30", "A 08:30, B 08:40, C 08:50/08:52, D 09:00"]


@pytest.fixture
def town(tmp_path):
    """Makes a planner for a feed, by default that of `RED`."""
    return lambda runs=None, **files: Planner(load_feed(tmp_path, runs or {"red": RED}, **files)[0])


@pytest.fixture
def net(town):
    return town()


@pytest.fixture
def red_feed(tmp_path):
    return write_feed(tmp_path / "feed", {"red": RED})


@pytest.fixture
def red_db(red_feed, file_db):
    planner.load(red_feed, db=file_db)
    return file_db
