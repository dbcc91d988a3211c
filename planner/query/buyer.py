"""Who pays: the category, the medium and the passes that a query names, by id or by name."""

from collections.abc import Iterable

from planner.errors import InputError
from planner.lookup.names import fold
from planner.lookup.places import Places
from planner.model.fares import Choices


def find_rider(text: str, places: Places) -> Choices:
    schemes = places.network.schemes
    known = [(scheme.id, each.id, each.name) for scheme in schemes for each in scheme.riders]
    return _chosen(text, known, "category of riders")


def find_medium(text: str, places: Places) -> Choices:
    schemes = places.network.schemes
    known = [(scheme.id, each.id, each.name) for scheme in schemes for each in scheme.media]
    return _chosen(text, known, "means of payment")


def find_passes(texts: Iterable[str], places: Places) -> Choices:
    network = places.network
    known: list[tuple[str | None, str, str]] = [(None, fare.id, "") for fare in network.fares]
    known += [(s.id, each.id, each.name) for s in network.schemes for each in s.products]
    return frozenset().union(*(_chosen(text, known, "fare product") for text in texts))


def _chosen(text: object, known: Iterable[tuple[str | None, str, str]], what: str) -> Choices:
    """An id as written, else an id or name in any case. It may mean one thing in each scheme."""
    known, typed = list(dict.fromkeys(known)), str(text).strip()
    found = {(scheme, id) for scheme, id, _ in known if id == typed} or {
        (scheme, id) for scheme, id, name in known if fold(typed) in {fold(id), fold(name)} - {""}
    }
    ids = list(dict.fromkeys(id for _, id, _ in known))
    if not found:
        listed = f"It has {', '.join(ids[:12])}{' and more' * (len(ids) > 12)}."
        message = f"The network has no {what} {typed!r}. {listed if ids else 'It has none.'}"
        raise InputError(message, ids[:12])
    if len(found) > len({scheme for scheme, _ in found}):
        ids = sorted(id for _, id in found)
        raise InputError(f"{typed!r} is more than one {what}. Give its id: {', '.join(ids)}.", ids)
    return frozenset(found)
