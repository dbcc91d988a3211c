"""The same matrix on two networks, boiled down block by block, so that no pair is kept."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from msgspec.structs import replace

from planner.analysis.by_place import tidy_numbers
from planner.analysis.comparison import OUTCOMES, Comparison
from planner.analysis.job import MatrixJob
from planner.analysis.pairing import SIDES, of_side, paired_places, paired_queries
from planner.analysis.places import position
from planner.analysis.result import Floats
from planner.analysis.window import make_window
from planner.errors import InputError
from planner.model.columns import Array, Longs
from planner.model.money import decimals
from planner.output.wording import count, listing
from planner.query.keywords import Options
from planner.query.options import parse_order
from planner.query.prepared import PreparedNetwork
from planner.search.kernels.codes import FAR, NONE, PRICE, RIDES, TIME, UNKNOWN


class _Tally(NamedTuple):
    first: int
    #: By name, for each place: the pairs with an outcome, and the sums of their changes.
    sums: dict[str, Longs]
    #: By outcome: the largest change, its source and its target.
    most: dict[str, tuple[int, int, int]]


class CompareJob:
    def __init__(
        self,
        routers: Sequence[PreparedNetwork],
        origins: Any,
        destinations: Any,
        order: str,
        weight: str | None,
        window: float | None,
        percentile: float | None,
        options: Options,
    ) -> None:
        parse_order(order)
        queries = paired_queries(routers, options)
        spread = make_window(queries[0], window, percentile)
        starts = ends = paired_places(routers, queries, origins, "origins", weight)
        if destinations is not origins:
            ends = paired_places(routers, queries, destinations, "destinations", weight)
        if weight is not None and starts.people is None and ends.people is None:
            known = list(dict.fromkeys(starts.header + ends.header))
            has = f" There are {', '.join(known)}." if known else ""
            raise InputError(f"No table of places has a column {weight!r}.{has}", known, "weight")
        # The table is of the origins, unless it is the destinations that are many or have people.
        lone = len(starts.places[0]) == 1 < len(ends.places[0])
        outward = not lone and (starts.people is not None or ends.people is None)
        self.side, self.listed = ("from", starts) if outward else ("to", ends)
        self.by_source = outward != queries[0].arrive
        self.alone = [list(dict.fromkeys(starts.alone[at] + ends.alone[at])) for at in (0, 1)]
        self.jobs: list[MatrixJob] = []
        for at, (router, query) in enumerate(zip(routers, queries, strict=True)):
            if at and self.jobs[0].currency in router.currencies:
                query = replace(query, currency=self.jobs[0].currency)
            try:
                asked = starts.places[at], ends.places[at], order, spread
                self.jobs.append(MatrixJob(router, query, *asked))
            except InputError as error:
                raise of_side(SIDES[at], error) from None
        self.sources, self.targets = self.jobs[0].sources, self.jobs[0].targets
        # With no fares at all, a walk is still free.
        self.priced = len({job.currency for job in self.jobs} - {None}) < 2
        self.currency = (self.jobs[0].currency or self.jobs[1].currency) if self.priced else None
        targets = {(place.label, place.point): at for at, place in enumerate(self.targets)}
        #: For each source, the target that is the same place, or NONE.
        self.twins = np.array([targets.get((p.label, p.point), NONE) for p in self.sources], int)
        self.sums: dict[str, Longs] = {}
        self.most: dict[str, tuple[int, int, int]] = {}
        self.notes = list(dict.fromkeys([*starts.notes, *ends.notes, *self._differences()]))

    def _differences(self) -> list[str]:
        notes = []
        for side, job, other, alone in zip(
            SIDES, self.jobs, self.jobs[::-1], self.alone, strict=True
        ):
            notes += [n if n in other.notes else f"In the network {side}: {n}" for n in job.notes]
            if alone:
                names = [job.router.places.name(label) for label in alone[:3]]
                some = listing(names + [f"{len(alone) - 3:,} more"] * (len(alone) > 3))
                fate = "journeys to and from there are left out"
                notes.append(f"Only the network {side} has {some}, so {fate}.")
        if not self.priced:
            before, after = (job.currency for job in self.jobs)
            notes.append(f"Prices are in {before} before and {after} after, and are not compared.")
        return notes

    def search(self, first: int, last: int) -> _Tally:
        (had, old_time, old_price), (has, time, price) = (
            self._costs(job, first, last) for job in self.jobs
        )
        both = had & has
        known, knows = both & (old_price != UNKNOWN), both & (price != UNKNOWN)
        priced = known & knows & self.priced
        axis = int(self.by_source)
        masks = {"lost": had ^ both, "gained": has ^ both, "timed": both, "priced": priced}
        masks["half priced"] = known ^ knows
        tally = _Tally(first, {}, {})
        for fall, rise, old, new, counts in (
            ("faster", "slower", old_time, time, both),
            ("cheaper", "dearer", old_price, price, priced),
        ):
            change = np.subtract(new, old)
            change *= counts
            for outcome, at, sign in (fall, change.argmin(), -1), (rise, change.argmax(), 1):
                source, target = divmod(int(at), len(self.targets))
                if (most := sign * change.item(at)) > 0:
                    masks[outcome] = change < 0 if sign < 0 else change > 0
                    tally.sums[f"{outcome} by"] = sign * (change * masks[outcome]).sum(axis)
                    tally.most[outcome] = most, first + source, target
        for name, mask in masks.items():
            tally.sums[name] = mask.view(np.uint8).sum(axis, np.int32)
        return tally

    def _costs(self, job: MatrixJob, first: int, last: int) -> tuple[Array, Array, Array]:
        """Which pairs of two places have a route, their seconds and their prices."""
        _, costs, spread = job.search(first, last)
        found, price = costs[:, RIDES] != NONE, costs[:, PRICE]
        seconds: Array = costs[:, TIME]
        if spread is not None:
            price[~found] = UNKNOWN
            found, seconds = spread[:, 0] < FAR, spread[:, 0]
        own = np.flatnonzero(self.twins[first:last] != NONE)
        found[own, self.twins[first + own]] = False
        return found, seconds, price

    def review(self, block: _Tally) -> None:
        first = block.first if self.by_source else 0
        for name, values in block.sums.items():
            self._sum(name)[first : first + len(values)] += values
        for outcome, most in block.most.items():
            if most[0] > self.most.get(outcome, (0,))[0]:
                self.most[outcome] = most

    def _sum(self, name: str) -> Longs:
        if name not in self.sums:
            self.sums[name] = np.zeros(len(self.listed.places[0]), np.int64)
        return self.sums[name]

    def result(self) -> Comparison:
        job, places, people = self.jobs[0], self.listed.places[0], self.listed.people
        unit, of = 10 ** decimals(self.currency or ""), self._sum
        own = self.twins != NONE
        pairs = len(self.targets) - own
        if not self.by_source:
            pairs = len(self.sources) - np.bincount(self.twins[own], minlength=len(places))
        longer, dearer = of("slower by") - of("faster by"), of("dearer by") - of("cheaper by")
        with np.errstate(invalid="ignore"):
            seconds, price = longer / of("timed"), dearer / of("priced") / unit
        table: dict[str, Array] = {
            self.side: np.array([place.label for place in places], object),
            "name": np.array([job.name(place) for place in places], object),
        }
        weighted: dict[str, Any] | None = None
        if people is not None:
            table["people"] = people = tidy_numbers(people, people)
            weighted = {"total": people.sum().item()}
            weighted |= {"faster": people[seconds < 0].sum().item()}
            weighted |= {"slower": people[seconds > 0].sum().item()}
            weighted |= {"seconds": _mean(seconds, people), "price": _mean(price, people)}
        table |= {"pairs": pairs} | {name: of(name) for name in OUTCOMES}
        table |= {"seconds": seconds.round(6), "price": price.round(6)}
        amounts = {}
        for outcome in filter(self.most.__contains__, OUTCOMES):
            most, source, target = self.most[outcome]
            ends = self.sources[source].label, self.targets[target].label
            scale = 1 if outcome in OUTCOMES[:2] else unit
            mean = of(f"{outcome} by").sum().item() / of(outcome).sum().item() / scale
            amounts[outcome] = {
                "mean": round(mean, 6),
                "most": most if scale == 1 else most / scale,
            }
            amounts[outcome] |= zip(
                ("from", "to"), ends[:: -1 if job.query.arrive else 1], strict=True
            )
        notes = self.notes.copy()
        if (half := of("half priced").sum().item()) and all(job.currency for job in self.jobs):
            notes.append(
                f"For {count(half, 'pair')}, the price is unknown in one of the networks, and so"
                " is neither cheaper nor dearer."
            )
        return Comparison(
            table=table,
            positions=[position(job.router, place) for place in places],
            currency=self.currency,
            notes=tuple(notes),
            pairs=int(pairs.sum()),
            **{name: int(of(name).sum()) for name in OUTCOMES},
            amounts=amounts,
            seconds=_mean(seconds, of("timed")),
            price=_mean(price, of("priced")) if self.currency else None,
            people=weighted,
            only_before=self.alone[0],
            only_after=self.alone[1],
        )


def _mean(values: Floats, weights: Array) -> float | None:
    known = ~np.isnan(values)
    total = weights[known].sum()
    return round(float((values[known] * weights[known]).sum() / total), 6) if total else None
