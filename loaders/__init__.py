"""Files in, a Network out."""

from planner.loaders.options import LoadOptions
from planner.loaders.sources import read

__all__ = ["LoadOptions", "read"]
