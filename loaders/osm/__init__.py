"""Streets, scenery and named places from OpenStreetMap extracts."""

from collections.abc import Mapping, Sequence
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

import numpy as np

from planner.errors import InputError
from planner.loaders.input.files import SourceFile
from planner.loaders.input.messages import Warn, some
from planner.loaders.osm.elements import MARGIN, Elements, Surroundings
from planner.loaders.osm.extract import Extract
from planner.loaders.osm.scenery import draw_scenery
from planner.loaders.osm.spots import find_spots
from planner.loaders.osm.stretches import cut_streets
from planner.model.network import Progress, Stop
from planner.model.streets import Streets
from planner.streets.fragments import without_fragments

_STEPS = 4


def read_streets(
    files: Mapping[SourceFile, str], stops: Sequence[Stop], warn: Warn, progress: Progress | None
) -> Streets:
    """What lies about the stops, from extracts given with their formats."""
    labels, done = some(file.label for file in files), count()

    def advance() -> None:
        if progress:
            progress("Reading the streets", next(done), _STEPS)

    points = np.array([(stop.lat, stop.lon) for stop in stops], np.float64)
    if not len(points := points[~np.isnan(points).any(axis=1)]):
        raise InputError(f"{labels} cannot be used, since no stop has coordinates.")
    advance()
    with TemporaryDirectory(prefix="planner-") as folder:
        extracts = [Extract(*each, Path(mkdtemp(dir=folder))) for each in files.items()]
        elements = Elements(extracts, Surroundings(*points.T), advance)
    advance()
    if elements.total and not len(elements.lat):
        raise InputError(
            f"Nothing in {labels} lies within {MARGIN // 1000} km of a stop. Is it of another "
            "area, or are the stops' latitudes and longitudes swapped?"
        )
    stretches = cut_streets(elements)
    if not (stretches.first >= 0).any():
        raise InputError(
            f"{labels} has no street to walk on near the stops. Was it cut short, or saved "
            "without the ways or their nodes?"
        )
    if elements.seems_cut:
        warn(f"{labels} has many points on no way. If it was cut short, streets are missing.")
    if lacking := np.count_nonzero(elements.ways.items < 0):
        warn(f"{labels} lacks {lacking:,} of the points of its ways, which are cut there.")
    stretches = without_fragments(stretches, points)
    boxes = tuple(extract.box for extract in extracts)
    streets = Streets(stretches, draw_scenery(elements), find_spots(elements), boxes * all(boxes))
    advance()
    return streets
