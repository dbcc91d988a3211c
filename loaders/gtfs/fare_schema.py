"""The files of Fares v2, declared as schema.py declares the others."""

from decimal import Decimal
from typing import Annotated, Any, NamedTuple

from planner.loaders.gtfs import fields
from planner.loaders.gtfs.fields import Id, Text, Time, Words
from planner.model.network import DAY

Yes = Annotated[bool, fields.yes]


class RiderRow(NamedTuple):
    line: int
    rider_category_id: Id
    rider_category_name: Words = ""
    is_default_fare_category: Yes = False


class MediumRow(NamedTuple):
    line: int
    fare_media_id: Id
    fare_media_name: Words = ""
    #: From a draft of the format: who may hold it.
    rider_category_id: Text = ""


class ContainerRow(NamedTuple):
    """A medium, as a draft of the format called it."""

    line: int
    fare_container_id: Id
    fare_container_name: Words = ""
    rider_category_id: Text = ""


class ProductRow(NamedTuple):
    line: int
    fare_product_id: Id
    amount: Annotated[Decimal, fields.amount]
    currency: Annotated[str, fields.currency]
    fare_product_name: Words = ""
    rider_category_id: Text = ""
    fare_media_id: Text = ""
    #: These three are from a draft: the medium, the number of rides, and how long a pass lasts.
    fare_container_id: Text = ""
    bundle_amount: Text = ""
    duration_amount: Text = ""


class LegRuleRow(NamedTuple):
    line: int
    fare_product_id: Id
    leg_group_id: Text = ""
    network_id: Text = ""
    from_area_id: Text = ""
    to_area_id: Text = ""
    from_timeframe_group_id: Text = ""
    to_timeframe_group_id: Text = ""
    rule_priority: Annotated[int, fields.up_to(2**31 - 1)] = 0
    #: The MBTA's own.
    transfer_only: Yes = False


class JoinRuleRow(NamedTuple):
    line: int
    from_network_id: Id
    to_network_id: Id
    from_stop_id: Text = ""
    to_stop_id: Text = ""


class TransferRuleRow(NamedTuple):
    line: int
    fare_transfer_type: Annotated[int, fields.up_to(2)]
    from_leg_group_id: Text = ""
    to_leg_group_id: Text = ""
    fare_product_id: Text = ""
    transfer_count: Annotated[int | None, fields.transfer_count] = None
    duration_limit: Annotated[int | None, fields.whole] = None
    duration_limit_type: Annotated[int | None, fields.up_to(3)] = None


class TimeframeRow(NamedTuple):
    line: int
    timeframe_group_id: Id
    service_id: Id
    start_time: Time = 0
    end_time: Time = DAY


class NetworkRow(NamedTuple):
    line: int
    network_id: Id
    network_name: Words = ""


class RouteNetworkRow(NamedTuple):
    line: int
    route_id: Id
    network_id: Id


class AreaRow(NamedTuple):
    line: int
    area_id: Id
    area_name: Words = ""


class StopAreaRow(NamedTuple):
    line: int
    area_id: Id
    stop_id: Id


FARE_FILES: dict[Any, str] = {
    RiderRow: "rider_categories.txt",
    MediumRow: "fare_media.txt",
    ContainerRow: "fare_containers.txt",
    ProductRow: "fare_products.txt",
    LegRuleRow: "fare_leg_rules.txt",
    JoinRuleRow: "fare_leg_join_rules.txt",
    TransferRuleRow: "fare_transfer_rules.txt",
    TimeframeRow: "timeframes.txt",
    NetworkRow: "networks.txt",
    RouteNetworkRow: "route_networks.txt",
    AreaRow: "areas.txt",
    StopAreaRow: "stop_areas.txt",
}
