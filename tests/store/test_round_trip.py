"""What is written comes back equal, from the database itself."""

import gc
from itertools import accumulate
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from msgspec.structs import fields, replace

from planner.errors import InputError
from planner.model import fares as v2
from planner.model import network as model
from planner.model.columns import Lists, Rows, Texts, offsets
from planner.model.network import MAX_PRICE, MAX_SECONDS, Network, Stop, Transfer
from planner.model.streets import DEGREE, Street, Streets
from planner.store import open_store
from planner.store.file import embedded
from planner.store.graph.decode import decode
from planner.store.graph.encode import encode
from tests.store.networks import COMPLETE, EVERYTHING, city
from tests.store.probes import leftovers, stored, write

AWKWARD = ["", " ", "NULL", "null", "007", "7", "'", '"', "\\", "a\nb", "\0", "[a,b]", "$x", "东😀"]
text = st.sampled_from(AWKWARD) | st.text(max_size=15)
seconds = st.integers(0, MAX_SECONDS)
price = st.integers(0, MAX_PRICE)
flag = st.booleans()
access = st.integers(0, 2)
days = st.sets(st.dates().map(str), max_size=3).map(sorted).map(tuple)
zone = st.sampled_from(["UTC", "Asia/Shanghai"])


def maybe(values):
    return st.none() | values


def some(values, least=0, most=3, **options):
    return st.lists(values, min_size=least, max_size=most, **options).map(tuple)


@st.composite
def timings(draw, count, services):
    times = list(accumulate(draw(some(st.integers(0, 999), 2 * count, 2 * count))))
    times = tuple(time - times[1] for time in times)
    headway = maybe(st.integers(1, 2**31 - 1))
    details = text, text, headway, access, maybe(st.integers(0, 1))
    trips = st.builds(model.Trip, text, st.sampled_from(services), seconds, *details)
    request = st.sampled_from([0, model.PHONE, model.TELL_DRIVER])
    by_stop = (draw(st.just(()) | some(item, count, count)) for item in (text, request, request))
    sequences = some(seconds, most=1) | some(seconds, count, count).map(sorted).map(tuple)
    return model.Timing(times[::2], times[1::2], draw(some(trips, 1)), *by_stop, draw(sequences))


@st.composite
def change_rules(draw, stop, line, trip):
    side = st.tuples(maybe(line), st.none()) | st.tuples(st.none(), trip)
    lines, trips = zip(draw(side), draw(side), strict=True)
    return model.ChangeRule(
        draw(stop), draw(stop), draw(maybe(seconds)), *lines, *trips, draw(flag)
    )


@st.composite
def patterns(draw, stop, line, services):
    stops, loop = draw(some(stop, 2, 5)), draw(flag)
    count = len(stops)
    hops = draw(some(maybe(seconds), count - 1 + loop, count - 1 + loop))
    points = some(st.tuples(*(st.integers(-most * DEGREE, most * DEGREE) for most in (90, 180))))
    bends = tuple(() if hop is None else sum(draw(points), ()) for hop in hops)
    return model.Pattern(
        draw(line),
        stops,
        hops,
        draw(some(maybe(seconds), count, count)),
        draw(some(flag, count, count)),
        loop,
        draw(text),
        draw(flag),
        () if loop else draw(some(timings(count, services))),
        bends if any(bends) else (),
    )


@st.composite
def fares(draw, line):
    rules = st.builds(model.FareRule, maybe(line), maybe(text), maybe(text), some(text))
    stages = tuple(sorted(draw(st.dictionaries(st.integers(1, 99), price, max_size=3)).items()))
    changes = st.just(0) if stages else maybe(st.integers(0, 9))
    fields = text, price, text, some(rules), some(text), changes, maybe(seconds), st.just(stages)
    return draw(st.builds(model.Fare, *fields, flag, flag))


@st.composite
def schemes(draw, id, stop, line):
    def named(kind, *fields, least=0, **options):
        made = draw(some(st.builds(kind, text, *fields), least, **options))
        return made, st.sampled_from([each.id for each in made]) if made else st.nothing()

    once = {"unique_by": lambda each: each.id}
    riders, rider = named(v2.Rider, text, flag, **once)
    media, medium = named(v2.Medium, text, flag, **once)
    areas, area = named(v2.Area, text, some(stop, unique=True), **once)
    groups, group = named(v2.LineGroup, text, some(line, unique=True), least=1, most=1)
    frames, frame = named(v2.Timeframe, st.integers(0, 9), st.integers(10, 86_400), days)
    amount = st.integers(-MAX_PRICE, MAX_PRICE)
    products, product = named(
        v2.Product, text, amount, text, maybe(rider), maybe(medium), flag, least=1, most=5
    )
    fits = map(maybe, (text, group, area, area, frame, frame))
    legs = st.builds(v2.LegRule, product, *fits, seconds, flag)
    limits = maybe(st.integers(1, 9)), maybe(seconds), st.integers(0, 3)
    sides = maybe(text), maybe(text)
    transfers = st.builds(v2.TransferRule, *sides, st.integers(0, 2), maybe(product), *limits)
    joins = st.builds(v2.JoinRule, group, group) | st.builds(v2.JoinRule, group, group, stop, stop)
    rules = (draw(some(rule)) for rule in (legs, transfers, joins))
    parts = riders, media, groups, areas, frames
    lines = draw(some(line, unique=True))
    return v2.FareScheme(id, lines, products, *rules, *parts, draw(flag), draw(maybe(text)))


@st.composite
def networks(draw):
    stops, lines, services = (draw(some(text, 1, 6, unique=True)) for _ in range(3))
    stop, line = st.sampled_from(stops), st.sampled_from(lines)
    degrees = maybe(st.floats(-90, 90))
    walks = st.builds(Transfer, stop, stop, maybe(seconds), flag, maybe(seconds), access, seconds)
    drawn = draw(some(patterns(stop, line, services), 1))
    trips = [trip.id for pattern in drawn for timing in pattern.timings for trip in timing.trips]
    trip = st.sampled_from(trips) if trips else st.nothing()

    def each(ids, kind, *fields):
        return tuple(draw(st.builds(kind, st.just(id), *fields)) for id in ids)

    notes = maybe(zone), maybe(text), maybe(text)
    details = maybe(text), maybe(text), maybe(zone), flag, flag, access
    return Network(
        each(stops, Stop, text, degrees, degrees, maybe(text), maybe(stop), *details),
        each(lines, model.Line, text, text, text, text, maybe(text)),
        drawn,
        draw(some(walks, most=8, unique_by=lambda walk: (walk.origin, walk.destination))),
        draw(some(fares(line))),
        each(services, model.Service, zone, days),
        draw(some(st.builds(model.SeatRule, trip, trip, flag))) if trips else (),
        draw(st.builds(model.Settings, text, seconds, flag, st.integers(1, 9999), *notes)),
        draw(some(change_rules(stop, line, trip), most=6)),
        tuple(draw(schemes(id, stop, line)) for id in draw(some(text, most=2, unique=True))),
    )


@settings(max_examples=60)
@given(networks())
def test_the_tables_hold_any_network(network):
    assert encode(network)[1] == network


@settings(
    max_examples=8,
    phases=[Phase.generate],
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
@given(network=networks())
def test_any_network_comes_back_equal(db, network):
    write(db, network)
    assert stored(db) == network


@settings(max_examples=8, phases=[Phase.generate])
@given(networks())
def test_ladybug_s_copy_holds_any_network(network):
    with TemporaryDirectory() as folder:
        embedded.create(Path(folder, "copy"), network)
        with embedded.connect(Path(folder, "copy")) as connection:
            assert decode(embedded.read(connection)) == network


def test_every_field_comes_back_from_the_database_and_the_cache(db, store):
    assert stored(db) == store.fetch() == store.fetch() == EVERYTHING
    store.write(COMPLETE)
    assert stored(db) == store.fetch() == store.fetch() == COMPLETE
    store.query("RETURN 1", write=True)  # in the file, this goes through LadybugDB's copy
    assert stored(db) == COMPLETE


def test_new_properties_are_left_out_at_their_default(store):
    def properties(pattern):
        return store.query(f"MATCH {pattern} RETURN x")[1][0][0]["properties"]

    assert properties("(x:Stop {id: 'D'})") == {"id": "D", "name": "Depot", "number": 3}
    walk = properties("(:Stop {id: 'B'})-[x:TRANSFER]->()")
    assert walk == {"seconds": 120, "minimum": False, "number": 0}


def test_large_streets_take_a_few_nodes(db, store):
    lats, lons = np.random.default_rng(0).integers(-(10**8), 10**8, (2, 300_000), np.int32)
    start, ends = offsets(np.full(30_000, 10)), np.arange(30_000, dtype=np.int32)
    points = {"lats": Lists(start, lats), "lons": Lists(start, lons)}
    rows = Rows(Street, first=ends, last=ends + 1, kind=Texts.of(["path"] * 30_000), **points)
    network = replace(EVERYTHING, streets=Streets(rows))
    store.write(network)
    _, nodes = store.query("MATCH (s:Streets) RETURN s ORDER BY s.number", write=True)
    assert [node["properties"] for (node,) in nodes] == [
        {"number": at, "name": f"streets, part {at + 1} of 2"} for at in (0, 1)
    ]
    assert stored(db) == network


def test_the_complete_network_uses_every_field():
    """So a new field of the model cannot be left out of the graph unnoticed."""

    def unused(rows):
        for field in fields(rows.struct):
            column = rows.columns[field.name]
            if all(getattr(row, field.name) == field.default for row in rows):
                yield rows.struct, field.name
            if isinstance(inner := column.items if isinstance(column, Lists) else column, Rows):
                yield from unused(inner)

    assert [*unused(Rows.of(Network, [COMPLETE]))] == []


def test_awkward_ids_stay_apart(db):
    stops = tuple(Stop(id, id, zone=id, parent=id) for id in AWKWARD)
    walks = tuple(Transfer(a, b, 1) for a, b in zip(AWKWARD, reversed(AWKWARD), strict=True))
    fare = model.Fare("", 1, "", agencies=tuple(AWKWARD))
    network = Network(stops, (), (), walks, (fare,))
    write(db, network)
    assert stored(db) == network


def test_a_load_replaces_the_last_one_and_reports_progress(db, store):
    network, reports = city(500, 60), []
    store.write(network, lambda *report: reports.append(report))
    assert stored(db) == network
    assert leftovers(db) == []
    done, totals = zip(*(r[1:] for r in reports if r[0].startswith("Writing")), strict=True)
    assert list(done) == sorted(done)
    assert len(set(done)) > 5
    assert set(totals) == {done[-1]}


def test_a_network_that_cannot_be_stored_leaves_the_last_one(db, store):
    for stops, transfers, cause in [
        ((Stop("A", ""), Stop("A", "")), (), "stop 'A' is given 2 times"),
        ((Stop("A", ""),), (Transfer("A", "Z", 1),), "unknown stop 'Z'"),
        ((Stop("A", ""),), (Transfer("A", "A", -1),), "-1 seconds"),
        ((Stop("A", "", lat=float("nan")),), (), "coordinates nan"),
        ((Stop("\udc80", ""),), (), "not valid Unicode"),
    ]:
        with pytest.raises(InputError, match=cause):
            store.write(Network(stops, (), (), transfers))
    short = replace(EVERYTHING.patterns[0], hops=(1,))
    with pytest.raises(InputError, match=r"line 'M1' does not have .* times for each"):
        store.write(replace(EVERYTHING, patterns=(short,)))
    assert stored(db) == EVERYTHING


@pytest.mark.parametrize("collecting", [False, True])
def test_a_fetch_leaves_the_garbage_collector_as_it_was(db, collecting):
    write(db, EVERYTHING)
    try:
        gc.enable() if collecting else gc.disable()
        assert stored(db) == EVERYTHING
        assert gc.isenabled() == collecting
    finally:
        gc.enable()


def test_a_closed_store_opens_again(db):
    store = open_store(db)
    with store:
        store.write(Network((), (), ()))
    with store:
        assert store.fetch() == stored(db) == Network((), (), ())
