"""Distances on the Earth, and the time to walk them."""

from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

#: The mean radius, in metres.
EARTH_RADIUS = 6_371_008.8
METRES_A_DEGREE = EARTH_RADIUS * np.pi / 180
#: How much longer than the straight line a walk is taken to be, where its streets are unknown.
DETOUR = 1.2


@overload
def metres(lat1: float, lon1: float, lat2: float, lon2: float) -> float: ...
@overload
def metres(
    lat1: ArrayLike, lon1: ArrayLike, lat2: ArrayLike, lon2: ArrayLike
) -> NDArray[np.float64]: ...
def metres(lat1: Any, lon1: Any, lat2: Any, lon2: Any) -> Any:
    """The great-circle distance between points given in degrees. Arrays broadcast."""
    phi1, phi2 = np.radians(lat1), np.radians(lat2)
    across = np.sin((np.radians(lon2) - np.radians(lon1)) / 2)
    haversine = np.sin((phi2 - phi1) / 2) ** 2 + np.cos(phi1) * np.cos(phi2) * across**2
    distance = 2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))
    return distance if np.ndim(distance) else float(distance)


@overload
def walk_seconds(metres: float, walk_speed: int) -> int: ...
@overload
def walk_seconds(metres: NDArray[np.float64], walk_speed: int) -> NDArray[np.int64]: ...
def walk_seconds(metres: Any, walk_speed: int) -> Any:
    """Whole seconds at `walk_speed` metres an hour, rounded up so that no walk is rushed."""
    seconds = np.ceil(np.multiply(metres, 3600) / walk_speed)
    return seconds.astype(np.int64) if np.ndim(seconds) else int(seconds)


def usual_pace(walk_speed: int) -> int:
    """Metres an hour along the way that is walked, for a speed along the straight line."""
    return round(walk_speed * DETOUR)


@overload
def way_metres(straight: float) -> int: ...
@overload
def way_metres(straight: NDArray[np.float64]) -> NDArray[np.int64]: ...
def way_metres(straight: Any) -> Any:
    """The likely length of a walk of which only the straight distance is known."""
    length = np.ceil(np.multiply(straight, DETOUR))
    return length.astype(np.int64) if np.ndim(length) else int(length)
