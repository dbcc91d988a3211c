"""The store on a Neo4j server, which others may use and edit at the same time."""

import hashlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import neo4j
from neo4j.exceptions import ClientError, DriverError, Neo4jError, SessionExpired

from planner.cypher import statement
from planner.errors import InputError, StoreError
from planner.model.network import Network, Progress
from planner.store.base import READ_ONLY, Answer, Store
from planner.store.graph.plain import plain
from planner.store.graph.schema import Tables, check_format, read_tables
from planner.store.neo4j.address import Address
from planner.store.neo4j.connection import Connection, run

#: On a busy server, this many equal reads in a row stand in for one that no commit overlapped.
_EQUAL_READS = 3
_MAX_READS = 20


class Neo4jStore(Store):
    kind = "neo4j"

    def __init__(self, address: Address) -> None:
        self.location = self._identity = "/".join(filter(None, (address.uri, address.database)))
        self._connection = Connection(address)
        #: The start times that each address has reported, and the one that stands in the stamp.
        self._starts: dict[object, set[int]] = {}
        self._start: int | None = None

    def close(self) -> None:
        self._connection.close()

    def check(self) -> None:
        with self._connection.session() as session:
            self._load_id(session)

    def _load_id(self, session: neo4j.Session) -> str | None:
        """None: nothing is loaded."""
        rows = run(session, statement("neo4j/network")).values()
        for found, _ in rows:
            check_format(found, self.location)
        return repr([load for _, load in rows]) if rows else None

    def stamp(self) -> str:
        with self._up_to_date() as session:
            return self._stamp(session)

    @contextmanager
    def _up_to_date(self) -> Iterator[neo4j.Session]:
        """A session for reading that has seen all that the cluster's writer has.

        The writer's start time is noted too, since a restored backup repeats transaction ids.
        Only a restart counts: that another member answers is no change.
        """
        with self._connection.session(write=True) as writer:
            try:
                result = run(writer, statement("neo4j/started"))
                start = result.value()[0]
                known = self._starts.setdefault(result.consume().server.address, set())
                if self._start is None or (known and start not in known):
                    self._start = start
                known.add(start)
            except SessionExpired:
                pass  # a read-only database has no writer
            except ClientError as error:
                # A hosted server may withhold it; the bookmark alone still covers loads and edits.
                if not error.code.endswith(("Forbidden", "ProcedureNotFound")):
                    raise
            seen = writer.last_bookmarks()
        with self._connection.session(after=seen) as session:
            yield session

    def _stamp(self, session: neo4j.Session) -> str:
        """A bookmark names the database and its last commit, by anyone.

        That commit may not be fully visible yet, but the session's next statement waits for it.
        """
        # Twice, since the Network node is briefly missing while a load's swap becomes visible.
        load = self._load_id(session) or self._load_id(session)
        if load is None:
            raise self._empty()
        facts = self._start, load, sorted(session.last_bookmarks().raw_values)
        return hashlib.sha256(repr(facts).encode()).hexdigest()[:32]

    def _read(self) -> tuple[Tables, str | None]:
        """Neo4j has no snapshots, so read until no commit can have mixed two states."""
        with self._up_to_date() as session:
            previous, equal, needed = None, 0, _EQUAL_READS
            after = self._stamp(session)
            for _ in range(_MAX_READS):
                before = after
                tables = _tables(session)
                after = self._stamp(session)
                if tables is not None and before == after:
                    return tables, after
                if tables is not None and tables == previous:
                    equal += 1
                else:
                    # The network itself is changing, so equal reads prove less.
                    needed += previous is not None
                    previous, equal = tables, 1
                if tables is not None and equal >= needed:
                    return tables, None
        raise StoreError(f"The network in {self.location} keeps changing; try again.")

    def _write(self, network: Network, progress: Progress) -> None:
        from planner.store.graph.encode import as_tables
        from planner.store.neo4j.load import Load

        self.check()
        with (
            self._connection.session(write=True) as holder,
            self._connection.session(write=True) as session,
        ):
            load = Load(holder, session, progress, self._load_id)
            load.run(as_tables(network))
            try:
                load.tidy()
            except (Neo4jError, DriverError) as error:
                raise StoreError(
                    "The new network is in place, but the old one stays hidden until the next "
                    f"load, because {self._connection.explain(error)}"
                ) from None

    def query(
        self, text: str, parameters: Mapping[str, Any] | None = None, write: bool = False
    ) -> Answer:
        with self._connection.session(write) as session:
            try:
                if write:
                    return _answer(session.run(text, dict(parameters or {})))
                # Read access is only a hint to a server, so this is never committed either.
                transaction = session.begin_transaction()
                try:
                    return _answer(transaction.run(text, dict(parameters or {})))
                finally:
                    transaction.close()
            except ClientError as error:
                if error.code.endswith("AccessMode"):
                    raise InputError(READ_ONLY) from None
                if error.code.split(".")[2] not in ("Statement", "Schema", "Procedure"):
                    raise
                raise InputError(f"Neo4j refused the query: {error.message}") from None
            except (TypeError, ValueError, OverflowError) as error:
                raise InputError(f"The query or a parameter cannot be used: {error}.") from None


def _tables(session: neo4j.Session) -> Tables | None:
    """None: something was deleted under the read."""
    try:
        with session.begin_transaction(timeout=0) as transaction:
            return read_tables(
                "neo4j", lambda text: [row for (rows,) in transaction.run(text) for row in rows]
            )
    except Neo4jError as error:
        if error.code.endswith(("EntityNotFound", "Outdated")):
            return None
        raise


def _answer(result: neo4j.Result) -> Answer:
    return list(result.keys()), plain(result.values(), _graph)


def _graph(value: Any) -> Any:
    if isinstance(value, neo4j.graph.Node):
        return {
            "labels": sorted(value.labels - {"_Planner"}),
            "properties": {n: item for n, item in value.items() if n not in ("_load", "_data")},
        }
    if isinstance(value, neo4j.graph.Relationship):
        return {"type": value.type, "properties": dict(value)}
    if isinstance(value, neo4j.graph.Path):
        return {"nodes": value.nodes, "relationships": value.relationships}
    return value.iso_format() if hasattr(value, "iso_format") else value
