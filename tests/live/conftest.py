import socket
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread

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


class Agency(ThreadingHTTPServer):
    """A source of live data on a free local port. `answer` is given each request's handler."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/trips.pb"
        #: The path and the headers of each request.
        self.asked = []
        self.closing = Event()
        self.sends(b"")

    def sends(self, body, status=200, **headers):
        """A header that is None is left out."""

        def answer(handler):
            handler.send_response(status)
            for name, value in ({"Content_Length": len(body)} | headers).items():
                if value is not None:
                    handler.send_header(name.replace("_", "-"), value)
            handler.end_headers()
            handler.wfile.write(body)

        self.answer = answer


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append((self.path, dict(self.headers)))
        with suppress(ConnectionError):
            self.server.answer(self)

    def log_message(self, *_):
        pass


def _running(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    with Agency() as server:
        Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.closing.set()
        server.shutdown()


agency = pytest.fixture(_running, name="agency")
stranger = pytest.fixture(_running, name="stranger")


@pytest.fixture
def down(monkeypatch):
    """An address whose port is ours, and on which nothing listens."""
    monkeypatch.setenv("no_proxy", "*")
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{held.getsockname()[1]}/trips.pb"
