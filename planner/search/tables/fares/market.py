"""All that one buyer is offered on a network, in one currency."""

from collections import defaultdict
from collections.abc import Iterator

from msgspec.structs import replace

from planner.model.fares import Buyer, FareScheme, Product, TransferRule
from planner.model.network import Network
from planner.search.kernels.codes import NONE
from planner.search.tables.fares.offers import Offer, Wallet
from planner.search.tables.fares.products import Legs
from planner.search.tables.fares.tickets import fare_offer, list_fares
from planner.search.tables.fares.timeframes import Hours
from planner.search.tables.fares.wallets import Shop

#: The zone of the stops whose own no fare names.
_ELSEWHERE = ""


class Market:
    """A *zone* here is a set of stops that no fare can tell apart."""

    def __init__(self, network: Network, currency: str | None, buyer: Buyer, timed: bool) -> None:
        lines = {line.id: at for at, line in enumerate(network.lines)}
        shops = [Shop(scheme, buyer, currency) for scheme in network.schemes]
        self.schemes = [Legs(at, shop, lines) for at, shop in enumerate(shops)]
        self.hours = [Hours(scheme.timeframes) for scheme in network.schemes]
        taken = {line for legs in self.schemes for each in legs.networks.values() for line in each}
        fares = tuple(
            replace(fare, price=0, stages=()) if (None, fare.id) in buyer.passes else fare
            for fare in network.fares
            if fare.currency == currency
        )
        listed = list_fares(network, fares, taken)

        named = {zone for prices in listed.values() for pair in prices for zone in pair} - {None}
        passed = {zone for terms in listed for zone in terms.zones}
        named |= passed
        names = [
            stop.zone if stop.zone in named else _ELSEWHERE if stop.zone and passed else None
            for stop in network.stops
        ]
        keys = list(zip(names, *(_areas(network, s) for s in network.schemes), strict=True))
        zones = {key: at for at, key in enumerate(dict.fromkeys(keys))}
        self.stop_zone = [zones[key] for key in keys]
        #: What `Fare`s call each zone.
        self.zones: list[str | None] = [key[0] for key in zones] or [None]

        self.offers: list[Offer] = []
        #: The lines on which some ride may have no price.
        self.unsure = set(range(len(network.lines))) - taken
        served = [{lines.get(line) for line in scheme.lines} for scheme in network.schemes]
        for terms, prices in listed.items():
            offer = fare_offer(terms, prices, fares, self.zones)
            if not terms.zones and (offer.sold[offer.rows][:, offer.columns] != NONE).all():
                self.unsure -= terms.lines
            # A rider's medium stays the same across it, on to the next product.
            home = next((at for at, own in enumerate(served) if own & terms.lines), None)
            wallets = [None] if home is None else [(home, x.medium) for x in shops[home].lists]
            self.offers += [replace(offer, wallet=wallet) for wallet in wallets]
        for legs, hours in zip(self.schemes, self.hours, strict=True):
            periods = hours.periods if timed else [hours.typical(network.settings.typical)]
            self.offers += legs.offers([key[1 + legs.index] for key in zones], periods)
            self.unsure |= legs.unsure

        self.transfers: dict[
            tuple[Wallet | None, str | None, str | None], list[tuple[TransferRule, Product | None]]
        ] = defaultdict(list)
        for at, shop in enumerate(shops):
            for each in shop.lists:
                for rule in shop.scheme.transfer_rules:
                    if rule.product is None or rule.product in each.own:
                        key = (at, each.medium), rule.from_group, rule.to_group
                        self.transfers[key].append((rule, each.own.get(rule.product or "")))


def _areas(network: Network, scheme: FareScheme) -> Iterator[frozenset[str]]:
    """Those of each stop."""
    found: dict[str, frozenset[str]] = defaultdict(frozenset)
    for area in scheme.areas:
        for stop in area.stops:
            found[stop] |= {area.id}
    return (found[stop.id] for stop in network.stops)
