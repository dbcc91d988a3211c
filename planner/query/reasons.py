"""Why a query has no route, and what would help. An option is tried before it is suggested."""

from copy import copy
from datetime import date, datetime, time, timedelta
from typing import Any
from weakref import WeakKeyDictionary
from zoneinfo import ZoneInfo

import numpy as np
from msgspec.structs import replace

from planner.lookup.places import Place
from planner.model.clock import typical_windows
from planner.model.geo import metres
from planner.model.money import format_price, to_major
from planner.query.gaps import what_parts
from planner.query.options import CRITERIA, parse_order
from planner.query.routes import RouteQuery
from planner.search.kernels.codes import FAR, PRICE, RIDES, TIME, UNKNOWN, WEEK
from planner.search.steps import Path
from planner.search.task import Pool

#: The limits on walking that are worth a try, in minutes.
_WALKS = (5, 10, 15, 20, 30, 45, 60)
_NONE: frozenset[int] = frozenset()
_ASIDE: WeakKeyDictionary[Pool, Pool] = WeakKeyDictionary()


def why_none(asked: RouteQuery) -> tuple[str, str]:
    """A sentence each: the reason, and the hint if there is one."""
    router, query = asked.router, asked.query
    none = f"No route from {router.name(asked.origin)} to {router.name(asked.destination)}"
    for place, stops in zip((asked.origin, asked.destination), asked.ends, strict=True):
        if not stops and place.stops:
            return f"{none}: {router.name(place)} is avoided.", ""
        if not stops:
            far = f"{none}: {router.name(place)} has no stop within the limit on walking."
            hint = _longer_walks(asked) or (_fewer_options(asked) if query.wheelchair else "")
            return far, hint or _nearest(asked, place)
    if needs := _over_limits(asked):
        return f"{none} within the limits: it needs {needs}.", ""
    if query.when is not None:
        none += f" in the week {'before' if query.arrive else 'after'} {query.when:%Y-%m-%d %H:%M}"
    else:
        none += " with these options" * bool(
            query.banned or query.closed or query.via or query.wheelchair or not query.walk
        )
        if typical := router.network.settings.typical:
            none += f" by the service of {typical}"
    hint = _fewer_options(asked) or _longer_walks(asked) or _other_time(asked)
    ends = asked.origin, asked.destination
    return f"{none}.", hint or what_parts(router.places, *ends, query.max_walk)


def _nearest(asked: RouteQuery, place: Place) -> str:
    assert place.point is not None
    points = asked.router.places.points
    at = points.nearest(place.point)
    stop, distance = asked.router.network.stops[at], metres(*place.point, *points.points[at])
    far = f"{distance:.0f} m" if distance < 1000 else f"{distance / 1000:,.1f} km"
    return f"The nearest stop, {stop.name or stop.id}, is {far} away."


def _search(asked: RouteQuery, order: str = "time", **changes: Any) -> list[Path]:
    router, query = asked.router, replace(asked.query, **changes, currency=asked.currency)
    ends = (
        router.find(place.label, query) if place.point else place
        for place in (asked.origin, asked.destination)
    )
    other = RouteQuery(router, query, *ends)
    if other.task.scope.walks != asked.task.scope.walks:
        other.task = replace(other.task, pool=_aside(other.task.pool))
    return other.search([parse_order(order)])


def _aside(pool: Pool) -> Pool:
    """With workspaces of its own, so that the usual ones keep the walks that they have chained."""
    if pool not in _ASIDE:
        other = copy(pool)
        other.idle = []
        _ASIDE[pool] = other
    return _ASIDE[pool]


def _over_limits(asked: RouteQuery) -> str:
    """Lift one limit at a time, then all, to say what it would take."""
    query, limits = asked.query, asked.task.limits
    free = {"max_rides": FAR, "max_time": FAR if query.when is None else WEEK, "max_price": None}
    names = list(free)
    lifts = [[at] for at in (RIDES, TIME, PRICE) if getattr(query, names[at]) != free[names[at]]]
    for lifted in lifts + ([[at for (at,) in lifts]] if len(lifts) > 1 else []):
        changes = {names[at]: free[names[at]] for at in lifted}
        for path in _search(asked, list(CRITERIA)[lifted[0]], **changes):
            if asked.window:  # the limit is on the journey alone
                path = replace(path, seconds=path.seconds - path.spare)
            needs = [_need(asked, path, at) for at in lifted if path.costs[at] > limits[at]]
            return " and ".join(needs) or "a longer window"
    return ""


def _need(asked: RouteQuery, path: Path, criterion: int) -> str:
    if criterion == RIDES:
        return f"{path.rides - 1} transfer{'' if path.rides == 2 else 's'}"
    if criterion == TIME:
        step = 6 if asked.query.when is None else 60
        return f"{-(-path.seconds // step) * step / 60:g} min"
    if path.price == UNKNOWN:
        return "a ride whose price is unknown"
    return format_price(to_major(path.price, asked.currency or ""), asked.currency)


def _fewer_options(asked: RouteQuery) -> str:
    lifts: dict[str, tuple[Any, str]] = {
        "walk": (True, "with walks between stops"),
        "via": (_NONE, "that does not call at the via stop"),
        "closed": (_NONE, "by a stop that is avoided"),
        "banned": (_NONE, "on a line or mode that is ruled out"),
        "wheelchair": (False, "by a stop, vehicle or way that is marked as not accessible"),
    }
    for name, (free, words) in lifts.items():
        if getattr(asked.query, name) != free and _search(asked, **{name: free}):
            return f"There is a route {words}."
    return ""


def _longer_walks(asked: RouteQuery) -> str:
    """Long walks are slow to search, so try few limits, and the longest first."""
    hint, query = "", asked.query
    for minutes in [m for m in _WALKS if query.walk and 60 * m > query.max_walk][2::-1]:
        if not _search(asked, max_walk=60 * minutes):
            break
        hint = f"There is a route if the limit on walking is {minutes} min."
    return hint


def _other_time(asked: RouteQuery) -> str:
    """Try the nearest date on which each end has service, or for typical times the timetable."""
    query, tables = asked.query, asked.router.tables
    settings = asked.router.network.settings
    typical = [day for day, _, _ in typical_windows(settings.typical)]
    if not settings.timezone or not (query.when or typical):
        return ""
    patterns, calendar = tables.timetable.patterns, tables.calendar
    start = query.when.date() if query.when else typical[0]
    days = set() if query.when else set(filter(calendar.has_service, typical))
    for stops in asked.ends:
        calls = np.flatnonzero(np.isin(patterns.stop, [stop for stop, _ in stops]))
        trips = np.isin(patterns.trips.pattern, patterns.holding(calls))
        dates = map(date.fromisoformat, calendar.dates(np.unique(patterns.trips.service[trips])))
        ahead = (day for day in dates if (day - start).days * (-1 if query.arrive else 1) >= 7)
        days.update(sorted(ahead, key=lambda day: abs(day - start))[:1])
    for day in sorted(days, key=lambda day: abs(day - start)):
        zero = datetime.combine(day + timedelta(query.arrive), time(), ZoneInfo(settings.timezone))
        for path in _search(asked, when=zero, first_wait=True, max_time=min(query.max_time, WEEK)):
            end = datetime.fromtimestamp(
                zero.timestamp() + path.spare * (-1 if query.arrive else 1),
                query.when.tzinfo if query.when else zero.tzinfo,
            )
            verb = "arrives" if query.arrive else "leaves"
            return f"The timetable has a route that {verb} at {end:%Y-%m-%d %H:%M}."
    return ""
