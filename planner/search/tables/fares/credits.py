"""How one ticket bears on the next: the transfer rules as a machine.

A rule is an *edge* between two legs, with an effect on each. It may waive a price or add one, and
its time limit starts a clock on the one leg and reads it on the other. So a search backwards needs
only to turn each edge round. A ticket is bought knowing the effects of both its edges, which makes
its price final. What is left to know between two tickets is a *credit*: the edges that remain open.

A rule that fits must be applied, so starting afresh is an edge too. Under a rule with a limit, it
needs that limit to be past, which is the second clock. That one runs on negated times, so that both
read "no later than".
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence

from msgspec import Struct
from msgspec.structs import replace

from planner.model.fares import (
    IN_PLACE_OF_BOTH,
    LIMIT_ENDS,
    ON_TOP_OF_BOTH,
    Product,
    TransferRule,
)
from planner.search.kernels.codes import FAR
from planner.search.tables.fares.offers import Group, Offer, Wallet

#: A higher count is never used up. Each that is makes a state of its own.
MOST_TRANSFERS = 20
#: What a leg does to a clock: whether at its end rather than its start, and so many seconds more.
Mark = tuple[bool, int] | None


class Effect(Struct, frozen=True):
    """What an edge does to one of its legs."""

    #: The leg's own price is not paid.
    waives: bool = False
    #: For each clock. The second leg is no later than the first, plus both marks' seconds.
    marks: tuple[Mark, Mark] = (None, None)
    #: The clocks run on from further back, and this leg neither starts nor stops them.
    passes: tuple[bool, bool] = (False, False)
    #: On the later leg: the type of the rule, and its product.
    rule: int | None = None
    product: Product | None = None


class TicketKind(Struct, frozen=True):
    offer: int
    #: Of the edges before it and after it, in the direction of travel.
    before: Effect
    after: Effect
    #: What the rider holds once it ends, in the direction searched.
    credit: int


class _Leg(Struct, frozen=True):
    """All that the rules can ask about a leg."""

    wallet: Wallet | None
    group: Group | None
    transfer_only: bool
    #: The transfers of its run so far.
    count: int = 0
    #: It started afresh, where that matters.
    fresh: bool = False


#: A leg of None is an end of the journey.
_Edge = tuple[_Leg | None, Effect, Effect, _Leg | None]
#: By wallet and groups, the rules that exist for the rider, each with its product.
Transfers = Mapping[
    tuple[Wallet | None, str | None, str | None], Sequence[tuple[TransferRule, Product | None]]
]
_NOTHING = Effect()


class Credits:
    """Credit 0 is what a rider sets out with."""

    def __init__(self, offers: Sequence[Offer], rules: Transfers, backward: bool) -> None:
        sold: dict[_Leg, list[int]] = defaultdict(list)
        for at, offer in enumerate(offers):
            sold[_Leg(offer.wallet, offer.group, offer.transfer_only)].append(at)
        leaving: dict[_Leg | None, dict[Effect, dict[tuple[Effect, _Leg | None], None]]]
        leaving = {None: {_NOTHING: {(_NOTHING, None): None}}}
        for edge in _edges(list(sold), rules):
            a, out, into, b = edge[::-1] if backward else edge
            leaving.setdefault(a, {}).setdefault(out, {})[into, b] = None
        numbers: dict[frozenset[tuple[Effect, _Leg | None]], int] = {}
        targets: list[list[tuple[Effect, _Leg | None]]] = []
        gives = defaultdict(list)
        for leg, ways in leaving.items():
            # A clock that nobody reads does no harm, so starting afresh needs only one credit.
            lapsing = [out for out in ways if _only_lapses(out)]
            if lapsing and _NOTHING in ways:
                ways[lapsing[0]] |= ways.pop(_NOTHING)
            for out, onward in ways.items():
                credit = numbers.setdefault(frozenset(onward), len(numbers))
                if credit == len(targets):
                    targets.append(list(onward))
                gives[leg].append((out, credit))

        kinds: dict[TicketKind, int] = {}

        def kinds_of(into: Effect, leg: _Leg) -> Iterator[int]:
            for offer in sold[replace(leg, count=0, fresh=False)]:
                for out, credit in gives[leg]:
                    before, after = (out, into) if backward else (into, out)
                    yield kinds.setdefault(TicketKind(offer, before, after, credit), len(kinds))

        #: For each credit, the kinds of ticket that may follow, and whether the journey may end.
        self.choices = [
            list(dict.fromkeys(k for into, leg in onward if leg for k in kinds_of(into, leg)))
            for onward in targets
        ]
        self.final = [any(leg is None for _, leg in onward) for onward in targets]
        self.kinds = list(kinds)

    def part_endings(self, credits: Collection[int]) -> None:
        """Let no journey end with these credits, but with a new one that only ends it."""
        twins = {}
        for at, kind in enumerate(self.kinds.copy()):
            if kind.credit in credits:
                twins[at] = len(self.kinds)
                self.kinds.append(replace(kind, credit=len(self.final)))
        for kinds in self.choices:
            kinds += [twins[kind] for kind in kinds if kind in twins]
        self.choices.append([])
        self.final = [final and at not in credits for at, final in enumerate(self.final)] + [True]


def _only_lapses(effect: Effect) -> bool:
    ticking = effect.marks[1] is not None or effect.passes[1]
    return ticking and effect == Effect(False, (None, effect.marks[1]), (False, effect.passes[1]))


def _edges(classes: list[_Leg], rules: Transfers) -> Iterator[_Edge]:
    waiving = {
        key[:2]
        for key, found in rules.items()
        for rule, _ in found
        if rule.kind == IN_PLACE_OF_BOTH
    }
    queue: list[_Leg | None] = [None]
    seen = set(queue)
    for a in queue:
        yield a, _NOTHING, _NOTHING, None
        for b in classes:
            for out, into, count in _steps(a, b, rules):
                if b.transfer_only and into.rule is None:
                    continue
                fresh = into.rule is None and (b.wallet, b.group and b.group[0]) in waiving
                leg = replace(b, count=count, fresh=fresh)
                if leg not in seen:
                    seen.add(leg)
                    queue.append(leg)
                yield a, out, into, leg


def _steps(a: _Leg | None, b: _Leg, rules: Transfers) -> Iterator[tuple[Effect, Effect, int]]:
    """The edges from a leg to one of some class, each with the count of that one."""
    if a and a.wallet != b.wallet and a.wallet and b.wallet and a.wallet[0] == b.wallet[0]:
        return  # one medium pays for both
    if not (a and a.group and b.group and a.wallet == b.wallet):
        yield _NOTHING, _NOTHING, 0
        return
    fitting = rules.get((a.wallet, a.group[0], b.group[1]), ())
    own = [rule for rule, _ in rules.get((a.wallet, a.group[0], a.group[0]), ())]
    starts = [LIMIT_ENDS[rule.limit_kind][0] for rule in own if rule.limit is not None]
    run, count = a.group[0] == b.group[1], 0
    if run:
        least = min((r.count or FAR for r in own if (r.count or FAR) > a.count), default=None)
        fitting = [each for each in fitting if (each[0].count or FAR) == least]
        most = max((r.count for r in own if r.count and r.count <= MOST_TRANSFERS), default=0)
        if b.group[0] == b.group[1] and (most or starts):
            count = min(a.count + 1, max(most, 1))

    def started(rule: TransferRule, within: bool) -> Effect:
        """The effect on `a`. A run starts both clocks, since it may end by either."""
        if run and a.count:
            return Effect(passes=(within and bool(starts), bool(starts)))
        if not (starts if run else rule.limit is not None):
            return _NOTHING
        mark = all(starts) if run else LIMIT_ENDS[rule.limit_kind][0], 0
        return Effect(marks=(mark if within else None, mark if starts or not within else None))

    for rule, product in fitting:
        limit = None if rule.limit is None else (LIMIT_ENDS[rule.limit_kind][1], rule.limit)
        out = replace(started(rule, True), waives=a.fresh and rule.kind == IN_PLACE_OF_BOTH)
        into = Effect(rule.kind != ON_TOP_OF_BOTH, (limit, None), rule=rule.kind, product=product)
        yield out, into, count
    if not fitting:
        yield _NOTHING, _NOTHING, 0
    elif all(rule.limit is not None for rule, _ in fitting):
        last = max((rule for rule, _ in fitting), key=lambda rule: (rule.limit, -rule.limit_kind))
        past = LIMIT_ENDS[last.limit_kind][1], -1 - (last.limit or 0)
        yield started(last, False), Effect(marks=(None, past)), 0
