"""What a journey costs, ticket by ticket, and what the rider should know about that."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta

from planner.lookup.fares import serves
from planner.model.fares import LIMIT_ENDS, ON_TOP_OF_BOTH, Product
from planner.model.journey import Journey, Leg, Ticket
from planner.model.money import to_major
from planner.output.wording import listing
from planner.query.prepared import PreparedNetwork
from planner.search.kernels.codes import NONE, UNKNOWN
from planner.search.steps import Path, Ride
from planner.search.tables.fares.market import Market
from planner.search.tables.tariff import Sale
from planner.search.task import Task


def add_tickets(journey: Journey, task: Task, path: Path) -> None:
    """Price the journey that `describe` made of a path, once it has its clock times."""
    if path.price == UNKNOWN:
        return
    prices = task.prices_facing(path.backward)
    legs, tickets = journey.legs, journey.tickets
    rides = [at for at, leg in enumerate(legs) if leg.kind == "ride"]
    #: The ride from whose departure or arrival the next transfer is timed.
    anchor: tuple[Leg, bool] | None = None
    merges = False
    for count, sale in _sales(task, path)[:: -1 if path.backward else 1]:
        covered, rides = tuple(rides[:count]), rides[count:]
        ticket = Ticket(
            sale.goods.id, to_major(sale.price, sale.goods.currency), sale.goods.currency, covered
        )
        if isinstance(sale.goods, Product):
            _name(ticket, sale, sale.goods, prices.market)
        else:
            ticket.held = (None, ticket.fare) in task.buyer.passes
        if anchor and (limit := sale.kind.before.marks[0]):
            _set_limit(tickets[-1], *anchor, *limit)
        if merges:  # one product pays for both legs
            first = tickets.pop()
            ticket.legs, ticket.transfer = first.legs + covered, False
            ticket.name = ticket.transfer_name or ticket.name
            both = to_major(sale.full_price, ticket.currency) + _full(first)
            ticket.full_price = None if (both := round(both, 6)) == ticket.price else both
            ticket.good_for, ticket.good_until = first.good_for, first.good_until
            ticket.to_alight = first.to_alight
        elif sale.offer.terms.duration != NONE:
            _set_limit(ticket, legs[covered[0]], False, False, sale.offer.terms.duration)
        elif sale.kind.before.rule is None and (longest := _longest_limit(sale, prices.market)):
            from_end, to_end = LIMIT_ENDS[longest[1]]
            _set_limit(ticket, legs[covered[-from_end]], from_end, to_end, longest[0])
        if mark := sale.kind.after.marks[0]:
            anchor = legs[covered[-mark[0]]], mark[0]
        merges = sale.kind.after.waives
        tickets.append(ticket)
    for number, ticket in enumerate(tickets):
        for at in ticket.legs:
            legs[at].ticket, legs[at].price = number, 0
        legs[ticket.legs[0]].price = ticket.price


def _full(ticket: Ticket) -> float:
    return ticket.price if ticket.full_price is None else ticket.full_price


def _sales(task: Task, path: Path) -> list[tuple[int, Sale]]:
    """Each ticket with the number of its rides, in the order searched."""
    groups: list[list[Ride]] = []
    for step in path.steps:
        if isinstance(step, Ride):
            if step.opens:
                groups.append([])
            groups[-1].append(step)
    stops, settle = task.pool.layout.patterns.stop, task.prices_facing(path.backward).tariff.settle
    sales = []
    for rides in groups:
        first, last = rides[0].board, rides[-1].alight
        if path.backward:
            first, last = -1 - first, -1 - last
        # Only a ticket for one ride has stages, and all its parts count.
        hops = sum([ride.alight - ride.board for ride in rides])
        sales.append((len(rides), settle(rides[0].ticket, stops[first], stops[last], hops)))
    return sales


def _name(ticket: Ticket, sale: Sale, product: Product, market: Market) -> None:
    assert sale.offer.wallet is not None
    shop, before = market.schemes[sale.offer.wallet[0]].shop, sale.kind.before
    paid = [product, *filter(None, [before.product])]
    ticket.name, ticket.transfer = product.name, before.rule is not None
    ticket.rider = next((r.name for r in shop.scheme.riders for p in paid if p.rider == r.id), "")
    ticket.medium = next((m.name for m in shop.scheme.media for p in paid if p.medium == m.id), "")
    if before.product:
        ticket.transfer_name = before.product.name
    if before.waives:
        ticket.fare = before.product.id if before.product else ""
    ticket.held = ticket.fare in shop.passes
    if sale.price != sale.full_price:
        ticket.full_price = to_major(sale.full_price, ticket.currency)


def _longest_limit(sale: Sale, market: Market) -> tuple[int, int] | None:
    """Of the transfers that a fresh leg gives, surcharges apart: the seconds, and their kind."""
    offer = sale.offer
    limits = [
        (rule.limit, rule.limit_kind)
        for (wallet, group, _), found in market.transfers.items()
        if offer.group and (wallet, group) == (offer.wallet, offer.group[0])
        for rule, product in found
        if rule.limit is not None
        and (rule.kind != ON_TOP_OF_BOTH or (product and product.price < 0))
    ]
    return max(limits, default=None)


def _set_limit(ticket: Ticket, ride: Leg, from_end: bool, to_end: bool, seconds: int) -> None:
    ticket.good_for, ticket.to_alight = seconds, to_end
    start: datetime | None = ride.arrival if from_end else ride.departure
    if start:  # in UTC, since the clocks may change meanwhile
        ticket.good_until = (start.astimezone(UTC) + timedelta(0, seconds)).astimezone(start.tzinfo)


def price_notes(router: PreparedNetwork, task: Task, journey: Journey) -> Iterator[str]:
    if journey.price is not None and not router.network.schemes:
        return
    for id in _idle_passes(router, task):
        yield f"Holding {id} changes nothing, as no rule of the fares lets it pay for a ride."
    if not router.currencies:
        yield router.no_fares_note
        return
    ridden = [leg.line for leg in journey.legs if leg.line is not None]
    if journey.price is None:
        yield _why_unknown(router, task, [router.tables.lines[line] for line in ridden])
        return
    market = task.prices.market
    taken = {router.tables.lines[line] for line in ridden}
    for legs in market.schemes:
        if any(taken & lines for lines in legs.networks.values()):
            taken = taken.difference(*legs.networks.values())
            yield from scheme_notes(router, task, legs.index)
    schemes = router.network.schemes if task.buyer.riders else ()
    asked = {r.name for s in schemes for r in s.riders if (s.id, r.id) in task.buyer.riders}
    if asked and (usual := {ticket.rider for ticket in journey.tickets} - asked - {""}):
        yield f"Some rides have no price for {min(asked)}, so that for {min(usual)} holds."
    if taken and (task.buyer.riders or task.buyer.media):
        names = list(dict.fromkeys(router.network.lines[at].name for at in sorted(taken)))
        which = f"Lines {listing(names)} have" if names[1:] else f"Line {names[0]} has"
        yield f"{which} one fare for all, whatever the rider and the means of payment."


def _idle_passes(router: PreparedNetwork, task: Task) -> list[str]:
    """Feeds list passes that no rule uses, and tickets for lines that their products price."""
    if not (held := {id for _, id in task.buyer.passes}):
        return []
    schemes, network = task.prices.market.schemes, router.network
    for legs in schemes:
        needed = {rule.product for rule in legs.scheme.transfer_rules}
        needed |= {rule.product for rule in legs.scheme.leg_rules}
        held -= needed.intersection(legs.shop.passes)
    taken = {at for legs in schemes for lines in legs.networks.values() for at in lines}
    left = [line for at, line in enumerate(network.lines) if at not in taken]
    used = {f.id for f in network.fares if f.id in held and any(serves(f, x) for x in left)}
    return sorted(held - used)


def scheme_notes(router: PreparedNetwork, task: Task, index: int) -> Iterator[str]:
    """What holds for any price that a scheme gives."""
    scheme, hours = router.network.schemes[index], task.prices.market.hours[index]
    if scheme.caveat:
        yield scheme.caveat
    window = router.network.settings.typical
    if task.scope.day is None and window and len(hours.periods) > 1 + hours.all_day:
        if names := " and ".join(sorted(hours.typical(window))):
            which = f"These are for the timeframe that takes up most of {window} ({names})"
        else:
            names = ", ".join(sorted(frozenset[str]().union(*hours.periods)))
            which = f"These are for the hours outside {names}, which take up most of {window}"
        yield f"Fares vary with the time. {which}. Give a time to depart for exact ones."


def _why_unknown(router: PreparedNetwork, task: Task, ridden: list[int]) -> str:
    priced = task.prices.tariff.priced
    names = dict.fromkeys(router.network.lines[at].name for at in ridden if at not in priced)
    which = f"line {listing([*names], 'or')}" if names else "these rides"
    money = f" in {task.currency}" if len(router.currencies) > 1 else ""
    asked = [
        each.name
        for scheme in router.network.schemes
        for choices, known in ((task.buyer.riders, scheme.riders), (task.buyer.media, scheme.media))
        for each in known
        if (scheme.id, each.id) in choices
    ]
    whose = f" for {' with '.join(asked)}" if asked else ""
    several = any(len(legs.shop.lists) > 1 for legs in task.prices.market.schemes)
    means = " with one means of payment" if several and not names and len(ridden) > 1 else ""
    return f"The price is unknown: no fare{money}{whose} covers {which}{means}."
