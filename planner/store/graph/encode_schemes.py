"""Fares by product, laid out as nodes and relationships."""

from collections import defaultdict
from typing import Any

from msgspec.structs import asdict

from planner.model.network import Network
from planner.store.graph.schema import END, MEMBERS, PARTS, REFERENCES, START


def scheme_rows(network: Network) -> dict[str, list[dict[str, Any]]]:
    """The rows of each label and type. A node's key is its row."""
    rows: dict[str, list[dict[str, Any]]] = defaultdict(list)
    if not network.schemes:
        return rows
    keys = {
        "Stop": {stop.id: key for key, stop in enumerate(network.stops)},
        "Line": {line.id: key for key, line in enumerate(network.lines)},
    }

    def add(label: str, row: dict[str, Any]) -> None:
        key = len(rows[label])
        row["needs"] = []
        for kind, (start, field, end) in REFERENCES.items():
            if start == label and row[field] is not None:
                rows[kind].append({START: key, END: keys[end][row[field]]})
                row["needs"].append(kind)
        for kind, (start, field, end) in MEMBERS.items():
            if start == label:
                rows[kind] += ({START: key, END: keys[end][id]} for id in row[field])
        keys.setdefault(label, {})[row.get("id", "")] = key
        rows[label].append(row)

    for number, scheme in enumerate(network.schemes):
        add("FareScheme", asdict(scheme))
        names: dict[str, str] = {}
        for product in scheme.products:
            names.setdefault(product.id, product.name)
        for id, name in names.items():
            add("Product", {"id": id, "name": name, "scheme": number})
        for label, (field, _) in PARTS.items():
            for row in map(asdict, getattr(scheme, field)):
                if label == "Price" and row["name"] == names[row["id"]]:
                    row["name"] = None
                add(label, row | {"scheme": number})
    return rows
