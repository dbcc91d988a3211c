"""Fares v2. The routes red and blue meet at station S, whose platforms are B and C."""

import pytest

from planner.errors import InputError
from planner.model.fares import (
    Area,
    JoinRule,
    LegRule,
    LineGroup,
    Medium,
    Product,
    Rider,
    Timeframe,
    TransferRule,
)
from tests.support.feeds import CALENDAR, load_feed, write_feed

RUNS = {"red": ["A 8:00, B 8:10"], "blue": ["C 8:20, D 8:30"]}
PRODUCTS = "fare_product_id,amount,currency"
TRANSFERS = (
    "from_leg_group_id,to_leg_group_id,fare_transfer_type,fare_product_id,transfer_count,"
    "duration_limit,duration_limit_type"
)
JOINS = "from_network_id,to_network_id,from_stop_id,to_stop_id"
TIMEFRAMES = "timeframe_group_id,service_id,start_time,end_time"
FILES = {
    "stops": """
        stop_id,stop_lat,stop_lon,location_type,parent_station
        A,50,10
        S,50.01,10,1
        B,50.01,10,0,S
        C,50.01,10,0,S
        D,50.02,10""",
    "routes": "route_id,route_type,network_id\nred,3,town\nblue,3,town",
    "calendar": f"""
        {CALENDAR}
        daily,1,1,1,1,1,1,1,20240101,20241231
        eve,1,1,1,1,1,1,1,20241231,20241231
        first,1,1,1,1,1,1,1,20240101,20240101""",
    "fare_products": f"{PRODUCTS}\none,2,USD\noff,-0.5,USD",
    "fare_leg_rules": "leg_group_id,fare_product_id\ng,one",
}
TIMED = "fare_product_id,from_timeframe_group_id\none,t"
V1 = "fare_id,price,currency_type\nold,3,USD"


def load(tmp_path, options=None, **files):
    network, warnings = load_feed(tmp_path, RUNS, options, **FILES | files)
    return next(iter(network.schemes), None), warnings


def test_every_table_is_read(tmp_path):
    scheme, warnings = load(
        tmp_path,
        rider_categories="""
            rider_category_id,rider_category_name,is_default_fare_category,eligibility_url
            a,Adult,1,https://example.org
            c,Child,,""",
        fare_media="fare_media_id,fare_media_name,fare_media_type\ncard,Tap,2\ncash,,0",
        fare_products=f"""
            {PRODUCTS},fare_product_name,rider_category_id,fare_media_id
            one,2.10,USD,Single,a,card
            one,1,USD,Single,c,
            off,-0.5,USD,,,""",
        networks="network_id,network_name\nn,North",
        routes="route_id,route_type\nred,3\nblue,3",
        route_networks="network_id,route_id\nn,red",
        areas="area_id,area_name\nin,Inner\nout,",
        stop_areas="area_id,stop_id\nin,S\nout,C\nout,D",
        timeframes=f"{TIMEFRAMES}\nt,eve,7:00:00,9:00:00\nt,first,7:00:00,9:00:00\nu,eve,,",
        fare_leg_rules="leg_group_id,network_id,from_area_id,to_area_id,from_timeframe_group_id,"
        "to_timeframe_group_id,fare_product_id,rule_priority,transfer_only\n"
        "g,n,in,out,t,u,one,2,1\nh,,,,,,one,,",
        fare_leg_join_rules=f"{JOINS}\nn,n,,\nn,n,S,D",
        fare_transfer_rules=f"{TRANSFERS}\ng,g,0,,-1,60,3\nh,h,1,off,2,,\n,h,2,one,,,",
    )
    assert (warnings, scheme.caveat, scheme.by_priority) == ([], None, True)
    assert (scheme.id, scheme.lines) == ("City Transit", ("red", "blue"))
    assert scheme.riders == (Rider("a", "Adult", True), Rider("c", "Child"))
    assert scheme.media == (Medium("card", "Tap"), Medium("cash", "cash"))
    assert scheme.products == (
        Product("one", "Single", 210, "USD", "a", "card"),
        Product("one", "Single", 100, "USD", "c"),
        Product("off", "off", -50, "USD"),
    )
    assert scheme.networks == (LineGroup("n", "North", ("red",)),)
    assert scheme.areas == (Area("in", "Inner", ("S", "B")), Area("out", "out", ("C", "D")))
    assert scheme.timeframes == (
        Timeframe("t", 7 * 3600, 9 * 3600, ("2024-01-01", "2024-12-31")),
        Timeframe("u", 0, 24 * 3600, ("2024-12-31",)),
    )
    assert scheme.leg_rules == (
        LegRule("one", "g", "n", "in", "out", "t", "u", 2, True),
        LegRule("one", "h"),
    )
    assert scheme.join_rules == (JoinRule("n", "n"), JoinRule("n", "n", "S", "D"))
    assert scheme.transfer_rules == (
        TransferRule("g", "g", 0, None, None, 60, 3),
        TransferRule("h", "h", 1, "off", 2),
        TransferRule(None, "h", 2, "one"),
    )


def test_an_empty_priority_column_still_counts(tmp_path):
    assert not load(tmp_path)[0].by_priority
    assert load(tmp_path, fare_leg_rules="fare_product_id,rule_priority\none,")[0].by_priority


def test_an_empty_network_that_stands_for_none_is_reported(tmp_path):
    _, [warning] = load(tmp_path, fare_leg_rules="fare_product_id,network_id\none,town\none,")
    assert "fit no ride as other rules name every network" in warning
    assert "line 3" in warning


def test_a_timeframe_that_no_rule_names_may_be_misspelt(tmp_path):
    rows = f"{TIMEFRAMES}\nt,eve,7:00:00,9:00:00\nT,eve,16:00:00,19:00:00"
    scheme, [warning] = load(tmp_path, timeframes=rows, fare_leg_rules=TIMED)
    assert len(scheme.timeframes) == 1
    assert "no leg rule names, left out: 1 (line 3, 'T')" in warning


def test_a_table_under_a_title_is_not_passed_over(tmp_path, loader):
    rules = f"Transfers of 2024\n{TRANSFERS}\ng,g,0,,1"
    network = loader.read(write_feed(tmp_path / "feed", RUNS, **FILES, fare_transfer_rules=rules))
    assert network.schemes == ()
    assert loader.warned("fare_transfer_rules.txt, line 1", "read without Fares v2")


def test_the_files_of_fares_that_cannot_be_read_are_not_called_unused(tmp_path):
    scheme, [warning] = load(tmp_path, fare_media="Media\nfare_media_id\ncard")
    assert scheme is None and "read without Fares v2" in warning


def test_a_discount_for_a_transfer_is_no_concession(tmp_path):
    scheme, warnings = load(
        tmp_path,
        fare_products=f"{PRODUCTS}\none,2,USD\ndiscount,-0.5,USD\nreduced,0.5,USD",
        fare_transfer_rules=f"{TRANSFERS}\ng,g,1,discount,1\ng,g,1,one,1\ng,g,0,reduced,2",
    )
    assert (scheme.riders, warnings) == ((), [])


@pytest.mark.parametrize("end", ["02:00:00", "26:00:00"])
def test_a_timeframe_past_midnight_goes_on_into_the_next_day(tmp_path, end):
    rows = f"{TIMEFRAMES}\nt,eve,22:00:00,{end}"
    scheme, [warning] = load(tmp_path, timeframes=rows, fare_leg_rules=TIMED)
    assert scheme.timeframes == (
        Timeframe("t", 22 * 3600, 24 * 3600, ("2024-12-31",)),
        Timeframe("t", 0, 2 * 3600, ("2025-01-01",)),
    )
    assert "pass midnight" in warning


@pytest.mark.parametrize(("only", "fares", "schemes"), [(None, 1, 1), ("v1", 1, 0), ("v2", 0, 1)])
def test_either_version_alone(tmp_path, only, fares, schemes):
    network, _ = load_feed(tmp_path, RUNS, {"fares": only}, **FILES, fare_attributes=V1)
    assert (len(network.fares), len(network.schemes)) == (fares, schemes)


def test_asking_for_the_version_that_is_missing(tmp_path):
    network, warnings = load_feed(tmp_path, RUNS, {"fares": "v1"}, **FILES)
    assert "loaded with --fares v1" in network.settings.fare_note
    assert network.settings.fare_note in warnings[0]


@pytest.mark.parametrize(
    ("files", "said"),
    [
        (
            {"fare_products": f"{PRODUCTS}\none,2,USD\nx,two,USD\ny,1,USD"},
            "line 3: amount is 'two'",
        ),
        ({"fare_products": f"{PRODUCTS}\none,2,USD\none,1,USD"}, "contradict an earlier one"),
        ({"fare_leg_rules": "fare_product_id\none\nx"}, "not in fare_products.txt"),
        ({"fare_leg_rules": "fare_product_id,to_area_id\none,x"}, "not in areas.txt"),
        ({"areas": "area_id\nin", "stop_areas": "area_id,stop_id\nIN,A"}, "not in areas.txt"),
        (
            {"networks": "network_id\ncity", "route_networks": "network_id,route_id\ntown,red"},
            "not in networks.txt",
        ),
        ({"fare_leg_rules": TIMED}, "not in timeframes.txt"),
        ({"fare_leg_rules": TIMED, "timeframes": f"{TIMEFRAMES}\nt,x\nt,eve"}, "in no calendar"),
        ({"fare_transfer_rules": f"{TRANSFERS}\ng,g,3"}, "line 2: fare_transfer_type is '3'"),
        ({"fare_transfer_rules": f"{TRANSFERS}\ng,g,0,,0"}, "line 2: transfer_count is '0'"),
        ({"fare_transfer_rules": f"{TRANSFERS}\ng,x,0"}, "a group that no leg rule has"),
        ({"fare_leg_join_rules": f"{JOINS}\ntown,town,B,"}, "on one side only"),
        ({"fare_leg_join_rules": f"{JOINS}\ntown,town,B,x"}, "not in stops.txt"),
    ],
)
def test_a_bad_row_is_named_and_casts_doubt_on_prices(tmp_path, loader, files, said):
    scheme, [warning] = load(tmp_path, **files)
    assert said in warning
    assert "line " in warning
    assert "bad rows in " in scheme.caveat
    assert loader.read(tmp_path).schemes == (scheme,)
    with pytest.raises(InputError, match=r"\.txt, line \d"):
        load(tmp_path, {"strict": True}, **files)


def test_a_table_that_cannot_be_read_costs_only_fares_v2(tmp_path):
    files = FILES | {"fare_leg_rules": "leg_group_id,amount,currency\ng,2,USD"}
    network, warnings = load_feed(tmp_path, RUNS, **files, fare_attributes=V1)
    assert (len(network.fares), network.schemes) == (1, ())
    assert "has no fare_product_id. The feed is read without Fares v2." in warnings[0]


@pytest.mark.parametrize(
    ("column", "value", "weighty"),
    [
        ("max_distance", "5", True),
        ("max_distance", "", False),
        ("from_timeframe_id", "peak", True),
        ("fare_leg_name", "Local", False),
    ],
)
def test_unknown_columns_cast_doubt_only_if_they_could_change_a_price(
    tmp_path, column, value, weighty
):
    scheme, [warning] = load(tmp_path, fare_leg_rules=f"fare_product_id,{column}\none,{value}")
    assert column in warning
    assert ("could change a price" in warning) == (column in (scheme.caveat or "")) == weighty


def test_the_files_of_drafts(tmp_path):
    scheme, warnings = load(
        tmp_path,
        fare_containers="fare_container_id,fare_container_name,rider_category_id\nk,Key,\ng,Gold,x",
        fare_products=f"{PRODUCTS},fare_container_id\none,2,USD,k\none,1,USD,g",
        fare_capping="cap_id,amount\nday,5",
    )
    assert scheme.media == (Medium("k", "Key"), Medium("g", "Gold", concession=True))
    assert [product.medium for product in scheme.products] == ["k", "g"]
    assert "fare_capping.txt" in scheme.caveat
    assert sum("a draft" in warning for warning in warnings) == 2


@pytest.mark.parametrize(("price", "doubt"), [(5, True), (50, False)])
def test_a_pass_of_a_draft_casts_doubt_if_one_journey_could_repay_it(tmp_path, price, doubt):
    products = f"{PRODUCTS},duration_amount\none,2,USD,\nlong,{price},USD,1"
    scheme, _ = load(tmp_path, fare_products=products, fare_leg_rules="fare_product_id\none\nlong")
    assert ("duration_amount" in (scheme.caveat or "")) == doubt


TWO_NETWORKS = "route_id,route_type,network_id\nred,3,town\nblue,3,far"
BLOCK = "route_id,service_id,trip_id,block_id\nred,daily,red1,b\nblue,daily,blue1,b"


@pytest.mark.parametrize(
    ("files", "said"),
    [
        ({"fare_transfer_rules": f"{TRANSFERS}\ng,g,0,,1,60,1\ng,g,0,,2,90,2"}, "from both"),
        ({"fare_transfer_rules": f"{TRANSFERS}\ng,g,0,,1,60,1\ng,g,0,,2,60,0"}, "equal limits"),
        ({"fare_transfer_rules": f"{TRANSFERS}\ng,g,0,off,-1"}, "earn by riding on"),
        ({"fare_transfer_rules": f"{TRANSFERS}\ng,g,0,off,2"}, None),
        ({"fare_transfer_rules": f"{TRANSFERS}\ng,g,1,off,-1"}, None),
        ({"routes": TWO_NETWORKS, "fare_leg_join_rules": f"{JOINS}\ntown,far"}, "joins the net"),
        ({"routes": TWO_NETWORKS, "trips": BLOCK}, "block 'b' serves several networks"),
        ({"trips": BLOCK}, None),
    ],
)
def test_what_the_reference_leaves_open_is_told(tmp_path, files, said):
    scheme, warnings = load(tmp_path, **files)
    assert ([said in warning for warning in warnings], scheme.caveat) == ([True] * bool(said), None)


def test_two_feeds_keep_their_schemes_apart(tmp_path, loader):
    files = FILES | {
        "stop_areas": "area_id,stop_id\nz,A",
        "fare_leg_join_rules": f"{JOINS}\ntown,town,B,C",
    }
    network = loader.read(*(write_feed(tmp_path / name, RUNS, **files) for name in "xy"))
    for name, scheme in zip("xy", network.schemes, strict=True):
        assert scheme.id == f"{name}:City Transit"
        assert scheme.lines == scheme.networks[0].lines == (f"{name}:red", f"{name}:blue")
        assert scheme.areas[0].stops == (f"{name}:A",)
        assert scheme.join_rules == (JoinRule("town", "town", f"{name}:B", f"{name}:C"),)
