import pytest

from planner.store import open_store
from tests.store.networks import EVERYTHING


@pytest.fixture(autouse=True)
def cache_folder(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("cache")
    monkeypatch.setenv("PLANNER_CACHE", str(folder))
    return folder


@pytest.fixture
def store(db):
    """Each store in turn, holding EVERYTHING."""
    with open_store(db) as store:
        store.write(EVERYTHING)
        yield store
