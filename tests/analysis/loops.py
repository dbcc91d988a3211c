"""What the analyses must equal: plain loops over `route`."""

from datetime import UTC, timedelta
from math import ceil, inf


def best(net, origin, destination, order="time", **options):
    """The seconds and the price; inf and None with no route."""
    found = net.route(origin, destination, order, **options)
    return (found[0].seconds, found[0].price) if found else (inf, None)


def each_minute(net, origin, destination, window, order="time", **options):
    """The seconds, in rising order."""
    side, step = ("arrive", -1) if "arrive" in options else ("depart", 1)
    moments = (options[side].astimezone(UTC) + timedelta(minutes=step * m) for m in range(window))
    return sorted(best(net, origin, destination, order, **options | {side: m})[0] for m in moments)


def nearest_rank(times, percentile):
    return times[max(ceil(percentile * len(times) / 100), 1) - 1]


def open_places(case):
    """Every stop that the case does not avoid, and a point near each end."""
    avoided = case.options.get("avoid", ())
    stops = [s for s in case.network.stops if s.id not in avoided and s.parent not in avoided]
    return [stop.id for stop in stops] + ["50.001,8.001", "50.002,8.0005", "50.012,8.001"]
