"""Running a user's Cypher on either store."""

from typing import Any

from planner.cypher.dialect import for_file
from planner.cypher.templates import Template
from planner.errors import InputError
from planner.store import open_store
from planner.store.base import READ_ONLY, Answer


def run_cypher(
    query: str | Template, values: dict[str, Any], db: str | None, write: bool = False
) -> Answer:
    """The columns and rows that a statement, or a template of the gallery, finds in the graph."""
    with open_store(db) as store:
        if not isinstance(query, str):
            return query.run(store, values, write)
        try:
            return store.query(for_file(query) if store.kind == "file" else query, values, write)
        except InputError as error:
            if str(error) == READ_ONLY:
                raise InputError("The query would change the database; add --write.") from None
            # A database points at the fault on further lines, which one sentence cannot hold.
            raise InputError(" ".join(str(error).split()).rstrip(" ^")) from None
