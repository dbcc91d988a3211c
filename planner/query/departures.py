"""What leaves a stop next."""

from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np

from planner.errors import InputError
from planner.lookup.places import Place
from planner.model.journey import Leg
from planner.query.prepared import PreparedNetwork
from planner.search.kernels.codes import DAY
from planner.search.tables.layout import Scope


def departures(
    router: PreparedNetwork, place: Place, when: datetime, limit: int, language: str | None = None
) -> list[dict[str, Any]]:
    """The trips that riders can board at a place in the 24 hours from a moment, soonest first."""
    note = router.check_date(when)
    pool, zero = router.timetable, router.zero(when)
    layout, now = pool.layout, int(when.timestamp()) - zero
    patterns, space = layout.patterns, pool.take(Scope(-1, day=when.date()))
    here = np.isin(patterns.stop, [stop for stop, _ in place.stops]) & (patterns.board >= 0)
    found = sorted(
        (leaves, call, run)
        for call in np.flatnonzero(here).tolist()
        for leaves, run in space.sides[0].runs.departures(call, now, now + DAY)
    )
    pool.idle.append(space)
    if note and not found:
        raise InputError(note)
    rows = []
    for leaves, call, run in found[:limit]:
        course = layout.course(call)
        trip, headsign = layout.signs(course, call, run)
        stop, line = course.stops[call - course.start], course.line.id
        ride = Leg("ride", stop, stop, 0, line, stops=(stop,), headsign=headsign)
        router.notices.add(ride, layout, call, run)
        zone = router.places.timezones.get(stop) or router.tables.calendar.timezone
        ride.trip = trip
        ride.departure = ride.arrival = datetime.fromtimestamp(zero + leaves, ZoneInfo(zone))
        row = {"stop": stop, "line": line, "headsign": ride.headsign, "trip": trip}
        row["departure"] = ride.departure.isoformat()
        rows.append(row | router.notices.departure(ride, language))
    return rows
