"""Stops, platforms and stations, and the other places in a station."""

from typing import NamedTuple

from planner.loaders.gtfs.feed import Feed
from planner.loaders.gtfs.lines import zone_named
from planner.loaders.gtfs.schema import StopRow
from planner.model.network import Stop

PLATFORM, STATION, ENTRANCE, NODE, BOARDING_AREA = range(5)


class Locations(NamedTuple):
    #: Platforms and stations.
    stops: tuple[Stop, ...]
    #: Those that pathways use will become stops too.
    entrances: dict[str, Stop]
    rows: dict[str, StopRow]


def read_stops(feed: Feed, timezone: str) -> Locations:
    rows = feed.keyed(StopRow, required=True)
    stops, entrances = [], {}
    for row in rows.values():
        if row.location_type in (PLATFORM, STATION):
            stops.append(stop := _stop(feed, row, rows, timezone))
            if stop.lat is None:
                feed.note(row, "stops with no coordinates, so no walks by distance", row.stop_id)
        elif row.location_type == ENTRANCE:
            entrances[row.stop_id] = _stop(feed, row, rows, timezone)
        elif row.location_type > BOARDING_AREA:
            feed.note(row, "rows of an unknown location_type, which are not stops", row.stop_id)
    return Locations(tuple(stops), entrances, rows)


def _stop(feed: Feed, row: StopRow, rows: dict[str, StopRow], timezone: str) -> Stop:
    station = _station(feed, row, rows)
    lat, lon = point(row) or point(station or row) or (None, None)
    if row.stop_timezone and not zone_named(row.stop_timezone):
        feed.fault(row, "time zones that do not exist, read as blank", row.stop_timezone)
    # GTFS gives a platform its station's zone, whatever its own row says.
    clocks = zone_named((station or row).stop_timezone)
    return Stop(
        id=row.stop_id,
        name=row.stop_name or (station or row).stop_name or row.stop_id,
        lat=lat,
        lon=lon,
        zone=row.zone_id or None,
        parent=station.stop_id if station else None,
        code=row.stop_code or None,
        platform=row.platform_code or None,
        timezone=None if clocks == timezone else clocks,
        entrance=row.location_type == ENTRANCE,
        wheelchair=row.wheelchair_boarding or (station or row).wheelchair_boarding,
    )


def _station(feed: Feed, row: StopRow, rows: dict[str, StopRow]) -> StopRow | None:
    if not row.parent_station:
        return None
    parent = rows.get(row.parent_station)
    if row.location_type == STATION:
        feed.note(row, "stations with a parent_station, read without it", row.stop_id)
    elif parent is None or parent.location_type != STATION:
        kind = "stops whose parent_station is not a station of the feed, read without it"
        feed.note(row, kind, row.parent_station)
    else:
        return parent
    return None


def point(row: StopRow) -> tuple[float, float] | None:
    """Exporters write 0,0 for "unknown", which would put all such stops a step apart."""
    if row.stop_lat is None or row.stop_lon is None or row.stop_lat == row.stop_lon == 0:
        return None
    return row.stop_lat, row.stop_lon
