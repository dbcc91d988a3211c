"""Who pays: the category, the medium and the passes that a query names, by id or by name."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from planner.errors import InputError
from planner.lookup.names import Names, fold
from planner.lookup.places import Places
from planner.model.fares import Choices
from planner.model.network import Network

_RIDER, _MEDIUM, _PRODUCT = "category of riders", "means of payment", "fare product"
_MOST_LISTED = 12


class _Choice(NamedTuple):
    scheme: str | None
    id: str
    name: str


def find_rider(text: str, places: Places) -> Choices:
    return _chosen(text, _RIDER, places.network)


def find_medium(text: str, places: Places) -> Choices:
    return _chosen(text, _MEDIUM, places.network)


def find_passes(texts: Iterable[str], places: Places) -> Choices:
    return frozenset().union(*(_chosen(text, _PRODUCT, places.network) for text in texts))


def _known(what: str, network: Network) -> list[_Choice]:
    known = [
        _Choice(s.id, each.id, each.name)
        for s in network.schemes
        for each in (s.riders if what == _RIDER else s.media if what == _MEDIUM else s.products)
    ]
    known += [_Choice(None, fare.id, "") for fare in network.fares if what == _PRODUCT]
    return list(dict.fromkeys(known))


def _chosen(text: object, what: str, network: Network) -> Choices:
    """In each scheme, an id as written, else an id or name in any case. A part of a name is not
    enough: "card" must not come to mean the senior's card."""
    known, typed = _known(what, network), str(text).strip()
    exact = {x.scheme for x in known if x.id == typed}
    named = [
        x
        for x in known
        if (
            x.id == typed if x.scheme in exact else fold(typed) in {fold(x.id), fold(x.name)} - {""}
        )
    ]
    found = frozenset((x.scheme, x.id) for x in named)
    if not found:
        raise _unknown(typed, what, network)
    if len(found) > len({scheme for scheme, _ in found}):
        ids = sorted(id for _, id in found)
        raise InputError(f"{typed!r} is more than one {what}. Give its id: {', '.join(ids)}.", ids)
    return found


def _unknown(typed: str, what: str, network: Network) -> InputError:
    known = _known(what, network)
    like = _holding(typed, known)
    listed = _labels(like + known)
    more = " and more" * (len(listed) > _MOST_LISTED)
    has = f"It has {', '.join(list(listed.values())[:_MOST_LISTED])}{more}."
    message = f"The network has no {what} {typed!r}. {has if known else 'It has none.'}"
    # Some feeds tell a child from an adult by the card alone.
    other = {_RIDER: _MEDIUM, _MEDIUM: _RIDER}.get(what)
    others = _known(other, network) if other and not like else []
    if elsewhere := _labels(_holding(typed, others) or ([] if known else others)):
        message += f" As a {other} it has {', '.join(list(elsewhere.values())[:_MOST_LISTED])}."
    return InputError(message, list(listed)[:_MOST_LISTED])


def _holding(typed: str, known: Sequence[_Choice]) -> list[_Choice]:
    names = Names([x.id for x in known], [x.name for x in known])
    return [known[at] for at in names.containing(typed)]


def _labels(choices: Iterable[_Choice]) -> dict[str, str]:
    """By id. A name is added where it says more."""
    labels: dict[str, str] = {}
    for _, id, name in choices:
        labels.setdefault(id, id if fold(name) in ("", fold(id)) else f'{id} "{name}"')
    return labels
