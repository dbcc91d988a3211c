import inspect
import json
import re
from concurrent.futures import ThreadPoolExecutor

import pytest
from pydantic import TypeAdapter

import planner
from planner.cli.app import run
from planner.model.journey import Alert, Leg, Ticket
from planner.query.keywords import RouteOptions
from planner.web import shapes
from tests.web.serving import AIRPORT, MARKUP

TRIP = "route?from=Harbour&to=University"
RIDE = "route?from=Pier&to=Zoo"


def printed(capsys, server, *args):
    with pytest.raises(SystemExit):
        run(["route", *args, "--json", "--db", str(server.db)])
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize(
    ("query", "flags"),
    [
        ("order=", ""),
        ("order=price", "--order price"),
        ("pareto", "--pareto"),
        ("all=true&limit=1&order=time,price", "--all --limit 1 --order time,price"),
        ("max_transfers=0", "--max-transfers 0"),
        ("max-transfers=0&search=lines", "--max-transfers 0 --search lines"),
        ("no-walk", "--no-walk"),
        ("no_walk=1", "--no-walk"),
        ("no_walk=false", ""),
        ("walk=false", "--no-walk"),
        ("modes=bus", "--modes bus"),
        ("modes=bus&modes=metro&first_wait=1", "--modes bus,metro --first-wait"),
        ("avoid=Cross,2&avoid=Canal", "--avoid Cross,2,Canal"),
        ("via=Castle", "--via Castle"),
        ("max_walk=3.5", "--max-walk 3.5"),
        ("max_price=2.5&max_time=41&currency=cny", "--max-price 2.5 --max-time 41"),
    ],
)
def test_a_route_is_what_the_command_prints(sample, capsys, query, flags):
    answer = sample.get(f"{TRIP}&{query}")
    assert answer["journeys"]
    assert answer == printed(capsys, sample, "Harbour", "University", *flags.split())


@pytest.mark.parametrize("timing", ["depart", "arrive"])
def test_a_timetable_route_is_what_the_command_prints(town, capsys, timing):
    answer = town.get(f"{RIDE}&{timing}=2024-03-05 09:00&window=45")
    assert len(answer["journeys"]) > 1
    flags = f"--{timing}", "2024-03-05 09:00", "--window", "45"
    assert answer == printed(capsys, town, "Pier", "Zoo", *flags)


def test_every_keyword_of_route_is_a_parameter(sample):
    keywords = {*inspect.signature(planner.Planner.route).parameters, *RouteOptions.__annotations__}
    described = sample.client.get("/openapi.json").json()["paths"]["/api/route"]["get"]
    names = {parameter["name"] for parameter in described["parameters"]}
    assert names == keywords - {"self", "origin", "destination", "options", "realtime"} | {
        "from",
        "to",
    }


def test_the_schemas_keep_their_published_names(sample):
    schemas = sample.client.get("/openapi.json").json()["components"]["schemas"]
    assert {"Journeys", "Journey", "Leg", "Ticket", "Stop", "Place", "Line"} <= schemas.keys()


def test_no_route_is_an_answer(sample):
    answer = sample.get(f"{TRIP}&max_time=5")
    assert answer["journeys"] == []
    assert "18 min" in answer["reason"]


@pytest.mark.parametrize(
    ("path", "status", "parameter", "cause", "suggestion"),
    [
        ("route?from=Harbor&to=Zoo", 404, "from", 'no stop "Harbor"', "Harbour"),
        ("route?from=Zoo&to=Airprt", 404, "to", 'no stop "Airprt"', "Airport"),
        (f"{TRIP}&via=Castel", 404, "via", 'no stop "Castel"', "Castle"),
        (f"{TRIP}&avoid=Markt", 404, "avoid", "Markt", "Market"),
        (f"{TRIP}&max_transfer=1", 400, "max_transfer", "no parameter", "max_transfers"),
        (f"{TRIP}&db=other.db", 400, "db", "no parameter", "order"),
        (f"{TRIP}&order=cost", 400, "order", "no order", "price"),
        (f"{TRIP}&modes=boat", 400, "modes", "no mode", "metro"),
        (f"{TRIP}&search=astar", 400, "search", "no search", "lines"),
        ("route?from=Zoo&to=", 400, "to", "required", None),
        (f"{TRIP}&from=Zoo", 400, "from", "two values", None),
        (f"{TRIP}&max_transfers=1.5", 400, "max_transfers", "integer", None),
        (f"{TRIP}&max_time=nan", 400, "max_time", "finite", None),
        (f"{TRIP}&max_price=-1", 400, "max_price", "0", None),
        (f"{TRIP}&no_walk=maybe", 400, "walk", "boolean", None),
        (f"{TRIP}&depart=08:00", 400, "depart", "no timetable", None),
        ("reachable?from=Zoo&arrive=08:00", 400, "arrive", "no parameter", "depart"),
        ("reachable?from=Zo0", 404, "from", "no stop", "Zoo"),
        ("line?line=Circel", 404, "line", "no line", "Circle"),
        (f"{TRIP}&realtime=trips.pb", 400, "realtime", "no parameter", "max_time"),
        ("map?west=1&south=0&east=1&north=1", 400, "west", "less than east", None),
        ("map?west=0&south=0&east=1&north=91", 400, "north", "90", None),
        ("map?west=0&south=0&east=1&north=1&pixels=8193", 400, "pixels", "8192", None),
        ("isochrone?from=Zoo&minutes=10", 400, None, "no coordinates", None),
        ("isochrone?from=Zoo&minutes=10,121", 400, "minutes", "120", None),
        ("isochrone?from=Zoo&minutes=1,2,3,4&minutes=5,6,7", 400, "minutes", "at most 6", None),
        ("info?x=1", 400, "x", "no parameter", None),
        ("routes", 404, None, "no path", "/api/route"),
    ],
)
def test_a_refusal_gives_the_cause(sample, path, status, parameter, cause, suggestion):
    problem = sample.get(path, status)
    assert cause in problem["error"]
    assert problem["parameter"] == parameter
    assert suggestion in problem["suggestions"] if suggestion else problem["suggestions"] == []


@pytest.mark.parametrize(
    ("name", "most", "more"),
    [
        ("limit", 100, 101),
        ("max_walk", 60, 60.5),
        ("window", 180, 181),
        ("avoid", ",".join("X" * 20), ",".join("X" * 21)),
        ("order", "time".ljust(200, "+"), "time".ljust(201, "+")),
    ],
    ids=lambda value: str(value)[:8],
)
def test_the_work_of_a_request_is_bounded(town, name, most, more):
    ride = f"{RIDE}&depart=2024-03-05 08:00&{name}="
    assert town.get(f"{ride}{most}")["journeys"]
    assert town.get(f"{ride}{more}", 400)["parameter"] == name


def test_reachable_lists_the_stops_within_the_limit(sample):
    def reach(minutes):
        stops = sample.get(f"reachable?from=Harbour&max_time={minutes}")["stops"]
        return {stop["id"]: (stop["transfers"], stop["seconds"], stop["price"]) for stop in stops}

    assert reach(18)["University"] == (1, 18 * 60, 4)
    assert {type(cost) for cost in reach(18)["University"][:2]} == {int}
    assert "University" not in reach(17.9)
    assert next(iter(reach(18).items())) == ("Harbour", (0, 0, 0))


def test_the_catalog_is_that_of_python(town):
    when = "2024-03-05 08:00"
    with planner.connect(town.db) as net:
        assert town.get("stops", q="pie") == net.stops("pie")
        assert town.get("line", line="F") == net.line("F")
        assert town.get("departures", stop="Pier", when=when) == net.departures("Pier", when)
        assert town.get("info") == {k: v for k, v in net.info().items() if k != "database"}


def test_places_merge_the_platforms_of_one_name(town):
    (pier,) = town.get("places", text="pie")
    assert (pier["place"], pier["stops"]) == ("Pier", ["P1", "P2"])
    assert {line["id"] for line in pier["lines"]} == {"slow", "fast"}


def test_the_outline_names_and_joins_the_stops(town):
    outline = town.get("network")
    names = [stop["name"] for stop in outline["stops"]]
    slow = next(line for line in outline["lines"] if line["id"] == "slow")
    assert [[names[at] for at in hop] for hop in slow["hops"]] == [
        ["Pier", MARKUP],
        [MARKUP, "Zoo"],
    ]
    assert town.get("route", **outline["example"])["journeys"]
    tag = town.client.get("/api/network").headers["etag"]
    assert town.client.get("/api/network", headers={"If-None-Match": tag}).status_code == 304


@pytest.mark.parametrize(
    ("path", "shape"),
    [
        (f"{RIDE}&depart=2024-03-05 08:00", shapes.JourneysShape),
        (f"{RIDE}&all", shapes.JourneysShape),
        (f"{RIDE}&max_time=1", shapes.JourneysShape),
        ("reachable?from=50,10", shapes.Reachable),
        ("stops", list[shapes.StopShape]),
        ("places", list[shapes.PlaceShape]),
        ("line?line=F", shapes.LineShape),
        ("departures?stop=Pier&when=2024-03-05 08:00", list[shapes.Departure]),
        ("network", shapes.Outline),
        ("health", shapes.Health),
        ("background", shapes.Background),
        ("fares", shapes.FareChoices),
    ],
)
def test_answers_have_the_described_shape_and_no_more(town, path, shape):
    assert_shaped(town.get(path), shape)


@pytest.mark.parametrize(
    ("path", "shape"),
    [
        (f"journeys?{AIRPORT}&pareto&wheelchair&pass=town_month", shapes.JourneysShape),
        (f"route?{AIRPORT}&pareto&rider=senior", shapes.JourneysShape),
        ("departures?stop=market&when=2025-03-04 08:00&language=zh", list[shapes.Departure]),
        ("isochrone?from=Library&minutes=5,20&wheelchair", shapes.Features),
        ("network", shapes.Outline),
        ("places?text=mill", list[shapes.PlaceShape]),
        ("map?west=-1.05&south=52.25&east=-0.95&north=52.35", shapes.Features),
        ("fares", shapes.FareChoices),
        ("health", shapes.Health),
    ],
)
def test_so_have_those_with_products_streets_and_live_data(wrenford, path, shape):
    assert_shaped(wrenford.get(path), shape)


@pytest.mark.parametrize(
    ("model", "shape"),
    [(Leg, shapes.LegShape), (Ticket, shapes.TicketShape), (Alert, shapes.AlertShape)],
)
def test_every_field_of_an_answer_is_described(model, shape):
    assert {"to" if f == "destination" else f for f in model.__struct_fields__} == {
        *shape.model_fields
    }


def test_journeys_are_routes_whose_rides_have_paths_too(wrenford):
    route, drawn = (wrenford.get(f"{path}?{AIRPORT}")["journeys"] for path in ("route", "journeys"))
    rides = [leg for journey in drawn for leg in journey["legs"] if leg["kind"] == "ride"]
    assert any(len(leg["path"]) > len(leg["stops"]) for leg in rides)
    for leg in (leg for journey in route + drawn for leg in journey["legs"]):
        leg.pop("path", None)
    assert drawn == route


@pytest.mark.parametrize(
    ("text", "first", "other"),
    [("mill", "Mill Lane", "The Old Mill"), ("12 high", "12 High Street", None)],
)
def test_places_are_stops_and_then_named_places_and_addresses(wrenford, text, first, other):
    found = wrenford.get("places", text=text)
    assert found[0]["name"] == first
    assert other is None or other in [place["name"] for place in found if "kind" in place]
    for place in found:
        assert wrenford.get("route", **{"from": place["place"], "to": "Airport"})["journeys"]


def test_stops_that_only_look_alike_give_way_to_a_named_place(wrenford):
    assert "Old Bridge" in [stop["name"] for stop in wrenford.get("stops", text="old mill")]
    assert [place["name"] for place in wrenford.get("places", text="old mill")] == ["The Old Mill"]


def test_isochrones_are_those_of_python(town):
    when = "2024-03-05 08:00"
    with planner.connect(town.db) as net:
        expected = net.isochrone("Pier", [10, 22.5], depart=when).to_dict()
    found = town.get(f"isochrone?from=Pier&minutes=10,22.5&depart={when}")
    assert len(found["features"]) == 2
    assert found == json.loads(json.dumps(expected))


def assert_shaped(answer, shape):
    adapter = TypeAdapter(shape)
    parsed = adapter.validate_python(answer)
    assert answer
    assert adapter.dump_python(parsed, mode="json", by_alias=True, exclude_unset=True) == answer


def test_requests_at_once_get_their_own_answers(sample):
    with planner.connect(sample.db) as net:
        stops = [stop["id"] for stop in net.stops("", 40)]
        expected = [net.route("Pier", stop).to_dict() for stop in stops]
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(lambda s: sample.get(f"route?from=Pier&to={s}"), stops)) == expected


def test_it_only_reads(sample):
    assert sample.client.post(f"/api/{TRIP}").status_code == 405
    assert sample.client.head("/api/health").status_code == 200
    assert "longer than" in sample.get(f"{TRIP}{'&walk' * 2000}", 414)["error"]


@pytest.mark.parametrize(
    ("host", "status"),
    [("localhost:1", 200), ("[::1]:1", 200), ("other.test", 403), ("localhost.other.test", 403)],
)
def test_on_loopback_it_answers_only_to_its_own_names(sample, host, status):
    assert sample.client.get("/api/info", headers={"Host": host}).status_code == status


def test_nothing_comes_from_elsewhere(sample):
    page = sample.client.get("/")
    assert "default-src 'none'; script-src 'self';" in page.headers["content-security-policy"]
    for path in re.findall(r'(?:href|src)="([^"]+)"', page.text):
        assert "//" not in path
        assert sample.client.get(path).status_code == 200
    assert sample.client.get("/docs").status_code == 404
