"""Answering `route`: the best journeys, the front, the ties, or the next departures."""

from collections.abc import Iterator, Sequence
from itertools import islice

from msgspec.structs import replace

from planner.lookup.places import Place
from planner.model.journey import Journey, Journeys
from planner.query.legs import describe, localise, set_clock
from planner.query.options import Query, parse_order
from planner.query.prepared import PreparedNetwork
from planner.query.tickets import add_tickets, price_notes
from planner.query.waits import long_wait, way_round
from planner.search import engine
from planner.search.kernels.codes import DAY, FAR, NONE, TIME, WEEK
from planner.search.orders import Order, rank, winners
from planner.search.steps import Path
from planner.search.task import Task

#: How many later journeys are tried for one with no long wait.
_TRIES = 20


class RouteQuery:
    """One query between two places."""

    def __init__(
        self, router: PreparedNetwork, query: Query, origin: Place, destination: Place
    ) -> None:
        self.router, self.query = router, query
        self.origin, self.destination = origin, destination
        self.notes: list[str] = []
        self.window = False
        #: The rider's, for alerts.
        self.language: str | None = None
        if query.when is not None and (note := router.check_date(query.when, query.arrive)):
            self.notes.append(note)
        self.task = router.task(query, [origin], origin.point is not None)
        self.currency = self.task.currency
        self.ends = router.open_stops(query, origin), router.open_stops(query, destination)
        self.walk = router.direct_walk(query, origin, destination)
        self._tracer = None
        if router.places.points.has_streets:
            from planner.query.walks import Tracer

            self._tracer = Tracer(router.places, query, origin, destination)
            self.notes += self._tracer.notes

    def best(self, names: Sequence[str], pareto: bool) -> Journeys:
        """The best journey for each named order, merged, or the front with those marked."""
        orders = [parse_order(name, self.query.penalty) for name in names]
        paths = self.search([] if pareto else orders)
        marks = {path.costs: (path, list[str]()) for path in paths}
        for name, best in zip(names, winners(paths, orders), strict=bool(paths)):
            marks[best.costs][1].append(name)
        if pareto and len(orders) == 1:
            marks = dict(sorted(marks.items(), key=lambda m: rank(m[1][0], orders[0])))
        journeys = []
        for path, best_for in marks.values():
            journeys.append(self._journey(self.task, path))
            journeys[-1].best_for = tuple(best_for)
        timed = self.query.when is not None and orders[1:] and not pareto
        if timed and journeys and (wait := long_wait(journeys[0])):
            others = self._after(journeys[0], orders[0])
            self.notes += filter(None, [way_round(journeys[0], wait, others, self.router.places)])
        if self._tracer and journeys:
            least = min([journey.seconds for journey in journeys])
            note = self._tracer.quicker_walk(self.origin, self.destination, least)
            self.notes += filter(None, [note])
        return self._answer(journeys, pareto)

    def _after(self, journey: Journey, order: Order) -> Iterator[Journey]:
        """The best journey once this one has left, and so on. For a time to arrive, backwards."""
        for _ in range(_TRIES):
            passed = self._lead(journey) + 1
            task = replace(self.task, now=self.task.now + passed)
            paths = self.search([order], task.within(task.limits[TIME] - passed))
            if not paths:
                return
            journey = self._journey(task, paths[0])
            yield journey

    def tied(self, name: str, limit: int) -> Journeys:
        from planner.search.ties import Ties

        journeys, count = [], 0
        for best in self.search([parse_order(name, self.query.penalty)]):
            task = self.task.held_to(best)
            ties = Ties(task, *self.ends)
            count, listed = ties.count(), list(islice(ties.listed(), limit))
            if best.first == NONE:  # the walk between two points, which the search does not know
                others = [found for found in listed if found[1]]
                count += len(others) == len(listed)
                listed = [(best, []), *others][:limit]
            lines = self.router.network.lines
            for path, choices in listed:
                journey = self._journey(task, path)
                journey.best_for = (name,)
                rides = (leg for leg in journey.legs if leg.kind == "ride")
                for leg, choice in zip(rides, choices, strict=True):
                    leg.alternatives = tuple(lines[line].id for line in choice[1:])
                journeys.append(journey)
        answer = self._answer(journeys, False)
        answer.tied = count
        return answer

    def upcoming(self, names: Sequence[str], pareto: bool, window: int) -> Journeys:
        """Each journey that is the best at some moment of the window and leaves within it.

        For a time to arrive, the window runs back from it and holds arrivals. A limit on time
        applies to each journey from when it leaves.
        """
        orders = [] if pareto else [parse_order(name, self.query.penalty) for name in names]
        self.window = True
        ranked: list[tuple[int, Journey]] = []
        for task in self.task.within(min(window + self.query.max_time, WEEK)).horizons():
            ranked = ranked or self._sweep(task, orders, window)
        ranked.sort(key=lambda item: (item[0], item[1].seconds))
        journeys = [journey for lead, journey in ranked if lead <= window]
        if ranked and not journeys:
            self.notes.append("The best journey lies outside the window.")
            journeys = [ranked[0][1]]
        return self._answer(journeys, pareto)

    def _sweep(
        self, whole: Task, orders: Sequence[Order], window: int
    ) -> list[tuple[int, Journey]]:
        """Search again just after each departure found. Each journey comes with its lead."""
        found: dict[object, tuple[int, Journey]] = {}
        timed: list[tuple[int, Path, object]] = []
        passed, longest = 0, self.query.max_time
        # The best journey may take too long where another does not, and that one is on the front.
        wanted = orders if longest >= whole.limits[TIME] else []
        while passed <= min(window, whole.limits[TIME]):
            task = replace(whole, now=whole.now + passed).within(whole.limits[TIME] - passed)
            paths = self._search(task, wanted)
            walk = next((path for path in paths if not path.has_ride), None)
            if walk is not None:  # it is there at any moment, and would hide the next ride
                task = replace(task, must_ride=True)
                paths = self._search(task, wanted)
                if walk.seconds <= longest and "walk" not in found:
                    alone = self._journey(task, walk)
                    found["walk"] = self._lead(alone), alone
            steps = []
            for path in paths:
                journey = self._journey(task, path)
                lead = self._lead(journey)
                # A line with no timetable is there at any moment too: list it once.
                steps.append(lead + 1 if path.timed else passed + 60)
                on_time = replace(path, seconds=path.seconds + passed - lead)
                rivals = [walk] if walk is not None and walk.seconds <= longest else []
                if on_time.seconds <= longest and on_time in winners([*rivals, on_time], orders):
                    key: object = (lead if path.timed else None, on_time.costs)
                    found.setdefault(key, (lead, journey))
                    if path.timed:
                        timed.append((lead, replace(path, seconds=path.seconds + passed), key))
            passed = min(steps, default=FAR)
        for lead, path, key in timed if wanted != orders else ():
            rivals = [other for leaves, other, _ in timed if leaves >= lead]
            if winners(rivals, orders)[0].costs != path.costs:
                found.pop(key, None)
        return list(found.values())

    def _lead(self, journey: Journey) -> int:
        """The seconds between the moment asked and the nearer end of a journey."""
        end = journey.arrival if self.query.arrive else journey.departure
        assert end is not None and self.query.when is not None
        return abs(int(end.timestamp() - self.query.when.timestamp()))

    def search(self, orders: Sequence[Order], whole: Task | None = None) -> list[Path]:
        for task in (whole or self.task).horizons():
            if paths := self._search(task, orders):
                break
        return paths

    def _search(self, task: Task, orders: Sequence[Order]) -> list[Path]:
        origin, destination = self.ends[::-1] if task.backward else self.ends
        paths = engine.best(task, origin, destination, orders)
        if task.must_ride or self.walk is None or self.walk > task.limits[TIME]:
            return paths
        walk = Path(1, self.walk, 0, NONE, NONE, [], backward=task.backward, now=task.now)
        return winners([walk, *paths], orders)

    def _journey(self, task: Task, path: Path) -> Journey:
        journey, leaves = describe(task, path, self.origin, self.destination, self.router.notices)
        if self._tracer:
            journey.legs = self._tracer.trace(journey.legs)
        when = self.query.when
        if when is not None and when.tzinfo is not None:
            labels = self.origin.label, self.destination.label
            leaves += self.router.zero(when)
            set_clock(journey, leaves, int(when.timestamp()), labels, when.tzinfo)
            if self.router.places.timezones:
                localise(journey, self.router.places)
        add_tickets(journey, task, path)
        return journey

    def _answer(self, journeys: list[Journey], pareto: bool) -> Journeys:
        answer = Journeys(journeys)
        answer.origin, answer.destination = self.origin.label, self.destination.label
        answer.currency = self.currency
        if not journeys:
            from planner.query.reasons import why_none

            answer.reason, hint = why_none(self)
            self.notes += filter(None, [hint])
        elif self.query.when and min([journey.seconds for journey in journeys]) > DAY:
            way = "back" if self.query.arrive else "ahead"
            self.notes.append(f"No journey fits within 24 hours, so this looks a week {way}.")
        for journey in journeys:
            self.notes += price_notes(self.router, self.task, journey)
        if self.task.search == "dijkstra" and (pareto or not self.task.suits_dijkstra):
            self.notes.append("The line search answered: the point search is not exact here.")
        if self.notes:
            answer.notes = tuple(dict.fromkeys(self.notes))
        self.router.notices.finish(answer, self.query, self.language)
        return answer
