"""The stored graph, declared once for both stores: its labels, relationships and properties."""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple

from msgspec import Struct
from msgspec.structs import fields

from planner.cypher import statement
from planner.errors import StoreError
from planner.model import fares
from planner.model import network as model
from planner.model.streets import INACCESSIBLE, UNSTATED
from planner.store.base import refuse_newer
from planner.store.graph import FORMAT

#: One label's nodes or one type's relationships, as a list of values for each property.
Columns = dict[str, list[Any]]
#: The whole graph, by label or type.
Tables = dict[str, Columns]

#: Columns that are not properties: a node's identity, and the identities of a relationship's ends.
KEY, START, END = "_key", "_start", "_end"


class ValueType(NamedTuple):
    """The values that a property may take."""

    type: Literal["text", "whole", "real", "flag"]
    low: int = 0
    high: int = 2**31 - 1
    optional: bool = False
    many: bool = False
    #: What a missing property stands for. None: it is needed, unless it is optional.
    default: Any = None
    #: It is left out where it has its default.
    quiet: bool = True


def maybe(kind: ValueType) -> ValueType:
    return kind._replace(optional=True)


def many(kind: ValueType) -> ValueType:
    return kind._replace(many=True, default=[])


TEXT = ValueType("text")
FLAG = ValueType("flag")
COUNT = ValueType("whole")
SECONDS = ValueType("whole", high=model.MAX_SECONDS)
PRICE = ValueType("whole", high=model.MAX_PRICE)
#: A vehicle reaches its first stop before its trip starts, so these may be negative.
CLOCK = ValueType("whole", -model.MAX_SECONDS, model.MAX_SECONDS)
#: Whether a wheelchair can use it.
_ACCESS = ValueType("whole", UNSTATED, INACCESSIBLE)
#: The place in the network's order. Whatever a user adds by hand has none, and comes last.
NUMBER = maybe(COUNT)


class Node(NamedTuple):
    properties: dict[str, ValueType]
    #: The property that the file store indexes; it needs one for every label.
    primary: str = "number"
    #: Copies of what other nodes hold, for people's queries. A fetch does not read them.
    copies: tuple[str, ...] = ()


class Relationship(NamedTuple):
    start: str
    end: str
    properties: dict[str, ValueType]


_KINDS: dict[Any, ValueType] = {str: TEXT, bool: FLAG, int: COUNT, tuple[str, ...]: many(TEXT)}
_KINDS |= {plain | None: maybe(_KINDS[plain]) for plain in (str, int)}
_KINDS[tuple[int, ...]] = many(COUNT)
#: Format 1 wrote these even at their default, and people's queries rely on that.
_ALWAYS = {
    *("name", "max_walk", "first_wait", "walk_speed", "long_name", "agency", "loop", "headsign"),
    *("typical", "headsigns", "blocks", "minimum", "agencies", "survives_walk", "within", "zones"),
    *("stage_hops", "stage_prices"),
}


def _like(struct: type[Struct], *omitted: str, **given: ValueType) -> dict[str, ValueType]:
    """A property for each field of the model, with its default. `given` narrows or adds some."""
    properties = {}
    for field in fields(struct):
        if field.name not in omitted:
            kind = _ACCESS if field.name == "wheelchair" else _KINDS.get(field.type)
            kind = given.pop(field.name, None) or kind or _KINDS[field.type]
            default = [] if kind.many else field.default
            none = field.required or kind.optional
            properties[field.name] = kind._replace(default=None if none else default)
    return {n: kind._replace(quiet=n not in _ALWAYS) for n, kind in (properties | given).items()}


def _degrees(most: int) -> ValueType:
    return ValueType("real", -most, most, optional=True)


#: A Timing's lists with an item for each trip, and the field of the trip that each holds.
BY_TRIP = {"trips": "id"} | {f"{name}s": name for name in model.Trip.__struct_fields__[1:]}
#: A list cannot hold null, so these stand for it.
NO_VALUE = {"headways": 0, "directions": -1}
_SETTINGS = _like(model.Settings, max_walk=SECONDS, walk_speed=ValueType("whole", low=1))
_TIMES = dict.fromkeys(("arrivals", "departures", "starts"), many(CLOCK))
_TRIPS = dict.fromkeys(("trips", "services", "headsigns", "blocks"), many(TEXT)) | {
    "headways": many(COUNT),
    "wheelchairs": many(_ACCESS),
    "directions": many(ValueType("whole", -1)),
}
_CALLS = "stops", "hops", "waits", "alights", "timings"
_STAGES = {"stage_hops": many(COUNT), "stage_prices": many(PRICE)}

NODES = {
    "Network": Node({"planner_format": COUNT, "load_id": TEXT} | _SETTINGS, "load_id"),
    "Stop": Node(_like(model.Stop, lat=_degrees(90), lon=_degrees(180), number=NUMBER), "id"),
    "Line": Node(_like(model.Line, number=NUMBER), "id"),
    "Pattern": Node(
        _like(model.Pattern, *_CALLS, "bends", number=COUNT, stop_count=COUNT, timetabled=FLAG),
        copies=("line",),
    ),
    "LineStop": Node(
        dict.fromkeys(("line", "stop", "name", "mode"), TEXT)
        | {"pattern": COUNT, "position": COUNT, "typical": FLAG, "number": NUMBER},
        copies=("line", "name", "mode", "typical", "number"),
    ),
    "Timing": Node(_like(model.Timing, **_TIMES | _TRIPS, number=NUMBER)),
    "Service": Node(_like(model.Service, number=NUMBER)),
    "SeatRule": Node(_like(model.SeatRule, number=NUMBER)),
    "Fare": Node(_like(model.Fare, "rules", "stages", price=PRICE, **_STAGES, number=NUMBER)),
    "FareRule": Node(_like(model.FareRule, "contains", zones=many(TEXT), number=NUMBER)),
    "Streets": Node({"number": COUNT, "name": TEXT, "_data": TEXT}, copies=("name",)),
}

_WALK, _RULE = (
    _like(struct, "origin", "destination", "seconds", number=NUMBER)
    for struct in (model.Transfer, model.ChangeRule)
)
_BENDS = many(ValueType("real", -180, 180))
RELATIONSHIPS = {
    "BOARD": Relationship("Stop", "LineStop", {"seconds": SECONDS}),
    "RIDE": Relationship("LineStop", "LineStop", {"seconds": SECONDS, "bends": _BENDS}),
    "ALIGHT": Relationship("LineStop", "Stop", {}),
    "TRANSFER": Relationship("Stop", "Stop", {"seconds": SECONDS, **_WALK}),
    "NO_TRANSFER": Relationship("Stop", "Stop", _WALK),
    "CHANGE_RULE": Relationship("Stop", "Stop", {"seconds": SECONDS, **_RULE}),
    "NO_CHANGE": Relationship("Stop", "Stop", _RULE),
    "ON": Relationship("LineStop", "Line", {}),
    "OF": Relationship("Pattern", "Line", {}),
    "RUNS": Relationship("Pattern", "Timing", {}),
    "RULE": Relationship("Fare", "FareRule", {}),
}

#: Fares by product. Where one of their structs names another, the graph has a relationship. By its
#: type: the label at its start, the field that it stands for, and the label at its end.
REFERENCES = {
    "PRICE_OF": ("Price", "id", "Product"),
    "FOR_RIDER": ("Price", "rider", "Rider"),
    "PAID_WITH": ("Price", "medium", "Medium"),
    "CHARGES": ("LegRule", "product", "Product"),
    "ON_LINES": ("LegRule", "network", "LineGroup"),
    "FROM_AREA": ("LegRule", "from_area", "Area"),
    "TO_AREA": ("LegRule", "to_area", "Area"),
    "TRANSFER_COSTS": ("TransferRule", "product", "Product"),
    "FROM_LINES": ("JoinRule", "from_network", "LineGroup"),
    "TO_LINES": ("JoinRule", "to_network", "LineGroup"),
    "FROM_STOP": ("JoinRule", "from_stop", "Stop"),
    "TO_STOP": ("JoinRule", "to_stop", "Stop"),
}
#: The same, for the fields that name many.
MEMBERS = {
    "PRICES": ("FareScheme", "lines", "Line"),
    "GROUPS": ("LineGroup", "lines", "Line"),
    "COVERS": ("Area", "stops", "Stop"),
}
#: By label: the field of a scheme that holds such structs, and the struct.
PARTS: dict[str, tuple[str, Any]] = {
    "Rider": ("riders", fares.Rider),
    "Medium": ("media", fares.Medium),
    "LineGroup": ("networks", fares.LineGroup),
    "Area": ("areas", fares.Area),
    "Timeframe": ("timeframes", fares.Timeframe),
    "Price": ("products", fares.Product),
    "LegRule": ("leg_rules", fares.LegRule),
    "TransferRule": ("transfer_rules", fares.TransferRule),
    "JoinRule": ("join_rules", fares.JoinRule),
}
#: The number of the FareScheme that a node belongs to.
_SCHEME = ValueType("whole", default=0)
_NARROWED: dict[str, dict[str, ValueType]] = {
    "Timeframe": dict.fromkeys(("start", "end"), ValueType("whole", high=model.DAY)),
    "Price": {"price": PRICE._replace(low=-model.MAX_PRICE), "name": maybe(TEXT)},
    "TransferRule": {
        "kind": ValueType("whole", high=fares.IN_PLACE_OF_BOTH),
        "limit_kind": ValueType("whole", high=len(fares.LIMIT_ENDS) - 1),
    },
}


def _part(label: str, struct: type[Struct], *omitted: str) -> Node:
    linked = [field for start, field, _ in (REFERENCES | MEMBERS).values() if start == label]
    added = {"number": COUNT} if label == "FareScheme" else {"number": NUMBER, "scheme": _SCHEME}
    if label == "Price":
        del added["scheme"]  # it is its Product's
    if any(start == label for start, _, _ in REFERENCES.values()):
        # The types of its relationships as loaded. Without one, it would fit more than it did.
        added["needs"] = many(TEXT)
    return Node(_like(struct, *linked, *omitted, **_NARROWED.get(label, {}), **added))


_SCHEME_NODES = {
    "FareScheme": _part("FareScheme", fares.FareScheme, *(field for field, _ in PARTS.values())),
    "Product": Node({"id": TEXT, "name": TEXT, "number": NUMBER, "scheme": _SCHEME}),
    **{label: _part(label, struct) for label, (_, struct) in PARTS.items()},
}
NODES |= _SCHEME_NODES
RELATIONSHIPS |= {kind: Relationship(a, b, {}) for kind, (a, _, b) in REFERENCES.items()}
RELATIONSHIPS |= {k: Relationship(a, b, {"number": NUMBER}) for k, (a, _, b) in MEMBERS.items()}
_OF_SCHEMES = {*_SCHEME_NODES, *REFERENCES, *MEMBERS} - {"FareScheme"}


def fetched(table: str) -> dict[str, ValueType]:
    """The properties of a label or type that a fetch reads."""
    if table in RELATIONSHIPS:
        return RELATIONSHIPS[table].properties
    node = NODES[table]
    return {name: kind for name, kind in node.properties.items() if name not in node.copies}


def read_tables(
    store: Literal["file", "neo4j"], rows_of: Callable[[str], list[list[Any]]]
) -> Tables:
    """The whole graph. `rows_of` runs a statement."""
    tables: Tables = {}
    for table in (*NODES, *RELATIONSHIPS):
        # Each statement takes time to plan, and with no scheme its parts mean nothing.
        idle = table in _OF_SCHEMES and not tables["FareScheme"][KEY]
        rows = [] if idle else rows_of(_read_statement(store, table))
        names = [*((KEY,) if table in NODES else (START, END)), *fetched(table)]
        tables[table] = {name: [row[at] for row in rows] for at, name in enumerate(names)}
    return tables


def _read_statement(store: str, table: str) -> str:
    values = "".join(f", x.`{name}`" for name in fetched(table))
    if table in NODES:
        rows = "1" if table == "Streets" else "1000"
        return statement(f"{store}/read_nodes", label=table, values=values, rows=rows)
    start, end, _ = RELATIONSHIPS[table]
    return statement(f"{store}/read_relationships", type=table, start=start, end=end, values=values)


def check_format(found: Any, location: str) -> None:
    if type(found) not in (int, float) or not found >= 1:
        raise StoreError(f"The network in {location} has no valid format version; load it again.")
    refuse_newer(found, FORMAT, location)
