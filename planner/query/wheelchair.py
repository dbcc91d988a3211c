"""The parts of a journey of which nobody has said whether a wheelchair can use them."""

from collections.abc import Iterable, Mapping
from itertools import zip_longest

import numpy as np

from planner.model.columns import Rows
from planner.model.journey import Journeys, Leg
from planner.model.network import Transfer
from planner.model.streets import ACCESSIBLE, UNSTATED
from planner.output.wording import listing
from planner.search.tables.layout import NetworkTables

_MOST_NAMED = 6


class Unknowns:
    def __init__(self, tables: NetworkTables) -> None:
        self._tables, self._stops = tables, tables.network.stops
        rows, links = tables.rows, tables.links
        trips = rows.timings.items.trips
        unstated, ids = trips.items.wheelchair == UNSTATED, trips.items.id
        stated = np.unique(ids.codes[trips.items.wheelchair == ACCESSIBLE])
        self._trips = {ids.words[code] for code in stated.tolist()}
        doubtful = rows.timings.sizes == 0
        doubtful[rows.timings.owners[trips.owners[unstated]]] = True
        self._doubtful_lines = {rows.line[at] for at in np.flatnonzero(doubtful).tolist()}
        good = Rows.of(Transfer, tables.network.transfers).wheelchair[links.row] == ACCESSIBLE
        self._ways = set(
            zip(*(e[good].tolist() for e in (links.origin, links.destination)), strict=True)
        )

    def mark(self, answer: Journeys, vehicles: Mapping[str, int]) -> None:
        """Fill in `access_unknown`, and sum it up in a note. `vehicles` overrides some trips."""
        legs = [leg for journey in answer for leg in journey.legs]
        for leg, after in zip_longest(legs, legs[1:]):
            if leg.kind == "ride":
                self._mark_ride(leg, after is not None and after.stay_seated, vehicles)
            elif leg.kind == "walk" and leg.origin != leg.destination and not leg.path:
                ends = tuple(map(self._tables.stops.get, (leg.origin, leg.destination)))
                leg.access_unknown = () if ends in self._ways else ("way",)
        if parts := self._in_words(legs):
            answer.notes += (f"Wheelchair access is unknown for {'; '.join(parts)}.",)

    def _mark_ride(self, leg: Leg, goes_on: bool, vehicles: Mapping[str, int]) -> None:
        a, b = (self._stops[self._tables.stops[id]] for id in (leg.origin, leg.destination))
        known = leg.trip in self._trips if leg.trip else leg.line not in self._doubtful_lines
        if leg.trip and leg.trip in vehicles:
            known = vehicles[leg.trip] == ACCESSIBLE
        if a.wheelchair == UNSTATED and not leg.stay_seated:
            leg.access_unknown += ("from",)
        if b.wheelchair == UNSTATED and not goes_on:
            leg.access_unknown += ("to",)
        if not known:
            leg.access_unknown += ("vehicle",)

    def _station(self, id: str) -> str:
        stop = self._stops[self._tables.stops[id]]
        return self._station(stop.parent) if stop.parent else stop.name or id

    def _in_words(self, legs: list[Leg]) -> list[str]:
        tables = self._tables
        stops = (
            self._station(id)
            for leg in legs
            for end, id in (("from", leg.origin), ("to", leg.destination))
            if end in leg.access_unknown
        )
        lines = (
            tables.network.lines[tables.lines[leg.line]].name
            for leg in legs
            if leg.line is not None and "vehicle" in leg.access_unknown
        )
        walks = any("way" in leg.access_unknown for leg in legs)
        parts = _listed("the stop", stops), _listed("the vehicles of line", lines)
        return [*filter(None, parts), *["the ways on foot"] * walks]


def _listed(kind: str, names: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(names))
    if len(distinct) > _MOST_NAMED:
        distinct[_MOST_NAMED - 1 :] = [f"{len(distinct) - _MOST_NAMED + 1} more"]
    return f"{kind}{'s' * (len(distinct) > 1)} {listing(distinct)}" if distinct else ""
