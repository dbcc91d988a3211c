"""Starting, stopping, new loads and a store that goes away."""

import signal
import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import planner
from tests.support.neo4j_proxy import Proxy
from tests.support.neo4j_server import ROOT
from tests.web.serving import COMMAND, serving, until, write_town

RIDE = "route?from=Pier&to=Zoo&order=time"


def test_a_new_load_is_picked_up_and_no_request_fails(db, tmp_path):
    planner.load(ROOT / "data", db=db)
    done = threading.Event()

    def ask():
        currencies = []
        while not done.wait(0.01):
            currencies.append(server.get(RIDE)["currency"])
        return [*currencies, server.get(RIDE)["currency"]]

    with serving(db, tmp_path) as server, ThreadPoolExecutor() as pool:
        before, seen = server.get("health"), [server.get(RIDE)["currency"]]
        asking = pool.submit(ask)
        try:
            planner.load(write_town(tmp_path / "feed"), db=db)
            until(lambda: server.get("health")["network"] != before["network"])
        finally:
            done.set()
        seen += asking.result()
    assert (seen[0], seen[-1]) == ("CNY", "USD")
    assert seen == sorted(seen)


def test_it_answers_while_the_file_is_gone(tmp_path):
    db, away = tmp_path / "private.db", tmp_path / "away.db"
    planner.load(ROOT / "data", db=db)
    with serving(db, tmp_path) as server:
        answer, health = server.get(RIDE), server.get("health")
        db.rename(away)
        until(lambda: server.get("health")["store"] == "down")
        assert server.get("health")["status"] == "degraded"
        assert server.get(RIDE) == answer
        assert "private" not in str([server.get("health"), server.get("info")])
        away.rename(db)
        until(lambda: server.get("health") == health)
    assert server.log.read_text().count("Serving from memory") == 1


def test_it_answers_while_neo4j_is_down(neo4j_db, neo4j_server, tmp_path):
    planner.load(ROOT / "data", db=neo4j_db)
    login = f"//{neo4j_server.username}:{neo4j_server.password}@"
    with Proxy(neo4j_db) as proxy, serving(proxy.uri.replace("//", login), tmp_path) as server:
        answer = server.get(RIDE)
        proxy.cut()
        until(lambda: server.get("health")["store"] == "down")
        assert server.get(RIDE) == answer
        told = str([server.get("health"), server.get("info")])
    assert "bolt" not in told
    assert "does not answer" in server.log.read_text()
    assert neo4j_server.password not in told + server.log.read_text()


def test_it_can_wait_for_the_first_load_and_stops_quietly(file_db, tmp_path):
    with serving(file_db, tmp_path, "--wait", "--allow-host", "Proxy.test") as server:
        assert server.get("health", 503)["status"] == "waiting"
        assert server.get(RIDE, 503)["error"] == "No network is loaded yet."
        planner.load(ROOT / "data", db=file_db)
        until(lambda: server.client.get("/api/health").json()["status"] == "ok")
        response = server.client.get(f"/api/{RIDE}", headers={"Host": "proxy.test:443"})
        assert response.json()["journeys"]
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(30) == 0
    assert server.url.startswith("http://127.0.0.1:")
    assert "Traceback" not in server.log.read_text()


def refusal(*options):
    done = subprocess.run([*COMMAND, *options], capture_output=True, text=True, timeout=60)
    return done.returncode, done.stderr


def test_a_port_in_use_is_one_sentence(sample):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        told = refusal("--db", sample.db, "--port", str(port))
    assert told == (2, f"Error: Port {port} is in use; choose another with --port.\n")


@pytest.mark.parametrize(
    ("options", "status", "cause"),
    [
        ("--port 0", 3, "No network is loaded"),
        ("--port 70000", 2, "65535"),
        ("--poll 0", 2, "0.05"),
    ],
)
def test_it_refuses_to_start(file_db, options, status, cause):
    ended, told = refusal("--db", file_db, *options.split())
    assert (ended, told.count("\n")) == (status, 1)
    assert cause in told


def test_only_serving_imports_the_web_libraries():
    code = "import sys, planner.cli.serve; print({'fastapi', 'uvicorn'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
