"""What every store does, and the part of it that they share."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any, Literal, Self

from planner.errors import StoreError
from planner.model.collector import collector_paused
from planner.model.network import Network, Progress, unreported

if TYPE_CHECKING:
    from planner.store.graph.schema import Tables

#: The names of a query's columns, and its rows.
Answer = tuple[list[str], list[list[Any]]]

READ_ONLY = "The query would change the database, and writing was not asked for."


def refuse_newer(found: float, known: int, location: str) -> None:
    if found > known:
        raise StoreError(
            f"The network in {location} has format {found}, and this planner knows only formats up "
            f"to {known}; upgrade to a newer planner, or use another database."
        )


class Store(ABC):
    """A database that holds one network. Nothing is opened until it is needed."""

    kind: Literal["neo4j", "file"]
    #: Where it is, fit to print: it holds no password.
    location: str
    #: The same, however the user spelled it. It names the entry in the cache.
    _identity: str

    @abstractmethod
    def check(self) -> None:
        """Raise the StoreError that a write would, as far as can be told beforehand."""

    @abstractmethod
    def stamp(self) -> str:
        """A cheap value that changes with any load or edit, and may change at other times too."""

    @abstractmethod
    def query(
        self, text: str, parameters: Mapping[str, Any] | None = None, write: bool = False
    ) -> Answer:
        """Run one Cypher statement. The values are plain, fit for JSON.

        A node is {"labels", "properties"}, a relationship {"type", "properties"} and a path
        {"nodes", "relationships"}. A bad statement, or a change without `write`, is an InputError.
        """

    @abstractmethod
    def close(self) -> None:
        """Let go of any connection."""

    @abstractmethod
    def _read(self) -> tuple["Tables", str | None]:
        """The graph at one moment, and that moment's stamp if it is known."""

    @abstractmethod
    def _write(self, network: Network, progress: Progress) -> None:
        """Store a valid network, so that a fetch gives an equal one."""

    def write(self, network: Network, progress: Progress | None = None) -> None:
        """Replace the stored network, all or nothing."""
        from planner.model.validate import validate

        self._write(validate(network), progress or unreported)

    def fetch(self) -> Network:
        """The stored network as it is now, from the cache if that is still the same."""
        from planner.store import cache

        network = cache.recall(self._identity, self.stamp())
        if network is None:
            with collector_paused():
                tables, stamp = self._read()
                network = self._decode(tables)
                del tables
            if stamp is not None:
                cache.save(self._identity, stamp, network)
        return network

    def same_as(self, other: "Store") -> bool:
        """Whether this store's network is the other's too, even by another host name or link."""
        stamp = self.stamp()
        with suppress(StoreError):  # the other may be empty
            return self._identity == other._identity or stamp == other.stamp()
        return False

    def _decode(self, tables: "Tables") -> Network:
        from planner.store.graph.decode import decode
        from planner.store.graph.values import GraphError

        try:
            return decode(tables)
        except GraphError as error:
            raise StoreError(f"The network in {self.location} is not valid: {error}.") from None

    def _empty(self) -> StoreError:
        return StoreError(f"No network is loaded in {self.location}; run `planner load` first.")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
