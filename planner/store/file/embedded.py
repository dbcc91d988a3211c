"""The calls into LadybugDB. Its own errors are RuntimeError."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import ladybug

from planner.cypher import statement
from planner.errors import StoreError
from planner.model.network import Network
from planner.store.graph.encode import as_tables
from planner.store.graph.schema import (
    END,
    NODES,
    RELATIONSHIPS,
    START,
    Tables,
    ValueType,
    check_format,
    fetched,
    read_tables,
)

_TYPES = {"text": "STRING", "whole": "INT64", "real": "DOUBLE", "flag": "BOOL"}
_MIB = 2**20


@contextmanager
def connect(path: Path, write: bool = False, room: int = 0) -> Iterator[ladybug.Connection]:
    """`room` is about how many bytes of data the work needs beyond what the file holds."""
    size = room + (path.stat().st_size if path.exists() else 0)
    # The defaults reserve 8 TB of address space and most of memory, which fails under a cap.
    database = ladybug.Database(
        path,
        read_only=not write,
        buffer_pool_size=256 * _MIB + 4 * size,
        max_db_size=1 << (128 * _MIB + 4 * size).bit_length(),
        max_num_threads=2,
    )
    try:
        with ladybug.Connection(database) as connection:
            yield connection
    finally:
        database.close()


def run(
    connection: ladybug.Connection, text: str, parameters: dict[str, Any] | None = None
) -> tuple[list[str], list[Any]]:
    result = connection.execute(text, parameters)
    assert not isinstance(result, list), "one statement has one result"
    with result:
        return result.get_column_names(), result.get_all()


def first_column(connection: ladybug.Connection, name: str, **parts: str) -> list[Any]:
    return [row[0] for row in run(connection, statement(name, **parts))[1]]


def inspect(connection: ladybug.Connection, location: str) -> list[str]:
    """Make sure that it is a planner database of a known format, and name any other tables."""
    tables = set(first_column(connection, "file/tables"))
    if "Network" not in tables or "planner_format" not in _properties(connection, "Network"):
        raise StoreError(
            f"{location} is a LadybugDB database but not the planner's; choose another file."
        )
    for found in first_column(connection, "file/format"):
        check_format(found, location)
    return sorted(tables - {*NODES, *RELATIONSHIPS})


def upgrade(connection: ladybug.Connection) -> None:
    """Declare what a graph of an older format lacks, so that it reads as null, as in Neo4j."""
    tables = first_column(connection, "file/tables")
    for table in (*NODES, *RELATIONSHIPS):
        if table not in tables:
            run(connection, _declaration(table))
        present = _properties(connection, table)
        for name, column in _columns(table).items():
            if name not in present:
                run(connection, statement("file/add_property", table=table, column=column))
    run(connection, statement("file/checkpoint"))


def _properties(connection: ladybug.Connection, table: str) -> list[str]:
    return first_column(connection, "file/properties", table=table)


def read(connection: ladybug.Connection) -> Tables:
    return read_tables("file", lambda text: run(connection, text)[1])


def create(path: Path, network: Network) -> None:
    """Write a new file, with one COPY for each table and one checkpoint."""
    import pyarrow

    tables = as_tables(network)
    types = {"text": "string", "whole": "int64", "real": "float64", "flag": "bool"}

    def array(values: list[Any], kind: ValueType) -> Any:
        item = pyarrow.type_for_alias(types[kind.type])
        return pyarrow.array(values, pyarrow.list_(item) if kind.many else item)

    arrays: dict[str, dict[str, Any]] = {}
    for label, node in NODES.items():
        arrays[label] = {n: array(tables[label][n], kind) for n, kind in node.properties.items()}
    for name, (start, end, properties) in RELATIONSHIPS.items():
        arrays[name] = {
            side: arrays[label][NODES[label].primary].take(
                array(tables[name][side], ValueType("whole"))
            )
            for side, label in ((START, start), (END, end))
        } | {n: array(tables[name][n], kind) for n, kind in properties.items()}
    frames = {name: pyarrow.table(columns) for name, columns in arrays.items()}

    with connect(path, True, sum(frame.nbytes for frame in frames.values())) as connection:
        for name, frame in frames.items():
            run(connection, _declaration(name))
            if frame.num_rows:
                run(connection, statement("file/copy", table=name), {"rows": frame})
        run(connection, statement("file/checkpoint"))


def _columns(table: str) -> dict[str, str]:
    properties = NODES[table].properties if table in NODES else fetched(table)
    return {n: f"`{n}` {_TYPES[kind.type]}{'[]' * kind.many}" for n, kind in properties.items()}


def _declaration(table: str) -> str:
    columns = _columns(table).values()
    if table in NODES:
        return statement(
            "file/create_node_table",
            label=table,
            columns=", ".join(columns),
            primary=NODES[table].primary,
        )
    return statement(
        "file/create_relationship_table",
        type=table,
        start=RELATIONSHIPS[table].start,
        end=RELATIONSHIPS[table].end,
        columns="".join(f", {column}" for column in columns),
    )
