"""`planner isochrone`."""

import json
import sys
from pathlib import Path
from typing import Annotated, Unpack

import planner
from planner.cli import many
from planner.cli.options import Db
from planner.cli.status import warn
from planner.cli.terminal import Terminal
from planner.errors import InputError
from planner.query.keywords import PLACE, Option, Options, split_lists


def isochrone(
    origin: Annotated[str, Option("PLACE", PLACE, flags=None)],
    minutes: Annotated[
        list[str] | None, Option("MIN,...", "The limits to draw. Default: 15,30,45.")
    ] = None,
    out: Annotated[
        Path | None, Option("FILE", "Write this file, and not standard output.", flags="--out -o")
    ] = None,
    db: Db = None,
    **options: Unpack[Options],
) -> None:
    """Draw the areas in reach of a place, as GeoJSON.

    \b
    With --arrive, they are the areas from which the place is reached in time.
      planner isochrone Airport --minutes 15,30,45 --out reach.geojson
    """
    longest = options.pop("max_time", None)
    if minutes and longest is not None:
        raise InputError("Give either --minutes or --max-time, not both.")
    if out is not None and out.suffix.lower() not in ("", ".geojson", ".json"):
        raise InputError(f"{out} must end in .geojson or .json: the areas are written as GeoJSON.")
    usual = [15.0, 30.0, 45.0] if longest is None else [longest]
    limits = many.numbers(minutes, "--minutes") if minutes else usual
    with planner.connect(db) as net, many.output(out) as stream:
        found = net.isochrone(origin, limits or (), **split_lists(options, net.places))
        areas, screen = found.to_dict(), out is None and sys.stdout.isatty()
        if not screen:
            stream.write(json.dumps(areas, ensure_ascii=False).encode() + b"\n")
    for note in found.notes:
        warn(note)
    if screen or out is not None:
        sizes = (feature["properties"] for feature in reversed(areas["features"]))
        within = ", ".join(f"{each['km2']:,.1f} km² in {each['minutes']} min" for each in sizes)
        ending = "For the polygons, give --out FILE.geojson" if screen else f"Wrote {out}"
        Terminal(None if screen else sys.stderr).message(f"In reach: {within}. {ending}.")
