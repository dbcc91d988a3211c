"""Whatever the searches or a store could not take is refused by name."""

import pytest
from msgspec.structs import replace

from planner.errors import InputError
from planner.model.network import MAX_SECONDS, ChangeRule, FareRule, SeatRule, Stop, Trip
from planner.model.streets import Scenery, Spot, Street, Streets
from planner.model.validate import validate
from planner.store.graph.encode import encode
from tests.store.networks import COMPLETE, EVERYTHING

NIGHT = EVERYTHING.patterns[-1]


def last(part, **change):
    *others, one = getattr(EVERYTHING, part)
    return replace(EVERYTHING, **{part: (*others, replace(one, **change))})


def timing(**change):
    return last("patterns", timings=(replace(NIGHT.timings[0], **change),))


def settings(**change):
    return replace(EVERYTHING, settings=replace(EVERYTHING.settings, **change))


def change(*rule, **scope):
    return replace(EVERYTHING, change_rules=(ChangeRule(*rule, **scope),))


def scheme(**change):
    return replace(COMPLETE, schemes=(replace(COMPLETE.schemes[0], **change),))


def first(part, **change):
    one, *others = getattr(COMPLETE.schemes[0], part)
    return scheme(**{part: (replace(one, **change), *others)})


def streets(**parts):
    return replace(EVERYTHING, streets=Streets(**parts))


FAULTS = {
    "fare scheme '.*' is given 2 times": replace(COMPLETE, schemes=COMPLETE.schemes[:1] * 2),
    "the rider '.*' is given 2 times": scheme(riders=COMPLETE.schemes[0].riders * 2),
    "the line 'x' is named but unknown": scheme(lines=("x",)),
    "the network of the line 'M1' is given": first("networks", lines=("M1", "M1")),
    "the stop 'x' is named": first("areas", stops=("x",)),
    "the stop 'y' is named": first("join_rules", from_stop="y"),
    "the network 'x' is named": first("join_rules", to_network="x"),
    "the rider 'x' is named": first("products", rider="x"),
    "the medium 'x' is named": first("products", medium="x"),
    "the area 'x' is named": first("leg_rules", to_area="x"),
    "the timeframe 'x' is named": first("leg_rules", from_timeframe="x"),
    "the product 'x' is named": first("transfer_rules", product="x"),
    "is -1,000,000,000 minor units": first("products", price=-(10**9)),
    "negative priority": first("leg_rules", priority=-1),
    "has the kind 3": first("transfer_rules", kind=3),
    "has the limit -1": first("transfer_rules", limit=-1),
    "forwards within one day": first("timeframes", end=86401),
    "timeframe '.*' has a date that is not": first("timeframes", dates=("soon",)),
    "a stop has the wheelchair value 3": last("stops", wheelchair=3),
    "the detour on the walk from 'D'": last("transfers", detour=-1),
    "is -1 metres": last("transfers", metres=-1),
    "sequence numbers for only some": timing(sequences=(1, 2, 3)),
    "a direction other than": timing(trips=(Trip("t", "sun", 0, direction=2),)),
    "bends for only some": last("patterns", bends=((), ())),
    "a bend with no longitude": last("patterns", bends=((1,),)),
    "bends on a hop that is cut": last("patterns", hops=(None,), bends=((1, 2),)),
    "a bend that is not on Earth": last("patterns", bends=((10**9, 0),)),
    "two whole points": streets(stretches=(Street(0, 1, (0, 1), (0,), "path"),)),
    "junction below 0": streets(stretches=(Street(0, -1, (0, 1), (0, 1), "path"),)),
    "rings that do not add up": streets(scenery=(Scenery("park", (0, 1, 2), (0, 1, 0), (4,)),)),
    "the place 'Pole' is not on Earth": streets(spots=(Spot("Pole", "peak", 10**9, 0),)),
    "the change from 'x' to 'A' names the unknown stop": change("x", "A", 0),
    "the change from 'A' to 'B' is -1 seconds": change("A", "B", -1),
    "'B' names the unknown line 'x'": change("A", "B", None, to_line="x"),
    "both a line and a trip": change("A", "B", 0, from_line="M1", from_trip="t1"),
    "'Venus' is no time zone": last("stops", timezone="Venus"),
    "signs for only some": timing(signs=("Depot",)),
    "drop_offs other than": timing(drop_offs=(0, 1)),
    "a headway on line 'M1' is 0": timing(trips=(Trip("t", "sun", 0, headway=0),)),
    "unknown station 'x'": last("stops", parent="x"),
    "coordinates 91": last("stops", lat=91.0, lon=0.0),
    "a pattern names the unknown line 'x'": last("patterns", line="x"),
    "line 'M1' names the unknown stop 'x'": last("patterns", stops=("D", "x")),
    "two stops or more": last("patterns", waits=(1,)),
    "a hop or wait of line 'M1' is -1 seconds": last("patterns", waits=(None, -1)),
    "a whole number beyond": last("patterns", hops=(2**31,)),
    "a loop with a timetable": last("patterns", loop=True, hops=(1, 1)),
    "times for each": timing(departures=(0,)),
    "has times that run backwards": timing(arrivals=(0, 401)),
    "line 'M1' has times that run": timing(departures=(401, 401)),
    "a time on line 'M1' is 604,801": timing(departures=(0, MAX_SECONDS + 1)),
    "a timing with no trip": timing(trips=()),
    "unknown service 'x'": timing(trips=(Trip("t", "x", 0),)),
    "start on line 'M1' is -604,801": timing(trips=(Trip("t", "sun", -MAX_SECONDS - 1),)),
    "from 'D' to 'x' names the unknown stop": last("transfers", destination="x"),
    "fare 'any' names the unknown line 'x'": last("fares", rules=(FareRule("x"),)),
    "negative duration": last("fares", duration=-1),
    "stages that do not ascend": last("fares", transfers=0, stages=((2, 1), (2, 2))),
    "staged and also allows changes": last("fares", stages=((2, 1),)),
    "service 'sun' is given 2 times": last("services", id="sun"),
    "'never' has a date that is not": last("services", dates=("20240101",)),
    "'never' has dates that do not ascend": last("services", dates=("2024-01-01",) * 2),
    "'Mars' is no time zone": last("services", timezone="Mars"),
    "'' is no time zone": settings(timezone=""),
    "walking limit is -1": settings(max_walk=-1),
    "walking speed is 0": settings(walk_speed=0),
}


@pytest.mark.parametrize("cause", FAULTS)
def test_each_fault_is_named(cause):
    with pytest.raises(InputError, match=cause):
        validate(FAULTS[cause])


def test_a_source_is_held_to_more_than_a_store():
    for network, cause in [
        (replace(EVERYTHING, patterns=(), seat_rules=()), "no line with two stops"),
        (replace(EVERYTHING, stops=(*EVERYTHING.stops, Stop("x", "", 1.0))), "1.0, None"),
        (last("fares", id="zones"), "fare 'zones' is given 2 times"),
    ]:
        assert validate(network) == network
        with pytest.raises(InputError, match=cause):
            validate(network, from_source=True)


def test_a_seat_rule_of_a_missing_trip_goes_as_it_does_from_the_graph():
    network = replace(EVERYTHING, seat_rules=(SeatRule("t1", "x", True), *EVERYTHING.seat_rules))
    assert validate(network) == encode(network)[1] == EVERYTHING


def test_so_does_a_change_rule():
    kept = ChangeRule("A", "B", 0, from_trip="t1"), ChangeRule("A", "B", None, "M1")
    rules = ChangeRule("A", "B", 9, from_trip="t1", to_trip="x"), *kept
    assert validate(replace(EVERYTHING, change_rules=rules)).change_rules == kept
