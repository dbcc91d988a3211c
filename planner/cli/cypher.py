"""`planner cypher`."""

import json as jsonlib
import re
import sys
from difflib import get_close_matches
from pathlib import Path
from typing import Annotated, Any

from planner.cli import options
from planner.cli.cypher_rows import write_csv, write_table
from planner.cli.status import not_found
from planner.cli.terminal import Span, Terminal
from planner.cypher.dialect import parameters
from planner.cypher.statements import run_cypher
from planner.cypher.templates import Template, templates
from planner.errors import InputError
from planner.query.keywords import Option

_NAMED = re.compile(r"(\w+)(:?=)(.*)", re.DOTALL)


def cypher(
    words: Annotated[
        list[str] | None,
        Option(
            "[QUERY] [NAME=VALUE]...",
            "A template's name, your own Cypher, or - to read it from standard input."
            " Values are text; for your own Cypher, NAME:=JSON gives any other type.",
            flags=None,
        ),
    ] = None,
    file: Annotated[
        str | None, Option("PATH", "Read the query from this file.", flags="--file -f")
    ] = None,
    show: Annotated[bool, Option("", "Print the template, to paste into Neo4j Browser.")] = False,
    write: Annotated[bool, Option("", "Let the query change the database.")] = False,
    csv: Annotated[bool, Option("", "Print CSV.")] = False,
    json: options.Json = False,
    db: options.Db = None,
) -> None:
    """List the Cypher gallery, run a query from it, or run your own.

    \b
      planner cypher
      planner cypher direct origin=Harbour destination=Zoo
      planner cypher direct Harbour Zoo --csv
      planner cypher close_stop Zoo --write
      planner cypher 'MATCH (s:Stop {id: $id}) RETURN s' id=Zoo
    """
    if csv and json:
        raise InputError("Give either --csv or --json, not both.")
    gallery, rest = templates(), list(words or ())
    query = rest.pop(0) if rest and file is None else None
    template = _template(query, gallery)
    if show:
        if template is None:
            raise InputError("--show prints a template, so give its name; `planner cypher` lists.")
        sys.stdout.write(template.text)
        return
    if template is not None:
        values = template.values(_template_values(template, rest))
        columns, rows = run_cypher(template, values, db, write)
    elif query is None and file is None:
        columns, rows = _listing(gallery)
    else:
        columns, rows = _run(_text(query, file), rest, write, db)

    if json:
        Terminal().json([dict(zip(columns, row, strict=True)) for row in rows])
    elif csv:
        write_csv(columns, rows)
    elif query is None and file is None:
        write_table(columns, rows)
        Terminal().print(Span("Run one by name, or add --show to read it and its scope.", "dim"))
    elif rows:
        write_table(columns, rows)
    elif template is None:
        Terminal(sys.stderr).message("No rows." if columns else "Done.")
    if template is not None and not rows:
        outcome = "changed" if template.edits else "finds"
        not_found(f"{template.name} {outcome} nothing; --show states its scope.")


def _listing(gallery: dict[str, Template]) -> tuple[list[str], list[list[Any]]]:
    return ["name", "parameters", "stores", "purpose"], [
        [t.name, t.usage, "both" if t.portable else "Neo4j", t.purpose] for t in gallery.values()
    ]


def _template(query: str | None, gallery: dict[str, Template]) -> Template | None:
    """No Cypher statement is a single word, so one is meant as a name."""
    if query is None or not re.fullmatch(r"\w[\w./\\-]*|[./~][\w./\\-]+", query):
        return None
    name = query.lower().replace("-", "_")
    if name in gallery:
        return gallery[name]
    if near := get_close_matches(name, gallery, 1):
        hint = f"did you mean {near[0]}?"
    else:
        hint = "`planner cypher` lists them."
    if re.search(r"[./\\]", query):
        hint = "to run a file, put --file before it."
    raise InputError(f'There is no template "{query}"; {hint}')


def _template_values(template: Template, words: list[str]) -> dict[str, Any]:
    """Values with no name fill the remaining parameters in order."""
    values = _named([word for word in words if _NAMED.fullmatch(word)])
    bare = [word for word in words if not _NAMED.fullmatch(word)]
    free = [name for name in template.example if name not in values]
    if len(bare) > len(free):
        raise InputError(
            f"{template.name} takes {template.usage or 'no values'},"
            f' so "{bare[len(free)]}" is one too many;'
            " put quotes around a name with spaces."
        )
    return values | dict(zip(free, bare, strict=False))


def _named(words: list[str]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for word in words:
        found = _NAMED.fullmatch(word)
        if not found:
            raise InputError(f'"{word}" is not NAME=VALUE; put quotes around the whole query.')
        name, sign, text = found.groups()
        if name in values:
            raise InputError(f"The parameter {name} is given twice.")
        try:
            text.encode()
            values[name] = text if sign == "=" else jsonlib.loads(text, parse_int=_whole)
        except UnicodeEncodeError:
            raise InputError(f"The value of {name} is not valid text.") from None
        except ValueError:
            raise InputError(f"{word} is not JSON that Cypher takes; for text, use =.") from None
    return values


def _whole(digits: str) -> int:
    if not -(2**63) <= int(digits) < 2**63:
        raise ValueError(digits)
    return int(digits)


def _text(query: str | None, file: str | None) -> str:
    if query is not None and query != "-":
        source, data = "The query", query.encode(errors="surrogatepass")
    elif file is None or file == "-":
        source, data = "Standard input", sys.stdin.buffer.read()
    else:
        source, data = file, Path(file).read_bytes()
    try:
        # Windows tools write UTF-16, or UTF-8 with a byte-order mark.
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{source}, line {line}: this is not UTF-8 text.") from None
    if not text.strip():
        raise InputError(f"{source} is empty.")
    return text


def _run(
    text: str, words: list[str], write: bool, db: str | None
) -> tuple[list[str], list[list[Any]]]:
    values, wanted = _named(words), parameters(text)
    if missing := [name for name in wanted if name not in values]:
        name = missing[0]
        raise InputError(f"The query needs ${name}; add {name}=TEXT or {name}:=JSON.")
    if unused := [name for name in values if name not in wanted]:
        raise InputError(f"The query has no parameter ${unused[0]}.")
    return run_cypher(text, values, db, write)
