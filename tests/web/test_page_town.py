"""The page on the sample town: streets, named places, fares, wheelchairs, live data and tiles."""

import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

from playwright.sync_api import expect

from tests.web.serving import AIRPORT, address, picture, serving, until

WATER, PARK, TRAM = (169, 211, 234), (205, 230, 192), (200, 16, 46)


def pixels_of(page, color):
    picture(page)
    return page.evaluate(
        """([r, g, b]) => {
            const canvas = document.querySelector("canvas");
            const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
            copy.drawImage(canvas, 0, 0);
            const { data } = copy.getImageData(0, 0, canvas.width, canvas.height);
            let count = 0;
            for (let at = 0; at < data.length; at += 4) {
                count += data[at] === r && data[at + 1] === g && data[at + 2] === b;
            }
            return count;
        }""",
        color,
    )


def test_the_map_draws_the_town_with_its_credit_and_fetches_what_is_in_view(visit, wrenford):
    page, boxes = visit(wrenford, AIRPORT), []
    assert min(pixels_of(page, color) for color in (WATER, PARK, TRAM)) > 300
    expect(page.locator("#credit")).to_have_text("© OpenStreetMap contributors")
    page.on("request", lambda r: "/map?" in r.url and boxes.append(urlsplit(r.url).query))
    for _ in range(2):
        page.get_by_role("button", name="Zoom in").click()
        picture(page)
    wide, near = ({name: float(value) for name, value in parse_qsl(box)} for box in boxes)
    assert wide["west"] < near["west"] < near["east"] < wide["east"]


def test_a_rider_in_a_wheelchair_sets_out_from_an_address(visit, wrenford):
    page = visit(wrenford, "to=Hilltop&depart=2025-03-04+08:00")
    page.locator("#from").fill("12 high")
    page.get_by_role("option", name="12 High Street address").click()
    walk = page.locator(".chosen .step").first
    expect(walk).to_contain_text(re.compile(r"Walk \d+ min · \d+ m.*along High Street"))
    usual = walk.inner_text()
    page.get_by_label("Wheelchair").check()
    expect(page.locator(".chosen .ride .access").last).to_have_text(
        "Access unknown: Hilltop; the vehicle"
    )
    page.get_by_role("button", name="Limits").click()
    page.get_by_label("Walking speed").fill("9")
    page.keyboard.press("Enter")
    expect(walk).not_to_contain_text(usual.split(" · ")[0])
    assert address(page).items() >= {"wheelchair": "true", "walk_speed": "9"}.items()


def test_the_rider_the_medium_and_a_pass_change_the_price_and_the_sum_is_explained(visit, wrenford):
    page = visit(wrenford, "from=Hilltop&to=Airport&depart=2025-03-04+08:00&order=time")
    card = page.locator(".chosen")
    card.get_by_role("button", name="Details").click()
    expect(card.locator(".foot")).to_contain_text("2 tickets · Wren Card")
    expect(card.locator(".tickets li")).to_have_text(
        [
            "1Town singleTransfer good until 08:48£1.80",
            "AXAirport peak singleRail and town discount · £0.80 off £7.50£6.70",
            "Total£8.50",
            "Adult · Paid with Wren Card",
        ]
    )
    page.get_by_role("button", name="Limits & fares").click()
    for label, choice, price in [
        ("Pay with", "Cash", "£9.70"),  # 2.20 + 7.50
        ("Rider", "Senior (66 and over)", "£5.60"),  # 1.10 + 4.50
        ("Pay with", "Wren Card", "£4.80"),  # less 0.80
        ("Pass already held", "Town monthly pass", "£3.70"),
    ]:
        page.get_by_label(label).select_option(label=choice)
        expect(card.locator(".price")).to_have_text(price)
    expect(card.locator(".tickets li").first).to_contain_text("You hold this already")
    chosen = {"rider": "senior", "media": "card", "passes": "town_month"}
    assert address(page).items() >= chosen.items()


def test_journeys_of_one_price_are_plotted_by_their_transfers(visit, wrenford):
    passes = "pass=town_month&pass=airport_peak"
    page = visit(wrenford, f"from=Market+Square&to=Airport&depart=2025-03-04+08:00&{passes}")
    expect(page.locator("#plot-hint")).to_contain_text("all cost the same")
    expect(page.locator("#plot-drawing")).to_contain_text("1 transfer")


def test_a_spot_on_the_map_is_named_after_its_street(visit, wrenford):
    # The middle of this walk's map is on the street, between two stops.
    page = visit(wrenford, "from=Market+Square&to=Museum&modes=ferry&max_walk=20")
    page.locator("canvas").click()
    page.get_by_role("button", name="To here").click()
    expect(page.locator("#to")).to_have_value("High Street")
    assert re.fullmatch(r"High Street \([\d.]+,-?[\d.]+\)", address(page)["to"])
    expect(page.locator(".chosen .call").last).to_contain_text("High Street")


def test_delays_alerts_and_reasons_come_in_the_rider_s_language(visit, wrenford):
    page = visit(wrenford, f"{AIRPORT}&order=time")
    card = page.locator(".chosen")
    expect(card.locator(".news > *")).to_have_text(["AX: 3 min late", "Works & delays"])
    expect(card.locator(".call .at").last).to_have_text("08:3108:28")
    expect(card.locator(".told p")).to_have_text("Trains run at <30 km/h.")
    expect(page.locator("#age")).to_have_text(re.compile(r"^Live data is [\d,]+ days old$"))
    page.get_by_role("button", name="中文").click()
    expect(card.locator(".news > *")).to_have_text(["AX: 晚点 3分钟", "线路施工"])
    page.goto(f"{page.url}&max_time=5")
    expect(page.locator("#status")).to_contain_text("没有从 Town Hall 到 Airport 的方案")


def test_an_alert_for_every_ride_is_told_once(visit, wrenford):
    page = visit(wrenford, "from=Hilltop")

    def everywhere(route):
        answer = route.fetch().json()
        for leg in (leg for journey in answer["journeys"] for leg in journey["legs"]):
            leg["alerts"] = [{"header": "Strike", "description": "", "stops": []}]
        route.fulfill(response=route.fetch(), json=answer)

    page.route("**/journeys?*", everywhere)
    page.goto(f"{page.url}&to=Airport&depart=2025-03-04+08:00")
    expect(page.locator(".chosen .step.ride")).to_have_count(2)
    expect(page.locator(".chosen .details .alert")).to_have_text(["Strike"])


def test_newer_live_data_changes_the_card_and_nothing_else(visit, wrenford):
    page = visit(wrenford, f"{AIRPORT}&order=time")
    page.clock.install()
    page.reload()
    expect(page.locator(".chosen .live").first).to_have_text("AX: 3 min late")
    page.locator("#to").fill("half typed")

    def later(route):
        text = route.fetch().text()
        route.fulfill(response=route.fetch(), body=text.replace("Works & delays", "All clear"))

    page.route("**/journeys?*", later)
    page.clock.fast_forward(10_000)
    expect(page.locator(".chosen .news .alert")).to_have_text("All clear")
    expect(page.locator("#to")).to_have_value("half typed")


def test_tiles_come_from_the_named_server_alone_with_their_credit(visit, town, tmp_path):
    asked = []

    class Tile(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_response(200)
            self.send_header("Content-Type", "image/svg+xml")
            self.end_headers()
            self.wfile.write(b'<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"/>')

    with ThreadingHTTPServer(("127.0.0.1", 0), Tile) as tiles:
        threading.Thread(target=tiles.serve_forever, daemon=True).start()
        origin = f"http://127.0.0.1:{tiles.server_port}"
        options = "--tiles", origin + "/{z}/{x}/{y}.svg", "--tiles-credit", "Maps & Co"
        with serving(town.db, tmp_path, *options) as server:
            page = visit(server, "from=Pier&to=Zoo", also=[origin])
            expect(page.locator("#credit")).to_have_text("Maps & Co")
            # At zoom 14, that is the tile of the pier at 50 N, 10 E.
            until(lambda: "/14/8647/5556.svg" in asked)
            policy = server.client.get("/").headers["content-security-policy"]
        tiles.shutdown()
    assert f"img-src 'self' {origin}; connect-src 'self';" in policy
    assert len(asked) < 60
