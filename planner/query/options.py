"""A query's options, checked once, whether they came as flags, keywords or HTTP parameters."""

from collections.abc import Callable, Iterable
from datetime import datetime
from decimal import Decimal
from functools import lru_cache
from typing import Any, Literal

from msgspec import Struct

from planner.errors import InputError, UnknownPlaceError
from planner.lookup.places import Places
from planner.model.clock import moment
from planner.model.fares import NOBODY, Buyer
from planner.model.modes import MODE_OF
from planner.model.money import to_minor
from planner.model.network import Network
from planner.query.buyer import find_medium, find_passes, find_rider
from planner.query.keywords import Options
from planner.search.kernels.codes import DAY, FAR, PRICE, RIDES, TIME, UNKNOWN, WEEK

CRITERIA = {"transfers": RIDES, "time": TIME, "price": PRICE}
#: The seconds that the balanced order adds for each transfer, by default.
PENALTY = 300
LONGEST_WALK = DAY
_NOTHING: frozenset[int] = frozenset()
_SEARCHES = ("dijkstra", "lines")
_COMMON_MODES = {"bus", "ferry", "metro", "rail", "tram", "trolleybus"}


class Query(Struct, frozen=True):
    """Options in whole seconds and indices."""

    walk: bool
    max_walk: int
    first_wait: bool
    max_rides: int
    max_time: int
    max_price: Decimal | None
    #: The lines that `modes` and `avoid` rule out, and the stops that `avoid` does.
    banned: frozenset[int]
    closed: frozenset[int]
    via: frozenset[int]
    search: Literal["dijkstra", "lines"] | None
    #: None: typical times.
    when: datetime | None
    arrive: bool
    currency: str | None
    #: `when` as it was given, to be read again on the clocks of another zone.
    typed: str | datetime | None = None
    penalty: int = PENALTY
    buyer: Buyer = Buyer()
    wheelchair: bool = False
    #: Metres an hour along the way that is walked. None: the network's.
    walk_speed: int | None = None

    def limits(self, currency: str | None) -> tuple[int, int, int]:
        price = UNKNOWN
        if self.max_price is not None:
            price = min(int(to_minor(self.max_price, currency or "")), UNKNOWN - 1)
        return self.max_rides, self.max_time, price


def parse_order(text: object, penalty: int = PENALTY) -> tuple[int, ...]:
    """See `planner.search.orders.Order`."""
    return _order(str(text), penalty)


@lru_cache(64)
def _order(text: str, penalty: int) -> tuple[int, ...]:
    names = [name.strip() for name in text.lower().split(",")]
    known = {"balanced": TIME} | CRITERIA
    if not set(names) <= set(known) or len({known[name] for name in names}) < len(names):
        raise InputError(
            f"{text!r} is no order. Use balanced, transfers, time or price, or a list such as "
            "time,price.",
            list(known),
            "order",
        )
    criteria = tuple(dict.fromkeys(known[name] for name in [*names, *CRITERIA]))
    return (*criteria, penalty) if "balanced" in names else criteria


def amount(value: object, name: str, parameter: str | None = None) -> Decimal:
    if isinstance(value, bool | str) or not hasattr(value, "__float__"):
        raise InputError(f"The {name} must be a number, not {value!r}.", parameter=parameter)
    number = Decimal(str(value))
    if not number.is_finite() or number < 0:
        raise InputError(f"The {name} must be 0 or more, not {value}.", parameter=parameter)
    return number


def whole(value: object, name: str, parameter: str | None = None) -> int:
    number = amount(value, name, parameter)
    if number != int(number):
        raise InputError(f"The {name} must be a whole number, not {value}.", parameter=parameter)
    return int(number)


def seconds(minutes: object, name: str, parameter: str | None = None) -> int:
    # 100 / 60 minutes is 100 seconds, although the float is a little less.
    return min(int(amount(minutes, name, parameter) * 60 + Decimal("1e-6")), FAR)


def make_query(
    network: Network, places: Places, options: Options, timezone: str | None = None
) -> Query:
    """A time is read on the clocks of `timezone`, by default the network's."""
    if options.get("depart") is not None and options.get("arrive") is not None:
        raise InputError("Give a time to depart or a time to arrive, not both.", parameter="arrive")
    read: dict[str, Any] = {}
    for name, value in options.items():
        if name not in Options.__optional_keys__:
            raise TypeError(f"unexpected keyword argument {name!r}")
        if value is not None:
            try:
                if name in ("depart", "arrive"):
                    read["typed"] = value
                    value = moment(read["typed"], network, timezone)
                read[name] = _READERS[name](value, places) if name in _READERS else value
            except InputError as error:
                error.parameter = name
                raise
    get, settings = read.get, network.settings
    when = get("depart") or get("arrive")
    avoided, closed = get("avoid", (_NOTHING, _NOTHING))
    banned = get("modes", avoided)
    return Query(
        walk=options.get("walk", True),
        max_walk=get("max_walk", settings.max_walk),
        first_wait=bool(when or get("first_wait", settings.first_wait)),
        max_rides=get("max_transfers", FAR),
        max_time=get("max_time", FAR) if when is None else min(get("max_time", WEEK), WEEK),
        max_price=get("max_price"),
        banned=banned | avoided if avoided and banned is not avoided else banned,
        closed=closed,
        via=get("via", _NOTHING),
        search=get("search"),
        when=when,
        arrive="arrive" in read,
        currency=get("currency"),
        penalty=get("transfer_penalty", PENALTY),
        buyer=Buyer(get("rider", NOBODY), get("media", NOBODY), get("passes", NOBODY)),
        wheelchair=bool(get("wheelchair")),
        walk_speed=get("walk_speed"),
        typed=when if str(get("typed")).strip().lower() == "now" else get("typed"),
    )


def _up_to_a_day(minutes: object, name: str) -> int:
    if (found := seconds(minutes, name)) > LONGEST_WALK:
        raise InputError(f"The {name} can be at most {LONGEST_WALK // 60} min.")
    return found


def _pace(speed: object, _: Places) -> int:
    if not 0.5 <= (number := amount(speed, "walking speed")) <= 20:
        raise InputError(f"The walking speed must be from 0.5 to 20 km/h, not {speed}.")
    return round(1000 * number)


def _search(name: str, _: Places) -> str:
    if name.lower() not in _SEARCHES:
        raise InputError(f"{name!r} is no search. Use dijkstra or lines.", _SEARCHES)
    return name.lower()


def _currency(code: str, places: Places) -> str:
    known = sorted(places.network.currencies)
    if code.upper() not in known:
        others = f"Its fares are in {', '.join(known)}." if known else "It has no fares at all."
        raise InputError(f"The network has no fares in {code}. {others}", known)
    return code.upper()


def _other_modes(names: Iterable[str], places: Places) -> frozenset[int]:
    lines = places.network.lines
    modes = {name.strip().lower() for name in names}
    known = {line.mode for line in lines}
    # "bus,metro" is a fair thing to ask of a network that has only buses.
    unknown = modes - known - (set(MODE_OF.values()) if modes & known else set())
    if unknown:
        message = f"The network has no mode {min(unknown)!r}. It has {', '.join(sorted(known))}."
        raise InputError(message, sorted(known))
    return frozenset(at for at, line in enumerate(lines) if line.mode not in modes)


def _stops(text: str, places: Places) -> frozenset[int]:
    place = places.find(text, 0)
    if place.point is not None:
        raise InputError(f"{text} is no stop, and only a stop can be avoided or passed.")
    return frozenset(stop for stop, _ in place.stops)


def _avoided(names: Iterable[str], places: Places) -> tuple[frozenset[int], frozenset[int]]:
    lines: set[int] = set()
    stops: set[int] = set()
    for name in names:
        kind, _, rest = name.partition(":")
        found = places.lines(name)
        if kind == "line" and not found and name not in places.index:
            lines.update(places.lines(rest) or places.lines(places.line(rest).id))
        elif kind == "stop" and not found and name not in places.index:
            stops.update(_stops(rest, places))
        elif found and places.has_stop(name):
            raise InputError(f"{name} is a line and a stop. Write line:{name} or stop:{name}.")
        elif found:
            lines.update(found)
        else:
            stops.update(_stop_or_hint(places, name))
    return frozenset(lines), frozenset(stops)


def _stop_or_hint(places: Places, name: str) -> frozenset[int]:
    try:
        return _stops(name, places)
    except UnknownPlaceError as error:
        message = f"No line to avoid is called {name!r}. {error}"
        raise UnknownPlaceError(message, error.suggestions) from None


#: Checks each option that is given, and turns it into the units of `Query`. Others pass unchanged.
_READERS: dict[str, Callable[[Any, Places], object]] = {
    "modes": lambda modes, places: places.kept(
        (_other_modes, tuple(modes.split(",") if isinstance(modes, str) else modes))
    ),
    "max_walk": lambda minutes, _: _up_to_a_day(minutes, "limit on walking"),
    "transfer_penalty": lambda minutes, _: _up_to_a_day(minutes, "penalty for a transfer"),
    "max_transfers": lambda count, _: min(whole(count, "limit on transfers") + 1, FAR),
    "max_time": lambda minutes, _: seconds(minutes, "limit on time"),
    "max_price": lambda price, _: amount(price, "limit on price"),
    "avoid": lambda names, places: places.kept(
        (_avoided, (names,) if names and isinstance(names, str) else tuple(names or ()))
    ),
    "via": _stops,
    "currency": lambda code, places: places.kept((_currency, code)),
    "search": _search,
    "rider": lambda text, places: places.kept((find_rider, text)),
    "media": lambda text, places: places.kept((find_medium, text)),
    "passes": lambda texts, places: places.kept(
        (find_passes, (texts,) if isinstance(texts, str) else tuple(texts))
    ),
    "walk_speed": _pace,
}
