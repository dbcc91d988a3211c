"""Exact public transport journeys by transfers, time and price.

    planner.load("data/", db="city.db")
    with planner.connect("city.db") as net:
        journeys = net.route("A", "B", order="price")

Only the names in `__all__` are public.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from planner.errors import InputError, PlannerError, StoreError, UnknownPlaceError

if TYPE_CHECKING:
    from planner.analysis import Matrix
    from planner.analysis.access import Access
    from planner.analysis.comparison import Comparison
    from planner.analysis.isochrone import Isochrones
    from planner.api import Planner, compare, connect, copy, load
    from planner.model.journey import Journey, Journeys, Leg, Ticket

__version__ = "0.1.0"
__all__ = [
    "Access",
    "Comparison",
    "InputError",
    "Isochrones",
    "Journey",
    "Journeys",
    "Leg",
    "Matrix",
    "Planner",
    "PlannerError",
    "StoreError",
    "Ticket",
    "UnknownPlaceError",
    "compare",
    "connect",
    "copy",
    "load",
]

# Imported on first use, so that `planner --help` and a lone search module need no store.
_HOMES = {
    **dict.fromkeys(["Planner", "compare", "connect", "copy", "load"], "api"),
    **dict.fromkeys(["Journey", "Journeys", "Leg", "Ticket"], "model.journey"),
    "Matrix": "analysis",
    "Access": "analysis.access",
    "Comparison": "analysis.comparison",
    "Isochrones": "analysis.isochrone",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        if not name.startswith("_") and f"planner.{name}" in _released().MODULES:
            return import_module(f"planner.{name}")
        raise AttributeError(f"module 'planner' has no attribute {name!r}")
    globals()[name] = found = getattr(import_module(f"planner.{_HOMES[name]}"), name)
    return found


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


def _released() -> Any:
    return import_module("planner.moved")


class _OldNames:
    """The last finder that Python asks, so it hears only of modules that are not there."""

    def find_spec(self, name: str, path: object, target: object = None) -> Any:
        return _released().spec(name) if name.startswith("planner.") else None


sys.meta_path.append(_OldNames())
