"""One load into Neo4j: stage the graph in batches, swap labels in one commit, clear the old one."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import neo4j
from neo4j.exceptions import Neo4jError

from planner.cypher import statement
from planner.errors import StoreError
from planner.model.network import Progress
from planner.store.graph.schema import END, KEY, NODES, RELATIONSHIPS, START, Tables
from planner.store.neo4j.connection import run

#: About how many values one transaction writes, counting each item of a list.
_BATCH = 60_000
_STAGED, _RETIRED = "_PlannerStaged", "_PlannerRetired"
#: The labels that people look up by id, and attach their own relationships to.
_NAMED = ("Stop", "Line")
#: The most nodes, old and new, whose labels change in one commit; each takes over 1 kB of heap.
#: Beyond that, the `_BULK` nodes get their labels before the swap and lose them after it.
MAX_SWAP = 150_000
_BULK = ("LineStop", "Timing")
#: Seconds to wait for another load, whose machine may have gone to sleep.
MAX_WAIT = 600
_TYPES = "|".join(f"`{name}`" for name in RELATIONSHIPS)


class Load:
    """`holder` keeps the lock while `session` commits batches. `check` may veto the load."""

    def __init__(
        self,
        holder: neo4j.Session,
        session: neo4j.Session,
        progress: Progress,
        check: Callable[[neo4j.Session], object],
    ) -> None:
        self.holder = holder
        self.session = session
        self.progress = progress
        self.check = check
        #: Marks this load's nodes, since Neo4j reuses the ids of deleted ones.
        self.tag = int.from_bytes(os.urandom(4))
        #: Neo4j's ids for the staged nodes, by label and key.
        self.ids: dict[str, list[int]] = {}
        #: The labels that this load leaves out of the swap.
        self.unswapped: tuple[str, ...] = ()

    def run(self, tables: Tables) -> None:
        self.progress("Waiting for the database", 0, 1)
        self._declare()
        # The swap commits with the lock, so a load that has lost the lock cannot swap.
        with self._locked() as transaction:
            self.check(self.session)
            self._clear()
            self.progress("Waiting for the database", 1, 1)
            old = self._run(statement("neo4j/count_nodes"))
            if old + sum(len(tables[label][KEY]) for label in NODES) > MAX_SWAP:
                self.unswapped = _BULK
            self._stage(tables)
            self._swap(transaction)
        self.progress("Switching to the new network", 1, 1)

    def tidy(self) -> None:
        """Remove the network that `run` replaced."""
        with self._locked():
            self.progress("Clearing the old network", 0, 1)
            self._clear()
            for label in _NAMED:
                adopt = statement("neo4j/adopt", label=label)
                self._run(adopt, types=[*RELATIONSHIPS])
            self.progress("Clearing the old network", 1, 1)

    def _run(self, text: str, **parameters: Any) -> Any:
        """Commit one statement, and give its value."""
        values = run(self.session, text, **parameters).value()
        return values[0] if values else None

    def _declare(self) -> None:
        indexes = (statement("neo4j/create_index", label=label) for label in _NAMED)
        for text in (statement("neo4j/create_lock_constraint"), *indexes):
            for last in (False, False, True):
                try:
                    self._run(text)
                    break
                except Neo4jError:  # two first loads may collide here
                    if last:
                        raise

    @contextmanager
    def _locked(self) -> Iterator[neo4j.Transaction]:
        try:
            # A time limit covers a whole transaction, so the waiting gets one of its own.
            self.holder.run(neo4j.Query(statement("neo4j/lock"), timeout=MAX_WAIT)).consume()
        except Neo4jError as error:
            if "TimedOut" not in error.code and "LockClientStopped" not in error.code:
                raise
            raise StoreError(
                f"Another load has held the database for over {MAX_WAIT} seconds; let it finish, "
                "stop it, or end it with TERMINATE TRANSACTIONS."
            ) from None
        with self.holder.begin_transaction(timeout=0) as transaction:
            transaction.run(statement("neo4j/lock")).consume()
            yield transaction

    def _clear(self) -> None:
        """Under the lock, any load but the current one is over for good.

        They are named, so that a statement that outlives its killed client spares later loads.
        """
        spare = self._run(statement("neo4j/spare_loads"))
        for text in (
            *(statement("neo4j/retire_late", label=label) for label in _BULK if spare),
            statement("neo4j/clear_relationships", types=_TYPES),
            statement("neo4j/clear_nodes"),
        ):
            self._run(text, spare=spare)

    def _stage(self, tables: Tables) -> None:
        total = sum(len(columns[KEY if KEY in columns else START]) for columns in tables.values())
        done = 0
        self.progress("Writing the graph", done, total)
        for table, text, rows in self._statements(tables):
            for batch in _batches(rows, 1 if table == "Streets" else _BATCH):
                result = self._run(text, rows=batch, load=self.tag)
                if table in NODES:
                    self.ids[table] += result
                else:
                    _expect(result, len(batch))
                done += len(batch)
                self.progress("Writing the graph", done, total)

    def _statements(self, tables: Tables) -> Iterator[tuple[str, str, Iterable[tuple[Any, ...]]]]:
        """Lazy, since the rows of relationships hold the ids that the nodes got."""
        for label, node in NODES.items():
            self.ids[label] = []
            text = statement(
                "neo4j/stage_nodes",
                labels=f"{label}:_Planner" if label in self.unswapped else _STAGED,
                properties=_from_row(node.properties, 0),
            )
            yield label, text, zip(*(tables[label][name] for name in node.properties), strict=True)
        for kind, (start, end, properties) in RELATIONSHIPS.items():
            text = statement(
                "neo4j/stage_relationships", type=kind, properties=_from_row(properties, 2)
            )
            columns = tables[kind]
            starts = [self.ids[start][key] for key in columns[START]]
            ends = [self.ids[end][key] for key in columns[END]]
            yield kind, text, zip(starts, ends, *(columns[n] for n in properties), strict=True)

    def _swap(self, transaction: neo4j.Transaction) -> None:
        self.progress("Switching to the new network", 0, 1)
        retire = statement("neo4j/retire", labels=":".join(NODES))
        transaction.run(retire, unswapped=self.unswapped, named=_NAMED).consume()
        for label, ids in self.ids.items():
            if ids and label not in self.unswapped:
                made = transaction.run(
                    statement("neo4j/publish"), label=label, ids=ids, load=self.tag
                )
                _expect(made.value()[0], len(ids))


def _from_row(names: Iterable[str], first: int) -> str:
    return ", ".join(f"`{name}`: row[{at}]" for at, name in enumerate(names, first))


def _batches(rows: Iterable[tuple[Any, ...]], most: int) -> Iterator[list[tuple[Any, ...]]]:
    batch: list[tuple[Any, ...]] = []
    size = 0
    for row in rows:
        batch.append(row)
        size += len(row) + sum(len(value) for value in row if type(value) is list)
        if size >= most:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _expect(found: int, wanted: int) -> None:
    if found != wanted:
        raise StoreError("Something deleted part of the new network as it was loaded; load again.")
