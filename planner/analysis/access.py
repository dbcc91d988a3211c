"""How many jobs, schools or people each origin reaches within a time and a price."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from planner.analysis.by_place import ByPlace, tidy_numbers
from planner.analysis.job import MatrixJob
from planner.analysis.places import position, read_sides
from planner.analysis.result import Floats
from planner.analysis.window import make_window
from planner.errors import InputError
from planner.query.keywords import Options
from planner.query.options import make_query
from planner.query.prepared import PreparedNetwork
from planner.search.kernels.codes import FAR


class Access(ByPlace):
    """A row for each origin: `from`, and a column for each thing counted."""


class AccessJob:
    def __init__(
        self,
        router: PreparedNetwork,
        origins: Any,
        destinations: Any,
        count: str | Iterable[str] | None,
        window: float | None,
        percentile: float | None,
        options: Options,
    ) -> None:
        query = make_query(router.network, router.places, options)
        if options.get("max_time") is None and query.max_price is None:
            message = "Access needs a limit on time or on price."
            raise InputError(message, parameter="max_time")
        names = list(dict.fromkeys([count] if isinstance(count, str) else count or ()))
        if "from" in names:
            raise InputError("The column of origins is called from already.", parameter="count")
        starts, listed, ends, notes = read_sides(router, query, origins, destinations, names)
        counts = {name: listed.column(name, "count") for name in names}
        counts = counts or {"places": np.ones(len(ends))}
        values = np.array([*counts.values()])
        useful = np.flatnonzero(values.any(axis=0))
        ends = [ends[at] for at in useful.tolist()]
        spread = make_window(query, window, percentile)
        self.matrix = MatrixJob(router, query, starts, ends, "time", spread, priced=False)
        self.sources, self.targets = self.matrix.sources, self.matrix.targets
        self.names, self.values = list(counts), values[:, useful]
        self.sums = np.zeros((len(counts), len(starts)))
        self.notes = notes + self.matrix.notes

    def search(self, first: int, last: int) -> tuple[slice, Floats]:
        """What to add to the sums of which origins."""
        reached = self.matrix.times(first, last)[:, 0] < FAR
        # `@` would start threads of its own, beside ours.
        if self.matrix.query.arrive:
            return slice(None), np.einsum("cd,do->co", self.values[:, first:last], reached)
        return slice(first, last), np.einsum("cd,od->co", self.values, reached)

    def review(self, block: tuple[slice, Floats]) -> None:
        self.sums[:, block[0]] += block[1]

    def result(self) -> Access:
        origins = self.matrix.origins
        table = {"from": np.array([place.label for place in origins], object)}
        table |= zip(self.names, map(tidy_numbers, self.sums, self.values), strict=True)
        return Access(
            table=table,
            positions=[position(self.matrix.router, place) for place in origins],
            currency=self.matrix.currency,
            notes=tuple(self.notes),
        )
