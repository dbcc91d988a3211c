"""Points that are walked to where no streets are known."""

import numpy as np

from planner.model.columns import Array, ints
from planner.search.kernels.crow import Crow


def as_the_crow_flies(points: Array, among: Array | bool = True) -> Crow:
    """`among` flags the rows that count. NaN never does."""
    rows = np.flatnonzero(among & ~np.isnan(points).any(axis=1))
    rows = rows[points[rows, 0].argsort()]
    return Crow(ints(rows).data, *(np.radians(points[rows, axis]).data for axis in (0, 1)))
