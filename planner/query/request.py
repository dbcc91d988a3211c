"""From the arguments of `route` to the kind of answer that they ask for."""

from planner.errors import InputError
from planner.model.journey import Journeys
from planner.query.keywords import OPTIONS, RouteOptions, Sources
from planner.query.options import Query, make_query, seconds, whole
from planner.query.prepared import PreparedNetwork
from planner.query.routes import RouteQuery


def find_routes(
    router: PreparedNetwork, origin: str, destination: str, order: str | None, options: RouteOptions
) -> Journeys:
    pareto, all = options.pop("pareto", False), options.pop("all", False)
    limit, window = options.pop("limit", OPTIONS["limit"].default), options.pop("window", None)
    realtime, language = options.pop("realtime", None), options.pop("language", None)
    if realtime and options.get("depart") is None and options.get("arrive") is None:
        options["depart"] = "now"
    router = with_live(router, realtime)
    places, zone = router.places, None
    if places.timezones:
        asked = (destination, "destination") if options.get("arrive") else (origin, "origin")
        zone = places.timezone(places.find(asked[0], 0, asked[1]))
    query = make_query(router.network, places, options, zone)
    start = router.find(origin, query, "origin")
    end = router.find(destination, query, "destination")
    try:
        routing = RouteQuery(router, query, start, end)
    except InputError as error:
        raise _of_the_date(error, query) from None
    routing.language = language
    routing.notes += filter(None, map(places.other_meaning, (origin, destination)))
    if window is not None and query.when is None:
        raise InputError("A window needs a time to depart or arrive.", parameter="window")
    if all:
        if pareto or query.when is not None:
            other = "the Pareto front" if pareto else "a time to depart or arrive"
            raise InputError(f"Tied journeys cannot be combined with {other}.", parameter="all")
        if whole(limit, "number of journeys to list", "limit") < 1:
            raise InputError("The number of journeys to list must be 1 or more.", parameter="limit")
        return routing.tied("transfers" if order is None else order, int(limit))
    if window is not None:
        names = ["time" if order is None else order]
        return routing.upcoming(names, pareto, seconds(window, "window", "window"))
    return routing.best(router.default_orders if order is None else [order], pareto)


def with_live(router: PreparedNetwork, realtime: Sources) -> PreparedNetwork:
    if not realtime:
        return router
    from planner.query.overlay import for_one_query

    return for_one_query(router, realtime)


def _of_the_date(error: InputError, query: Query) -> InputError:
    """Once the options and places are read, only the date can still be refused."""
    if query.when is not None and error.parameter is None:
        error.parameter = "arrive" if query.arrive else "depart"
    return error
