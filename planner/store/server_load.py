"""One load into Neo4j: stage the graph in batches, swap labels in one commit, clear the old one."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import neo4j
from neo4j.exceptions import Neo4jError

from planner.cypher import statement
from planner.errors import StoreError
from planner.network import Progress
from planner.store.schema import END, KEY, NODES, RELATIONSHIPS, START, Tables

#: About how many values one transaction writes, counting each item of a list.
_BATCH = 60_000
_STAGED, _RETIRED = "_PlannerStaged", "_PlannerRetired"
_TYPES = "|".join(f"`{name}`" for name in RELATIONSHIPS)


class Load:
    """`holder` keeps the lock while `session` commits batches. `check` may veto the load."""

    def __init__(
        self,
        holder: neo4j.Session,
        session: neo4j.Session,
        progress: Progress,
        check: Callable[[neo4j.Transaction], object],
    ) -> None:
        self.holder = holder
        self.session = session
        self.progress = progress
        self.check = check
        #: Marks this load's nodes, since Neo4j reuses the ids of deleted ones.
        self.tag = int.from_bytes(os.urandom(4))
        #: Neo4j's ids for the staged nodes, by label and key.
        self.ids: dict[str, list[int]] = {}

    def run(self, tables: Tables) -> None:
        self._declare()
        # The swap commits with the lock, so a load that has lost the lock cannot swap.
        with self._locked() as transaction:
            self.check(transaction)
            self._clear()
            self._stage(tables)
            self._swap(transaction)
        self.progress("Switching to the new network", 1, 1)
        with self._locked():
            self.progress("Clearing the old network", 0, 1)
            self._clear()
            self.progress("Clearing the old network", 1, 1)

    def _declare(self) -> None:
        indexes = (statement("neo4j/create_index", label=label) for label in ("Stop", "Line"))
        for text in (statement("neo4j/create_lock_constraint"), *indexes):
            for last in (False, False, True):
                try:
                    self.session.run(text).consume()
                    break
                except Neo4jError:  # two first loads may collide here
                    if last:
                        raise

    @contextmanager
    def _locked(self) -> Iterator[neo4j.Transaction]:
        with self.holder.begin_transaction() as transaction:
            self.progress("Waiting for other loads", 0, 1)
            transaction.run(statement("neo4j/lock")).consume()
            self.progress("Waiting for other loads", 1, 1)
            yield transaction

    def _clear(self) -> None:
        """Under the lock, whatever is staged belongs to a load that failed."""
        failed = self.session.run(statement("neo4j/staged_loads")).value()[0]
        for label, spare in ((_STAGED, failed), (_RETIRED, None)):
            for name in ("neo4j/clear_relationships", "neo4j/clear_nodes"):
                self.session.run(statement(name, label=label, types=_TYPES), spare=spare).consume()

    def _stage(self, tables: Tables) -> None:
        total = sum(len(columns[KEY if KEY in columns else START]) for columns in tables.values())
        done = 0
        self.progress("Writing the graph", done, total)
        for table, text, rows in self._statements(tables):
            for batch in _batches(rows):
                result = self.session.run(text, rows=batch, load=self.tag).value()[0]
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
            text = statement("neo4j/stage_nodes", properties=_from_row(node.properties, 0))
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
        for label in NODES:
            transaction.run(statement("neo4j/retire", label=label)).consume()
        for label, ids in self.ids.items():
            text = statement("neo4j/publish", label=label)
            _expect(transaction.run(text, ids=ids, load=self.tag).value()[0], len(ids))


def _from_row(names: Iterable[str], first: int) -> str:
    return ", ".join(f"`{name}`: row[{at}]" for at, name in enumerate(names, first))


def _batches(rows: Iterable[tuple[Any, ...]]) -> Iterator[list[tuple[Any, ...]]]:
    batch: list[tuple[Any, ...]] = []
    size = 0
    for row in rows:
        batch.append(row)
        size += len(row) + sum(len(value) for value in row if type(value) is list)
        if size >= _BATCH:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _expect(found: int, wanted: int) -> None:
    if found != wanted:
        raise StoreError("Something deleted part of the new network as it was loaded; load again.")
