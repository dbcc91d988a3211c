"""The page, in headless Chromium."""

import re

import pytest
from playwright.sync_api import expect

import planner
from tests.support.feeds import tables, write_feed
from tests.support.neo4j_server import ROOT
from tests.web.serving import MARKUP, address, picture, serving, until, write_town

TRIP = "from=Harbour&to=University"
RIDE = "from=Pier&to=Zoo&depart=2024-03-05+08:00"


def test_it_opens_with_an_example_and_a_strip_diagram(visit, sample):
    page = visit(sample)
    assert address(page) == sample.get("network")["example"]
    assert page.locator(".card").count() > 1
    expect(page.locator("#strip .stop text").first).to_have_text(address(page)["from"])
    expect(page.locator("#map")).to_be_hidden()
    expect(page.locator("#when")).to_be_hidden()


def test_cards_show_the_front_with_bars_to_scale_tickets_and_stops(visit, sample):
    page = visit(sample, TRIP)
    times = ["18 min", "21.5 min", "25 min", "41 min", "42 min"]
    expect(page.locator(".duration")).to_have_text(times)
    expect(page.locator(".price")).to_have_text(["¥4", "¥3", "¥3", "¥2", "¥1"])
    expect(page.locator(".tag")).to_have_text(["Fastest", "Fewest transfers", "Cheapest"])
    legs = sample.get(f"route?{TRIP}&order=time")["journeys"][0]["legs"]
    bar = page.locator(".card .bar").first
    scale = bar.bounding_box()["width"] / (42 * 60)
    widths = [part.bounding_box()["width"] for part in bar.locator("*").all()]
    assert widths == pytest.approx([leg["seconds"] * scale for leg in legs], abs=0.1)

    card = page.locator(".card").nth(1)
    card.get_by_role("button", name="Details").click()
    expect(card.locator(".tickets li")).to_have_text(["CircleCross¥3"])
    expect(card.get_by_text("Central Station", exact=True)).to_be_hidden()
    card.locator("summary").click()
    expect(card.get_by_text("Central Station", exact=True)).to_be_visible()


def test_a_point_chooses_its_journey_and_a_link_keeps_it(visit, sample):
    page = visit(sample, TRIP)
    expect(page.locator(".point text")).to_have_text(["1", "1", "0", "1", "0"])
    page.locator("#plot").get_by_role("button", name="25 min, Direct, ¥3").click()
    _, _, ride, _ = sample.get(f"route?{TRIP}&order=transfers")["journeys"][0]["legs"]
    for _ in ("chosen", "reloaded"):
        expect(page.locator(".chosen .duration")).to_have_text("25 min")
        expect(page.locator(".stop title")).to_have_text(["Harbour", *ride["stops"], "University"])
        page.reload()


def test_controls_change_the_address_and_back_undoes_them(visit, sample):
    page = visit(sample, TRIP)
    first = page.locator(".duration").first
    page.get_by_role("radio", name="Cheapest").check()
    expect(first).to_have_text("42 min")
    page.get_by_role("button", name="Limits").click()
    page.get_by_label("Longest journey").fill("30")
    page.keyboard.press("Enter")
    expect(first).to_have_text("25 min")
    page.get_by_label("Metro").uncheck()
    expect(page.locator("#status")).to_contain_text("No route")
    page.get_by_role("button", name="Swap").click()
    swapped = {"from": "University", "to": "Harbour", "order": "price"}
    assert address(page) == swapped | {"max_time": "30", "modes": "bus"}
    for _ in range(4):
        page.go_back()
    expect(first).to_have_text("18 min")
    expect(page.locator("#from")).to_have_value("Harbour")
    expect(page.get_by_label("Longest journey")).to_have_value("")


def test_it_works_by_keyboard(visit, sample):
    page = visit(sample, "from=Harbour")
    keys = page.keyboard
    page.locator("#from").focus()
    keys.press("Tab")
    keys.type("univ")
    expect(page.locator("#to-options .name")).to_have_text(["University", "University Station"])
    for key in ("ArrowDown", "Enter"):
        keys.press(key)
    expect(page.locator(".card")).to_have_count(5)
    # Swap, the order, the limits, the button, the first card and its details come between.
    for key in ["Tab"] * 7 + ["Enter"]:
        keys.press(key)
    expect(page.locator(".chosen .duration")).to_have_text("21.5 min")
    page.locator(".point").last.press("Space")
    expect(page.locator(".chosen .duration")).to_have_text("42 min")


def test_a_late_suggestion_keeps_the_rider_s_choice(visit, sample):
    page, held = visit(sample, "from=Harbour"), []
    page.locator("#to").fill("univ")
    expect(page.locator("#to-options .name")).to_have_count(2)
    page.route("**/places?*", lambda route: held.append(route))
    with page.expect_request("**/places?*"):
        page.locator("#to").fill("university st")
    for key in ("ArrowDown", "ArrowDown"):
        page.keyboard.press(key)
    held[0].continue_()
    expect(page.locator("#to-options .name")).to_have_text(["University Station"])
    expect(page.locator("#to-options [aria-selected=true] .name")).to_have_text(
        "University Station"
    )


def test_an_unknown_stop_offers_the_nearest(visit, town):
    page = visit(town, "from=Peir&to=Zoo")
    expect(page.locator("#from")).to_have_attribute("aria-invalid", "true")
    page.locator("#status").get_by_role("button", name="Pier").click()
    expect(page.locator(".card")).to_have_count(2)
    assert address(page)["from"] == "Pier"


def test_a_timetable_opens_on_a_date_with_service_and_keeps_its_zone(visit, town):
    page = visit(town, timezone_id="America/New_York")
    expect(page.locator("#date")).to_have_value(re.compile("^2024-"))
    expect(page.locator(".duration")).to_have_text(["08:05 – 08:15", "08:00 – 08:30"])
    expect(page.locator(".badge").first).to_have_css("background-color", "rgb(204, 0, 0)")
    page.locator("#time").fill("09:00")
    page.locator("#timing").select_option("arrive")
    expect(page.locator(".duration")).to_have_text(["08:45 – 08:55", "08:20 – 08:50"])
    page.locator("#date").fill("2030-01-01")
    expect(page.locator("#status")).to_contain_text("no service on 2030-01-01")
    page.get_by_role("button", name="Use 2024").click()
    expect(page.locator(".card")).to_have_count(2)


def test_a_feed_leads_with_the_balanced_journey_and_says_what_a_rider_must_know(visit, tmp_path):
    runs = {
        "red": ["A 08:00, C 08:30"],
        "blue": ["A 08:00, B 08:10"],
        "green": ["B 08:15, C 08:28"],
        "night": ["A 07:00, C 07:20"],
    }
    files = tables(runs)
    files["stops"] = "\n".join(
        f"{row},{code}"
        for row, code in zip(files["stops"].split(), ["platform_code", 4, "", ""], strict=True)
    )
    files["stop_times"] = files["stop_times"].replace("08:00:00,A,1,0", "08:00:00,A,1,2", 1)
    headway = "trip_id,start_time,end_time,headway_secs\ngreen1,08:15:00,09:00:00,1200"
    planner.load(write_feed(tmp_path / "feed", frequencies=headway, **files), db=tmp_path / "n.db")
    with serving(tmp_path / "n.db", tmp_path) as server:
        page = visit(server, "from=A&to=C&depart=2024/3/5+7:55am")
        expect(page.locator("#date")).to_have_value("2024-03-05")
        expect(page.get_by_role("radio", name="Balanced")).to_be_checked()
        expect(page.locator(".duration")).to_have_text(["08:00 – 08:30", "~08:00 – 08:28"])
        first, second = page.locator(".card").all()
        expect(first.locator(".tag").first).to_have_text("Recommended")
        expect(first.locator(".choose")).to_contain_text("Phone ahead")
        expect(first.locator(".call").first).to_have_text("08:00A platform 4")
        expect(second.locator(".choose")).to_contain_text("green: about every 20 min")
        expect(second.locator(".remark")).to_contain_text("an estimate")
        page.get_by_role("button", name="Limits").click()
        page.get_by_label("A transfer counts as").fill("1")
        page.keyboard.press("Enter")
        expect(page.locator(".duration").first).to_have_text("~08:00 – 08:28")
        page.goto(f"{server.url}?from=A&to=C&depart=2024-03-05+07:55&avoid=red")
        expect(page.locator(".brief .day")).to_have_text("Wednesday, March 6")
        expect(page.locator(".brief .duration")).to_have_text("07:00 – 07:20")


def test_the_map_pans_zooms_and_shows_what_is_reachable(visit, town):
    page = visit(town, RIDE)
    canvas, seen = page.locator("canvas"), [picture(page)]
    canvas.hover(position={"x": 100, "y": 300})
    for move in (
        lambda: (page.mouse.down(), page.mouse.move(600, 300), page.mouse.up()),
        lambda: page.mouse.wheel(0, -300),
        lambda: canvas.press("ArrowLeft"),
        page.get_by_role("button", name="Zoom out").click,
    ):
        move()
        until(lambda: picture(page) not in seen)
        seen.append(picture(page))
    canvas.press("0")
    assert picture(page) == seen[0]

    page.get_by_role("switch").check()
    expect(page.locator("#reach-count")).to_have_text(re.compile(r"^[\d.]+ km² from Pier"))
    wide = page.locator("#reach-count").inner_text()
    assert picture(page) not in seen
    page.locator("#reach-minutes").fill("10")
    expect(page.locator("#reach-count")).not_to_have_text(wide)
    assert float(page.locator("#reach-count").inner_text().split()[0]) < float(wide.split()[0])
    assert address(page)["reach"] == "10"


def test_a_spot_on_the_map_can_be_an_end(visit, town):
    page = visit(town, RIDE)
    # The journey runs due north, so the middle of the map is on its meridian.
    page.locator("canvas").click()
    page.get_by_role("button", name="To here").click()
    expect(page.locator("#to")).to_have_value(re.compile(r"^50\.02\d+,(10\.000|9\.999)"))


def test_names_show_as_typed(visit, town, tmp_path):
    page = visit(town, "from=Pier")
    page.locator("#to").fill("<b>x")
    page.get_by_role("option", name=MARKUP).click()
    expect(page.locator(".call").last).to_contain_text(MARKUP)
    expect(page.locator(".sequence .badge")).to_have_text("<u>S</u>")
    expect(page.locator("h1")).to_have_text("<i>Town</i>")
    assert MARKUP in page.title()

    (tmp_path / "lines.csv").write_text(f"line,stop\n1,A\n1,{MARKUP}\n")
    planner.load(tmp_path / "lines.csv", db=tmp_path / "network.db")
    with serving(tmp_path / "network.db", tmp_path) as server:
        expect(visit(server).locator("#strip .stop text")).to_have_text(["A", MARKUP])


@pytest.mark.parametrize("network", ["sample", "town"])
def test_it_fits_a_phone(visit, request, network):
    page = visit(request.getfixturevalue(network), width=320)
    page.get_by_role("button", name="Limits").click()
    page.get_by_role("button", name="Details").first.click()
    assert page.evaluate("document.documentElement.scrollWidth") == 320


def test_language_and_colours_follow_the_browser_until_chosen(visit, sample):
    page = visit(sample, TRIP, locale="zh-CN", color_scheme="dark")
    expect(page.locator(".duration").first).to_have_text("18分钟")
    expect(page.locator("body")).to_have_css("background-color", "rgb(14, 18, 24)")
    page.get_by_role("button", name="English").click()
    page.get_by_role("button", name="Light or dark").click()
    page.reload()
    expect(page.locator(".duration").first).to_have_text("18 min")
    expect(page.locator("body")).to_have_css("background-color", "rgb(243, 245, 248)")
    english, chinese = (
        page.evaluate(f"import('./static/{name}.js').then((m) => Object.keys(m.default))")
        for name in ("en", "zh")
    )
    assert english == chinese


def test_it_waits_for_a_network_and_says_when_the_database_is_down(visit, tmp_path):
    db = tmp_path / "network.db"
    with serving(db, tmp_path, "--wait") as server:
        page = visit(server)
        expect(page.locator("#status")).to_contain_text("not ready")
        planner.load(ROOT / "data", db=db)
        until(lambda: server.client.get("/api/health").is_success)
        page.get_by_role("button", name="Try again").click()
        expect(page.locator("#from")).to_have_value(server.get("network")["example"]["from"])
        db.unlink()
        until(lambda: server.get("health")["store"] == "down")
        page.reload()
        expect(page.get_by_text("answering from memory")).to_be_visible()
        expect(page.locator(".chosen")).to_be_visible()


def test_an_open_page_follows_a_new_load_and_says_when_the_server_is_gone(visit, file_db, tmp_path):
    planner.load(ROOT / "data", db=file_db)
    with serving(file_db, tmp_path) as server:
        page = visit(server, "from=Pier&to=Zoo")
        planner.load(write_town(tmp_path / "feed"), db=file_db)
        until(lambda: server.get("info")["coordinates"])
        page.get_by_role("button", name="Search").click()
        expect(page.locator(".sequence .badge")).to_have_text(["F", "<u>S</u>"])
        expect(page.locator("#map")).to_be_visible()
    page.get_by_role("button", name="Swap").click()
    expect(page.locator("#status")).to_contain_text("The server does not answer")
