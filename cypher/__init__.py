"""Every Cypher statement, one to a file."""

from functools import cache
from pathlib import Path


@cache
def statement(name: str) -> str:
    """The text of a statement, such as "neo4j/stamp", with its opening comment."""
    return (Path(__file__).parent / f"{name}.cypher").read_text(encoding="utf-8")
