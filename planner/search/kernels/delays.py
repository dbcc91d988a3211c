"""The delays that a GTFS-Realtime trip update states, and the times that follow from them.

An *event* is a call's arrival, 2c, or its departure, 2c + 1.
"""

from typing import Any

import cython

if not cython.compiled:
    from planner.search.kernels.codes import FAR

#: StopTimeUpdate.ScheduleRelationship.
SKIPPED, NO_DATA = 1, 2


def state_delays(
    reader: Any, calls: Any, stopping: Any, begins: int, found: Any
) -> list[int | None]:
    """By event: the seconds late, FAR where the update is silent, or None for no data.

    The run is due at the Unix time `begins`. `found` gets its stops, barred events and number of
    calls, and `reader` is asked about any call that is out of the ordinary.
    """
    stops, planned, positions = stopping.stops, stopping.times, stopping.positions
    stated: list[int | None] = [FAR] * len(planned)
    at, count = -1, 0
    # Reading a field takes longer than all the rest, so none is read that can be done without.
    for call in calls:
        id = call.stop_id
        position = positions.get(call.stop_sequence or -1)
        if position is None or (id and id != stops[position]):
            position = reader.place(call, stopping, at, begins, found)
            if position is None:
                continue
        at = position
        event = 2 * at
        count += 1
        special = call.HasField("stop_time_properties")
        if special:
            reader.assign(call.stop_time_properties, at, found)
        kind = call.schedule_relationship
        if kind == SKIPPED:
            found.barred += event, event + 1
        elif kind == NO_DATA:
            stated[event] = None
        else:
            first = delay_of(call.arrival, begins, planned[event])
            second = delay_of(call.departure, begins, planned[event + 1])
            stated[event] = None if first == second == FAR and not special else first
            stated[event + 1] = second
    found.calls = count
    return stated


def delay_of(event: Any, begins: int, due: int) -> int:
    """A time leads over a delay. Some sources count in milliseconds."""
    time: int = event.time
    if time > 0:
        late = (time // 1000 if time // 1000 >= 100_000_000 else time) - begins - due
    else:
        late = event.delay
        if not late and not event.HasField("delay"):
            return FAR
    return max(min(late, FAR - 1), -FAR)


def carry_on(
    stated: list[int | None], late: int | None, planned: list[int], start: int, found: Any
) -> bool:
    """Give `found` each event's delay and time, with `late` before the first that is stated.

    Says whether no time runs backwards.
    """
    times: list[int] = []
    delays: list[int | None] = []
    last, ordered = -FAR, True
    for event in range(len(stated)):
        if stated[event] != FAR:
            late = stated[event]
        time = planned[event]
        time += start + (late or 0)
        ordered = ordered and time >= last
        last = time
        times.append(time)
        delays.append(late)
    found.times, found.delays = times, delays
    return ordered
