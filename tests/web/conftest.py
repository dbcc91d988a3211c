"""Real servers in processes of their own, and a real browser."""

import shutil

import pytest

import planner
from tests.conftest import unavailable
from tests.support.neo4j_server import ROOT
from tests.web.serving import serving, write_delay, write_town

# Without these Chromium calls its maker's servers.
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def serve_source(source, folder):
    planner.load(source, db=folder / "network.db")
    with serving(folder / "network.db", folder) as server:
        yield server


@pytest.fixture(scope="package")
def sample(tmp_path_factory):
    """A server of the sample network, which has no coordinates and no timetable."""
    yield from serve_source(ROOT / "data", tmp_path_factory.mktemp("sample"))


@pytest.fixture(scope="package")
def town(tmp_path_factory):
    """A server of a small feed, which has both."""
    folder = tmp_path_factory.mktemp("town")
    yield from serve_source(write_town(folder / "feed"), folder)


@pytest.fixture(scope="package")
def wrenford(tmp_path_factory):
    """A server of the sample town, with its fare products, its streets and some live data."""
    folder = tmp_path_factory.mktemp("wrenford")
    db, examples = folder / "network.db", ROOT / "examples"
    planner.load(examples / "wrenford", examples / "wrenford.osm", db=db)
    with planner.connect(db) as net:
        delay = write_delay(folder / "live.pb", net)
    with serving(db, folder, "--realtime", delay) as server:
        yield server


@pytest.fixture(scope="package")
def browser():
    from playwright.sync_api import expect, sync_playwright

    path = next(
        filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
    )
    if path is None:
        unavailable("there is no chromium on PATH")
    expect.set_options(timeout=20_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def visit(browser):
    """Open a server's page. A script error, a breach of the policy or a call elsewhere fails."""
    faults, contexts = [], []

    def open_page(server, query="", width=1280, also=(), **settings):
        viewport = {"width": width, "height": 800}
        contexts.append(browser.new_context(viewport=viewport, **{"locale": "en"} | settings))
        page = contexts[-1].new_page()
        page.on("pageerror", faults.append)
        page.on("request", lambda r: r.url.startswith((server.url, *also)) or faults.append(r.url))
        # The browser logs each refusal by the API too.
        page.on("console", lambda m: "Failed to load" in m.text or faults.append(m.text))
        page.goto(f"{server.url}?{query}")
        page.wait_for_selector("#results[aria-busy=false]")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []
