"""Fares v2: a feed's products and the rules that say which of them a journey needs."""

from collections.abc import Collection, Iterator, Mapping

from msgspec.structs import replace

from planner.loaders.gtfs.concessions import Concessions
from planner.loaders.gtfs.fare_files import FareFiles
from planner.loaders.gtfs.fare_schema import (
    FARE_FILES,
    ContainerRow,
    JoinRuleRow,
    LegRuleRow,
    MediumRow,
    ProductRow,
    RiderRow,
    TransferRuleRow,
)
from planner.loaders.gtfs.fare_scopes import read_areas, read_networks, read_timeframes
from planner.loaders.gtfs.fares import minor_units
from planner.loaders.gtfs.feed import Feed
from planner.loaders.gtfs.schema import RouteRow
from planner.loaders.gtfs.services import Calendar
from planner.loaders.gtfs.stops import Locations
from planner.model.fares import (
    Area,
    FareScheme,
    JoinRule,
    LegRule,
    LineGroup,
    Medium,
    Product,
    Rider,
    Timeframe,
    TransferRule,
)
from planner.model.network import DAY, MAX_SECONDS

_NO_PRODUCT = "rules whose product is not in fare_products.txt, left out"


def has_scheme(feed: Feed) -> bool:
    return any(feed.has(FARE_FILES[row]) for row in (ProductRow, LegRuleRow, TransferRuleRow))


def read_scheme(
    feed: Feed, name: str, locations: Locations, routes: Mapping[str, RouteRow], calendar: Calendar
) -> FareScheme | None:
    """None if it would price nothing."""
    files = FareFiles(feed)
    riders = {
        key: Rider(key, row.rider_category_name or key, row.is_default_fare_category)
        for key, row in files.keyed(RiderRow).items()
    }
    holders: dict[str, ContainerRow | MediumRow] = {**files.keyed(ContainerRow)}
    holders.update(files.keyed(MediumRow))
    media = {key: Medium(key, row[2] or key) for key, row in holders.items()}
    products = dict(_products(files, riders, media))
    known = {product.id for product in products.values()}
    networks, areas = read_networks(files, routes), read_areas(files, locations)

    legs = files.rows(LegRuleRow)
    timed = {key for r in legs for key in (r.from_timeframe_group_id, r.to_timeframe_group_id)}
    timeframes = list(read_timeframes(files, calendar, timed)) if any(timed) else []
    leg_rules = tuple(_leg_rules(files, legs, known, networks, areas, timeframes))
    if not leg_rules:
        files.say(LegRuleRow, "no rule gives a ride a product, so Fares v2 prices nothing")
        return None
    transfer_rules = tuple(_transfer_rules(files, known, {rule.group for rule in leg_rules}))
    join_rules = tuple(_join_rules(files, networks, {stop.id for stop in locations.stops}))
    files.note_drafts(feed.unread())
    scheme = FareScheme(
        id=name,
        lines=tuple(routes),
        products=tuple(products.values()),
        leg_rules=leg_rules,
        transfer_rules=transfer_rules,
        join_rules=join_rules,
        riders=tuple(riders.values()),
        media=tuple(media.values()),
        networks=tuple(networks.values()),
        areas=tuple(areas.values()),
        timeframes=tuple(timeframes),
        by_priority="rule_priority" in files.columns[LegRuleRow],
    )
    _note_drafts(files, products)
    _note_idle_blanks(files, legs, scheme)
    places = [stop.name for stop in locations.stops] + [r.route_long_name for r in routes.values()]
    scheme = Concessions(files, scheme, places).applied(
        {key: row.rider_category_id for key, row in holders.items()},
        {row.fare_product_id for row in products if row.duration_amount.strip("0")},
        {row.fare_product_id for row in products if row.bundle_amount not in ("", "0", "1")},
    )
    return replace(scheme, caveat=files.caveat())


def _note_drafts(files: FareFiles, products: Collection[ProductRow]) -> None:
    if files.columns[ContainerRow]:
        files.say(ContainerRow, "this file of a draft of Fares v2 is read as fare_media.txt")
    for column, reading in (
        ("fare_container_id", "it is read as fare_media_id"),
        ("duration_amount", "a pass pays for one leg here, unless it is held (--pass)"),
        ("bundle_amount", "a book of tickets pays for one leg here, unless it is held (--pass)"),
    ):
        if any(getattr(row, column) for row in products):
            files.say(ProductRow, f"{column} is from a draft of Fares v2, and {reading}")


def _note_idle_blanks(files: FareFiles, rows: list[LegRuleRow], scheme: FareScheme) -> None:
    """Feeds often mean "any network" by an empty one."""
    named = {rule.network for rule in scheme.leg_rules}
    ruled = {line for group in scheme.networks if group.id in named for line in group.lines}
    if not scheme.by_priority and not scheme.join_rules and ruled.issuperset(scheme.lines):
        kind = (
            "rules with no network_id, which fit no ride as other rules name every network "
            "(with a rule_priority column they would fit any)"
        )
        for row in (row for row in rows if not row.network_id):
            files.feed.note(row, kind, row.fare_product_id)


def _products(
    files: FareFiles, riders: dict[str, Rider], media: dict[str, Medium]
) -> Iterator[tuple[ProductRow, Product]]:
    """Adds the riders and media that only products name."""

    def key(row: ProductRow) -> tuple[str, str, str, str]:
        medium = row.fare_media_id or row.fare_container_id
        return row.fare_product_id, row.rider_category_id, medium, row.currency

    for row in files.rows(ProductRow, key):
        product, rider, medium, currency = key(row)
        price = minor_units(files.feed, row, row.amount, currency)
        if price is None:
            files.doubt(FARE_FILES[ProductRow], "bad rows")
            continue
        if rider and rider not in riders:
            kind = "rider categories that are not in rider_categories.txt, named by their ids"
            files.feed.fault(row, kind, rider)
            riders[rider] = Rider(rider, rider)
        if medium and medium not in media:
            kind = "media that are not in fare_media.txt, named by their ids"
            files.feed.fault(row, kind, medium)
            media[medium] = Medium(medium, medium)
        name = row.fare_product_name or product
        yield row, Product(product, name, price, currency, rider or None, medium or None)


def _leg_rules(
    files: FareFiles,
    rows: list[LegRuleRow],
    products: Collection[str],
    networks: dict[str, LineGroup],
    areas: dict[str, Area],
    timeframes: list[Timeframe],
) -> Iterator[LegRule]:
    """Adds, empty, what only a rule names: the rule still shapes what others' blanks mean."""
    hours = {timeframe.id for timeframe in timeframes}
    for row in rows:
        if row.fare_product_id not in products:
            files.fault(row, _NO_PRODUCT, row.fare_product_id)
            continue
        if (key := row.network_id) and key not in networks:
            files.feed.note(row, "networks that no route is in, whose rules fit no ride", key)
            networks[key] = LineGroup(key, key, ())
        for key in (row.from_area_id, row.to_area_id):
            if key and key not in areas:
                files.fault(row, "areas that are not in areas.txt, whose rules fit no ride", key)
                areas[key] = Area(key, key, ())
        for key in (row.from_timeframe_group_id, row.to_timeframe_group_id):
            if key and key not in hours:
                kind = "timeframes that are not in timeframes.txt, whose rules fit no ride"
                files.fault(row, kind, key)
                hours.add(key)
                timeframes.append(Timeframe(key, 0, DAY, ()))
        yield LegRule(
            product=row.fare_product_id,
            group=row.leg_group_id or None,
            network=row.network_id or None,
            from_area=row.from_area_id or None,
            to_area=row.to_area_id or None,
            from_timeframe=row.from_timeframe_group_id or None,
            to_timeframe=row.to_timeframe_group_id or None,
            priority=row.rule_priority,
            transfer_only=row.transfer_only,
        )


def _transfer_rules(
    files: FareFiles, products: Collection[str], groups: Collection[str | None]
) -> Iterator[TransferRule]:
    for row in files.rows(TransferRuleRow):
        first, second = row.from_leg_group_id, row.to_leg_group_id
        pair, count, limit = f"{first} to {second}", row.transfer_count, row.duration_limit
        if row.fare_product_id and row.fare_product_id not in products:
            files.fault(row, _NO_PRODUCT, row.fare_product_id)
            continue
        for key in (first, second):
            if key and key not in groups:
                files.fault(row, "rules of a group that no leg rule has, which fit no ride", key)
        if first != second and count not in (None, -1):
            kind = "rules between two groups with a transfer_count, read without it"
            files.feed.note(row, kind, pair)
        if first == second and count is None:
            kind = "rules within one group with no transfer_count, read as for any number"
            files.feed.note(row, kind, pair)
        if limit is not None and row.duration_limit_type is None:
            kind = "limits with no duration_limit_type, read as from departure to departure"
            files.feed.fault(row, kind, pair)
        yield TransferRule(
            from_group=first or None,
            to_group=second or None,
            kind=row.fare_transfer_type,
            product=row.fare_product_id or None,
            count=count if first == second and count != -1 else None,
            limit=None if limit is None or limit > MAX_SECONDS else limit,
            limit_kind=1 if row.duration_limit_type is None else row.duration_limit_type,
        )


def _join_rules(
    files: FareFiles, networks: Collection[str], stops: Collection[str]
) -> Iterator[JoinRule]:
    for row in files.rows(JoinRuleRow):
        sides, ends = (row.from_network_id, row.to_network_id), (row.from_stop_id, row.to_stop_id)
        if unknown := [key for key in sides if key not in networks]:
            files.feed.note(row, "rules of a network that no route is in, left out", unknown[0])
        elif any(ends) and not all(ends):
            files.fault(row, "rules that name a stop on one side only, left out", max(ends))
        elif unknown := [key for key in ends if key and key not in stops]:
            files.fault(row, "rules of a stop that is not in stops.txt, left out", unknown[0])
        else:
            yield JoinRule(*sides, row.from_stop_id or None, row.to_stop_id or None)
