"""One question put to two networks, which may differ in their places, lines and money."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from msgspec.structs import replace

from planner.analysis.places import find_site, list_places, place_notes
from planner.analysis.result import Floats
from planner.errors import InputError, UnknownPlaceError, at_fault
from planner.lookup.names import fold
from planner.lookup.places import Place
from planner.query.keywords import Options
from planner.query.options import Query, make_query
from planner.query.prepared import PreparedNetwork

SIDES = "before", "after"
#: The columns that are taken for weights unasked.
PEOPLE = "people", "population"


class Paired(NamedTuple):
    """The places of a list that both networks have."""

    #: By network.
    places: tuple[list[Place], list[Place]]
    #: By network: the labels of those that it alone has.
    alone: tuple[list[str], list[str]]
    people: Floats | None
    header: list[str]
    notes: list[str]


def paired_queries(routers: Sequence[PreparedNetwork], options: Options) -> list[Query]:
    """What only one network has is avoided there, and needs no avoiding in the other."""
    avoid = options.get("avoid") or ()
    names = [avoid] if isinstance(avoid, str) else list(avoid)
    errors = [[_refusal(router, {"avoid": [name]}) for name in names] for router in routers]
    for before, after in zip(*errors, strict=True):
        if before and after:
            raise before
    asked: list[Options] = [
        options | {"avoid": [n for n, e in zip(names, own, strict=True) if e is None]}
        for own in ([e if isinstance(e, UnknownPlaceError) else None for e in x] for x in errors)
    ]
    refusals = list(map(_refusal, routers, asked))
    for side, error in zip(SIDES, refusals, strict=True):
        if error:
            raise error if all(refusals) else of_side(side, error)
    first, second = (
        make_query(r.network, r.places, o) for r, o in zip(routers, asked, strict=True)
    )
    if first.typed is first.when:  # "now" is one moment for both
        second = replace(second, when=first.when, typed=first.typed)
    return [first, second]


def of_side(side: str, error: InputError) -> InputError:
    return type(error)(f"In the network {side}: {error}", error.suggestions, error.parameter)


def _refusal(router: PreparedNetwork, options: Options) -> InputError | None:
    try:
        make_query(router.network, router.places, options)
    except InputError as error:
        return error
    return None


def paired_places(
    routers: Sequence[PreparedNetwork],
    queries: Sequence[Query],
    source: Any,
    keyword: str,
    weight: str | None,
) -> Paired:
    """A place that is listed twice counts once, with all its people."""
    columns = PEOPLE if weight is None else [weight]
    with at_fault(keyword):
        listed = list_places(source, keyword, routers, columns)
    people = next((listed.counts[name] for name in columns if name in listed.counts), None)
    paired = Paired(([], []), ([], []), None, listed.header, [])
    rows: dict[object, int] = {}
    weights = np.zeros(len(listed.sites))
    for at, site in enumerate(listed.sites):
        # An id must not pass for a word of another stop's name, where its own stop is gone.
        ids = [isinstance(site.text, str) and site.text in r.places.index for r in routers]
        found: list[Place | None] = []
        errors = []
        for router, query, has in zip(routers, queries, ids, strict=True):
            try:
                wanted = has or not any(ids)
                found.append(
                    find_site(router, query, site, bool(listed.header)) if wanted else None
                )
            except InputError as error:
                found.append(None)
                errors.append(error)
        before, after = found
        if not before and not after:
            errors[0].parameter = keyword
            raise errors[0]
        if before and after and (all(ids) or _alike(routers, before, after)):
            row = rows.setdefault((before.label, before.point), len(rows))
            weights[row] += 0 if people is None else people[at]
            if row == len(paired.places[0]):
                paired.places[0].append(before)
                paired.places[1].append(after)
        else:
            paired.alone[not before].append(site.label or site.text)
    if listed.sites and not rows:
        some = ", ".join([*paired.alone[0], *paired.alone[1]][:3])
        message = f"None of the {keyword} is in both networks. Only one of them has {some}."
        raise InputError(message, parameter=keyword)
    notes = place_notes(listed, paired.places[0], routers[0], queries[0])
    return paired._replace(people=None if people is None else weights[: len(rows)], notes=notes)


def _alike(routers: Sequence[PreparedNetwork], before: Place, after: Place) -> bool:
    """Whether a name means one place in both: by its stops' ids or, in a new feed, their names."""
    if before.point or after.point:
        return before.point == after.point
    ids, names = [], []
    for router, place in zip(routers, (before, after), strict=True):
        stops = [router.network.stops[at] for at, _ in place.stops]
        ids.append({stop.id for stop in stops})
        names.append({fold(stop.name) for stop in stops})
    return bool(ids[0] & ids[1] or names[0] & names[1])
