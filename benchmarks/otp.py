"""OpenTripPlanner, built and served on this machine, and set to walk as the planner does."""

import json
import os
import shutil
import socket
import subprocess
import time
from datetime import date, datetime, timedelta
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from benchmarks.bench import Bench
from benchmarks.commands import Usage, usage
from benchmarks.measure import BenchmarkError

VERSION = "2.8.1"
_PLAN = """query($a: InputCoordinates, $b: InputCoordinates, $date: String, $time: String,
  $modes: [TransportMode], $count: Int, $window: Long, $all: Boolean) {
  plan(from: $a, to: $b, date: $date, time: $time, transportModes: $modes, searchWindow: $window,
       numItineraries: $count, debugItineraryFilter: $all) {
    itineraries { start end legs { mode duration distance from { name } to { name } } } } }"""


def _jar() -> Path:
    """From Maven, once."""
    jar = user_cache_path("planner-benchmarks") / f"otp-shaded-{VERSION}.jar"
    if not jar.exists():
        artifact = f"-Dartifact=org.opentripplanner:otp-shaded:{VERSION}"
        command = ["mvn", "-q", "dependency:copy", artifact, f"-DoutputDirectory={jar.parent}"]
        if not shutil.which("mvn") or subprocess.run(command, capture_output=True).returncode:
            raise BenchmarkError(f"`{' '.join(command)}` must work, to fetch OpenTripPlanner.")
    return jar


def _java() -> str:
    """It needs Java 21 or later, which may not be the default one."""
    homes = [os.environ.get("JAVA_HOME", ""), *map(str, Path("/usr/lib/jvm").glob("*"))]
    for java in filter(
        None, [*(shutil.which(f"{h}/bin/java") for h in homes), shutil.which("java")]
    ):
        words = subprocess.run([java, "--version"], capture_output=True, text=True).stdout.split()
        if words[1:] and int(words[1].split(".")[0]) >= 21:
            return java
    raise BenchmarkError("OpenTripPlanner needs Java 21 or later. Set JAVA_HOME.")


class OpenTripPlanner:
    def __init__(self, bench: Bench, feed: Path, extract: Path, day: date, max_walk: int) -> None:
        """Builds its graph, which `built` measures."""
        self._bench, self._folder = bench, bench.scratch / "otp"
        self._folder.mkdir()
        shutil.copyfile(feed, self._folder / "gtfs.zip")
        shutil.copyfile(extract, self._folder / "streets.osm.pbf")
        limit = f"{max_walk}s"
        build = {
            "transitServiceStart": str(day - timedelta(1)),
            "transitServiceEnd": str(day + timedelta(2)),
            "maxTransferDuration": limit,
        }
        # Time alone counts, with nothing added for steps, turns, signals or changing.
        walk = {"speed": 4 / 3, "reluctance": 1, "safetyFactor": 0, "boardCost": 0}
        routing = {
            "walk": walk | {"stairsReluctance": 1, "stairsTimeFactor": 1},
            "turnReluctance": 0,
            "intersectionTraversalModel": "constant",
            "transferSlack": "0s",
            "accessEgress": {"maxDuration": limit},
            "maxDirectStreetDuration": limit,
        }
        (self._folder / "build-config.json").write_text(json.dumps(build))
        (self._folder / "router-config.json").write_text(json.dumps({"routingDefaults": routing}))
        self._command = [_java(), "-Xmx2G", "-jar", str(_jar())]
        self.built: Usage = usage(bench, [*self._command, "--build", "--save", self._folder])

    def serve(self) -> None:
        """Until the run ends."""
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        address = "--bindAddress", "127.0.0.1", "--port", str(port)
        log = self._bench.stack.enter_context((self._folder / "log").open("w"))
        server = subprocess.Popen(
            [*self._command, "--load", *address, self._folder], stdout=log, stderr=log
        )
        self._bench.stack.callback(server.wait)
        self._bench.stack.callback(server.kill)
        deadline = time.monotonic() + 300
        while "server running" not in (said := Path(log.name).read_text()):
            if server.poll() is not None or time.monotonic() > deadline:
                raise BenchmarkError(f"OpenTripPlanner did not start: {said[-500:]}")
            time.sleep(0.5)
        self._connection = HTTPConnection("127.0.0.1", port, timeout=60)
        self._bench.stack.callback(self._connection.close)

    def plan(
        self, a: str, b: str, when: datetime, modes: tuple[str, ...], window: int, count: int = 50
    ) -> list[dict[str, Any]]:
        """The itineraries between two "lat,lon", that leave within so many seconds of a moment."""
        start, end = (
            dict(zip(("lat", "lon"), map(float, p.split(",")), strict=True)) for p in (a, b)
        )
        values = {
            "a": start,
            "b": end,
            "date": f"{when:%F}",
            "time": f"{when:%T}",
            "count": count,
            "window": window,
            "all": count > 1,  # else it drops some that arrive sooner, as too like others or dear
        }
        body = {"query": _PLAN, "variables": values | {"modes": [{"mode": m} for m in modes]}}
        headers = {"Content-Type": "application/json"}
        self._connection.request("POST", "/otp/gtfs/v1", json.dumps(body).encode(), headers)
        answer = json.load(self._connection.getresponse())
        if "errors" in answer:
            raise BenchmarkError(f"OpenTripPlanner refused a query: {answer['errors']}")
        last = when + timedelta(seconds=window)
        found = answer["data"]["plan"]["itineraries"]
        return [each for each in found if datetime.fromisoformat(each["start"]) <= last]
