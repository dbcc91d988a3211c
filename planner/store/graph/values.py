"""Checks each stored property against the schema, since anyone may have edited the graph."""

from itertools import chain
from math import isfinite
from reprlib import repr as brief
from typing import Any

from planner.model.validate import ordinal
from planner.store.graph import schema
from planner.store.graph.schema import END, KEY, NODES, RELATIONSHIPS, START, Tables, ValueType

_TYPES = {"text": str, "whole": int, "real": float, "flag": bool}


class GraphError(Exception):
    """The graph is no network. The message is a clause that names the part at fault."""


def checked(tables: Tables) -> Tables:
    """The tables with defaults, and every value of its declared type: 120.0 seconds become 120."""
    _check_ends(tables)
    result = {name: dict(columns) for name, columns in tables.items()}
    for table in (*NODES, *RELATIONSHIPS):
        for name, kind in schema.fetched(table).items():
            column = [kind.default if value is None else value for value in tables[table][name]]
            result[table][name] = column
            for row, value in enumerate(() if _exact(column, kind) else column):
                try:
                    column[row] = _converted(value, kind)
                except ValueError:
                    shown = "null" if value is None else brief(value)
                    cause = f"has {name} = {shown}, where {_wanted(kind)} is needed"
                    raise fault(tables, table, row, cause) from None
    return result


def fault(tables: Tables, table: str, row: int, cause: str) -> GraphError:
    return GraphError(f"{describe(tables, table, row)} {cause}")


def describe(tables: Tables, table: str, row: int) -> str:
    """A node or relationship in the words that a user would find it by."""
    columns = tables[table]
    if table in RELATIONSHIPS:
        start, end = (
            _describe_end(tables, label, columns[side][row])
            for label, side in zip(RELATIONSHIPS[table][:2], (START, END), strict=True)
        )
        return f"the {table} from {start} to {end}"
    if table == "Network":
        return "the Network node"
    if table == "LineStop":
        stop, pattern, position = (columns[name][row] for name in ("stop", "pattern", "position"))
        return f"LineStop {stop!r} (pattern {pattern!r}, position {position!r})"
    name = columns["id" if "id" in columns else "number"][row]
    return f"a new {table}" if name is None else f"{table} {name!r}"


def _describe_end(tables: Tables, expected: str, key: int) -> str:
    # Only in Neo4j can the label be wrong, and there no two nodes share a key.
    for label in (expected, *NODES):
        if key in tables[label][KEY]:
            return describe(tables, label, tables[label][KEY].index(key))
    return "a node that has lost its label"


def _check_ends(tables: Tables) -> None:
    keys = {label: set(tables[label][KEY]) for label in NODES}
    for kind, (start, end, _) in RELATIONSHIPS.items():
        for side, label in ((START, start), (END, end)):
            if strays := set(tables[kind][side]) - keys[label]:
                row = tables[kind][side].index(min(strays))
                raise fault(tables, kind, row, f"must lead from a {start} to a {end}")


def _exact(column: list[Any], kind: ValueType) -> bool:
    """The usual case, tested without a Python loop over the values."""
    if kind.many:
        if not set(map(type, column)) <= {list}:
            return False
        column = list(chain.from_iterable(column))
    elif kind.optional:
        column = [value for value in column if value is not None]
    if not set(map(type, column)) <= {_TYPES[kind.type]}:
        return False
    if kind.type in ("whole", "real") and column:
        # min and max can overlook a NaN
        return bool(kind.low <= min(column) and max(column) <= kind.high and isfinite(sum(column)))
    return True


def _converted(value: Any, kind: ValueType) -> Any:
    if kind.many and type(value) is list:
        return [_converted(item, kind._replace(many=False)) for item in value]
    if _exact([value], kind):
        return value
    number = kind.type in ("whole", "real") and type(value) in (int, float) and not kind.many
    if not (number and kind.low <= value <= kind.high and _TYPES[kind.type](value) == value):
        raise ValueError
    return _TYPES[kind.type](value)


def _wanted(kind: ValueType) -> str:
    one = {
        "text": "text",
        "flag": "true or false",
        "whole": f"a whole number from {kind.low} to {kind.high}",
        "real": f"a number from {kind.low} to {kind.high}",
    }[kind.type]
    return f"a list, each item {one}," if kind.many else one


def ordered(tables: Tables, table: str, *names: str) -> list[tuple[Any, ...]]:
    """Some columns of checked tables, as rows in the network's order."""
    rows = list(zip(*(tables[table][name] for name in names), strict=True))
    return [rows[row] for row in in_order(tables, table)]


def in_order(tables: Tables, table: str) -> list[int]:
    places = [float("inf") if number is None else number for number in tables[table]["number"]]
    return sorted(range(len(places)), key=places.__getitem__)


def dates_of(tables: Tables, label: str, row: int) -> tuple[str, ...]:
    dates = tables[label]["dates"][row]
    for day in (day for day in dates if ordinal(day) < 0):
        raise fault(tables, label, row, f"has the date {day!r}, which is not YYYY-MM-DD")
    return tuple(sorted(set(dates)))
