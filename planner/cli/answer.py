"""The answer to `planner route` as text: a heading, an overview where it helps, and directions."""

from math import prod

from planner.cli.directions import Directions
from planner.cli.signs import titled
from planner.cli.terminal import Span, Terminal
from planner.cli.tradeoffs import far_worse, in_a_line, tradeoff
from planner.lookup.places import Places
from planner.model.journey import Journey, Journeys
from planner.model.money import format_price
from planner.model.network import Network
from planner.output.live import age
from planner.output.times import on_the_way, total_seconds
from planner.output.wording import GLUE, count, duration, listing

_TITLES = {
    "balanced": "recommended",
    "transfers": "fewest transfers",
    "time": "fastest",
    "price": "cheapest",
}
#: A typical wait of so many seconds is one that riders plan around.
_RARE = 30 * 60
_AVERAGES = "These waits are averages. For the timetable's own times, give --depart or --arrive."


def write_answer(
    journeys: Journeys,
    network: Network,
    places: Places,
    *,
    pareto: bool = False,
    window: bool = False,
    arriving: bool = False,
    unpriced: bool = False,
    via: str | None = None,
) -> None:
    """`unpriced`: some journey that is not listed has no known price."""
    out = Terminal()
    unpriced = unpriced or any(journey.price is None for journey in journeys)
    listed = pareto or window or journeys.tied is not None
    first = journeys[0] if not listed and "balanced" in journeys[0].best_for else None
    brief = [journey for journey in journeys if first and far_worse(journey, first)]
    full = [journey for journey in journeys if journey not in brief]
    directions = Directions(places, journeys.currency, full, arriving, via)
    ends = [titled(places, end, "bold") for end in (journeys.origin, journeys.destination)]
    out.print("From ", *ends[0], " to ", *ends[1])
    typical = network.settings.typical and f"Typical times for {network.settings.typical}"
    if heading := directions.clock.heading() or typical:
        out.print(Span(heading, "dim"))
    if journeys.live_age is not None:
        out.print(Span(f"With live data, {age(journeys.live_age)} old", "dim"))
    if journeys.tied is not None:
        out.print(_ties(journeys, journeys.tied))
    if window:
        _write_departures(out, journeys, directions)
    elif pareto:
        _write_front(out, journeys, directions, arriving)
    for number, journey in enumerate(full, 1):
        out.print()
        title = "" if journeys.tied is not None or window else _title(journey, unpriced, first)
        if listed and len(journeys) > 1:
            title = f"Journey {number}: {title}" if title else f"Journey {number}"
        if title:
            out.print(Span(title[0].upper() + title[1:], "bold"))
        directions.write(out, journey)
    if brief:
        out.print()
    for journey in brief:
        sentence = in_a_line(journey, journeys[0], journeys.currency, arriving)
        out.print(sentence, Span(f" (--order{GLUE}{journey.best_for[0]})", "dim"), ".", hang=2)
    waits = [leg.seconds for leg in journeys[0].legs if leg.kind == "wait"]
    rare = typical and journeys[0].departure is None and max(waits, default=0) >= _RARE
    for note in [*journeys.notes, *[_AVERAGES] * bool(rare and network.settings.timezone)]:
        out.print()
        out.print(Span("Note: ", "yellow"), note)


def _title(journey: Journey, unpriced: bool, first: Journey | None) -> str:
    """An unknown price may be lower than any known one, but is not known to be."""
    if not journey.legs:
        return ""
    titles = _TITLES | ({"price": "lowest known price"} if unpriced else {})
    # Nor is it a merit to cost just what the recommended journey does.
    matched = first is not None and first is not journey and first.price == journey.price
    cheap = journey.price is not None and not (matched and journey.best_for[1:])
    orders = [order for order in journey.best_for if order != "price" or cheap]
    words = [titles.get(o) or f"best by {o.replace(',', ', then ')}" for o in orders]
    if words[1:] and orders[0] == "balanced":
        return f"{words[0]}: {listing(words[1:])}"
    return listing(words)


def _ties(journeys: Journeys, tied: int) -> str:
    if tied == 1:
        return "1 journey is best, with no ties."
    # One listed journey stands for every choice among its alternative lines.
    shown = sum(prod(1 + len(leg.alternatives) for leg in journey.legs) for journey in journeys)
    rest = f"; the list covers {shown:,} (--limit lists more)" if shown < tied else ""
    return f"{count(tied, 'journey')} tie for best{rest}."


def _price(journey: Journey, currency: str | None) -> str:
    return "unknown" if journey.price is None else format_price(journey.price, currency)


def _write_front(out: Terminal, front: Journeys, directions: Directions, arriving: bool) -> None:
    out.print()
    if len(front) == 1:
        out.print("There is no trade-off: one journey is best on transfers, time and price.")
        return
    rows = [
        (
            str(i + 1),
            str(journey.transfers),
            duration(total_seconds(journey, directions.whole)),
            _price(journey, front.currency),
            directions.clock(journey.departure if arriving else journey.arrival),
            tradeoff(front, i, front.currency, arriving, directions.whole),
        )
        for i, journey in enumerate(front)
    ]
    header = ["#", "Transfers", "Time", "Price", "Leave" if arriving else "Arrive", "Trade-off"]
    out.table(header, rows, right=[0, 1, 2, 3])


def _write_departures(out: Terminal, journeys: Journeys, directions: Directions) -> None:
    out.print()
    out.table(
        ["#", "Leave", "Arrive", "On the way", "Transfers", "Price", "Lines"],
        [
            (
                str(number),
                directions.clock(journey.departure),
                directions.clock(journey.arrival),
                duration(on_the_way(journey)),
                str(journey.transfers),
                _price(journey, journeys.currency),
                directions.lines(journey),
            )
            for number, journey in enumerate(journeys, 1)
        ],
        right=[0, 3, 4, 5],
    )
