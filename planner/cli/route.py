"""`planner route`."""

import sys
from typing import Annotated, Unpack

import planner
from planner.cli.answer import write_answer
from planner.cli.live import go_live
from planner.cli.options import Db, Json
from planner.cli.status import not_found, warn
from planner.cli.terminal import Terminal
from planner.errors import InputError
from planner.query.keywords import PLACE, Criteria, Option, RouteOptions, split_lists


def route(
    origin: Annotated[str, Option("FROM", PLACE, flags=None)],
    destination: Annotated[str, Option("TO", "The same.", flags=None)],
    order: Criteria = None,
    json: Json = False,
    geojson: Annotated[bool, Option("", "Print GeoJSON, for a map.")] = False,
    cypher: Annotated[bool, Option("", "Print a query that draws it in Neo4j Browser.")] = False,
    db: Db = None,
    **options: Unpack[RouteOptions],
) -> None:
    """Find the best journeys from one place to another.

    With no --order, it shows the journey with the fewest transfers, the fastest and the cheapest.
    On a GTFS feed, the one that best balances time and transfers comes before them.
    """
    flags = {"--json": json, "--geojson": geojson, "--cypher": cypher}
    formats = [flag for flag, asked in flags.items() if asked]
    if len(formats) > 1:
        raise InputError(f"Give either {formats[0]} or {formats[1]}, not both.")
    with planner.connect(db) as net:
        timed = options.get("depart") or options.get("arrive")
        if go_live(net, options.pop("realtime", None)) and not timed:
            options["depart"] = "now"
        asked = split_lists(options, net.places)
        journeys = net.route(origin, destination, order, **asked)
        if json:
            Terminal().json(journeys.to_dict())
        elif geojson:
            from planner.output.geojson import to_geojson

            Terminal().json(to_geojson(journeys, net.network))
        elif cypher and journeys:
            from planner.cypher.drawing import draw

            sys.stdout.write(draw(journeys, net.places.index, sys.stdout.encoding))
        elif journeys:
            # Whether the journey of the lowest known price is the cheapest depends on the others.
            alone = order == "price" and not (options["all"] or options["window"] is not None)
            others = net.route(origin, destination, **asked) if alone else []
            write_answer(
                journeys,
                net.network,
                net.places,
                pareto=options["pareto"],
                window=options["window"] is not None,
                arriving=options["arrive"] is not None,
                unpriced=any(other.price is None for other in others),
                via=options["via"],
            )
    # The text of an answer and the JSON hold the notes themselves.
    notes = () if json else journeys.notes
    if not journeys:
        not_found(" ".join([journeys.reason or "There is no route.", *notes]))
    for note in notes if formats else ():
        warn(note)
