"""The files and columns that are read: a class for each file, a field for each column.

A column with a default may be absent or blank. `line` is the row's place in its file.
References to other rows are plain text, since one that leads nowhere is reported, not refused.
An annotation holds the arguments of a `Column`, or with a greatest value those of `Measures`.
"""

import math
from decimal import Decimal
from typing import Annotated, Any, NamedTuple

from planner.loaders.gtfs import fields
from planner.loaders.gtfs.column import EXTRA, NEEDED, SPARE
from planner.loaders.gtfs.fare_schema import FARE_FILES
from planner.loaders.gtfs.fields import NO_TIME, Day, Flag, Id, Text, Time, Whole, Words
from planner.model.network import MAX_SECONDS

Access = Annotated[int, fields.up_to(2), EXTRA]


class AgencyRow(NamedTuple):
    line: int
    agency_timezone: Text
    agency_id: Text = ""
    agency_name: Words = ""


class StopRow(NamedTuple):
    line: int
    stop_id: Id
    stop_name: Words = ""
    stop_lat: Annotated[float | None, fields.degrees(90), SPARE] = None
    stop_lon: Annotated[float | None, fields.degrees(180), SPARE] = None
    zone_id: Text = ""
    location_type: Whole = 0
    parent_station: Text = ""
    stop_code: Words = ""
    platform_code: Words = ""
    stop_timezone: Text = ""
    wheelchair_boarding: Access = 0


class RouteRow(NamedTuple):
    line: int
    route_id: Id
    route_type: Whole
    agency_id: Text = ""
    route_short_name: Words = ""
    route_long_name: Words = ""
    route_color: Text = ""
    network_id: Text = ""


class TripRow(NamedTuple):
    line: int
    trip_id: Id
    route_id: Text
    service_id: Text
    trip_headsign: Words = ""
    block_id: Text = ""
    direction_id: Annotated[int | None, fields.up_to(1), EXTRA] = None
    wheelchair_accessible: Access = 0
    shape_id: Text = ""


class StopTimeRow(NamedTuple):
    line: int
    trip_id: Text
    stop_sequence: Whole
    stop_id: Text = ""
    arrival_time: Time = NO_TIME
    departure_time: Time = NO_TIME
    pickup_type: Annotated[int, fields.call_type] = 0
    drop_off_type: Annotated[int, fields.call_type] = 0
    shape_dist_traveled: Annotated[float, fields.number, SPARE] = math.nan
    stop_headsign: Words = ""
    start_pickup_drop_off_window: Annotated[bool, bool] = False


class CalendarRow(NamedTuple):
    line: int
    service_id: Id
    monday: Flag
    tuesday: Flag
    wednesday: Flag
    thursday: Flag
    friday: Flag
    saturday: Flag
    sunday: Flag
    start_date: Day
    end_date: Day


class CalendarDateRow(NamedTuple):
    line: int
    service_id: Id
    date: Day
    exception_type: Annotated[int, fields.one_or_two]


class FrequencyRow(NamedTuple):
    line: int
    trip_id: Text
    start_time: Time
    end_time: Time
    headway_secs: Annotated[int, fields.up_to(2**31 - 1)]
    exact_times: Annotated[bool, fields.yes] = False


class TransferRow(NamedTuple):
    line: int
    from_stop_id: Text = ""
    to_stop_id: Text = ""
    transfer_type: Whole = 0
    min_transfer_time: Annotated[int | None, fields.up_to(MAX_SECONDS)] = None
    from_route_id: Text = ""
    to_route_id: Text = ""
    from_trip_id: Text = ""
    to_trip_id: Text = ""


class PathwayRow(NamedTuple):
    line: int
    from_stop_id: Text = ""
    to_stop_id: Text = ""
    pathway_mode: Whole = 1
    is_bidirectional: Flag = 1
    traversal_time: Annotated[float, fields.number, SPARE] = math.nan
    length: Annotated[float, fields.number, SPARE] = math.nan
    stair_count: Annotated[float, fields.number, SPARE] = 0
    max_slope: Annotated[float, fields.number, EXTRA] = 0
    min_width: Annotated[float, fields.number, EXTRA] = math.nan


class ShapeRow(NamedTuple):
    line: int
    shape_id: Text
    shape_pt_lat: Annotated[float, fields.degrees(90), NEEDED, 90]
    shape_pt_lon: Annotated[float, fields.degrees(180), NEEDED, 180]
    shape_pt_sequence: Whole
    shape_dist_traveled: Annotated[float, fields.number, EXTRA, 1e30] = math.nan


class FareRow(NamedTuple):
    line: int
    fare_id: Id
    price: Annotated[Decimal, fields.price]
    currency_type: Annotated[str, fields.currency]
    transfers: Annotated[int | None, fields.up_to(9999)] = None
    transfer_duration: Annotated[int | None, fields.whole] = None
    agency_id: Text = ""


class FareRuleRow(NamedTuple):
    line: int
    fare_id: Text
    route_id: Text = ""
    origin_id: Text = ""
    destination_id: Text = ""
    contains_id: Text = ""


FILES: dict[Any, str] = {
    AgencyRow: "agency.txt",
    StopRow: "stops.txt",
    RouteRow: "routes.txt",
    TripRow: "trips.txt",
    StopTimeRow: "stop_times.txt",
    CalendarRow: "calendar.txt",
    CalendarDateRow: "calendar_dates.txt",
    FrequencyRow: "frequencies.txt",
    TransferRow: "transfers.txt",
    PathwayRow: "pathways.txt",
    ShapeRow: "shapes.txt",
    FareRow: "fare_attributes.txt",
    FareRuleRow: "fare_rules.txt",
    **FARE_FILES,
}
#: Columns that are not read but may state a rule, each with the value that states none.
UNUSED_RULES = {
    "continuous_pickup": "1",
    "continuous_drop_off": "1",
    "pickup_booking_rule_id": "",
    "drop_off_booking_rule_id": "",
    "bikes_allowed": "0",
    "cars_allowed": "0",
}
