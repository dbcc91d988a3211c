"""Messages that agencies sent. `python -m benchmarks live-check` holds them to pynigiri."""

from contextlib import suppress
from datetime import datetime
from functools import cache
from random import Random

import pytest
from google.transit.gtfs_realtime_pb2 import FeedMessage

from planner import InputError
from planner.api import Planner
from planner.loaders import LoadOptions, read


@pytest.fixture(scope="module")
def recorded(shared):
    """Gives a planner for the feed of a recording, and the recording."""
    folder = shared / "data/realtime"
    network = cache(lambda feed: read([folder / f"{feed}.zip"], LoadOptions(), lambda _: None))
    return lambda feed, name: (Planner(network(feed)), (folder / f"{feed}-{name}.pb").read_bytes())


@pytest.mark.parametrize(
    ("feed", "name", "applied", "updates"),
    [
        ("wmata", "1315", 145, 152),
        ("wmata", "1631", 174, 174),
        ("bart", "trips", 72, 91),
        ("caltrain", "trips", 19, 19),
    ],
)
def test_what_applies_and_what_does_not_add_up(recorded, feed, name, applied, updates):
    net, data = recorded(feed, name)
    report = net.update(data)
    assert (report["applied"], report["updates"]) == (applied, updates)
    assert sum(report["unmatched"].values()) == updates - applied


def test_each_train_leaves_when_the_recording_says(recorded):
    net, data = recorded("caltrain", "trips")
    net.update(data)
    stated = [
        (entity.trip_update.trip.trip_id, call.stop_id, call.departure.time)
        for entity in FeedMessage.FromString(data).entity
        for call in entity.trip_update.stop_time_update[:-1]
        if call.departure.time
    ]
    assert len(stated) > 150
    for trip, stop, time in stated:
        when = datetime.fromtimestamp(time).astimezone()
        first = next(x for x in net.departures(stop, when, 3) if x["trip"] == trip)
        assert datetime.fromisoformat(first["departure"]) == when


def test_an_alert_on_the_agency_is_on_its_rides(recorded):
    net, data = recorded("bart", "alerts")
    net.update(data)
    ride = net.route("CONC", "SFIA", "time", depart="2019-08-07 10:46")[0].legs[-1]
    assert "Montgomery station is currently closed" in str(ride.alerts)


def test_a_damaged_message_is_refused_or_applied_and_never_breaks_a_query(recorded):
    (net, data), rng, applied = recorded("caltrain", "trips"), Random(0), 0
    for _ in range(150):
        damaged = bytearray(data)
        for _ in range(rng.randint(1, 6)):
            damaged[rng.randrange(len(data))] ^= 1 << rng.randrange(8)
        with suppress(InputError):
            applied += net.update(bytes(damaged))["applied"] > 0
        assert net.route("Palo Alto", "San Francisco", "time", depart="2023-11-07 17:05")
    assert 30 < applied < 150
