"""`planner fares`, and what `line` and `info` say of products."""

import json

import pytest

import planner
from planner.api import Planner
from planner.model.fares import LegRule, Medium, Rider
from tests.support.sketch import fare, line, sketch
from tests.support.sketch_products import leg, network, price, products, transfer

LINES = line("L1", "A 5 B"), line("L2", "B 5 C"), line("L3", "C 5 D")
TOWN = (
    *(Rider("adult", "Adult", default=True), Rider("2", "Child")),
    *(Medium("cash", "Cash"), Medium("card", "Town card"), Medium("aid", "Aid card", True)),
    *(price("single", 2, rider="adult", medium=medium) for medium in ("cash", "card")),
    *(price("single", 1, rider="2", medium=medium) for medium in ("cash", "card", "aid")),
    *(network("town", "L1 L2"), LegRule("single", "g", "town")),
    *(price("staff", 0, medium="card", prepaid=True), LegRule("staff", network="town")),
    *(transfer("g g", 1, -0.5), price("mug", 9)),
)


@pytest.fixture
def on(cli, monkeypatch):
    def run(parts, *args):
        net = Planner(sketch(*LINES, *parts))
        monkeypatch.setattr(planner, "connect", lambda _: net)
        return cli(*args)

    return run


def test_the_choices_and_each_different_price(on):
    assert on([products(*TOWN), fare("far", 4, "L3")], "fares").out.splitlines() == [
        "Riders (--rider)",
        "  adult  Adult  the default",
        "  2      Child",
        "",
        "Means of payment (--media)",
        "  cash  Cash",
        "  card  Town card",
        "  aid   Aid card   only if asked for",
        "",
        "Products",
        "  single  Single    $2.00  adult, not by aid",
        "                    $1.00  Child",
        "  staff   Staff   prepaid  by card",
        "",
        "Products for transfers",
        "  change -0.5  Change -0.5  -$0.50",
        "",
        "Tickets for lines that no product prices",
        "  far  $4.00  on L3",
        "",
        "Fares that price no ride, so that holding one changes nothing",
        "  mug  Mug  $9.00",
        "",
        "With --pass ID, a fare that you hold already costs nothing.",
    ]


def test_json_has_every_price(on):
    found = json.loads(on([products(*TOWN, caveat="Odd."), fare("far", 4)], "fares", "--json").out)
    assert found["riders"][0] == {"id": "adult", "name": "Adult", "default": True}
    assert found["media"][2] == {"id": "aid", "name": "Aid card", "concession": True}
    assert [(p["id"], p["kind"], p["lines"], len(p["prices"])) for p in found["products"]] == [
        ("single", "ride", ["L1", "L2"], 5),
        ("staff", "ride", ["L1", "L2"], 1),
        ("change -0.5", "transfer", [], 1),
        ("mug", "unused", [], 1),
        ("far", "ticket", ["L3"], 1),
    ]
    row = {"price": 2, "currency": "USD", "rider": "adult", "medium": "cash", "prepaid": False}
    assert (found["products"][0]["prices"][0], found["notes"]) == (row, ["Odd."])


def test_a_ticket_whose_lines_all_have_products_is_not_offered(on):
    rows = on([products(*TOWN), fare("old", 4, "L1")], "fares").out.splitlines()
    at = rows.index("Fares that price no ride, so that holding one changes nothing")
    assert rows[at + 1].split() == ["old", "$4.00"]
    for name, tickets in (("L1", 0), ("L3", 1)):
        shown = on([products(*TOWN), fare("any", 4)], "line", name, "--json").out
        assert len(json.loads(shown)["fares"]) == tickets


def test_a_long_list_is_summed_up_unless_asked_for_or_searched(on):
    many = [fare(f"zone {n}", n) for n in range(1, 31)]
    assert "30 fares from $1.00 to $30.00, such as zone 1." in on(many, "fares").out
    listed = on(many, "fares", "--all").out.splitlines()[1:31]
    assert [row.split()[1] for row in listed] == [str(n) for n in range(1, 31)]
    assert on(many, "fares", "ZONE", "17").out.startswith("Tickets\n  zone 17  $17.00\n\n")


def test_nothing_to_list(on):
    assert on([], "fares") == (1, "", "The network has no fares.\n")
    assert on([fare("flat", 1)], "fares", "day") == (1, "", 'No fare is like "day".\n')


def test_two_feeds_are_told_apart(on):
    feeds = [products(leg("single", n), id=f"feed{n}", lines=f"L{n}") for n in (1, 2)]
    rows = [row.split() for row in on(feeds, "fares").out.splitlines()[1:3]]
    assert rows == [["single", "Single", f"${n}.00", f"feed{n}"] for n in (1, 2)]


def test_names_cannot_steer_the_terminal(on):
    out = on([products(leg("a\x1b[2J", 1), Rider("b\x07", "c\n"))], "fares").out
    assert all(text in out for text in (r"a\x1b[2J", r"b\x07", r"c\n"))


@pytest.mark.parametrize(("by_priority", "expected"), [(False, {"town"}), (True, {"town", "any"})])
def test_a_line_shows_the_products_that_fit_its_network(on, by_priority, expected):
    rules = network("town", "L1"), leg("town", 1, network="town"), leg("any", 2)
    parts = [products(*rules, by_priority=by_priority)]
    assert {
        p["id"] for p in json.loads(on(parts, "line", "L1", "--json").out)["products"]
    } == expected
    assert on(parts, "line", "L2").out.splitlines()[1:4] == ["Fares:", "  any  Any  $2.00", ""]


def test_info_counts_products_and_tickets(on):
    assert "4 products and 1 ticket in USD" in on([products(*TOWN), fare("far", 4)], "info").out
