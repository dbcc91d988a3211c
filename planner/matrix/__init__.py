"""Transfers, time and price between many places at once."""

from planner.matrix.job import MatrixJob, find_places
from planner.matrix.result import Matrix
from planner.matrix.running import blocks

__all__ = ["Matrix", "MatrixJob", "blocks", "find_places"]
