"""Every Cypher statement, one to a file."""

import re
from functools import cache
from pathlib import Path


@cache
def statement(name: str, **parts: str) -> str:
    """The text of a statement, such as "neo4j/read_nodes", with its opening comment.

    `parts` fill its <placeholders> with names from the schema, which Cypher cannot take as
    parameters. Users' text never goes there.
    """
    text = (Path(__file__).parent / f"{name}.cypher").read_text(encoding="utf-8")
    return re.sub(r"<(\w+)>", lambda match: parts.get(match[1], match[0]), text)
