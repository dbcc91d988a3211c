"""The journey templates, held to the planner's own search within their stated scope."""

import os
import random
import re

import pytest
from msgspec.structs import replace

import planner
from planner.api import Planner
from planner.cypher.templates import templates
from planner.model import money
from planner.model.fares import FareScheme, LegRule, Product
from planner.model.network import FareRule, Network, Settings
from tests.support.networks import random_network
from tests.support.paper import PAIRS
from tests.support.sketch import fare, line, sketch, zones

BY_TRANSFERS = ("direct", "one_transfer", "two_transfers")
#: Raise it for a longer hunt.
EFFORT = int(os.environ.get("PLANNER_TEST_EFFORT", "1"))


def costs(rows):
    return [(round(row["minutes"] * 60), row["price"]) for row in rows]


def compare(gallery, ask, net, origin, destination):
    """Check the best under each limit on transfers, and give those journeys' transfers."""
    found, seen = [], set()
    for transfers, name in enumerate(n for n in BY_TRANSFERS if n in gallery.names):
        rows = costs(ask(name, origin=origin, destination=destination))
        assert rows == sorted(rows)
        found += [(seconds, transfers, price) for seconds, price in rows[:1]]
        best = net.route(origin, destination, "time", walk=False, max_transfers=transfers)
        expected = [(j.seconds, j.transfers, j.price) for j in best]
        assert sorted(found)[:1] == expected, (origin, destination, name)
        seen.update(j.transfers for j in best)
    return seen


def test_beijing(gallery, shared):
    planner.load(shared / "data/beijing-2007", db=gallery.db)
    net = planner.connect(gallery.db)
    # Two metro lines on one ticket, a loop past its start, and two of the busiest stops.
    pairs = [*PAIRS, ("D01", "D30"), ("D38", "D25"), ("S3919", "S1327")]
    rng, ids = random.Random(1), [stop.id for stop in net.network.stops]
    pairs += [rng.sample(ids, 2) for _ in range(2 * EFFORT)]
    with net, gallery.opened() as ask:
        seen = set().union(*(compare(gallery, ask, net, *pair) for pair in pairs))
        if "two_transfers" in gallery.names:
            busy = {"origin": "S3919", "destination": "S1327"}
            many = ask("two_transfers", **busy, top=200)
            assert (len(many), many[:10]) == (200, ask("two_transfers", **busy))
    assert seen == {n for n, name in enumerate(BY_TRANSFERS) if name in gallery.names}


def side_by_side(networks, first_wait):
    """One network that holds them all, since a load takes far longer than a query."""
    parts = {"stops": [], "lines": [], "patterns": [], "transfers": [], "fares": []}
    for number, network in enumerate(networks):

        def own(id, number=number):
            return id and f"{number}{id}"

        parts["stops"] += [
            replace(s, id=own(s.id), name=own(s.name), parent=own(s.parent)) for s in network.stops
        ]
        parts["lines"] += [replace(x, id=own(x.id), name=own(x.name)) for x in network.lines]
        parts["patterns"] += [
            replace(p, line=own(p.line), stops=tuple(map(own, p.stops))) for p in network.patterns
        ]
        parts["transfers"] += [
            replace(t, origin=own(t.origin), destination=own(t.destination))
            for t in network.transfers
        ]
        parts["fares"] += [
            replace(f, id=own(f.id), rules=tuple(FareRule(own(rule.line)) for rule in f.rules))
            for f in network.fares
        ]
    tables = {name: tuple(items) for name, items in parts.items()}
    return Network(**tables, settings=Settings(first_wait=first_wait))


@pytest.mark.parametrize("first_wait", [False, True])
def test_random_networks(gallery, first_wait):
    rng = random.Random(int(first_wait))
    towns = [random_network(rng, tariff=False) for _ in range(12 * EFFORT)]
    network = side_by_side(towns, first_wait)
    gallery.store.write(network)
    net, seen = Planner(network), set()
    with gallery.opened() as ask:
        for number, town in enumerate(towns):
            ids = [f"{number}{stop.id}" for stop in town.stops if stop.parent is None]
            for pair in [(ids[0], ids[-1]), rng.sample(ids, 2)]:
                seen |= compare(gallery, ask, net, *pair)
            reached = {
                row["id"]: round(row["minutes"] * 60) for row in ask("reachable", stop=ids[0])
            }
            rides = {
                id: net.route(ids[0], id, "time", walk=False, max_transfers=0)
                for id in (f"{number}{stop.id}" for stop in town.stops if stop.id != "S")
                if id != ids[0]
            }
            assert reached == {id: best[0].seconds for id, best in rides.items() if best}
    assert seen == {n for n, name in enumerate(BY_TRANSFERS) if name in gallery.names}


def test_loops_revisits_stages_and_through_tickets(gallery):
    gallery.store.write(
        sketch(
            line("loop", "A 1 B 2 C 4 D 8"),
            line("twice", "P 1 Q 1 R 1 P 1 S"),
            line("M1", "B 5 X"),
            line("M2", "X 5 Y"),
            line("M3", "Y 5 Z"),
            fare("staged", 3, "loop", "twice", stages=[(1, 1), (2, 2)]),
            fare("metro", 4, "M1", "M2", "M3", transfers=None),
        )
    )
    with gallery.opened() as ask:

        def found(name, ends):
            origin, destination = ends.split()
            rows = ask(name, origin=origin, destination=destination)
            return [(row["minutes"], row["price"]) for row in rows]

        assert found("direct", "D A") == [(8, 1)]
        assert found("direct", "D B") == [(9, 2)]
        assert found("direct", "C B") == [(13, 3)]
        assert found("direct", "A A") == []
        assert found("direct", "P S") == [(1, 1), (4, 3)]
        assert found("one_transfer", "D B") == []
        assert found("one_transfer", "D X") == [(19, 6)]
        assert found("one_transfer", "B Y") == [(15, 4)]
        if "two_transfers" in gallery.names:
            assert found("two_transfers", "B Z") == [(25, 4)]
            assert found("two_transfers", "D Y") == [(29, 6)]


CHAIN = line("L1", "A 1 B 1 C"), line("L2", "C 1 D 1 E"), line("L3", "E 1 F 1 G")


def along_the_chain(gallery, column):
    with gallery.opened() as ask:
        return [
            [row[column] for row in ask(name, origin="A", destination=end)]
            for name, end in zip(BY_TRANSFERS, "CEG", strict=True)
            if name in gallery.names
        ]


SINGLE = Product("single", "Single", 500, "USD")


@pytest.mark.parametrize(
    "fares",
    [
        [],
        [fare("one", 2, "L1", "L2", "L3"), fare("two", 1, "L1")],
        [fare("zoned", 2, FareRule("L1", origin="z"), "L2", "L3"), *zones(A="y")],
        [fare("timed", 2, "L1", "L2", "L3", transfers=None, minutes=1)],
        [fare("flat", 2, "L1", "L2", "L3"), FareScheme("v2", (), (SINGLE,), (LegRule("single"),))],
    ],
    ids=["none", "rivals", "zones", "expiry", "products"],
)
def test_fares_beyond_the_scope_give_no_price_rather_than_a_wrong_one(gallery, fares):
    gallery.store.write(sketch(*CHAIN, *fares))
    prices = along_the_chain(gallery, "price")
    assert prices == [[None]] * len(prices)


@pytest.mark.parametrize("currency", ["JPY", "KWD"])
def test_prices_are_in_major_units(gallery, currency):
    gallery.store.write(sketch(*CHAIN, fare("flat", 2, "L1", "L2", "L3", currency=currency)))
    prices = along_the_chain(gallery, "price")
    assert prices == [[2], [4], [6]][: len(prices)]


@pytest.mark.parametrize("name", [*BY_TRANSFERS, "fares", "set_fare", "set_price"])
def test_the_templates_know_each_currency_as_the_planner_does(name):
    cases = re.findall(r"=~ '([^']+)'\s+THEN (\d+)", templates()[name].text)
    for code in [*money._DECIMALS, "CNY", "USD"]:
        unit = next((int(unit) for codes, unit in cases if re.fullmatch(codes, code)), 100)
        assert unit == 10 ** money.decimals(code), code


def test_edits_count(gallery):
    gallery.store.write(sketch(*CHAIN))

    def edit(stop, change):
        text = f"MATCH (here:LineStop {{stop: $stop}})-[hop:RIDE]->(:LineStop) {change}"
        gallery.store.query(text, {"stop": stop}, write=True)

    edit("B", "SET hop.seconds = 600")
    minutes = along_the_chain(gallery, "minutes")
    assert minutes == [[11], [18], [25]][: len(minutes)]
    edit("D", "DELETE hop")
    assert along_the_chain(gallery, "minutes") == [[11], [], []][: len(minutes)]
