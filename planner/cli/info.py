"""`planner info`."""

from typing import Any

import planner
from planner.cli import options
from planner.cli.terminal import Span, Terminal
from planner.output.wording import count, duration

_STORES = {"file": "embedded file", "neo4j": "Neo4j"}
_KERNELS = {
    "compiled": "compiled",
    "python": "python (uncompiled and much slower; reinstall with a C compiler)",
}


def info(json: options.Json = False, db: options.Db = None) -> None:
    """Describe the loaded network."""
    with planner.connect(db) as net:
        facts = net.info()
    if json:
        Terminal().json(facts)
    else:
        write_info(Terminal(), facts)


def write_info(out: Terminal, facts: dict[str, Any]) -> None:
    modes = ", ".join(f"{lines:,} {mode}" for mode, lines in facts["modes"].items())
    fares = f"{facts['fares']:,}"
    if facts["products"]:
        tickets = f" and {count(facts['fares'], 'ticket')}" if facts["fares"] else ""
        fares = count(facts["products"], "product") + tickets
    fares = f"{fares} in {', '.join(facts['currencies'])}" if facts["currencies"] else "none"
    streets = f"{facts['streets']:,}, with {count(facts['named_places'], 'named place')}"
    timetable = "none"
    if dates := facts["timetable"]:
        trips = count(facts["trips"], "trip")
        timetable = f"{trips}, {dates['from']} to {dates['to']}, {facts['timezone']} time"
    defaults = facts["defaults"]
    walks = f"walks up to {duration(round(defaults['max_walk'] * 60))}"
    wait = "counted" if defaults["first_wait"] else "not counted"
    rows = {
        "Network": facts["name"],
        "Database": f"{facts['database']} ({_STORES.get(facts['store'], facts['store'])})",
        "Stops": f"{facts['stops']:,}, {'with' if facts['coordinates'] else 'no'} coordinates",
        "Lines": f"{facts['lines']:,} ({modes})",
        "Patterns": f"{facts['patterns']:,}, with {count(facts['line_stops'], 'line-stop')}",
        "Walks": f"{facts['walks']:,}, counting each direction",
        "Streets": f"{streets}. © OpenStreetMap contributors" if facts["streets"] else "",
        "Fares": f"{fares}. {facts['fare_note']}" if facts["fare_note"] else fares,
        "Typical day": facts["typical"],
        "Timetable": timetable,
        "Defaults": f"{walks}, first wait {wait}",
        "Kernel": _KERNELS[facts["kernel"]],
        "Version": facts["version"],
    }
    out.table(None, [(Span(name, "dim"), value) for name, value in rows.items() if value])
