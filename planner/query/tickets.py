"""What a journey costs, ticket by ticket, and what the rider should know about that."""

from planner.model.journey import Journey, Ticket
from planner.model.money import to_major
from planner.model.network import Fare
from planner.query.prepared import PreparedNetwork
from planner.search.engine import Task
from planner.search.kernels.codes import UNKNOWN
from planner.search.steps import Path, Ride


def add_tickets(journey: Journey, task: Task, path: Path) -> None:
    """Price the journey that `describe` made of a path, once it has its clock times."""
    if path.price == UNKNOWN:
        return
    bought = _tickets(task, path)[:: -1 if path.backward else 1]
    steps = (path.mirrored(0, 0) if path.backward else path).steps
    rides = (at for at, leg in enumerate(journey.legs) if leg.kind == "ride")
    tickets = journey.tickets
    for at, step in zip(rides, (s for s in steps if isinstance(s, Ride)), strict=True):
        leg = journey.legs[at]
        leg.price = 0
        if step.opens:
            fare, price = bought[len(tickets)]
            leg.price = to_major(price, fare.currency)
            tickets.append(Ticket(fare.id, leg.price, fare.currency, ()))
        leg.ticket = len(tickets) - 1
        tickets[-1].legs += (at,)


def _tickets(task: Task, path: Path) -> list[tuple[Fare, int]]:
    """The fare and price of each ticket, in the order searched."""
    ends: list[tuple[Ride, int]] = []
    for step in path.steps:
        if isinstance(step, Ride):
            hops = step.alight - step.board + (ends[-1][1] if step.seated and not step.opens else 0)
            if not step.opens:
                ends.pop()
            ends.append((step, hops))
    layout = task.pool.layout
    stops = layout.patterns.stop
    settle = layout.tables.prices((task.currency, path.backward)).tariff.settle
    return [
        settle(ride.ticket, stops.item(-1 - ride.alight if path.backward else ride.alight), hops)
        for ride, hops in ends
    ]


def price_notes(router: PreparedNetwork, task: Task, journey: Journey) -> list[str]:
    if journey.price is not None:
        return []
    if not router.currencies:
        return [router.no_fares_note]
    priced = task.prices.tariff.priced
    ridden = (router.tables.lines[leg.line] for leg in journey.legs if leg.line is not None)
    names = dict.fromkeys(router.network.lines[at].name for at in ridden if at not in priced)
    which = f"line {' or '.join(names)}" if names else "these rides"
    money = f" in {task.currency}" if len(router.currencies) > 1 else ""
    return [f"The price is unknown: no fare{money} covers {which}."]
