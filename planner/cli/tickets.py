"""What is paid at each boarding, and how the tickets of a journey make its price."""

from collections.abc import Iterator

from planner.cli.terminal import Span
from planner.model.journey import Journey, Ticket
from planner.model.money import decimals
from planner.output.prices import amount
from planner.output.times import Clocks
from planner.output.wording import duration, listing


def paid(journey: Journey, i: int, currency: str | None) -> list[str | Span]:
    """What follows "Board at X" for the leg of this index, whose price is known."""
    leg = journey.legs[i]
    ticket = None if leg.ticket is None else journey.tickets[leg.ticket]
    if ticket and ticket.held and not leg.price:
        return [" with your pass"]
    if ticket and ticket.legs[0] != i:
        return [" on the same ticket"]
    if not leg.price:
        return [" with a free transfer" if ticket and ticket.transfer else ", free of charge"]
    price = Span(amount(abs(leg.price), currency), "green")
    return [" and pay ", price] if leg.price > 0 else [", which takes ", price, " off the fare"]


def explained(ticket: Ticket, clock: Clocks) -> Iterator[str]:
    """Its product, what a transfer takes off or adds, and how long the next one is good."""
    if text := _account(ticket):
        yield text
    ends = " if that ride ends" if ticket.to_alight else ""
    if ticket.good_until is not None:
        yield f"Good for a transfer{ends} {'by' if ends else 'until'} {clock(ticket.good_until)}"
    elif ticket.good_for is not None:
        yield f"Good for a transfer{ends} within {duration(ticket.good_for)}"


def _account(ticket: Ticket) -> str:
    name = ticket.name or ticket.fare * ticket.held
    called = ticket.transfer_name if ticket.transfer_name != ticket.name else ""
    full = ticket.price if ticket.full_price is None else ticket.full_price
    extra = round(ticket.price - full, decimals(ticket.currency))
    usual, change = (amount(x, ticket.currency) for x in (full, abs(extra)))
    if extra and not ticket.transfer:
        terms = f"one fare for these rides, in place of {usual}"
    elif extra and not ticket.price:
        terms = f"free as a transfer, in place of {usual}"
    elif extra:
        terms = f"{usual} {'plus' if extra > 0 else 'less'} {change} for the transfer"
    else:
        terms = "a transfer" if ticket.transfer and (called or not name) else ""
    terms += f" ({called})" if called and terms else ""
    # If the leg has a price of its own, then what the rider holds is the transfer.
    name += ", which you hold" if ticket.held and not full else ""
    return ": ".join(filter(None, [name, terms])) if name else terms[:1].upper() + terms[1:]


def buyers(journey: Journey) -> str:
    """For whom the prices are, and how they pay. Each feed has its own names for these."""
    bought = [ticket for ticket in journey.tickets if not ticket.held]
    riders = list(dict.fromkeys(ticket.rider for ticket in bought if ticket.rider))
    media = list(dict.fromkeys(ticket.medium for ticket in bought if ticket.medium))
    parts = {"for": riders, "paid by": media}
    return ", ".join(f"{word} {listing(names)}" for word, names in parts.items() if names)
