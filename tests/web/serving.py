"""`planner serve` on a free loopback port, and a small feed to serve."""

import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import httpx

from tests.support.feeds import every, write_feed

COMMAND = [sys.executable, "-m", "planner", "serve"]
MARKUP = "<b>x</b>"
#: In the sample town, on the morning that `write_delay` describes.
AIRPORT = "from=Town+Hall&to=Airport&depart=2025-03-04+08:00"


@dataclass
class Server:
    db: object
    url: str
    client: httpx.Client
    process: subprocess.Popen
    log: Path

    def get(self, path, status=200, **parameters):
        """The JSON of /api/PATH, which must come with that status."""
        response = self.client.get(f"/api/{path}", params=parameters or None)
        assert response.status_code == status, response.text
        return response.json()


@contextmanager
def serving(db, folder, *options):
    log = folder / "serve.log"
    command = [*COMMAND, "--db", db, "--port", "0", "--poll", "0.1", *options]
    with (
        log.open("w") as errors,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=errors, text=True) as process,
    ):
        try:
            greeting = process.stdout.readline()
            assert greeting, log.read_text()
            url = greeting.split()[-1]
            with httpx.Client(base_url=url, timeout=60, trust_env=False) as client:
                yield Server(db, url, client, process, log)
        finally:
            process.kill()


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)


def write_town(folder):
    """Runs in 2024, from 08:00 to 10:00. The two sides of the pier are 20 m apart.

    slow, $1:  Pier --15 min-- <b>x</b> --15 min-- Zoo
    fast, $4:  Pier --------10 min---------------- Zoo
    """
    return write_feed(
        folder,
        runs={
            "slow": every(20, "P1 08:00, X 08:15, Z 08:30", 6),
            "fast": every(20, "P2 08:05, Z 08:15", 6),
        },
        agency="agency_id,agency_name,agency_timezone\ncity,<i>Town</i>,Asia/Shanghai",
        stops=f"""
            stop_id,stop_name,stop_lat,stop_lon
            P1,Pier,50,10
            P2,Pier,50.0002,10
            X,{MARKUP},50.02,10.03
            Z,Zoo,50.04,10
        """,
        routes="""
            route_id,route_short_name,route_type,route_color
            slow,<u>S</u>,3,FFEE00
            fast,F,2,CC0000
        """,
        fare_attributes="fare_id,price,currency_type,transfers\nlow,1,USD,0\nhigh,4,USD,0",
        fare_rules="fare_id,route_id\nlow,slow\nhigh,fast",
    )


def write_delay(path, net):
    """Live data for the sample town: the express of `AIRPORT` is 3 min late, and has an alert."""
    from google.transit import gtfs_realtime_pb2 as realtime

    legs = net.route("Town Hall", "Airport", "time", depart="2025-03-04 08:00")[0].legs
    (ride,) = [leg for leg in legs if leg.line == "express"]
    message = realtime.FeedMessage()
    message.header.gtfs_realtime_version = "2.0"
    message.header.timestamp = int(legs[0].departure.timestamp())
    update = message.entity.add(id="late").trip_update
    update.trip.trip_id, update.trip.start_date = ride.trip, "20250304"
    update.trip.start_time = f"{ride.departure:%H:%M:%S}"
    update.stop_time_update.add(stop_id=ride.origin).departure.delay = 180
    alert = message.entity.add(id="works").alert
    alert.informed_entity.add(route_id="express")
    for language, text in ("en", "Works & delays"), ("zh", "线路施工"):
        alert.header_text.translation.add(text=text, language=language)
    alert.description_text.translation.add(text="Trains run at <30 km/h.")
    path.write_bytes(message.SerializeToString())
    return path


def address(page):
    return dict(parse_qsl(urlsplit(page.url).query))


def picture(page):
    """The map, once it has its sheet and the frame that was asked for is drawn."""
    drawn = "() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"
    page.evaluate(drawn)
    page.wait_for_selector("#map[aria-busy=false]")
    return page.evaluate('document.querySelector("canvas").toDataURL()')
