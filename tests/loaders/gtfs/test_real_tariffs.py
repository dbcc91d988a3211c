"""Real tariffs, from the feed's files to the price. The prices are model-labelled, from the tables.

The MBTA's and C-TRAN's tables come with no trips, so theirs are invented here.
"""

import csv
import shutil
from pathlib import Path

import pytest

import planner
from planner.api import Planner
from tests.support.feeds import read_feed, tables, write_feed

#: For each feed with no trips: a service that runs on the dates asked, and the runs of its routes.
INVENTED = {
    "ctran-tables": (
        "1-WKDY",
        {
            "002": ["8126 8:00, 6052 8:10", "8126 19:00, 6052 19:10"],
            "006": ["6052 8:20, 8113 8:30"],
            "007": ["6052 10:30, 8114 10:40"],
            "009": ["6052 10:31, 8116 10:40"],
            "060": ["6052 8:20, 8121 8:40"],
            "105": ["6052 8:20, 8117 8:50"],
        },
    ),
    "mbta-tables": (
        "fare_regular",
        {
            "Red": ["70061 8:00, 70067 8:10, 70075 8:20, 70079 8:30", "70079 9:00, 70075 9:10"],
            "Green-B": ["70107 7:00, 70200 7:40"],
            "1": ["70067 8:20, 64 8:50"],
            "28": ["110 8:00, 17091 8:20"],
            "741": ["17091 8:30, 74617 8:45"],
            "CR-Providence": ["NEC-1851-03 7:00, NEC-2108-01 7:30, NEC-2287-01 8:10"],
        },
    ),
}
#: Nobody is to walk instead of the invented rides.
WALKS = dict.fromkeys(INVENTED, 0)
DATES = {
    "sound-transit.zip": "2024-12-10",
    "compton.zip": "2023-03-14",
    "zakroczym.zip": "2025-11-18",
    "svrta": "2024-10-22",
    "sandy": "2025-09-23",
    "unitrans.zip": "2025-05-06",
    "ctran-tables": "2025-10-07",
    "mbta-tables": "2024-10-08",
}


@pytest.fixture(scope="module")
def source(shared, tmp_path_factory):
    def find(name):
        found = shared / "data/fares-v2" / name
        if name not in INVENTED:
            return found
        service, runs = INVENTED[name]
        folder, made = tmp_path_factory.mktemp(name), tables(runs)
        for path in found.iterdir():
            shutil.copyfile(path, folder / path.name)
        trips = made["trips"].replace("daily", service)
        kept = {key: (found / f"{key}.txt").read_bytes() for key in ("agency", "calendar")}
        return write_feed(folder, trips=trips, stop_times=made["stop_times"], **kept)

    return find


@pytest.fixture(scope="module")
def feeds(source):
    loaded = {}

    def connect(name):
        if name not in loaded:
            loaded[name] = Planner(read_feed(source(name), walk_radius=WALKS.get(name))[0])
        return loaded[name]

    return connect


def boardings(journey):
    rides = (leg for leg in journey.legs if leg.kind == "ride")
    return [f"{leg.origin} {leg.departure:%H:%M}" for leg in rides]


def priced(net, date, rides, **options):
    """The fastest journey, which must board just as `rides` says: "A 08:00, B 08:20, C"."""
    *boards, end = rides.split(", ")
    start, time = boards[0].split()
    # Other journeys may be faster, by a walk or by a change at another stop.
    if len(boards) > 1:
        options |= {"via": boards[1].split()[0], "max_walk": 3}
    [journey] = net.route(start, end, "time", depart=f"{date} {time}", **options)
    assert boardings(journey) == boards
    assert round(sum(ticket.price for ticket in journey.tickets), 2) == (journey.price or 0)
    return journey


LIFT, SOUNDER = {"media": "orca_lift"}, "T25-T2 06:48, S_TD_T2 07:20, S_KS"
COMPTON = "2619888 07:47, 2619890 08:00, 2623717"
CASES = [
    ("sound-transit.zip", "99913 07:06, 532", {}, 3),
    ("sound-transit.zip", "99913 07:06, 532", {"media": "orca"}, 3),
    ("sound-transit.zip", "99913 07:06, 532", LIFT, 1),
    # Its rule has an empty network, which stands for none of the three that other rules name.
    ("sound-transit.zip", "99913 07:06, 532", {"media": "ORCA Youth"}, None),
    ("sound-transit.zip", SOUNDER, LIFT, 1),
    # Sounder's adult fares are in Fares v1 alone, beside some of Link's that have no rules.
    ("sound-transit.zip", SOUNDER, {}, 2 + 5.25),
    ("sound-transit.zip", SOUNDER, {"passes": "20"}, 2),
    ("compton.zip", "2619888 07:47, 2619890", {}, 1.25),
    ("compton.zip", COMPTON, {}, 1.5),
    ("compton.zip", COMPTON, {"rider": "senior"}, 0.75),
    ("compton.zip", COMPTON, {"passes": "Monthly Bus Pass General Public"}, 0),
    ("zakroczym.zip", "200 07:30, 115", {}, 0),
    ("zakroczym.zip", "200 07:30, 117-2", {}, 4),
    ("zakroczym.zip", "200 07:30, 212", {}, 5),
    ("svrta", "112 07:10, 1 08:55, 117", {}, 5.5),
    ("sandy", "13561 07:36, 2320967", {}, 1),
    ("sandy", "2320967 07:45, 759193", {}, 0),
    ("unitrans.zip", "22182 07:02, 22256", {}, 1.5),
    ("unitrans.zip", "22256 07:25, 22304", {}, 1.5),
    ("unitrans.zip", "22182 07:02, 22256 07:25, 22304", {}, 3),
    ("unitrans.zip", "22182 07:02, 22256", {"rider": "UCD Undergraduate Student"}, 0),
    ("ctran-tables", "8126 08:00, 6052", {}, 1.25),
    ("ctran-tables", "8126 08:00, 6052", {"rider": "youth"}, 0),
    ("ctran-tables", "8126 08:00, 6052 08:20, 8113", {}, 1.25),
    # The transfer lasts two and a half hours, to the second.
    ("ctran-tables", "8126 08:00, 6052 10:30, 8114", {}, 1.25),
    ("ctran-tables", "8126 08:00, 6052 10:31, 8116", {}, 2.5),
    ("ctran-tables", "8126 08:00, 6052 08:20, 8121", {}, 2.5),
    ("ctran-tables", "8126 08:00, 6052 08:20, 8121", {"rider": "Honored Citizen"}, 1.25),
    ("ctran-tables", "8126 08:00, 6052 08:20, 8117", {}, 3),
    # The upgrade is not sold on a paper ticket.
    ("ctran-tables", "8126 08:00, 6052 08:20, 8117", {"media": "Ticket"}, 1.25 + 3),
    ("mbta-tables", "70061 08:00, 70075", {}, 2.4),
    ("mbta-tables", "70067 08:20, 64", {}, 1.7),
    ("mbta-tables", "70061 08:00, 70067 08:20, 64", {}, 2.4),
    ("mbta-tables", "70107 07:00, 70075 08:20, 70079", {}, 2.4),
    ("mbta-tables", "110 08:00, 17091", {}, 0),
    # From the airport the subway is free too, but that rule cannot start a journey.
    ("mbta-tables", "17091 08:30, 70079 09:00, 70075", {}, 0),
    ("mbta-tables", "70079 09:00, 70075", {}, 2.4),
    ("mbta-tables", "NEC-1851-03 07:00, NEC-2287-01", {}, 12.25),
    ("mbta-tables", "NEC-1851-03 07:00, NEC-2108-01", {"media": "mTicket app"}, 4.75),
]


@pytest.mark.parametrize(("name", "rides", "options", "price"), CASES)
def test_prices(feeds, name, rides, options, price):
    assert priced(feeds(name), DATES[name], rides, **options).price == price


def test_a_transfer_with_no_limit_outlasts_two_hours(source, tmp_path):
    """Only the two trips are kept, as others make a better journey."""
    files = {path.stem: path.read_bytes() for path in source("svrta").iterdir()}
    header, *rows = files["stop_times"].decode("utf-8-sig").splitlines()
    calls = list(csv.DictReader([header, *rows]))
    boarded = {("112", "7:10:00"), ("1", "9:30:00")}
    trips = {
        x["trip_id"] for x in calls if (x["stop_id"], x["departure_time"].lstrip("0")) in boarded
    }
    kept = [row for row, call in zip(rows, calls, strict=True) if call["trip_id"] in trips]
    folder = write_feed(tmp_path, **files | {"stop_times": "\n".join([header, *kept])})
    net = Planner(read_feed(folder)[0])
    assert priced(net, DATES["svrta"], "112 07:10, 1 09:30, 30").price == 0.5


def test_new_year_s_eve_is_free(source):
    folder = source("ctran-tables")
    trips = folder / "trips.txt"
    trips.write_text(trips.read_text().replace("1-WKDY", "4-NYE"))
    net = Planner(read_feed(folder, walk_radius=0)[0])
    assert priced(net, "2025-12-31", "8126 08:00, 6052").price == 1.25
    assert priced(net, "2025-12-31", "8126 19:00, 6052").price == 0


def test_an_answer_tells_of_the_columns_that_were_not_applied(feeds):
    notes = feeds("mbta-tables").route("70061", "70075", depart="2024-10-08 08:00").notes
    assert "filter_fare_product_id" in " ".join(notes)


@pytest.mark.parametrize("name", ["compton.zip", "ctran-tables"])
def test_the_prices_come_back_from_each_store(source, db, name):
    planner.load(source(name), db=db, walk_radius=WALKS.get(name))
    with planner.connect(db) as net:
        for _, rides, options, price in (case for case in CASES if case[0] == name):
            assert priced(net, DATES[name], rides, **options).price == price


@pytest.mark.parametrize(("only", "tram", "train"), [("v1", 2, 5.25), ("v2", 2, None)])
def test_either_version_alone(source, only, tram, train):
    net = Planner(read_feed(source("sound-transit.zip"), fares=only)[0])
    journey = priced(net, "2024-12-10", "T25-T2 06:48, T01")
    assert (journey.price, bool(journey.tickets[0].name)) == (tram, only == "v2")
    assert priced(net, "2024-12-10", "S_TD_T2 07:20, S_KS").price == train


def test_two_feeds_in_one_load_keep_their_own_riders_and_prices(source, loader):
    net = Planner(loader.read(source("compton.zip"), source("unitrans.zip")))
    for name, rides, adult, senior in [
        ("compton.zip", COMPTON, 1.5, 0.75),
        ("unitrans.zip", "22182 07:02, 22256", 1.5, 0),
    ]:
        assert priced(net, DATES[name], rides).price == adult
        assert priced(net, DATES[name], rides, rider="senior").price == senior


@pytest.mark.parametrize(
    ("time", "order", "options", "price"),
    [
        ("08:00", "time", {}, 8.5),
        ("11:00", "time", {}, 6),
        ("08:00", "price", {}, 1.8),
        ("08:00", "time", {"media": "cash"}, 9.7),
        ("08:00", "time", {"rider": "child"}, 3.85),
        ("08:00", "price", {"passes": "town_month"}, 0),
    ],
)
def test_the_sample_town(loader, time, order, options, price):
    net = Planner(loader.read(Path(__file__).parents[3] / "examples/wrenford"))
    found = net.route("Market Square", "Airport", order, depart=f"2026-03-03 {time}", **options)
    assert (found[0].price, found.currency) == (price, "GBP")
