"""How an answer explains its price, and tells of streets, access and live data."""

from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest

from planner.cli.answer import write_answer
from planner.lookup.places import Places
from planner.model.journey import Alert, Journey, Journeys, Leg, Ticket
from planner.output.live import age, alert_text
from planner.output.wording import GLUE, distance
from tests.support.sketch import line, sketch

NETWORK = sketch(line("L1", "A 10 B"), line("L2", "B 10 C"))


def at(minute, second=0):
    return datetime(2024, 5, 15, 8, minute, second, tzinfo=ZoneInfo("Europe/Berlin"))


def ride(name, stops, **more):
    return Leg("ride", stops[0], stops[-1], 600, name, "bus", tuple(stops), **more)


@pytest.fixture
def written(capsys):
    def write(*legs, tickets=(), times=1, live_age=None):
        price = sum(ticket.price for ticket in tickets) if tickets else None
        journey = Journey(len(legs) - 1, 600 * len(legs), price, list(legs), list(tickets))
        answer = Journeys([journey] * times)
        answer.origin, answer.destination, answer.currency = "A", "C", "USD"
        answer.live_age = live_age
        write_answer(answer, NETWORK, Places(NETWORK))
        return [row.strip() for row in capsys.readouterr().out.splitlines()]

    return write


def two_rides(written, price, **second):
    first = Ticket("a", 2, "USD", (0,), "Single", "Adult", "Card", good_for=3600)
    tickets = first, Ticket("b", price, "USD", (1,), rider="Adult", medium="Card", **second)
    legs = ride("L1", "AB", price=2, ticket=0), ride("L2", "BC", price=price, ticket=1)
    return written(*legs, tickets=tickets)


def test_the_sum_is_explained(written):
    rows = two_rides(written, 2.2, name="Express", transfer=True, transfer_name="Hop", full_price=3)
    assert rows[-7:] == [
        "Total: 1 transfer, 20 min, $4.20",
        "Ticket 1:  $2.00 for bus L1, A to B",
        "Single",
        "Good for a transfer within 60 min",
        "Ticket 2:  $2.20 for bus L2, B to C",
        "Express: $3.00 less $0.80 for the transfer (Hop)",
        "Prices:    for Adult, paid by Card",
    ]


@pytest.mark.parametrize(
    ("price", "fields", "boarding", "account"),
    [
        (0, {}, " with a free transfer", "A transfer"),
        (0, {"full_price": 2}, " with a free transfer", "Free as a transfer, in place of $2.00"),
        (3, {"full_price": 2}, " and pay $3.00", "$2.00 plus $1.00 for the transfer"),
        (-0.5, {"name": "Back"}, ", which takes $0.50 off the fare", "Back"),
        (0, {"name": "Month", "held": True}, " with your pass", "Month, which you hold"),
    ],
)
def test_kinds_of_transfer(written, price, fields, boarding, account):
    rows = two_rides(written, price, transfer=True, **fields)
    assert f"Board at B{boarding}" in rows
    assert rows[-2] == account


def test_one_product_for_two_rides(written):
    legs = ride("L1", "AB", price=3, ticket=0), ride("L2", "BC", price=0, ticket=0)
    rows = written(*legs, tickets=[Ticket("ab", 3, "USD", (0, 1), "Through", full_price=5)])
    assert rows[-1] == "Through: one fare for these rides, in place of $5.00"


@pytest.mark.parametrize(
    ("to_alight", "words"), [(False, "until 08:45"), (True, "if that ride ends by 08:45")]
)
def test_one_ticket_says_until_when_a_transfer_is_good(written, to_alight, words):
    ticket = Ticket("a", 2, "USD", (0,), good_for=2700, good_until=at(45), to_alight=to_alight)
    leg = ride("L1", "AB", price=2, ticket=0, departure=at(0), arrival=at(10))
    assert written(leg, tickets=[ticket])[-1] == f"Good for a transfer {words}"


def test_a_walk_has_its_length_and_streets(written):
    first = Leg("walk", "A", "B", 300, metres=214, streets=("High St", "Mill Rd"))
    second = Leg("walk", "B", "C", 300, metres=210, streets=("Mill Rd",), access_unknown=("way",))
    rows = written(first, second)
    assert rows[2] == "10 min  Walk 420 m from A to C via B, along High St and Mill Rd"
    assert rows[3] == "Wheelchair access unknown: the way"
    assert written(first, Leg("walk", "B", "C", 300))[2].startswith("10 min  Walk from A")


@pytest.mark.parametrize(
    ("metres", "text"), [(8, "8 m"), (425, "430 m"), (994, "990 m"), (995, "1.0 km")]
)
def test_distances(metres, text):
    assert distance(metres).replace(GLUE, " ") == text


@pytest.mark.parametrize(
    ("parts", "words"),
    [(("to",), "the last stop"), (("from", "to", "vehicle"), "both stops and the vehicle")],
)
def test_what_is_unknown_for_a_wheelchair(written, parts, words):
    assert f"Wheelchair access unknown: {words}" in written(ride("L1", "AB", access_unknown=parts))


def test_expected_times_stand_beside_the_planned(written):
    times = {"departure": at(3), "planned_departure": at(0), "arrival": at(13, 40)}
    rows = written(ride("L1", "AB", planned_arrival=at(13), **times), live_age=40)
    assert rows[2] == "With live data, 40 s old"
    assert rows[4] == "08:03  10 min  Take bus L1 (3 min late, planned 08:00)"
    assert rows[6] == "08:13          Alight at B after 1 hop (on time)"
    rows = written(ride("L1", "AB", planned_arrival=at(15), added=True, **times))
    assert "(an extra trip)" in rows[3]
    assert rows[5].endswith("(2 min early, planned 08:15)")


@pytest.mark.parametrize(
    ("seconds", "text"), [(0, "0 s"), (100, "2 min"), (3 * 86400, "3 days"), (10**8, "3 years")]
)
def test_ages(seconds, text):
    assert age(seconds).replace(GLUE, " ") == text


def test_a_walk_has_its_alerts(written):
    walk = Leg("walk", "A", "B", 600, alerts=(Alert("North door shut"),))
    assert written(walk)[3] == "Alert: North door shut"


def test_an_alert_is_told_once_and_cannot_steer_the_terminal(written):
    alert = Alert("Lift \x1b[2Jshut", "Take the\r\nramp at the north end.", stops=("B",))
    rows = written(ride("L1", "AB", alerts=(alert,)), times=2)
    assert [row for row in rows if "Alert" in row] == [
        r"Alert at B: Lift \x1b[2Jshut. Take the ramp at the north end.",
        r"Alert at B: Lift \x1b[2Jshut. Take the ramp at... (as above)",
    ]


@pytest.mark.parametrize(
    ("alert", "text"),
    [
        (Alert("Shut.", "Shut until May."), "Shut until May."),
        (Alert("", "Shut"), "Shut"),
        (Alert("Shut"), "Shut"),
        (Alert("", effect="no_service"), "no service"),
        (Alert("x" * 401), "x" * 400 + "... (--json has the rest)"),
    ],
)
def test_the_text_of_an_alert(alert, text):
    assert alert_text(alert) == text


def test_named_places_are_listed_and_serve_as_ends(cli, file_db):
    examples = Path(__file__).parents[2] / "examples"
    cli("load", examples / "wrenford", examples / "wrenford.osm", "--db", file_db)
    status, out, _ = cli("stops", "the old mill", "--db", file_db)
    assert status == 0
    assert "\nThe Old Mill  " in out
    out = cli("route", "The Old Mill", "12 High Street", "--db", file_db).out
    assert out.startswith("From The Old Mill to 12 High Street\n")
    assert " m to 12 High Street, along High Street\n" in out
    assert "© OpenStreetMap contributors" in cli("info", "--db", file_db).out
    # A place that fits is not buried under stops that only look alike.
    assert cli("stops", "Castle Lane", "--db", file_db).out.startswith("Place ")


def test_a_ride_names_the_via_stop_that_it_calls_at(cli, sample):
    out = cli("route", "Harbour", "University", "--via", "Library", "--order", "price").out
    assert "It calls at Library on the way\n" in out
