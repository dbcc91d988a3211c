"""Fares by product, pieced together from their nodes and relationships."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import Any

from msgspec.structs import fields

from planner.model.fares import FareScheme
from planner.store.graph.schema import END, KEY, MEMBERS, PARTS, REFERENCES, START, Tables
from planner.store.graph.values import GraphError, dates_of, fault, in_order, ordered

#: A node's properties, and what its relationships say.
_Values = dict[str, Any]


def decode_schemes(tables: Tables) -> tuple[FareScheme, ...]:
    return tuple(_Schemes(tables).all()) if tables["FareScheme"][KEY] else ()


class _Schemes:
    def __init__(self, tables: Tables) -> None:
        self.tables, self._fault = tables, partial(fault, tables)
        #: By label and key, the nodes that still count.
        self.nodes: dict[str, dict[int, _Values]] = {
            label: {key: {"id": id} for key, id in ordered(tables, label, KEY, "id")}
            for label in ("Stop", "Line")
        }
        self._read("FareScheme")
        self.numbers = [scheme["number"] for scheme in self.nodes["FareScheme"].values()]
        if len(set(self.numbers)) < len(self.numbers):
            raise GraphError("two FareScheme nodes have the same number")
        for label in ("Product", *PARTS):
            self._read(label)
            if label == "Price":  # a product with no price left is no product
                priced = {self._place(price) for price in self.nodes[label].values()}
                products = self.nodes["Product"].items()
                self.nodes["Product"] = {k: p for k, p in products if self._place(p) in priced}
        self._check_ids()
        self._check_line_groups()
        self._check_names()

    def all(self) -> Iterator[FareScheme]:
        for scheme in self.nodes["FareScheme"].values():
            for label, (field, struct) in PARTS.items():
                own = (n for n in self.nodes[label].values() if n["scheme"] == scheme["number"])
                scheme[field] = tuple(_struct(struct, node) for node in own)
            yield _struct(FareScheme, scheme)

    @staticmethod
    def _place(node: _Values) -> tuple[int, str]:
        return node["scheme"], node["id"]

    def _read(self, label: str) -> None:
        columns = self.tables[label]
        nodes = self.nodes[label] = {
            columns[KEY][row]: {name: column[row] for name, column in columns.items()}
            | {"row": row}
            for row in in_order(self.tables, label)
        }
        for kind, (start, field, end) in MEMBERS.items():
            if start == label:
                members = defaultdict(list)
                for key, member in ordered(self.tables, kind, START, END):
                    members[key].append(self.nodes[end][member]["id"])
                for key, node in nodes.items():
                    node[field] = tuple(members[key])
        gone = set()
        for kind, (start, _, _) in REFERENCES.items():
            if start == label:
                gone |= self._follow(kind)
        for key, node in nodes.items():
            if label == "Timeframe":
                node["dates"] = dates_of(self.tables, label, node["row"])
                if node["start"] > node["end"]:
                    raise self._fault(label, node["row"], "ends before it starts")
            if key not in gone and label != "FareScheme" and node["scheme"] not in self.numbers:
                if node["number"] is None:  # more likely a slip than the trace of a deletion
                    cause = f"has scheme = {node['scheme']}, which is no FareScheme's number"
                    raise self._fault(label, node["row"], cause)
                gone.add(key)
        self.nodes[label] = {key: node for key, node in nodes.items() if key not in gone}

    def _follow(self, kind: str) -> set[int]:
        """Fill in the field that a type stands for. Gives the nodes that rest on a deleted one."""
        label, field, end_label = REFERENCES[kind]
        nodes, links = self.nodes[label], self.tables[kind]
        ends: dict[int, int] = {}
        for row, (start, end) in enumerate(zip(links[START], links[END], strict=True)):
            if ends.setdefault(start, end) != end:
                raise self._fault(kind, row, f"is one of two; make another {label} for the other")
            if target := self.nodes[end_label].get(end):
                scheme = nodes[start].setdefault("scheme", target.get("scheme"))
                if target.get("scheme", scheme) != scheme:
                    raise self._fault(kind, row, "leads into another scheme")
        required = any(f.name == field and f.required for f in fields(PARTS[label][1]))
        gone = set()
        for key, node in nodes.items():
            target = self.nodes[end_label].get(ends.get(key, -1))
            node[field] = target and target["id"]
            if target and kind == "PRICE_OF" and node["name"] is None:
                node["name"] = target["name"]
            if not target and (key in ends or kind in node["needs"]):
                gone.add(key)
            elif not target and required:
                raise self._fault(label, node["row"], f"needs a {kind} to a {end_label}")
        return gone

    def _check_ids(self) -> None:
        for label in ("Product", "Rider", "Medium", "LineGroup", "Area"):
            seen = set()
            for node in self.nodes[label].values():
                if self._place(node) in seen:
                    raise GraphError(f"two {label} nodes have the id {node['id']!r}")
                seen.add(self._place(node))

    def _check_line_groups(self) -> None:
        homes: dict[tuple[int, str], str] = {}
        for group in self.nodes["LineGroup"].values():
            for line in group["lines"]:
                if (home := homes.setdefault((group["scheme"], line), group["id"])) != group["id"]:
                    raise GraphError(
                        f"Line {line!r} is in two LineGroups, {home!r} and {group['id']!r}"
                    )

    def _check_names(self) -> None:
        """Timeframes and groups of legs are many nodes under one name, so rules give the name."""
        timeframes = set(map(self._place, self.nodes["Timeframe"].values()))
        groups = {(rule["scheme"], rule["group"]) for rule in self.nodes["LegRule"].values()}
        for label, of, known in (
            ("LegRule", "timeframe", timeframes),
            ("TransferRule", "group", groups),
        ):
            for rule in self.nodes[label].values():
                # A loaded rule for a group with no legs does no harm.
                if of == "timeframe" or rule["number"] is None:
                    for field in (f"from_{of}", f"to_{of}"):
                        if rule[field] is not None and (rule["scheme"], rule[field]) not in known:
                            cause = f"has the unknown {field} {rule[field]!r}"
                            raise self._fault(label, rule["row"], cause)


def _struct(kind: Any, values: _Values) -> Any:
    return kind(*map(values.__getitem__, kind.__struct_fields__))
