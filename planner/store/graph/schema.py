"""The stored graph, declared once for both stores: its labels, relationships and properties."""

from typing import Any, Literal, NamedTuple

from msgspec import Struct
from msgspec.structs import fields

from planner.cypher import statement
from planner.errors import StoreError
from planner.model import network as model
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


def _like(struct: type[Struct], *omitted: str, **given: ValueType) -> dict[str, ValueType]:
    """A property for each field of the model, with its default. `given` narrows or adds some."""
    properties = {}
    for field in fields(struct):
        if field.name not in omitted:
            kind = given.pop(field.name, None) or _KINDS[field.type]
            default = [] if kind.many else field.default
            none = field.required or kind.optional
            properties[field.name] = kind._replace(default=None if none else default)
    return properties | given


def _degrees(most: int) -> ValueType:
    return ValueType("real", -most, most, optional=True)


#: A Timing's lists with an item for each trip, and the field of the trip that each holds.
BY_TRIP = {"trips": "id"} | {f"{name}s": name for name in model.Trip.__struct_fields__[1:-2]}
_SETTINGS = _like(model.Settings, max_walk=SECONDS, walk_speed=ValueType("whole", low=1))
_TIMES = dict.fromkeys(("arrivals", "departures", "starts"), many(CLOCK))
_TRIPS = dict.fromkeys(("trips", "services", "headsigns", "blocks"), many(TEXT))
_REQUESTS = dict.fromkeys(("pickups", "drop_offs", "sequences"), many(COUNT))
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
    "Timing": Node(
        _like(model.Timing, **_TIMES | _TRIPS | _REQUESTS, headways=many(COUNT), number=NUMBER)
    ),
    "Service": Node(_like(model.Service, number=NUMBER)),
    "SeatRule": Node(_like(model.SeatRule, number=NUMBER)),
    "Fare": Node(_like(model.Fare, "rules", "stages", price=PRICE, **_STAGES, number=NUMBER)),
    "FareRule": Node(_like(model.FareRule, "contains", zones=many(TEXT), number=NUMBER)),
}

_WALK, _RULE = (
    _like(struct, "origin", "destination", "seconds", number=NUMBER)
    for struct in (model.Transfer, model.ChangeRule)
)
RELATIONSHIPS = {
    "BOARD": Relationship("Stop", "LineStop", {"seconds": SECONDS}),
    "RIDE": Relationship("LineStop", "LineStop", {"seconds": SECONDS}),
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


def fetched(table: str) -> dict[str, ValueType]:
    """The properties of a label or type that a fetch reads."""
    if table in RELATIONSHIPS:
        return RELATIONSHIPS[table].properties
    node = NODES[table]
    return {name: kind for name, kind in node.properties.items() if name not in node.copies}


def read_statement(store: Literal["file", "neo4j"], table: str) -> str:
    """The Cypher that gives a table's rows in the shape that `as_columns` takes."""
    values = "".join(f", x.`{name}`" for name in fetched(table))
    if table in NODES:
        return statement(f"{store}/read_nodes", label=table, values=values)
    start, end, _ = RELATIONSHIPS[table]
    return statement(f"{store}/read_relationships", type=table, start=start, end=end, values=values)


def as_columns(table: str, rows: list[list[Any]]) -> Columns:
    names = [*((KEY,) if table in NODES else (START, END)), *fetched(table)]
    return {name: [row[at] for row in rows] for at, name in enumerate(names)}


def check_format(found: Any, location: str) -> None:
    if type(found) not in (int, float) or not found >= 1:
        raise StoreError(f"The network in {location} has no valid format version; load it again.")
    refuse_newer(found, FORMAT, location)
