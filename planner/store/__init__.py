"""Where a network is kept: a Neo4j server, or a file."""

import os
import re

from planner.errors import InputError
from planner.model.network import Network, Progress, unreported
from planner.store.base import Store

__all__ = ["Store", "copy_network", "open_store"]

DEFAULT_FILE = "planner.db"
# Near misses too, such as localhost:7687, which nobody means as a file's name.
_MEANT_AS_ADDRESS = re.compile(r"://|^(?:bolt|neo4j)[+\w]*:|^(?:[^/\\]*@)?[\w.-]+:\d+$", re.I)


def open_store(db: str | os.PathLike[str] | None = None) -> Store:
    """The store at `db`, else PLANNER_DB, else NEO4J_URI, else planner.db in this folder."""
    db = db or os.environ.get("PLANNER_DB")
    address = None if db else os.environ.get("NEO4J_URI")
    if db and _MEANT_AS_ADDRESS.search(os.fspath(db)):
        address = os.fspath(db)
    if address:
        from planner.store.neo4j.address import parse_address

        parsed = parse_address(address)  # before the slow import of the driver
        from planner.store.neo4j.store import Neo4jStore

        return Neo4jStore(parsed)
    from planner.store.file.store import FileStore

    return FileStore(db or DEFAULT_FILE)


def copy_network(
    source: str | os.PathLike[str], target: str | os.PathLike[str], progress: Progress | None = None
) -> tuple[Network, Store]:
    """Load one store's network into another. Gives the network, and the target, closed."""
    if not source or not target:  # as from an unset variable: it must not mean the default
        raise InputError("A copy needs two databases, and the name of one is empty.")
    report = progress or unreported
    with open_store(source) as origin, open_store(target) as store:
        store.check()
        if origin.same_as(store):
            raise InputError(
                f"{origin.location} and {store.location} are the same database; nothing was copied."
            )
        report("Reading the network", 0, 1)
        network = origin.fetch()
        report("Reading the network", 1, 1)
        store.write(network, report)
    return network, store
