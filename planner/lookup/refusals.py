"""What to say of a text that fits no stop or line, or several."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import TYPE_CHECKING

from planner.errors import UnknownPlaceError
from planner.model.network import Line, Stop
from planner.output.wording import listing

if TYPE_CHECKING:
    from planner.lookup.places import Places
    from planner.lookup.spots import Suggestion

_SUGGESTIONS = 5
_CHOICES = 10


def unknown_stop(places: "Places", text: str) -> UnknownPlaceError:
    if not text.strip():
        return UnknownPlaceError('The place is empty: give a stop\'s id or name, or "lat,lon".')
    namesakes: dict[str, Stop] = {}
    found = places.search(text, 100)
    ids = {stop.id for stop in found}
    for stop in [stop for stop in found if stop.parent not in ids]:  # a station, not its platforms
        namesakes.setdefault(stop.name or stop.id, stop)
    names = list(namesakes)[:_SUGGESTIONS]
    hints = {name: namesakes[name].id for name in names}
    if not places.network.streets.spots:
        return UnknownPlaceError(_no_such("stop", text, names), [*hints.values()])
    gazetteer = places.gazetteer
    # With an unknown house number, its street is the best hint.
    street = " ".join(word for word in text.replace(",", " ").split() if not word[0].isdigit())
    sure = gazetteer.search(text, 20) or gazetteer.named(street)
    spots = {name: name for name in map(gazetteer.name, sure or gazetteer.resembling(text)[:2])}
    few = dict(islice(hints.items(), 3 if spots else None))
    hints = dict(
        islice((spots | few if sure and street != text else few | spots).items(), _SUGGESTIONS)
    )
    return UnknownPlaceError(_no_such("stop or place", text, [*hints]), [*hints.values()])


def several_spots(text: str, spots: Iterable["Suggestion"], count: int) -> UnknownPlaceError:
    shown = list(islice(spots, _CHOICES))
    titles = [
        f'"{spot.label}", {spot.kind}' + f" near {spot.near}" * bool(spot.near) for spot in shown
    ]
    message = _choose(text, "places", titles, count, "one of these")
    return UnknownPlaceError(message, [spot.label for spot in shown])


def several_stops(places: "Places", text: str, groups: list[list[int]]) -> UnknownPlaceError:
    """Riders know namesakes apart by their lines."""
    stops, titles = places.network.stops, []
    for group in groups[:_CHOICES]:
        calling = places.calling([i for head in group for i in places.members(head)])
        names = list(dict.fromkeys(line.name for line in calling))
        lines = f" on {'/'.join(names[:5])}{' and other lines' * (len(names) > 5)}" if names else ""
        titles.append(f"{stops[group[0]].name} ({', '.join(stops[i].id for i in group)}){lines}")
    ids = [stops[group[0]].id for group in groups[:_CHOICES]]
    return UnknownPlaceError(_choose(text, "places", titles, len(groups)), ids)


def not_one_line(text: str, lines: Sequence[Line], fit: bool) -> UnknownPlaceError:
    """The lines all `fit` the text, or else they only come near it."""
    shown = lines[: _CHOICES if fit else _SUGGESTIONS]
    titles = [_line_title(line) for line in shown]
    message = _choose(text, "lines", titles, len(lines)) if fit else _no_such("line", text, titles)
    return UnknownPlaceError(message, [line.id for line in shown])


def _line_title(line: Line) -> str:
    name = " ".join(dict.fromkeys(filter(None, [line.name, line.long_name])))
    return f"{name} ({line.id})" if name not in ("", line.id) else line.id


def _quoted(text: str) -> str:
    return f'"{text[:80]}..."' if len(text) > 80 else f'"{text}"'


def _no_such(kind: str, text: str, titles: Sequence[str]) -> str:
    hint = f"; did you mean {listing(titles, 'or')}?" if titles else "."
    return f"There is no {kind} {_quoted(text)}{hint}"


def _choose(text: str, kind: str, titles: Sequence[str], count: int, what: str = "an id") -> str:
    more = f"; and {count - len(titles)} more" if count > len(titles) else ""
    return f"{_quoted(text)} fits {count} {kind}, so give {what}: {'; '.join(titles)}{more}."
