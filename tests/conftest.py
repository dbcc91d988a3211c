"""Fixtures for all tests: the real data, and databases that are never the user's own."""

import os
import shutil
import tempfile
from contextlib import ExitStack

import pytest
from hypothesis import HealthCheck, settings

from scripts import fetch_data
from tests.support.neo4j_server import NoServerError, any_server

pytest.register_assert_rewrite(
    "tests.support.checker", "tests.support.properties", "tests.support.sketch"
)

settings.register_profile(
    "planner",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("planner")


def pytest_configure(config):
    """Hide the user's database and cache before any test module or fixture can see them."""
    patch = pytest.MonkeyPatch()
    for name in [name for name in os.environ if name == "PLANNER_DB" or name.startswith("NEO4J_")]:
        patch.delenv(name)
    cache = tempfile.mkdtemp(prefix="planner-test-cache-")
    patch.setenv("PLANNER_CACHE", cache)
    config.add_cleanup(patch.undo)
    config.add_cleanup(lambda: shutil.rmtree(cache, ignore_errors=True))


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Keep the Neo4j tests on one worker: a server has one database, and is slow to start."""
    for item in items:
        if "neo4j_server" in item.fixturenames:
            item.add_marker(pytest.mark.neo4j)
        if item.get_closest_marker("neo4j"):
            item.add_marker(pytest.mark.xdist_group("neo4j"))


def unavailable(reason):
    """Skip, except in CI, where everything must run."""
    if os.environ.get("CI"):
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)


@pytest.fixture(scope="session")
def shared():
    """The folder whose data/ holds the real networks."""
    folder = fetch_data.folder()
    for row in fetch_data.sources():
        if not (folder / "data" / row["file"]).is_file():
            unavailable(f"{folder / 'data'} lacks {row['file']}; run `{fetch_data.COMMAND}`")
    return folder


@pytest.fixture(scope="session")
def neo4j_server(tmp_path_factory):
    """A running server, with .uri, .env (its login), .run(cypher) and .clear().

    A test that asks for it indirectly, by `request.getfixturevalue`, needs `pytest.mark.neo4j`.
    """
    with ExitStack() as stack:
        try:
            server = stack.enter_context(any_server(tmp_path_factory.mktemp("neo4j")))
        except NoServerError as error:
            unavailable(f"no Neo4j server: {error}")
        yield server


@pytest.fixture
def neo4j_db(neo4j_server, monkeypatch):
    """The address of an empty Neo4j database, with its login in the environment."""
    neo4j_server.clear()
    for name, value in neo4j_server.env.items():
        monkeypatch.setenv(name, value)
    return neo4j_server.uri


@pytest.fixture
def file_db(tmp_path):
    """The path of a database file that does not exist yet."""
    return str(tmp_path / "network.db")


@pytest.fixture(params=["file", pytest.param("neo4j", marks=pytest.mark.neo4j)])
def db(request):
    """The address of an empty database, on each store in turn."""
    return request.getfixturevalue(f"{request.param}_db")
