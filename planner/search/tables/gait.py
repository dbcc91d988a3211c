"""How long links and changes take for a rider in a wheelchair, or at another pace.

Nothing takes less than its stored seconds times `usual / pace`. The lower bounds rest on that.
"""

from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from planner.model.columns import NULL, Array, Rows, ints
from planner.model.geo import usual_pace, walk_seconds
from planner.model.network import ChangeRule, Network, Transfer
from planner.model.streets import INACCESSIBLE
from planner.search.kernels.codes import FAR, PATH
from planner.search.tables.walks import Links


class Gait(NamedTuple):
    wheelchair: bool = False
    #: Metres an hour along the way. None: the network's.
    pace: int | None = None


USUAL = Gait()


def adapt_links(network: Network, links: Links, gait: Gait) -> Links:
    """The network's links, row for row. One that a wheelchair cannot take is as good as absent."""
    if gait == USUAL:
        return links
    rows, usual = Rows.of(Transfer, network.transfers), usual_pace(network.settings.walk_speed)
    pace, seconds, kind = gait.pace or usual, links.seconds.astype(np.int64), links.kind
    a, b = links.origin, links.destination
    if pace != usual:
        metres = rows.metres[links.row]
        scaled = -(-seconds * usual // pace)
        # Hurrying saves nothing of a stated minimum, nor of the change at either end. Where one
        # of those set the time, it has some to spare for a slower walker.
        change = np.maximum(links.change[a], links.change[b])
        needed = np.minimum(walk_seconds(metres.clip(0).astype(float), pace), scaled)
        held = (seconds <= change) | (kind != PATH)
        paced = np.where(held, np.maximum(seconds, needed), np.maximum(scaled, change))
        seconds = np.where(metres == NULL, seconds, paced)
    if gait.wheelchair:
        seconds += -(-rows.detour[links.row].astype(np.int64).clip(0) * usual // pace)
        barred, indoors = inaccessible(network), np.array([s.indoors for s in network.stops], bool)
        absent = (barred[a] | barred[b]) & (indoors[a] | indoors[b])
        absent |= rows.wheelchair[links.row] == INACCESSIBLE
        seconds[absent] = FAR
        kind = ints(np.where(absent & (links.seconds < FAR), PATH, kind))
    seconds[links.seconds == FAR] = FAR
    return replace(links, seconds=ints(seconds.clip(max=FAR)), kind=kind)


def adapt_rules(
    rules: Rows[ChangeRule], stops: dict[str, int], stored: Links, adapted: Links
) -> Rows[ChangeRule]:
    """A change between two stops takes as much longer as their link does, or is lost with it."""
    slower = np.flatnonzero(adapted.seconds > stored.seconds)
    if not len(rules) or not len(slower):
        return rules
    keys = stored.origin[slower].astype(np.int64) << 32 | stored.destination[slower]
    order = keys.argsort()
    pair = rules.origin.positions(stops).astype(np.int64) << 32 | rules.destination.positions(stops)
    at = order[keys[order].searchsorted(pair).clip(max=len(keys) - 1)]
    link, found = slower[at], (keys[at] == pair) & (rules.seconds >= 0)
    longer = rules.seconds.clip(0) + (adapted.seconds - stored.seconds)[link]
    longer[adapted.seconds[link] == FAR] = NULL
    return rules.replace(seconds=ints(np.where(found, longer, rules.seconds)))


def inaccessible(network: Network) -> Array:
    """A flag for each stop."""
    return np.array([stop.wheelchair == INACCESSIBLE for stop in network.stops], bool)
