import pytest

from planner.model.network import Fare, FareRule
from tests.support.feeds import load_feed

RUNS = {"red": ["A 8:00, B 8:10, C 8:20"]}
STOPS = "stop_id,stop_lat,stop_lon,zone_id\nA,1,1,in\nB,1.02,1,in\nC,1.04,1,out"
FARES = "fare_id,price,currency_type,transfers,transfer_duration,agency_id"
RULES = "fare_id,route_id,origin_id,destination_id,contains_id"


def load(tmp_path, fares, rules=(), options=None, **files):
    files["fare_attributes"] = "\n".join([FARES, *fares])
    files["fare_rules"] = "\n".join([RULES, *rules])
    return load_feed(tmp_path, RUNS, options, stops=STOPS, **files)


def test_attributes(tmp_path):
    rows = ["a,4.35,USD,0,,", "b,210,jpy,,5400,city", "c,0.125,KWD,2,,", "d,0,EUR,1,9999999,"]
    network, warnings = load(tmp_path, rows)
    assert network.fares == (
        Fare("a", 435, "USD", transfers=0),
        Fare("b", 210, "JPY", agencies=("city",), transfers=None, duration=5400),
        Fare("c", 125, "KWD", transfers=2),
        Fare("d", 0, "EUR", transfers=1),
    )
    assert (warnings, network.settings.fare_note) == ([], None)


def test_a_fraction_of_a_cent_is_rounded_aloud(tmp_path):
    network, [warning] = load(tmp_path, ["a,1.005,USD"])
    assert network.fares[0].price == 101
    assert "rounded" in warning


def test_contains_is_gathered_for_each_route_origin_and_destination(tmp_path):
    rules = ["a,red,,,out", "a,,in,out,", "a,red,,,in", "a,,,,in"]
    network, warnings = load(tmp_path, ["a,1,USD"], rules)
    assert network.fares[0].rules == (
        FareRule("red", contains=("in", "out")),
        FareRule(None, "in", "out"),
        FareRule(contains=("in",)),
    )
    assert not warnings


@pytest.mark.parametrize("rule", ["a,gone,,,", "a,,gone,,", "a,,in,gone,", "a,,,,gone"])
def test_a_fare_whose_rules_refer_to_nothing_prices_nothing(tmp_path, rule):
    network, warnings = load(tmp_path, ["a,1,USD"], [rule])
    assert network.fares == ()
    assert "no usable fare" in network.settings.fare_note
    assert "'gone'" in warnings[0]
    assert "none of whose rules can apply" in warnings[1]


def test_an_unknown_zone_is_not_struck_from_a_rule(tmp_path):
    network, warnings = load(tmp_path, ["a,1,USD"], ["a,,,,out", "a,,,,far"])
    assert network.fares[0].rules == (FareRule(contains=("far", "out")),)
    assert "'far'" in warnings[0]


@pytest.mark.parametrize(
    ("fare", "rules", "warning"),
    [
        ("b,1,USD,,,gone", [], "agency that is not in agency.txt"),
        ("b,1000000.01,USD", [], "fares above"),
        ("a,2,USD", [], "contradict"),
        ("", ["b,red"], "fare not in fare_attributes.txt"),
    ],
)
def test_rows_left_out(tmp_path, fare, rules, warning):
    network, [said] = load(tmp_path, ["a,1,USD", fare], rules)
    assert network.fares == (Fare("a", 100, "USD", transfers=None),)
    assert warning in said


@pytest.mark.parametrize(("agency", "warned"), [("air", False), ("city", True), ("", True)])
def test_a_fare_with_no_rule_is_reported_where_it_rivals_others(tmp_path, agency, warned):
    network, warnings = load(
        tmp_path,
        ["ruled,5,USD,,,city", f"bare,1,USD,,,{agency}"],
        ["ruled,red"],
        agency="agency_id,agency_timezone\ncity,UTC\nair,UTC",
        routes="route_id,route_type,agency_id\nred,3,city",
    )
    assert (network.fares[1].rules, "".join(network.fares[1].agencies)) == ((), agency)
    assert ["no rule beside" in warning for warning in warnings] == [True] * warned


@pytest.mark.parametrize(
    ("fare", "rules", "kept"),
    [
        ("child,1", [], False),
        ("Senior_Cash,1", ["a,red", "Senior_Cash,red"], False),
        ("reduced,1", ["a,red"], False),
        ("u-pass,0", [], False),
        ("transfer,0.25", [], False),
        ("day_pass,5", [], True),
        ("off_peak_discount,1", [], True),
        ("school,1", ["a,,in,in", "school,,in,out"], True),
    ],
)
def test_a_fare_that_is_not_for_all_does_not_undercut_the_adult_s(tmp_path, fare, rules, kept):
    network, warnings = load(tmp_path, ["a,2,USD", f"{fare},USD"], rules)
    assert len(network.fares) == 1 + kept
    said = f"not for every rider, and are left out: {fare.split(',')[0]}."
    assert [said in warning for warning in warnings] == [True] * (not kept)


@pytest.mark.parametrize(
    ("prices", "rule", "lines"),
    [
        ((1, 2), "far,red", [["blue"], ["blue"]]),
        ((1, 2), "far,,in,out", []),
        ((1, 1), "far,red", [[], []]),
        ((4, 50), "far,red", [[], []]),
    ],
)
def test_fares_that_have_lost_their_rules_keep_off_the_lines_of_others(
    tmp_path, prices, rule, lines
):
    fares = ["far,5,USD", *(f"x{at},{price},USD" for at, price in enumerate(prices))]
    network, [warning] = load(tmp_path, fares, [rule], routes="route_id,route_type\nred,3\nblue,3")
    assert [[rule.line for rule in fare.rules] for fare in network.fares[1:]] == lines
    assert ("differ only in price" in warning) == (lines != [[], []])


@pytest.mark.parametrize(
    ("contains", "more", "within", "warning"),
    [
        (None, [], True, "inside zone 'in' has no fare"),
        ("exact", [], False, "use --contains within"),
        ("within", [], True, None),
        (None, ["a,,in,in,"], False, None),
        (None, ["a,red,,,in"], False, None),
        (None, ["a,,in,in,", "a,,,,far"], True, "from zone 'in' to 'out' has no fare"),
    ],
)
def test_within_is_chosen_where_it_alone_prices_a_ride(tmp_path, contains, more, within, warning):
    rules = ["a,,,,in", "a,,,,out", *more]
    network, warnings = load(tmp_path, ["a,1,USD"], rules, {"contains": contains})
    assert network.fares[0].within is within
    said = [text for text in warnings if "--contains" in text]
    assert [warning in text for text in said] == [True] * bool(warning)


def test_products_with_no_rules_leave_the_prices_to_fares_v1(tmp_path):
    products = "fare_product_id,amount,currency\nsingle,2,USD"
    network, [warning] = load_feed(tmp_path, RUNS, fare_products=products)
    assert "Fares v2 has no usable rule" in network.settings.fare_note
    assert "Fares v2 prices nothing" in warning
    network, _ = load(tmp_path, ["a,1,USD"])
    assert (len(network.fares), network.schemes, network.settings.fare_note) == (1, (), None)
