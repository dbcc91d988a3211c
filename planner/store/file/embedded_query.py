"""A user's Cypher on the file store."""

import re
from typing import Any

import ladybug

from planner.cypher.dialect import INERT
from planner.errors import InputError
from planner.store.base import READ_ONLY, Answer
from planner.store.file.embedded import run
from planner.store.graph.plain import plain

# Even a read-only database lets COPY and EXPORT write files, and INSTALL download code.
_QUERY = re.compile(
    r"\s*(?:(?:EXPLAIN(?:\s+LOGICAL)?|PROFILE)\s+)?"
    r"(?:MATCH|OPTIONAL|UNWIND|WITH|RETURN|CALL|MERGE|CREATE|LOAD\s+(?:FROM|WITH))\b",
    re.IGNORECASE,
)


def answer(connection: ladybug.Connection, text: str, parameters: dict[str, Any]) -> Answer:
    code = re.sub(INERT, " ", text, flags=re.S)
    if ";" in code.rstrip().removesuffix(";"):
        raise InputError("Give one Cypher statement at a time.")
    if not _QUERY.match(code):
        raise InputError(
            "The file store takes only Cypher that starts with MATCH, OPTIONAL MATCH, UNWIND, "
            "WITH, RETURN, CALL, LOAD FROM, CREATE or MERGE."
        )
    # LadybugDB would take them for null.
    if missing := sorted(set(re.findall(r"\$(\w+)", code)) - parameters.keys()):
        raise InputError(f"The query needs a value for the parameter {', '.join(missing)}.")
    try:
        columns, rows = run(connection, text, parameters)
    except RuntimeError as error:
        if "read-only" in str(error):
            raise InputError(READ_ONLY) from None
        raise InputError(f"The file store refused the query: {error}") from None
    return columns, plain(rows, _graph)


def _graph(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    if value.keys() == {"_NODES", "_RELS"}:
        # Where an OPTIONAL MATCH finds no path, LadybugDB gives one of null parts.
        found = all(part["_LABEL"] for part in (*value["_NODES"], *value["_RELS"]))
        return {"nodes": value["_NODES"], "relationships": value["_RELS"]} if found else None
    if not {"_ID", "_LABEL"} <= value.keys():
        return value
    # As in Neo4j, a null property is an absent one.
    properties = {k: v for k, v in value.items() if v is not None and not k.startswith("_")}
    if "_SRC" in value:
        return {"type": value["_LABEL"], "properties": properties}
    return {"labels": [value["_LABEL"]], "properties": properties}
