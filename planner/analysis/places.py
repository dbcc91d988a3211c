"""The origins or destinations of many searches: from names, a file or a data frame."""

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, NamedTuple

from msgspec.structs import replace

from planner.analysis.place_list import PlaceList, Site
from planner.errors import InputError, UnknownPlaceError, at_fault
from planner.lookup.places import Place, parse_point
from planner.output.wording import count, duration
from planner.query.options import Query
from planner.query.prepared import PreparedNetwork

if TYPE_CHECKING:
    from planner.analysis.place_files import Cells

_SUFFIXES = ".csv", ".tsv", ".txt", ".parquet", ".pq", ".geojson", ".json", ".xlsx", ".xls", ".ods"
_NEEDS_HEADER = " A table needs a header, such as id,lat,lon."


class Piped(NamedTuple):
    """A file that has been read already."""

    label: str
    data: bytes

    @classmethod
    def read(cls, label: str, stream: BinaryIO) -> "Piped":
        from planner.loaders.input.text import MAX_TEXT_BYTES

        return cls(label, stream.read(MAX_TEXT_BYTES + 1))


def list_places(
    source: Any, label: str, routers: Sequence[PreparedNetwork], columns: Sequence[str] = ()
) -> PlaceList:
    """Of names, a path, a data frame or a mapping of columns. None: every stop but entrances."""

    def is_stop(text: str) -> bool:
        return any(router.places.has_stop(text) for router in routers)

    if isinstance(source, PlaceList):
        return source
    if source is None:
        ids = (stop.id for each in routers for stop in each.network.stops if not stop.entrance)
        return PlaceList(label, [Site(id) for id in dict.fromkeys(ids)])
    if isinstance(source, str):
        named = source.lower().endswith(_SUFFIXES) and not is_stop(source)
        source = Path(source) if named else [source]
    if isinstance(source, os.PathLike | Piped | Mapping) or hasattr(source, "columns"):
        from planner.analysis.place_table import read_table

        places = PlaceList(label)
        cells = _cells(source, places, routers, columns)
        if cells.header:
            read_table(cells, places, columns, is_stop)
        else:
            places.sites += (Site(text, "", str(where)) for where, (text,) in cells.rows)
        if not places.sites and isinstance(source, os.PathLike | Piped):
            raise InputError(f"{places.label} names no place.")
        return places
    if not isinstance(source, Iterable):
        raise InputError(f"Origins and destinations are lists of places, not {source!r}.")
    # A NumPy array's items are a subclass of str, which a label should not keep.
    return PlaceList(label, [Site(str(n) if isinstance(n, str) else n) for n in source])


def _cells(
    source: Any, places: PlaceList, routers: Sequence[PreparedNetwork], columns: Sequence[str]
) -> "Cells":
    from planner.analysis.place_files import frame_cells, read_cells
    from planner.analysis.place_table import is_header

    def is_place(text: str) -> bool:
        return bool(parse_point(text)) or any(each.places.has_stop(text) for each in routers)

    warn = places.notes.append
    if isinstance(source, os.PathLike):
        try:
            with Path(source).open("rb") as stream:
                source = Piped.read(os.fspath(source), stream)
        except OSError as error:
            raise InputError(f"{os.fspath(source)}: {error.strerror or error}.") from None
    if not isinstance(source, Piped):
        return frame_cells(source, places.label, warn)
    places.label = source.label
    return read_cells(source.data, source.label, lambda c: is_header(c, columns), is_place, warn)


def find_site(router: PreparedNetwork, query: Query, site: Site, headed: bool = True) -> Place:
    try:
        place = router.find(site.text, query)
    except UnknownPlaceError as error:
        if not site.where:
            raise
        hint = "" if headed or not any(site.text.count(m) > 1 for m in ",;\t") else _NEEDS_HEADER
        raise UnknownPlaceError(f"{site.where}: {error}{hint}", error.suggestions) from None
    return replace(place, label=site.label) if site.label else place


def find_places(router: PreparedNetwork, query: Query, names: Any) -> list[Place]:
    """`names` is whatever `list_places` takes or gives."""
    listed = list_places(names, "the table", [router])
    return [find_site(router, query, site, bool(listed.header)) for site in listed.sites]


def read_sides(
    router: PreparedNetwork,
    query: Query,
    origins: Any,
    destinations: Any,
    columns: Sequence[str] = (),
) -> tuple[list[Place], PlaceList, list[Place], list[str]]:
    """The origins, the list of destinations with its `columns`, their places, and the notes."""
    with at_fault("origins"):
        first = list_places(origins, "origins", [router])
        starts = ends = find_places(router, query, first)
    with at_fault("destinations"):
        second = list_places(destinations, "destinations", [router], columns)
        if second.sites != first.sites:  # joining a grid to the streets takes a while
            ends = find_places(router, query, second)
    notes = place_notes(first, starts, router, query) + place_notes(second, ends, router, query)
    return starts, second, ends, list(dict.fromkeys(notes))


def place_notes(
    listed: PlaceList, found: Sequence[Place], router: PreparedNetwork, query: Query
) -> list[str]:
    """What reading the list assumed, and a word on its points that are far from any stop."""
    points = [place for place in found if place.point is not None]
    far = [place for place in points if not place.stops]
    if not far or not any(site.where for site in listed.sites):
        return listed.notes
    some = ", ".join(place.label for place in far[:3]) + " and more" * (len(far) > 3)
    note = (
        f"{listed.label}: no stop is within a walk of {duration(query.max_walk)} of"
        f" {len(far):,} of its {count(len(points), 'point')}: {some}."
    )
    lat, lon = far[0].point or (0, 0)
    with suppress(InputError):
        if len(far) == len(points) and router.find(f"{lon:f},{lat:f}", query).stops:
            note += " Its latitudes and longitudes seem to be swapped."
    return [*listed.notes, note]


def position(router: PreparedNetwork, place: Place) -> tuple[float, float] | None:
    """The latitude and longitude of a point, a stop, or the first of some stops that has them."""
    stops = (router.network.stops[at] for at, _ in place.stops)
    known = ((s.lat, s.lon) for s in stops if s.lat is not None and s.lon is not None)
    return place.point or next(known, None)
