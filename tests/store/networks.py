"""Networks to store: one with every field of each format in use, and cities of any size."""

import random

from msgspec.structs import replace

from planner.model import fares
from planner.model.network import (
    PHONE,
    TELL_DRIVER,
    ChangeRule,
    Fare,
    FareRule,
    Line,
    Network,
    Pattern,
    SeatRule,
    Service,
    Settings,
    Stop,
    Timing,
    Transfer,
    Trip,
)
from planner.model.streets import ACCESSIBLE, INACCESSIBLE, Scenery, Spot, Street, Streets

# The stored fixtures hold this network, so it must not change.
#
#   M1:  A - B - C - D  (timetabled, and back D - A at night)
#   环:  B - 东 - 007 - B  (a loop, cut after 东)
EVERYTHING = Network(
    stops=(
        Stop("B", 'Bank "Old"\nStreet', 54.69, 25.28, "inner", "hub"),
        Stop("A", "Airport", 54.64, -25.0, "outer"),
        Stop("C", "", zone=""),
        Stop("D", "Depot"),
        Stop("hub", "Hub's station", 0.0, 0.0),
        Stop("东", "东直门"),
        Stop("007", "<b>x</b>"),
    ),
    lines=(
        Line("环", "环线", "bus"),
        Line("M1", "1", "metro", "Airport - Depot", "city", "00FF7F"),
    ),
    patterns=(
        Pattern(
            "M1",
            ("A", "B", "C", "D"),
            hops=(100, 200, 0),
            waits=(60, 70, None, None),
            alights=(False, True, False, True),
            headsign="Depot",
            timings=(
                Timing(
                    (0, 100, 320, 320),
                    (0, 120, 320, 320),
                    (Trip("t2", "week", 30_000, "Depot", "b1"), Trip("t1", "sun", 28_800)),
                ),
                Timing((-30, 90, 200, 300), (0, 90, 200, 300), (Trip("t3", "week", 90_000),)),
            ),
        ),
        Pattern("环", ("B", "东", "007"), (180, None, 190), (180, 0, 180), (True,) * 3, loop=True),
        Pattern(
            "M1",
            ("D", "A"),
            (400,),
            (900, None),
            (False, True),
            typical=False,
            timings=(Timing((0, 400), (0, 400), (Trip("t4", "week", 91_000, "", "b1"),)),),
        ),
    ),
    transfers=(
        Transfer("B", "B", 120),
        Transfer("C", "D", None),
        Transfer("A", "东", 240, minimum=True),
        Transfer("D", "C", 0),
    ),
    fares=(
        Fare("staged", 300, "CNY", (FareRule("环"),), stages=((20, 100), (40, 200))),
        Fare(
            "zones",
            250,
            "EUR",
            (FareRule("M1", "outer", "inner"), FareRule(contains=("outer", "inner", ""))),
            agencies=("city", ""),
            transfers=None,
            duration=3600,
            survives_walk=False,
            within=True,
        ),
        Fare("any", 0, "JPY", transfers=2),
    ),
    services=(
        Service("week", "Europe/Vilnius", ("2024-03-29", "2024-04-01")),
        Service("sun", "Europe/Riga", ("2024-03-31",)),
        Service("never", "Europe/Vilnius", ()),
    ),
    seat_rules=(SeatRule("t3", "t4", True), SeatRule("t2", "t4", False)),
    settings=Settings(
        "Everything", 900, True, 4500, "Europe/Vilnius", "2024-04-01 07:00-19:00", "A note."
    ),
)

_METRO = EVERYTHING.patterns[0]
_SIGNED = replace(
    _METRO.timings[0],
    trips=(_METRO.timings[0].trips[0], Trip("t1", "sun", 28_800, headway=600)),
    signs=("via Bank", "", "Last stop", ""),
    pickups=(0, PHONE, 0, 0),
    drop_offs=(0, 0, 0, TELL_DRIVER),
)
#: With rules for changes and the details of stops and trips, as the fixtures "2-early" hold it.
DETAILED = replace(
    EVERYTHING,
    stops=(
        replace(EVERYTHING.stops[0], code="0042", platform="2b", indoors=True),
        replace(EVERYTHING.stops[1], timezone="Europe/Riga"),
        *EVERYTHING.stops[2:],
        Stop("door", "North door", parent="hub", entrance=True),
    ),
    patterns=(replace(_METRO, timings=(_SIGNED, _METRO.timings[1])), *EVERYTHING.patterns[1:]),
    change_rules=(
        ChangeRule("B", "B", 300, "M1", "环"),
        ChangeRule("B", "B", None, to_line="M1"),
        ChangeRule("D", "D", 0, from_trip="t1", to_trip="t4", guaranteed=True),
        ChangeRule("D", "007", 30),
    ),
)

CITY_FARES = fares.FareScheme(
    "city",
    lines=("M1", "环"),
    products=(
        fares.Product("single", "Single", 200, "EUR"),
        fares.Product("rebate", "Rebate", -50, "EUR", medium="card"),
        fares.Product("single", "Half fare", 100, "EUR", "child", "card"),
        fares.Product("month", "Monthly", 0, "EUR", prepaid=True),
    ),
    leg_rules=(
        fares.LegRule("single", "metro", "rail", "out", "in", "peak", "peak", 2),
        fares.LegRule("single", "bus"),
        fares.LegRule("month", network="road", transfer_only=True),
    ),
    transfer_rules=(
        fares.TransferRule("metro", "bus", fares.ON_TOP_OF_BOTH, "rebate", None, 3600, 2),
        fares.TransferRule(None, None, fares.IN_PLACE_OF_SECOND, count=2),
    ),
    join_rules=(fares.JoinRule("rail", "rail"), fares.JoinRule("rail", "road", "hub", "007")),
    riders=(fares.Rider("adult", "Adult", True), fares.Rider("child", "Child")),
    media=(fares.Medium("card", "Card"), fares.Medium("lift", "Reduced card", True)),
    networks=(fares.LineGroup("rail", "Metro", ("M1",)), fares.LineGroup("road", "", ("环",))),
    areas=(
        fares.Area("out", "Outer", ("D", "A")),
        fares.Area("in", "Inner", ("B", "A")),
        fares.Area("none", "", ()),
    ),
    timeframes=(
        fares.Timeframe("peak", 25_200, 32_400, ("2024-03-29", "2024-04-01")),
        fares.Timeframe("peak", 0, 86_400, ("2024-03-31",)),
    ),
    by_priority=True,
    caveat="A caveat.",
)
#: It has ids that the first has too.
_OTHER_FARES = fares.FareScheme(
    "other",
    lines=(),
    products=(fares.Product("single", "Vienkartinis", 90, "PLN", "child"),),
    leg_rules=(fares.LegRule("single"),),
    riders=(fares.Rider("child", "Vaikas"),),
)
_STREETS = Streets(
    stretches=(
        Street(0, 1, (546_900_000, 546_900_001), (252_800_000, 252_810_000), "steps", "Kalnų", 2),
        Street(-1, -1, (-900_000_000, 0, 1), (1_800_000_000, 0, 1), "motorway"),
        Street(1, 2, (1, 2), (3, 4), "footway", tunnel=True, pocket=True, rim=True),
    ),
    scenery=(Scenery("water", (0, 0, 9, 0), (0, 9, 9, 0), (4,), "Lake"),),
    spots=(Spot("1 Bank Street", "address", 546_900_000, 252_800_000),),
    boxes=((546_000_000, 252_000_000, 547_000_000, 253_000_000),),
)
_NUMBERED = replace(
    _SIGNED,
    trips=(replace(_SIGNED.trips[0], wheelchair=ACCESSIBLE, direction=0), _SIGNED.trips[1]),
    sequences=(10, 20, 25, 40),
)
#: With every field of the model in use, as the fixtures of the present format hold it.
COMPLETE = replace(
    DETAILED,
    stops=(replace(DETAILED.stops[0], wheelchair=INACCESSIBLE), *DETAILED.stops[1:]),
    patterns=(
        replace(
            _METRO,
            timings=(_NUMBERED, replace(_METRO.timings[1], sequences=(1,))),
            bends=((546_500_001, -1_799_999_999), (1, 2, 3, 4), ()),
        ),
        *DETAILED.patterns[1:],
    ),
    transfers=(*DETAILED.transfers, Transfer("A", "B", 300, False, 410, ACCESSIBLE, 45)),
    schemes=(CITY_FARES, _OTHER_FARES),
    streets=_STREETS,
)


def city(stops, patterns, length=30, seed=0):
    """Beijing is about city(4000, 1000)."""
    chance = random.Random(seed)
    ids = [f"S{number}" for number in range(stops)]
    return Network(
        stops=tuple(Stop(id, f"Stop {id} of city {seed}") for id in ids),
        lines=tuple(Line(f"L{number}", f"L{number}", "bus") for number in range(patterns)),
        patterns=tuple(
            Pattern(
                f"L{number}",
                tuple(chance.sample(ids, length)),
                (100 + seed,) * (length - 1),
                (180,) * length,
                (True,) * length,
            )
            for number in range(patterns)
        ),
        transfers=tuple(Transfer(id, id, 120) for id in ids),
        settings=Settings(name=f"city {seed}"),
    )
