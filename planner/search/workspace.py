"""The working memory of one query at a time."""

from planner.search.kernels.bounds import Bounds
from planner.search.kernels.dijkstra import Dijkstra
from planner.search.kernels.ends import Ends
from planner.search.kernels.fares import Fares
from planner.search.kernels.graph import Graph
from planner.search.kernels.lines import LineSearch
from planner.search.kernels.runs import Runs
from planner.search.kernels.scan import Scan
from planner.search.kernels.walker import Walker
from planner.search.tables.layout import Layout, Scope


class Side:
    """The parts that search in one direction of time."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.runs = Runs(graph)
        self.walker = Walker(graph, self.runs)
        self.point_searches: dict[Fares, Dijkstra] = {}
        self.line_searches: dict[Fares, LineSearch] = {}

    def face(self, mirror: "Side") -> None:
        """Meet the other direction, in which the destination is approached and bounds are found."""
        self.ends = Ends(self.graph.stops, mirror.walker)
        self.bounds = Bounds(self.ends, mirror.graph, mirror.runs, mirror.walker)
        self.scan = Scan(self)

    def point_search(self, fares: Fares) -> Dijkstra:
        if fares not in self.point_searches:
            self.point_searches[fares] = Dijkstra(self, fares)
        return self.point_searches[fares]

    def line_search(self, fares: Fares) -> LineSearch:
        if fares not in self.line_searches:
            self.line_searches[fares] = LineSearch(self, fares)
        return self.line_searches[fares]


class Workspace:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.scope: Scope | None = None
        #: By whether time runs backwards.
        self.sides = forward, backward = Side(layout.graphs[0]), Side(layout.graphs[1])
        forward.face(backward)
        backward.face(forward)

    def allow(self, scope: Scope) -> "Workspace":
        if scope != self.scope:
            old = self.scope
            for side, masks in zip(self.sides, self.layout.masks(scope), strict=True):
                side.runs.allow(masks)
                if old is None or old.walks != scope.walks:
                    side.walker.allow(scope.max_walk, scope.via)
            self.scope = scope
        return self
