"""What the products of a scheme cost one buyer, with each medium that is worth a try."""

from msgspec import Struct
from msgspec.structs import replace

from planner.model.fares import Buyer, Choices, FareScheme, Product


class PriceList(Struct, frozen=True):
    """By the id of a product, its lowest price with one medium."""

    medium: str | None
    own: dict[str, Product]
    #: For the default category.
    full: dict[str, Product]


class Shop:
    """One scheme as one buyer sees it, in one currency."""

    def __init__(self, scheme: FareScheme, buyer: Buyer, currency: str | None) -> None:
        def chosen(choices: Choices) -> list[str]:
            return sorted(id for owner, id in choices if owner == scheme.id)

        discounts = {product.id for product in scheme.products if product.price < 0}
        self.scheme = scheme
        self.passes = [id for id in chosen(buyer.passes) if id not in discounts]
        self._defaults = [rider.id for rider in scheme.riders if rider.default]
        self._riders = chosen(buyer.riders) or self._defaults
        self._products = [
            replace(product, price=0, rider=None, medium=None)
            if product.id in self.passes
            else product
            for product in scheme.products
            if product.currency == currency and (product.id in self.passes or not product.prepaid)
        ]
        anyone = {None, *self._riders, *self._defaults}
        eligible = [product for product in self._products if product.rider in anyone]
        ordinary: list[str | None] = [m.id for m in scheme.media if not m.concession]
        asked = chosen(buyer.media)
        #: The products that have a price for the rider: with any medium, and with one at hand.
        self.eligible = {product.id for product in eligible}
        self.at_hand = {p.id for p in eligible if p.medium in (None, *asked, *ordinary)}
        self.lists: list[PriceList] = []
        for medium in asked or ordinary or [None]:
            own, full = (self._prices(medium, who) for who in (self._riders, self._defaults))
            found = PriceList(medium, own, full)
            if not any(self._no_worse(other, found) for other in self.lists):
                self.lists = [other for other in self.lists if not self._no_worse(found, other)]
                self.lists.append(found)

    def _prices(self, medium: str | None, riders: list[str]) -> dict[str, Product]:
        dearest_first = sorted(self._products, key=lambda product: -product.price)
        return {
            product.id: product
            for product in dearest_first
            if product.medium in (None, medium) and product.rider in (None, *riders)
        }

    def _no_worse(self, a: PriceList, b: PriceList) -> bool:
        """Is no journey dearer with `a`? One more product can be a surcharge, or displace the full
        fare, so it counts for `a` only where it can be neither."""
        extra = (a.own.keys() - b.own.keys()) | (a.full.keys() - b.full.keys())
        if extra and (
            self._riders != self._defaults
            or any(rule.product in extra for rule in self.scheme.transfer_rules)
        ):
            return False
        return all(
            id in mine and mine[id].price <= product.price
            for mine, theirs in ((a.own, b.own), (a.full, b.full))
            for id, product in theirs.items()
        )
