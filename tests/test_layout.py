"""Imports run one way, and a class name means one thing."""

import ast
from collections import defaultdict
from importlib.util import resolve_name
from pathlib import Path

ROOT = Path(__file__).parents[1]

#: What each part may import, beside itself and what `EVERYONE` may.
EVERYONE = {"atomic", "errors", "model", "__version__"}
FRONT = {"api", "query", "analysis", "live", "lookup", "output"}
ALLOWED = {
    "atomic": set(),
    "errors": set(),
    "model": set(),
    "moved": set(),
    "search": set(),
    "loaders": {"streets"},
    "store": {"cypher"},
    "cypher": {"lookup", "store"},
    "lookup": {"output", "streets"},
    "output": {"lookup"},
    "streets": {"search"},
    "live": {"lookup", "search"},
    "query": {"live", "lookup", "output", "search", "streets"},
    "analysis": {"loaders", "lookup", "output", "query", "search", "streets"},
    "api": {"analysis", "cypher", "live", "loaders", "lookup", "query", "search", "store"},
    "web": FRONT,
    "cli": FRONT | {"cypher", "web"},
    "__init__": {"analysis", "api", "moved"},
    "__main__": {"cli"},
}
DRIVERS = {"neo4j", "ladybug", "py2neo"}


def sources():
    for folder in ("planner", "loaders", "cypher"):
        for path in (ROOT / folder).rglob("*.py"):
            parts = path.relative_to(ROOT).with_suffix("").parts
            name = parts if folder == "planner" else ("planner", *parts)
            yield name, ast.parse(path.read_text(encoding="utf-8"))


def imports(name, tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), ".".join(name[:-1]))
            yield from (f"{module}.{alias.name}" for alias in node.names)


def test_imports_run_one_way():
    seen, wrong = set(), []
    for name, tree in sources():
        part = name[1]
        for imported in imports(name, tree):
            top, other, *_ = *imported.split("."), part
            if top == "planner":
                seen.add((part, other))
                if other not in {part, "_released", *EVERYONE, *ALLOWED[part]}:
                    wrong.append((".".join(name), imported))
            elif top in DRIVERS and part != "store":
                wrong.append((".".join(name), imported))
    assert {("search", "model"), ("query", "search"), ("web", "api"), ("api", "loaders")} <= seen
    assert not wrong


def test_a_class_name_means_one_thing():
    homes = defaultdict(list)
    for name, tree in sources():
        for node in tree.body:
            if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
                homes[node.name].append(".".join(name))
    assert homes["Network"] == ["planner.model.network"]
    assert not {name: modules for name, modules in homes.items() if len(modules) > 1}
