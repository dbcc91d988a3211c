"""The journeys tied for best: counted without being listed, and listed with their lines folded.

The line search, held to the best costs, keeps every label that could be part of such a journey.
Read backwards, the labels are an automaton over (line, boarding stop, alighting stop). One sequence
can have several runs through it, on other tickets or patterns, so the count follows sets of labels.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

import numpy as np

from planner.search.kernels.codes import CALL, DEEPEST, NEXT, PARENT, ROLE, ROOT, STOP, TWIN
from planner.search.kernels.ends import Stops
from planner.search.steps import Path
from planner.search.task import Task
from planner.search.workspace import Workspace

#: Arrivals and roots from which the rest of some journey is the same.
State = frozenset[int]
#: One ride, backwards: the arrival that stands for it, then its own arrival, ride and ready labels.
Step = tuple[int, int, int, int]
#: The lines that each ride of a journey could take, the one in its path first.
Folded = tuple[Path, list[list[int]]]


class Ties:
    def __init__(self, task: Task, origin: Stops, destination: Stops) -> None:
        """The task's limits are the best costs."""
        side = task.aim(Workspace(task.pool.layout).allow(task.scope), origin, destination)
        task.pool.landmarks.guide(side)
        self.search = search = task.line_search(side)
        search.goals.set_query(None, task.limits, 0)
        search.run(DEEPEST - 1, rigour=2, ties=True)
        self.cell = search.table()
        self.patterns = task.pool.layout.patterns
        self.twins = defaultdict(list)
        for twin in np.flatnonzero(self.cell[:, ROLE] == TWIN).tolist():
            self.twins[self.cell.item(twin, NEXT)].append(twin)
        self.moves = cache(self._moves)
        self.count_from = cache(self._count_from)
        self.ends = {
            self._parent(label): [label]
            for goal in search.goals.found()
            for label in self._equal(goal)
        }

    def count(self) -> int:
        return self.count_from(frozenset(self.ends))

    def listed(self) -> Iterator[Folded]:
        return self._listed(self.ends, [])

    def _parent(self, label: int) -> int:
        return self.cell.item(label, PARENT)

    def _equal(self, label: int) -> list[int]:
        return [label, *self.twins.get(label, ())]

    def _roots(self, state: State) -> list[int]:
        return sorted(label for label in state if self.cell[label, ROLE] == ROOT)

    def _moves(self, state: State) -> list[tuple[list[int], dict[int, Step]]]:
        """The rides that end in a state: their lines, and a step from each label before.

        Lines fold together when they join the very same labels, so any may replace another.
        """
        rides: dict[tuple[int, int, int], list[Step]] = defaultdict(list)
        for label in sorted(state.difference(self._roots(state))):
            for arrival in self._equal(label):
                ride = self._parent(arrival)
                call = self.cell.item(ride, CALL)
                line = self.patterns.line.item(self.patterns.holding(call))
                name = line, self.patterns.stop.item(call), self.cell.item(arrival, STOP)
                rides[name] += [(label, arrival, ride, r) for r in self._equal(self._parent(ride))]
        folds: dict[frozenset[tuple[int, int]], tuple[list[int], dict[int, Step]]] = {}
        for (line, _, _), steps in sorted(rides.items()):
            joins = frozenset((step[0], step[3]) for step in steps)
            before = {self._parent(step[3]): step for step in reversed(steps)}
            folds.setdefault(joins, ([], before))[0].append(line)
        return list(folds.values())

    def _count_from(self, state: State) -> int:
        rides = sum(len(lines) * self.count_from(frozenset(to)) for lines, to in self.moves(state))
        return rides + bool(self._roots(state))

    def _listed(self, tails: dict[int, list[int]], later: list[list[int]]) -> Iterator[Folded]:
        """`tails` has, for each label of a state, the labels from the goal back to it."""
        state = frozenset(tails)
        for root in self._roots(state)[:1]:
            yield self.search.path([*tails[root], root]), later
        for lines, steps in self.moves(state):
            longer = {label: [*tails[step[0]], *step[1:]] for label, step in steps.items()}
            yield from self._listed(longer, [lines, *later])
