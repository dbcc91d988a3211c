"""The text by which a rider would ask for a stop."""

from planner.api import Planner
from planner.errors import UnknownPlaceError


def place_text(net: Planner, stop_id: str) -> str:
    """Its name, which takes in the other platforms too, unless that means other places."""
    at = net.places.index[stop_id]
    stop = net.network.stops[at]
    try:
        if (at, 0) in net.places.find(stop.name, 0).stops:
            return stop.name
    except UnknownPlaceError:
        if stop.parent in net.places.index:
            return stop.parent
    return stop.id
