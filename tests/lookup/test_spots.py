import pytest

from planner.errors import UnknownPlaceError
from tests.support.towns import Town, degrees


@pytest.fixture(scope="module")
def net(tmp_path_factory):
    town = (
        Town().way((0, 0), (300, 0), name="High Street").way((300, 0), (600, 0), name="High Street")
    )
    town.way((600, 0), (2000, 0), name="Rua São João")
    town.node((100, 10), **{"addr:housenumber": "12;14", "addr:street": "High Street"})
    town.node((900, 10), **{"addr:housenumber": "7a", "addr:street": "Rua São João"})
    town.node((50, 10), shop="bakery", name="Crust").node((1500, 10), shop="bakery", name="Crust")
    town.node((60, 10), amenity="cafe", name="Crust")
    town.node((400, 20), amenity="marketplace", name="Market")
    town.node((700, 20), amenity="cafe", name="Café, 100% = Zoë\n\x9b")
    town.node((1300, 300), place="town", name="Wick")
    town.node((1700, 20), railway="station", name="Wick")
    town.node((1800, 20), amenity="police", name="Wick Police Station")
    corners = (1000, 20), (1040, 20), (1040, 60), (1000, 60), (1000, 20)
    town.way(*corners, building="yes", tourism="museum", name="Town Museum")
    return town.plan(tmp_path_factory.mktemp("town"), Market=(0, 0), Depot=(2000, 0))


@pytest.mark.parametrize(
    ("text", "point"),
    [
        ("12 High Street", (100, 10)),
        ("high street 14", (100, 10)),
        ("12 High St.", (100, 10)),
        ("R. Sao Joao, 7A", (900, 10)),
        ("town museum", (1020, 40)),
        ("museum", (1020, 40)),
        ("cafe 100 zoe", (700, 20)),
        ("High Street", (150, 0)),
        ("12 High Street, AB1 2CD", (100, 10)),
        ("12 High Street, Wick AB1 2CD", (100, 10)),
        ("Wick", (1300, 300)),
        ("Wick Station", (1700, 20)),
        ("Wick railway station", (1700, 20)),
        ("Crust, Rua São João", (1500, 10)),
    ],
)
def test_a_place_by_what_people_type(net, text, point):
    place = net.places.find(text, 1200)
    assert place.point == pytest.approx(degrees(*point), abs=1e-6)
    assert place.stops
    assert net.places.find(place.label, 1200) == place
    stop = net.places.stop(place.label)
    assert (stop.lat, stop.lon) == place.point
    assert "(" not in stop.name


def test_a_stop_comes_before_a_place_of_its_name(net):
    assert net.places.find("market", 600).point is None
    (spot,) = net.places.spots("mark", 5)
    assert (spot.name, spot.kind, spot.near) == ("Market", "marketplace", "High Street")
    assert net.route(spot.label, "Market", "time")[0].legs[0].metres == pytest.approx(420, abs=1.1)


def test_namesakes_are_offered_by_labels_that_work(net):
    with pytest.raises(
        UnknownPlaceError, match=r"fits 2 places.*bakery near High Street"
    ) as caught:
        net.route("crust", "Depot")
    assert [len(net.places.find(label, 600).stops) for label in caught.value.suggestions] == [1, 1]


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("99 High Street", "High Street"),
        ("Town Musuem", "Town Museum"),
        ("High Street, 99", "High Street"),
        ("12 High Street, Elsewhere AB1 2CD", ""),
    ],
)
def test_an_unknown_place_gets_a_hint(net, text, hint):
    with pytest.raises(UnknownPlaceError, match=f"no stop or place.*{hint}"):
        net.route(text, "Depot")


def test_a_name_is_plain_text_on_one_line(net):
    assert [spot.name for spot in net.places.spots("zoe", 5)] == ["Café, 100% = Zoë"]
    assert net.places.spots(" ", 5) == []
