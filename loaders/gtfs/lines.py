"""Agencies, and their routes as lines."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple
from zoneinfo import available_timezones

from planner.loaders.gtfs.feed import Feed
from planner.loaders.gtfs.schema import AgencyRow, RouteRow
from planner.loaders.input.messages import Where, quoted
from planner.model.modes import mode_of_type
from planner.model.network import Line

_UNKNOWN_AGENCY = "unknown"


class Agencies(NamedTuple):
    #: What `Line.agency` holds, by agency_id. An agency with no id goes by its name.
    ids: dict[str, str]
    name: str
    timezone: str

    def find(self, agency_id: str) -> str | None:
        """A feed's only agency needs no id, on either side of a reference."""
        if len(self.ids) == 1 and (not agency_id or "" in self.ids):
            return next(iter(self.ids.values()))
        return self.ids.get(agency_id)


def read_agencies(feed: Feed, routes: Iterable[RouteRow]) -> Agencies:
    """Of many agencies, the one with most routes names the feed."""
    table = feed.table(AgencyRow)
    rows: dict[str, AgencyRow] = {}
    for row in table:
        if (earlier := rows.setdefault(row.agency_id, row)) is not row:
            feed.repeated(row, row.agency_id or row.agency_name, same=earlier[1:] == row[1:])
    if not rows:
        feed.notes.say(f"{table.label} is missing or empty, so the feed's times are taken as UTC.")
        return Agencies({"": _UNKNOWN_AGENCY}, "", "UTC")
    first = next(iter(rows.values()))
    for row in rows.values():
        if row.agency_timezone.lower() != first.agency_timezone.lower():
            kind = "agencies in another time zone than the first, read in the first's"
            feed.note(row, kind, row.agency_timezone)
    sizes = Counter({row.agency_name: 0 for row in rows.values() if row.agency_name})
    sizes.update(rows[r.agency_id].agency_name for r in routes if r.agency_id in rows)
    del sizes[""]
    name = ", ".join(sizes)
    if len(sizes) > 3:
        name = f"{sizes.most_common(1)[0][0]} and {len(sizes) - 1} others"
    ids = {key: key or row.agency_name or _UNKNOWN_AGENCY for key, row in rows.items()}
    return Agencies(ids, name, _timezone(first, table.label))


def _timezone(row: AgencyRow, label: str) -> str:
    if zone := zone_named(row.agency_timezone):
        return zone
    raise Where(label, row.line).error(
        f"agency_timezone is {quoted(row.agency_timezone)}, but should be a time zone such as "
        "Europe/Paris"
    )


def zone_named(text: str) -> str | None:
    return _timezones().get(text.lower().replace(" ", "_"))


@cache
def _timezones() -> dict[str, str]:
    # "localtime" is a file of some systems, and would mean something else on each.
    return {zone.lower(): zone for zone in available_timezones() - {"localtime"}}


def read_lines(feed: Feed, routes: Iterable[RouteRow], agencies: Agencies) -> tuple[Line, ...]:
    return tuple(
        Line(
            id=row.route_id,
            name=row.route_short_name or row.route_long_name or row.route_id,
            mode=_mode(feed, row),
            long_name=row.route_long_name,
            agency=_agency(feed, row, agencies),
            color=_color(feed, row),
        )
        for row in routes
    )


def _mode(feed: Feed, row: RouteRow) -> str:
    mode = mode_of_type(row.route_type)
    if mode is None:
        feed.note(row, 'routes of an unknown type, given the mode "other"', str(row.route_type))
    return mode or "other"


def _agency(feed: Feed, row: RouteRow, agencies: Agencies) -> str:
    if agency := agencies.find(row.agency_id):
        return agency
    if only := agencies.find(""):
        feed.note(row, f"routes of an unknown agency, given to {quoted(only)}", row.route_id)
        return only
    feed.note(row, "routes of an unknown agency, which no agency's fare covers", row.route_id)
    return row.agency_id or _UNKNOWN_AGENCY


def _color(feed: Feed, row: RouteRow) -> str | None:
    if found := re.fullmatch("#?([0-9A-Fa-f]{6})", row.route_color):
        return found[1].upper()
    if row.route_color:
        feed.note(row, "colours that are not six hex digits, left out", row.route_color)
    return None
