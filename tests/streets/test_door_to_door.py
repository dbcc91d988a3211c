import numpy as np
import pytest

from planner.model.streets import ACCESSIBLE, INACCESSIBLE
from planner.query.options import make_query
from tests.support.towns import Town, at, degrees, river_town

MORNING = "2024-03-04 08:00"


def links(network):
    return {t.origin + t.destination: t for t in network.transfers if t.origin != t.destination}


def walk(net, a, b, **options):
    """The one leg of a walk alone, or None."""
    options = {"max_walk": 30, "max_time": 60} | options
    found = net.route(a, b, "time", depart=MORNING, **options)
    if found:
        (leg,) = found[0].legs
        return leg
    return None


def about(number):
    return pytest.approx(number, abs=1.1)


def test_a_walk_goes_round_by_the_bridge(tmp_path):
    net = river_town().plan(tmp_path, A=(0, 0), B=(0, 100))
    link = links(net.network)["AB"]
    assert (link.metres, link.seconds, link.detour) == (about(500), about(375), about(600))
    on_foot, rolling = walk(net, "A", "B"), walk(net, "A", "B", wheelchair=True)
    assert on_foot.path == tuple(degrees(*p) for p in [(0, 0), (200, 0), (200, 100), (0, 100)])
    assert (rolling.metres, rolling.seconds) == (about(1300), about(975))
    assert rolling.streets == ("South Bank", "Bridge", "North Bank")
    assert (on_foot.access_unknown, rolling.access_unknown) == ((), ("way",))
    assert walk(net, "A", "B", walk_speed=2.4).seconds == 2 * link.seconds


def test_the_limit_on_walking_is_exact(tmp_path):
    net = river_town().plan(tmp_path, A=(0, 0), B=(600, 100))
    ends = at(50, 0), at(50, 100)
    seconds = walk(net, *ends).seconds
    assert seconds == about(300)
    assert walk(net, *ends, max_walk=seconds / 60)
    assert not walk(net, *ends, max_walk=(seconds - 1) / 60)
    assert net.route(at(50, 30), at(50, 30), "time")[0].seconds == 0


def test_no_way_over_and_only_steps(tmp_path):
    town = river_town()
    del town.ways[2]
    runs = {"south": ["A 09:00, C 09:05"], "north": ["B 09:00, D 09:05"]}
    stops = {"A": (0, 0), "B": (0, 100), "C": (600, 0), "D": (600, 100)}
    net = town.plan(tmp_path, runs=runs, **stops)
    assert links(net.network)["AB"].wheelchair == INACCESSIBLE
    found = net.route(at(50, 0), at(50, 100), depart=MORNING, wheelchair=True)
    assert not found
    assert "not accessible" in " ".join(found.notes)

    del town.ways[2]
    net = town.plan(tmp_path, runs=runs, **stops)
    assert links(net.network).keys() == {"AC", "CA", "BD", "DB"}
    assert "100 m apart, but no street" in " ".join(net.route("A", "D", depart=MORNING).notes)


def test_a_point_with_no_stop_in_reach_is_told_why(tmp_path):
    town = Town().way((0, 0), (9000, 0)).way((0, 0), (0, 100), highway="steps")
    net = town.way((0, 100), (300, 100)).plan(tmp_path, A=(0, 0), B=(500, 0))
    assert net.route(at(8000, 0), "A").notes == ("The nearest stop, B, is 7.5 km away.",)
    assert "not accessible" in net.route(at(100, 100), "A", wheelchair=True).notes[0]


def test_a_way_that_is_marked_accessible_is_not_unknown(tmp_path):
    town = Town().way((0, 0), (400, 0), highway="footway", wheelchair="yes").way((400, 0), (700, 0))
    net = town.plan(tmp_path, A=(0, 0), B=(300, 0), C=(600, 0))
    assert [links(net.network)[pair].wheelchair for pair in ("AB", "AC")] == [ACCESSIBLE, 0]
    assert walk(net, at(20, 0), "B", wheelchair=True).access_unknown == ()
    assert walk(net, at(20, 0), "C", wheelchair=True).access_unknown == ("way",)


def test_a_point_joins_a_stretch_and_not_a_junction_fragment_or_tunnel(tmp_path):
    town = Town().way((0, 0), (1000, 0)).way((480, 45), (520, 45), highway="footway")
    town.way((1000, 0), (1000, 35), (400, 35), highway="footway", tunnel="yes")
    leg = walk(town.plan(tmp_path, A=(0, 0), B=(1000, 0)), at(500, 40), "A")
    assert leg.metres == about(540)


def test_an_island_with_a_stop_keeps_its_streets(tmp_path):
    town = Town().way((0, 0), (4000, 0)).way((0, 400), (300, 400), (300, 700))
    net = town.plan(tmp_path, A=(0, 0), Pier=(0, 400))
    assert walk(net, at(300, 700), "Pier").metres == about(600)
    assert not links(net.network)


def test_a_walk_past_stops_is_one_leg_but_for_a_via_stop(tmp_path):
    net = Town().way((0, 0), (2000, 0)).plan(tmp_path, A=(0, 0), B=(700, 0), C=(1400, 0))
    assert "AC" not in links(net.network)
    assert walk(net, "A", "C").metres == about(1400)
    (journey,) = net.route("A", "C", "time", depart=MORNING, max_walk=30, via="B")
    assert [leg.destination for leg in journey.legs] == ["B", "C"]


def test_a_ride_between_two_walks(tmp_path):
    town = Town().way((0, 300), (0, 0), (3000, 0), (3000, 200))
    net = town.plan(tmp_path, runs={"bus": ["A 08:10, B 08:20"]}, A=(100, 0), B=(2900, 0))
    for when in {"depart": MORNING}, {"arrive": "2024-03-04 09:00"}:
        (journey,) = net.route(at(0, 300), at(3000, 200), "time", **when)
        assert [leg.metres for leg in journey.legs if leg.kind == "walk"] == [
            about(400),
            about(300),
        ]
        assert (journey.arrival - journey.departure).seconds == pytest.approx(1125, abs=2)


def test_the_feeds_rules_lead(tmp_path):
    rules = "from_stop_id,to_stop_id,transfer_type,min_transfer_time\nA,B,2,90\nB,A,3,"
    net = river_town().plan(tmp_path, {"transfers": rules}, A=(0, 0), B=(0, 100))
    changes = {r.origin + r.destination: r.seconds for r in net.network.change_rules}
    assert (changes["AB"], changes["BA"]) == (90, None)


def test_platforms_of_a_station_take_the_streets_unless_those_go_round_it(tmp_path):
    def between(x):
        rows = [f"S,S,{at(x, 50)},1,", f"A,A,{at(x, 0)},0,S", f"B,B,{at(x, 100)},0,S"]
        stops = "\n".join(
            ["stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station", *rows]
        )
        return links(river_town().load(tmp_path, {"stops": stops}, A=0, B=0))["AB"].seconds

    assert (between(150), between(0)) == (about(150), 120)


def test_what_lies_outside_keeps_straight_lines(tmp_path):
    town = river_town()
    net = town.plan(tmp_path, A=(0, 0), B=(0, 100), X=(-160, 50), Y=(-3000, 0), Z=(-3000, 500))
    assert any("outside the streets of town.osm" in w and "3 of 5" in w for w in town.warnings)
    assert links(net.network)["YZ"].seconds == about(450)
    assert walk(net, "A", "B").seconds == about(375)  # not 2 x 151 s, by way of X
    found = net.route(at(-3000, 200), "Y", "time")
    assert (found[0].seconds, found[0].legs[0].metres) == (about(180), 200)
    assert any("outside the streets" in note for note in found.notes)
    assert not any("outside" in note for note in net.route(at(0, 20), "A", "time").notes)
    assert walk(net, at(-3000, 200), "Y", walk_speed=2.4).seconds == about(360)
    assert walk(net, at(-50, 50), "X").seconds == about(99)


def test_a_square_is_crossed(tmp_path):
    town = Town().way((-200, 0), (0, 0)).way((120, 160), (300, 160))
    town.way((0, 0), (120, 0), (120, 160), (0, 160), (0, 0), highway="pedestrian", area="yes")
    assert links(town.load(tmp_path, A=(-100, 0), B=(220, 160)))["AB"].metres == about(400)


def test_the_streets_reached_are_cut_where_the_time_runs_out(tmp_path):
    net = river_town().plan(tmp_path, A=(100, 0), B=(600, 100))

    def reached(**options):
        query = make_query(net.network, net.places, options)
        walked = net.router.walked(query, [(0, 60), (degrees(-2000, 0), 0)], 60 + 180)
        assert walked.outside.tolist() == [1]
        x = (walked.pieces[:, 1::2] - 10) * 71_475
        north = walked.pieces[:, 0] > degrees(0, 99)[0]
        return x.max(), np.ptp(x[north]) if north.any() else 0

    assert reached() == (about(340), about(80))
    assert reached(wheelchair=True) == (about(340), 0)
    assert reached(max_walk=1) == (about(180), 0)


def test_a_quicker_walk_beyond_the_limit_is_mentioned(tmp_path):
    town = Town().way((0, 0), (1200, 0))
    net = town.plan(tmp_path, runs={"bus": ["A 09:00, B 09:05"]}, A=(100, 0), B=(1100, 0))

    def notes(clock, **options):
        found = net.route(at(0, 0), at(1190, 0), depart=f"2024-03-04 {clock}", **options)
        return [note for note in found.notes if "all the way" in note]

    assert notes("08:30") == [
        "Walking all the way is quicker. For that, set the limit on walking to 15 min."
    ]
    assert not notes("08:30", max_walk=15)
    assert not notes("08:55")


def test_only_a_main_road_goes_by_its_number(tmp_path):
    town = Town().way((0, 0), (300, 0), highway="primary", ref="A48")
    net = town.way((300, 0), (600, 0), highway="platform", ref="2").plan(
        tmp_path, A=(0, 0), B=(99, 0)
    )
    assert net.route(at(0, 0), at(590, 0), "time")[0].legs[0].streets == ("A48",)


def test_a_walk_beyond_the_extract_has_its_metres_too(tmp_path):
    net = river_town().plan(tmp_path, A=(0, 0), B=(3000, 0), C=(3299, 0))
    (leg,) = net.route("B", "C", "time", depart=MORNING)[0].legs
    assert (leg.kind, leg.metres, leg.path) == ("walk", 359, ())
