"""Keeps from an ordinary rider the prices that are not for everyone, where a feed does not.

GTFS lets a rider choose among all products that name no category. Feeds list a child's fare or a
free pass there too, and tell them apart by name alone. Each inference is reported.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping

from msgspec.structs import replace

from planner.loaders.gtfs import fare_words as words
from planner.loaders.gtfs.fare_files import FareFiles
from planner.loaders.gtfs.fare_schema import FARE_FILES, ProductRow, RiderRow
from planner.loaders.input.messages import quoted, some
from planner.model.fares import FareScheme, LegRule, Medium, Product, Rider

#: A pass or a book of tickets that costs more than so many rides is no use for one journey.
_MOST_RIDES = 5


class Concessions:
    def __init__(self, files: FareFiles, scheme: FareScheme, places: Iterable[str]) -> None:
        """`places` are the names of stops and lines, which a product's name may hold."""
        self._files, self._scheme = files, scheme
        self._places = [
            name
            for name in map(words.plain, {*places, *(area.name for area in scheme.areas)})
            if " " in name and (words.concessions(name) or words.PASS.search(name))
        ]
        self._prices: defaultdict[str, list[Product]] = defaultdict(list)
        for price in scheme.products:
            self._prices[price.id].append(price)
        cases: list[tuple[object, str]] = [(_case(r), r.product) for r in scheme.leg_rules]
        cases += [(replace(r, product=None), r.product or "") for r in scheme.transfer_rules]
        together: defaultdict[object, set[str]] = defaultdict(set)
        for case, product in cases:
            together[case].add(product)
        #: For each product and each of its rules, the products that pay for the very same.
        self._choices: defaultdict[str, list[set[str]]] = defaultdict(list)
        for case, product in cases:
            self._choices[product].append(together[case])
        self._texts = {price: self._text(price) for price in scheme.products}
        self._riders = {rider.id: rider for rider in self._defaults()}
        self._usual = {None, *(key for key, rider in self._riders.items() if rider.default)}

    def applied(self, holders: Mapping[str, str], lasting: set[str], books: set[str]) -> FareScheme:
        """Drafts of the format say who holds a medium, and which products last or are books."""
        scheme = self._scheme
        media = tuple(replace(m, concession=self._is_concession(m, holders)) for m in scheme.media)
        special = {medium.id for medium in media if medium.concession}
        self._say("media are taken for concessions, and used only with --media", special)
        placed = {p: [p] if p.medium in special else list(self._placed(p)) for p in scheme.products}
        moved = (f"{p.id} ({new.rider})" for p, own in placed.items() for new in own if new != p)
        self._say("products name no rider category, and are kept for the one in brackets", moved)
        shared = {p for p, own in placed.items() if own == [p] and p.medium not in special}

        starts = {rule.product for rule in scheme.leg_rules if not rule.transfer_only}
        offered = [price for price in scheme.products if price in shared and price.id in starts]
        singles = {p for p in offered if p.id not in books and not self._is_bulk(p)}
        cheapest = min((p.price for p in singles if p.rider in self._usual and p.price), default=0)
        prepaid = {p for p in offered if self._is_prepaid(p, singles, cheapest)}
        passes = (price.id for price in prepaid)
        self._say("products are taken as paid for elsewhere, and used only with --pass", passes)
        onward = {p.id for p in offered if p not in prepaid and self._is_transfer(p, singles)}
        self._say("products are taken for transfers, which cannot start a journey", onward)
        for column, ids in (("duration_amount", lasting), ("bundle_amount", books)):
            for price in (p for p in offered if p.id in ids and p not in prepaid):
                single = max(self._rivals(price, singles), default=price.price)
                if 0 < price.price <= _MOST_RIDES * single:
                    self._files.doubt(FARE_FILES[ProductRow], column)
        rows = (replace(n, prepaid=p in prepaid) for p, own in placed.items() for n in own)
        return replace(
            scheme,
            products=tuple(rows),
            riders=tuple(self._riders.values()),
            media=media,
            leg_rules=tuple(
                replace(rule, transfer_only=True) if rule.product in onward else rule
                for rule in scheme.leg_rules
            ),
        )

    def _say(self, what: str, ids: Iterable[str]) -> None:
        if listed := some(sorted(ids), 8):
            self._files.say(ProductRow, f"by their names and prices, these {what}: {listed}")

    def _text(self, named: Product | Medium | Rider) -> str:
        """A fare to the Senior Center is not a senior's."""
        text = f"{words.plain(named.name)} , {words.plain(named.id)}"
        for place in self._places if isinstance(named, Product) else ():
            text = text.replace(place, ",")
        return text

    def _defaults(self) -> Iterable[Rider]:
        """The categories, with a default that is no concession wherever that can be had."""
        riders, prices = self._scheme.riders, self._scheme.products
        texts = {rider.id: self._text(rider) for rider in riders}
        special = {
            key
            for key, text in texts.items()
            if words.concessions(text) or words.is_reduced(text, medium=True)
        }
        stated = {rider.id for rider in riders if rider.default}
        chosen = stated - special or {key for key, t in texts.items() if words.is_ordinary(t)}
        rides = {rule.product for rule in self._scheme.leg_rules}
        paid: defaultdict[str | None, list[int]] = defaultdict(list)
        for price in prices:
            if price.id in rides and not self._is_bulk(price):
                paid[price.rider].append(price.price)
        if not chosen and None not in paid:
            others = [key for key in texts if key in paid and key not in special]
            chosen = set(sorted(others, key=lambda key: -max(paid[key]))[:1]) or stated
        listed = some(map(quoted, sorted(chosen)))
        if wrong := some(map(quoted, sorted(stated - chosen))):
            instead = f"{listed} is" if chosen else "a rider of no category is"
            self._files.say(RiderRow, f"{wrong} looks like a concession, so {instead} the default")
        elif chosen != stated:
            self._files.say(RiderRow, f"no category is the default, so {listed} is taken for it")
        elif chosen & special:
            self._files.say(RiderRow, f"the default, {listed}, looks like a concession")
        elif riders and not chosen and None not in paid:
            self._files.say(RiderRow, "no category is the default, so a price needs --rider")
        return (replace(rider, default=rider.id in chosen) for rider in riders)

    def _kinds(self, price: Product) -> list[str]:
        text = self._texts[price]
        if kinds := words.concessions(text):
            return kinds
        # "Discount" means a concession only as a price, and beside a dearer one for the same.
        if price.price < 0 or not words.is_reduced(text):
            return []
        cheaper = any(
            other.price > price.price and not words.is_reduced(self._texts[other])
            for key in set().union(*self._choices[price.id])
            for other in self._prices[key]
        )
        return ["reduced"] if cheaper else []

    def _is_concession(self, medium: Medium, holders: Mapping[str, str]) -> bool:
        """Not if the categories of its prices already say who may use it."""
        usual = [price for price in self._scheme.products if price.rider in self._usual]
        own = [price for price in usual if price.medium == medium.id]
        if not own or len(own) == len(usual):
            return False
        text = self._text(medium)
        if (holders.get(medium.id) or None) not in self._usual or words.concessions(text):
            return True
        if words.is_reduced(text, medium=True):
            return True
        if words.PASS.search(text) and not any(price.price for price in own):
            return any(price.price for price in usual)
        others = (p for p in usual if p.medium not in (None, medium.id) and not self._kinds(p))
        return all(map(self._kinds, own)) and any(others)

    def _placed(self, price: Product) -> Iterator[Product]:
        """The price for each category that it is meant for, which is added if it is missing."""
        if price.rider or not self._choices[price.id] or not (kinds := self._kinds(price)):
            yield price
            return
        meant: dict[str, None] = {}
        for kind in kinds:
            fitting = [key for key, rider in self._riders.items() if self._is_kind(rider, kind)]
            if not fitting:
                key = kind
                while key in self._riders:
                    key += "_"
                self._riders[key] = Rider(key, kind.capitalize())
                fitting = [key]
            meant |= dict.fromkeys(fitting)
        stated = {other.rider for other in self._prices[price.id] if other.medium == price.medium}
        yield from (replace(price, rider=key) for key in meant if key not in stated)

    def _is_kind(self, rider: Rider, kind: str) -> bool:
        text = self._text(rider)
        return kind in (words.concessions(text) or ["reduced"] * words.is_reduced(text, True))

    def _is_bulk(self, price: Product) -> bool:
        return bool(words.BULK.search(self._texts[price]))

    def _rivals(
        self, price: Product, singles: Collection[Product], choice: set[str] | None = None
    ) -> Iterator[int]:
        """What the same rider would pay for a single ticket in its place."""
        for key in (choice or set().union(*self._choices[price.id])) - {price.id}:
            for other in self._prices[key]:
                alike = {other.rider, price.rider} <= self._usual or other.rider == price.rider
                if other in singles and alike and other.currency == price.currency:
                    yield other.price

    def _is_prepaid(self, price: Product, singles: Collection[Product], cheapest: int) -> bool:
        if price.rider not in self._usual and not price.price:
            return False  # a category may well ride free
        if price not in singles and price.price:
            return price.price < max(self._rivals(price, singles), default=0)
        if price.price or not cheapest:
            return False
        if price not in singles or words.PASS.search(self._texts[price]):
            return True
        # Nobody would buy the single if everyone could have this. With no name, it is let be.
        choices = self._choices[price.id]
        return price.name != price.id and all(any(self._rivals(price, singles, c)) for c in choices)

    def _is_transfer(self, price: Product, singles: Collection[Product]) -> bool:
        named = words.is_transfer(self._texts[price])
        return named and price.price < max(self._rivals(price, singles), default=0)


def _case(rule: LegRule) -> LegRule:
    return replace(rule, product="", group=None)
