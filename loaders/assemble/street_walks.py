"""Street times for the walks between stops that a straight line has timed so far."""

import numpy as np
from msgspec.structs import replace

from planner.loaders.assemble.nearby import nearby, open_air, overlay, radius_of
from planner.loaders.input.messages import Warn, some
from planner.model.columns import NULL, Array, Rows, Texts, Words, ints, take
from planner.model.geo import DETOUR, metres, usual_pace
from planner.model.network import Network, Transfer
from planner.model.streets import ACCESSIBLE, INACCESSIBLE, UNSTATED
from planner.streets.ground import NO_WAY, Ground, as_points, centimetres, inside

#: Two stops that look near keep their walk round an obstacle, if it takes at most so many seconds.
_LONGEST = 3600
#: Within a station, streets that are so many metres longer than the straight line go round it.
_ROUND = 150


def along_streets(network: Network, radius: float, label: str, warn: Warn) -> Network:
    """What the sources state stays, as do the walks through a station and beyond the extract."""
    ground, settings = Ground(network.streets), network.settings
    stops, changes = open_air(network)
    points = as_points([(stop.lat, stop.lon) for stop in stops])
    within = inside(anchors := ground.join(points))
    if outside := [stop.name or stop.id for stop, ok in zip(stops, within, strict=True) if not ok]:
        warn(
            f"Stops outside the streets of {label}, whose walks stay straight lines: "
            f"{len(outside):,} of {len(stops):,}, such as {some([*dict.fromkeys(outside)][:3])}."
        )
    index = {stop.id: at for at, stop in enumerate(stops) if within[at]}
    station = Texts.of(stop.parent or stop.id for stop in stops).codes

    def on_streets(walks: Rows[Transfer]) -> tuple[Array, Array, Array]:
        a, b = walks.origin.positions(index), walks.destination.positions(index)
        return a, b, (a >= 0) & (b >= 0) & (walks.metres != NULL)

    # A straight street leads further in the same time than a straight line is taken to.
    wide = radius * DETOUR if radius == radius_of(None, settings) else radius
    a, b, chosen = on_streets(
        nearby([stops[at] for at in index.values()], wide, settings.walk_speed)
    )
    a, b, pace = a[chosen], b[chosen], usual_pace(settings.walk_speed)
    limit = max(centimetres(max(_LONGEST, settings.max_walk), pace), int(200 * wide))
    length, _ = ground.measure(anchors, a, b, limit, False)
    straight = metres(*points[a].T, *points[b].T)
    kept = (length < NO_WAY) & ((straight <= radius) | (length <= 100 * wide))
    kept &= (station[a] != station[b]) | (length <= 100 * (straight + _ROUND))
    a, b, length = a[kept], b[kept], length[kept]
    rolled, known = ground.measure(ground.join(points, True), a, b, limit, True)

    least = ints([changes.get(stop.id) or 0 for stop in stops])
    seconds, by_wheelchair = (
        np.maximum(-(-each.astype(np.int64) * 36 // pace), np.maximum(least[a], least[b]))
        for each in (length, rolled)
    )
    # A way by a stop outside the extract is two straight lines, which know no river.
    own = Rows.of(Transfer, network.transfers)
    here, there, replaced = on_streets(own)
    leaving, out = (here >= 0) & (there < 0) & (own.metres != NULL), np.full(len(stops), NO_WAY)
    np.minimum.at(out, here[leaving], own.seconds[leaving])
    ids = Words.of(stop.id for stop in stops)
    walks = Rows(
        Transfer,
        origin=Texts(ids, a),
        destination=Texts(ids, b),
        seconds=ints(seconds),
        minimum=out[a] + out[b] < seconds,
        metres=ints(-(-length // 100)),
        wheelchair=ints(np.select([rolled == NO_WAY, known], [INACCESSIBLE, ACCESSIBLE], UNSTATED)),
        detour=ints(np.where(rolled == NO_WAY, 0, (by_wheelchair - seconds).clip(0))),
    )
    unless = replaced & (station[here] == station[there])
    stay, stated = (take(own, np.flatnonzero(rows)) for rows in (~replaced | unless, ~replaced))
    return replace(network, transfers=overlay(stay, walks, stated))
