"""Cypher as text: literals, the parameters that a query takes, and the file store's spelling."""

import re

#: Comments, strings and quoted names, in which nothing is code.
INERT = r"""//[^\n\r]*|/\*.*?\*/|'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|`[^`]*`"""
#: Only Neo4j shares its database with others, so only its nodes have the label _Planner.
_FILE_SPELLING = {
    ":_Planner": "",
    "toString(": "string(",
    "toInteger($top)": "$top",
    "toInteger(round(": "to_int64(round(",
    "duration({days: 1})": "interval('1 day')",
}
_RESPELT = re.compile(
    rf"{INERT}|:_Planner\b|\b(?:{'|'.join(map(re.escape, [*_FILE_SPELLING][1:]))})", re.S
)
_PARAMETER = re.compile(rf"\$(\w+)|\$`([^`]+)`|{INERT}", re.S)


def for_file(text: str) -> str:
    """Respell the few Neo4j words in the gallery that the file store knows by other names."""
    return _RESPELT.sub(lambda match: _FILE_SPELLING.get(match[0], match[0]), text)


def parameters(text: str) -> list[str]:
    """The names of a query's parameters, in order of first use."""
    names = (match[1] or match[2] for match in _PARAMETER.finditer(text))
    return list(dict.fromkeys(filter(None, names)))


def literal(text: str) -> str:
    """A Neo4j string literal on one line, safe to print on a terminal and to paste."""
    quoted = text.replace("\\", "\\\\").replace("'", "\\'")
    return "'" + "".join(c if c.isprintable() else escape(c) for c in quoted) + "'"


def escape(character: str) -> str:
    """A character of a literal, spelt in ASCII. Not for quotes: Neo4j decodes these first."""
    units = character.encode("utf-16-be", "surrogatepass").hex()
    return "".join(f"\\u{units[at : at + 4]}" for at in range(0, len(units), 4))
