"""From a path in indices to a journey that a rider can follow."""

from datetime import datetime, tzinfo
from zoneinfo import ZoneInfo

from planner.lookup.places import Place, Places
from planner.model.journey import Journey, Leg
from planner.model.money import to_major
from planner.query.notices import Notices
from planner.search.kernels.codes import DAYS, NONE, TRIP_BITS, UNKNOWN
from planner.search.steps import Path, Ride
from planner.search.tables.layout import Layout
from planner.search.task import Task


def describe(
    task: Task, path: Path, origin: Place, destination: Place, notices: Notices
) -> tuple[Journey, int]:
    """The journey from the moment of setting out, and that moment. It has no times or tickets."""
    layout, scope = task.pool.layout, task.scope
    stops = layout.tables.network.stops
    if path.backward:
        runs = (DAYS - 1 << TRIP_BITS) + len(layout.sources.trip)
        path = path.mirrored(len(layout.patterns.stop), runs)
    now, on_the_way = path.now, path.seconds - path.spare
    legs: list[Leg] = []
    if path.first == NONE:
        if path.seconds:
            legs.append(Leg("walk", origin.label, destination.label, path.seconds))
        return Journey(0, path.seconds, 0, legs, []), now

    if origin.point is not None:
        legs.append(Leg("walk", origin.label, stops[path.first].id, dict(origin.stops)[path.first]))
        now += legs[0].seconds
    for step in path.steps:
        if not isinstance(step, Ride):
            now += step.seconds
            if step.origin != step.destination or step.by_via:
                via = scope.via if step.by_via else frozenset()
                links = layout.tables.spell(
                    step.origin, step.destination, step.seconds, scope.closed, via, scope.gait
                )
                legs += [Leg("walk", stops[a].id, stops[b].id, seconds) for a, b, seconds in links]
            elif step.seconds:
                legs.append(Leg("walk", stops[step.origin].id, stops[step.origin].id, step.seconds))
            continue
        leg = _ride(layout, step)
        if step.seated:
            leg.stay_seated = True
            leg.origin, leg.seconds = legs[-1].destination, step.arrival - now
        elif step.departure > now:
            legs.append(Leg("wait", leg.origin, leg.origin, step.departure - now))
        now = step.arrival
        if notices.any:
            notices.add(leg, layout, step.board, step.trip)
            if before := next((each for each in reversed(legs) if each.kind == "ride"), None):
                notices.join(before, leg)
        legs.append(leg)
    if destination.point is not None:
        seconds = dict(destination.stops)[path.last]
        legs.append(Leg("walk", stops[path.last].id, destination.label, seconds))
    total = None if path.price == UNKNOWN else to_major(path.price, task.currency or "")
    return Journey(path.rides - 1, on_the_way, total, legs, []), path.now


def _ride(layout: Layout, step: Ride) -> Leg:
    course = layout.course(step.board)
    called = course.stops[step.board - course.start : step.alight - course.start + 1]
    line, seconds = course.line, step.arrival - step.departure
    leg = Leg("ride", called[0], called[-1], seconds, line.id, line.mode, called)
    leg.trip, leg.headsign = layout.signs(course, step.board, step.trip)
    return leg


def set_clock(
    journey: Journey, leaves: int, asked: int, ends: tuple[str, str], zone: tzinfo
) -> None:
    """Add clock times, and the wait between the journey and the moment asked, all Unix times."""
    legs, arrives = journey.legs, leaves + journey.seconds
    now = min(asked, leaves)
    if asked < leaves:
        place = legs[0].origin if legs else ends[0]
        legs.insert(0, Leg("wait", place, place, leaves - asked))
    elif asked > arrives:
        place = legs[-1].destination if legs else ends[1]
        legs.append(Leg("wait", place, place, asked - arrives))
    journey.seconds = max(asked, arrives) - now
    journey.departure = datetime.fromtimestamp(leaves, zone)
    journey.arrival = datetime.fromtimestamp(arrives, zone)
    clock = datetime.fromtimestamp(now, zone)
    for leg in legs:
        now += leg.seconds
        leg.departure = clock
        leg.arrival = clock = datetime.fromtimestamp(now, zone)


def localise(journey: Journey, places: Places) -> None:
    """Put each clock time in the zone of the place where it is read."""

    def at(moment: datetime | None, label: str) -> datetime | None:
        zone = places.timezone(places.find(label, 0)) or "UTC"
        return moment and moment.astimezone(ZoneInfo(zone))

    for leg in journey.legs:
        leg.departure, leg.arrival = at(leg.departure, leg.origin), at(leg.arrival, leg.destination)
    if journey.legs:
        journey.departure = at(journey.departure, journey.legs[0].origin)
        journey.arrival = at(journey.arrival, journey.legs[-1].destination)
