"""The modules of release 0.1 that have moved, under their old names: for programs and pickles."""

from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

#: (old package, new package): the modules, each as "name" or "old:new".
_MOVES = {
    ("", ""): "matrix:analysis",
    ("", "model."): "clock geo journey money network",
    ("", "lookup."): "catalog names places",
    ("", "output."): "geojson",
    ("", "query."): "departures legs query:options router:prepared routing:routes",
    ("cli.", "output."): "wording",
    ("matrix.", "analysis."): "cluster export job result running",
    ("matrix.", ""): "draft:atomic",
    ("loaders.", "model."): "validate",
    ("web.", "web."): "live:watcher",
    ("store.", "store.file."): "embedded embedded_query file:store worker",
    ("store.", "store.neo4j."): "address server:store server_load:load",
    ("store.", "store.graph."): "decode decode_patterns encode plain schema values",
    ("loaders.", "loaders.input."): "files messages recognise text",
    ("loaders.gtfs.", "loaders.input."): "decoding records",
    ("loaders.", "loaders.assemble."): "footpaths:stated_walks merge walks:nearby",
    ("loaders.", "loaders.lists."): "build draft grouping linelist pricing settings tables"
    " tariffs values",
    ("loaders.", "loaders.lists.columns."): "columns:headers",
    ("loaders.", "loaders.lists.grids."): "workbook",
    ("loaders.", "loaders.lists.rows."): "runs spreadsheet",
}
MODULES = {
    f"planner.{old}{name.partition(':')[0]}": f"planner.{new}{name.rpartition(':')[2]}"
    for (old, new), names in _MOVES.items()
    for name in names.split()
}
_SHAPES = "Journey", "Journeys", "Leg", "Line", "Place", "Stop", "Ticket"
#: By their old paths, the things with another name or, as "module:name", in another module.
NAMES = {
    "planner.router.Router": "PreparedNetwork",
    "planner.routing.Routing": "RouteQuery",
    "planner.web.live.Live": "Watcher",
    "planner.loaders.settings.Figures": "ListSettings",
    "planner.loaders.settings.ModeFigures": "ModeSettings",
    "planner.loaders.tables.Table": "Sheet",
    "planner.loaders.draft.Walk": "WalkRow",
    "planner.loaders.footpaths.Stated": "StatedWalks",
    "planner.loaders.tariffs.Tariff": "WrittenFare",
    "planner.store.schema.Kind": "ValueType",
    "planner.loaders.runs.lists_stops": "planner.loaders.lists.rows.listed:lists_stops",
    **{f"planner.web.shapes.{name}": f"{name}Shape" for name in _SHAPES},
    **{
        f"planner.search.engine.{name}": f"planner.search.orders:{name}"
        for name in ("rank", "front", "winners")
    },
}


def attribute(module: str, name: str) -> Any:
    """What a module of the release had under a name. Some that are still there ask this too."""
    home, path = MODULES.get(module, module), f"{module}.{name}"
    if path in NAMES:
        other, _, name = NAMES[path].rpartition(":")
        return getattr(import_module(other or home), name)
    if home != module and name == "__all__":
        return [each for each in dir(import_module(home)) if each[0] != "_"]
    if home == module or not name.isidentifier() or name.startswith("__") or find_spec(path):
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    return getattr(import_module(home), name)


class _Forwarder:
    """The loader of a module that holds nothing, and passes every question on."""

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = lambda name: attribute(module.__name__, name)


def spec(name: str) -> ModuleSpec | None:
    loader: Any = _Forwarder()
    return ModuleSpec(name, loader, is_package=True) if name in MODULES else None
