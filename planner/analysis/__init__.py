"""Many searches at once: matrices, access, isochrones and comparisons."""

from planner.analysis.job import MatrixJob, find_places
from planner.analysis.result import Matrix
from planner.analysis.running import blocks

__all__ = ["Matrix", "MatrixJob", "blocks", "find_places"]
