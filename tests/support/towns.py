"""Small towns, drawn in metres east and north of one corner, and read by the real loaders.

town = Town().way((0, 0), (500, 0), name="High Street").node((250, 0), barrier="gate")
net = town.plan(tmp_path, A=(0, 5), B=(500, 5))
"""

from math import cos, radians
from xml.sax.saxutils import quoteattr

from planner.api import Planner
from planner.loaders import LoadOptions, read
from tests.support.feeds import write_feed

_METRES_A_DEGREE = 111_195.08


def degrees(x, y):
    east = x / _METRES_A_DEGREE / cos(radians(50))
    return round(50 + y / _METRES_A_DEGREE, 7), round(10 + east, 7)


def at(x, y):
    return "{},{}".format(*degrees(x, y))


def _tags(tags):
    return "".join(f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in tags.items())


class Town:
    def __init__(self):
        self.nodes, self.ways, self.areas, self.missing = {}, [], [], set()
        self.warnings = []

    def node(self, point, **tags):
        self.nodes.setdefault(point, {}).update(tags)
        return self

    def way(self, *points, **tags):
        """A residential street, unless it has tags other than a name."""
        for point in points:
            self.node(point)
        self.ways.append(
            (points, tags if tags.keys() - {"name"} else tags | {"highway": "residential"})
        )
        return self

    def area(self, *members, **tags):
        """A multipolygon, of ways given by their points."""
        self.areas.append((range(len(self.ways), len(self.ways) + len(members)), tags))
        for points in members:
            self.way(*points, source="survey")
        return self

    def xml(self):
        ids = {point: number for number, point in enumerate(self.nodes, 1)}
        rows = [
            '<node id="{}" lat="{}" lon="{}">{}</node>'.format(ids[p], *degrees(*p), _tags(tags))
            for p, tags in self.nodes.items()
            if p not in self.missing
        ]
        for number, (points, tags) in enumerate(self.ways):
            refs = "".join(f'<nd ref="{ids[point]}"/>' for point in points)
            rows.append(f'<way id="{number + 1}">{refs}{_tags(tags)}</way>')
        for number, (ways, tags) in enumerate(self.areas, 1):
            members = "".join(f'<member type="way" ref="{way + 1}" role=""/>' for way in ways)
            members += _tags(tags | {"type": "multipolygon"})
            rows.append(f'<relation id="{number}">{members}</relation>')
        return '<osm version="0.6">\n' + "\n".join(rows) + "\n</osm>\n"

    def load(self, folder, feed=(), runs=None, **stops):
        """With a feed of these stops. By default its one bus calls at each, late at night."""
        (folder / "town.osm").write_text(self.xml(), "utf-8")
        sources = [write_stops(folder, stops, runs, **dict(feed)), folder / "town.osm"]
        return read(sources, LoadOptions(), self.warnings.append)

    def plan(self, *args, **keywords):
        return Planner(self.load(*args, **keywords))


def write_stops(folder, stops, /, runs=None, **files):
    rows = [f"{name},{name},{at(*point)}" for name, point in stops.items() if point]
    files.setdefault("stops", "\n".join(["stop_id,stop_name,stop_lat,stop_lon", *rows]))
    calls = ", ".join(f"{name} {23 + n}:00" for n, name in enumerate(stops))
    return write_feed(folder / "feed", runs or {"night": [calls]}, **files)


def river_town():
    """Two banks, 100 m apart, with steps over the river at 200 m and a bridge at 600 m.

    North Bank   +----+--------+
                 ~~~~~s~~~~~~~~|~~
    South Bank   +----+--------+
    """
    town = Town().way((0, 100), (200, 100), (600, 100), name="North Bank")
    town.way((0, 0), (200, 0), (600, 0), name="South Bank")
    town.way((600, 0), (600, 100), name="Bridge")
    return town.way((200, 0), (200, 100), highway="steps")
