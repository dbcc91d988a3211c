"""Keeps a ticket of Fares v1 from undercutting the one that a ride really needs.

GTFS lets a rider take the cheapest fare that fits. Feeds also list a child's fare there, or keep
fares whose rules are gone, and these would then price every ride. Each inference is reported.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from planner.loaders.gtfs import fare_words as words
from planner.loaders.gtfs.feed import Feed
from planner.loaders.input.messages import some
from planner.model.network import Fare, FareRule, Line


def ordinary_fares(feed: Feed, fares: Sequence[Fare], lines: Sequence[Line]) -> tuple[Fare, ...]:
    def say(ids: set[str], what: str) -> None:
        if ids:
            feed.notes.say(f"{feed.label('fare_attributes.txt')}: {what}: {some(sorted(ids), 8)}.")

    special = set(_not_for_all(fares))
    say(special, "by their ids and prices, these fares are not for every rider, and are left out")
    fares = [fare for fare in fares if fare.id not in special]
    strays = set(_strays(fares))
    say(
        strays,
        "these fares have no rule and differ only in price, so they cannot all be meant for any "
        "ride. They are kept to the lines, if any, that no other fare's rules cover",
    )
    ruled = {(a, rule.line) for f in fares for a in f.agencies or [None] for rule in f.rules}
    rest = tuple(
        FareRule(line.id)
        for line in lines
        if not any((a, key) in ruled for a in (line.agency, None) for key in (line.id, None))
    )
    return tuple(
        replace(fare, rules=rest) if fare.id in strays else fare
        for fare in fares
        if rest or fare.id not in strays
    )


def compete(a: Fare, b: Fare) -> bool:
    return not a.agencies or not b.agencies or a.agencies == b.agencies


def _is_pass(text: str) -> bool:
    return bool(words.PASS.search(text) or words.BULK.search(text))


def _not_for_all(fares: Sequence[Fare]) -> Iterator[str]:
    """A concession, a pass or a transfer counts only beside a dearer fare for the same rides."""
    texts = {fare.id: words.plain(fare.id) for fare in fares}
    reduced = {k for k, text in texts.items() if words.concessions(text) or words.is_reduced(text)}
    prepaid = {k for k, text in texts.items() if _is_pass(text) or words.is_transfer(text)}
    named = reduced | prepaid
    #: The ordinary fares by their rules, and all of them under no rules.
    rivals = defaultdict(list)
    for fare in fares if named else ():
        for rules in {frozenset(fare.rules), frozenset[FareRule]()} if fare.id not in named else ():
            rivals[fare.currency, rules].append(fare)
    for fare in (fare for fare in fares if fare.id in named):
        prices = [x.price for x in rivals[fare.currency, frozenset(fare.rules)] if compete(fare, x)]
        if fare.price < (max if fare.id in reduced else min)(prices, default=0):
            yield fare.id


def _strays(fares: Sequence[Fare]) -> Iterator[str]:
    """Of fares with no rule and the same terms, GTFS would only ever sell the cheapest."""
    alike = defaultdict(list)
    for fare in fares:
        if not fare.rules and not _is_pass(words.plain(fare.id)):
            alike[fare.agencies, fare.currency, fare.transfers, fare.duration].append(fare)
    for (_, currency, *_), group in alike.items():
        ruled = (x for x in fares if x.rules and x.currency == currency and compete(group[0], x))
        dearest = max((fare.price for fare in ruled), default=0)
        cheaper = [fare for fare in group if fare.price < dearest]
        if len({fare.price for fare in cheaper}) > 1:
            yield from (fare.id for fare in cheaper)
