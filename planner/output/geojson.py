"""Journeys as GeoJSON (RFC 7946), for any map."""

from collections.abc import Sequence
from typing import Any

from planner.errors import InputError
from planner.lookup.places import Places
from planner.model.journey import Journey
from planner.model.network import Network
from planner.output.tracks import Track, Tracks


def to_geojson(journeys: Sequence[Journey], network: Network) -> dict[str, Any]:
    """A line for each ride and walk, and a point for each place where one starts or ends.

    A ride follows its shape and a walk its streets, where the network has them. A feature's
    `journey` property is its journey's index. Stops with no coordinates are left out of a line,
    and a feature with too few of them has a null geometry, so that no leg goes missing.
    """
    if all(stop.lat is None or stop.lon is None for stop in network.stops):
        raise InputError("This network has no coordinates, so its journeys cannot go on a map.")
    places = Places(network)
    tracks, colors = Tracks(places), {line.id: line.color for line in network.lines}
    features = []
    for number, journey in enumerate(journeys):
        ends: dict[str, Track] = {}
        for leg in journey.legs:
            if not leg.stops and leg.origin == leg.destination:
                continue
            properties = {"journey": number, **leg.to_dict()}
            properties.pop("path", None)
            if leg.line is not None and (color := colors.get(leg.line)):
                # The name that geojson.io, GitHub and others draw by.
                properties["stroke"] = f"#{color}"
            features.append(_feature("LineString", tracks.of(leg), properties))
            for end, point in (leg.origin, leg.path[:1]), (leg.destination, leg.path[-1:]):
                ends.setdefault(end, tracks.straight([end]) or point)
        for end, point in ends.items():
            kind = "stop" if end in places.index else "point"
            properties = {"journey": number, "kind": kind, "id": end, "name": places.stop(end).name}
            features.append(_feature("Point", point, properties))
    return {"type": "FeatureCollection", "features": features}


def _feature(kind: str, track: Track, properties: dict[str, Any]) -> dict[str, Any]:
    path, geometry = [[lon, lat] for lat, lon in track], None
    if len(path) > (kind == "LineString"):
        geometry = {"type": kind, "coordinates": path[0] if kind == "Point" else path}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
