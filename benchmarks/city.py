"""A generated line list with Beijing's proportions, of any size.

Stops lie on a square grid, and a few are much more popular than the rest. A line keeps roughly to
one heading and prefers the popular ones, which makes corridors and interchanges. A larger city has
more lines, not longer ones, so its journeys need more transfers.
"""

import math
import random
from pathlib import Path

Cell = tuple[int, int]

# Beijing's own counts and shares.
_BUSES, _METROS, _STATIONS, _LINKS = 520, 2, 20, 3
_STAGED, _LOOPS, _SAME_WAY_BACK, _MEDIAN_STOPS = 0.54, 0.04, 0.17, 26.5
# Fitted, so that scale 1 has about Beijing's stops and line-to-line changes.
_CELLS, _SKEW, _POPULARITY, _CENTRAL, _DETOURS = 5800, 3, 2000, 5, 0.1
_STEPS = [(x, y) for x in range(-2, 3) for y in range(-2, 3) if x or y]


class City:
    def __init__(self, scale: float, seed: int) -> None:
        self.scale, self.chance = scale, random.Random(seed)
        self.side = round(math.sqrt(_CELLS * scale))
        self.popularity = {
            (x, y): min(self.chance.lognormvariate(0, _SKEW), _POPULARITY)
            for x in range(self.side)
            for y in range(self.side)
        }
        self.served: set[Cell] = set()

    def write(self, folder: Path) -> None:
        buses = [self._bus(n) for n in range(round(_BUSES * self.scale))]
        metros, links = zip(*map(self._metro, range(math.ceil(_METROS * self.scale))), strict=True)
        folder.mkdir(exist_ok=True)
        (folder / "bus.txt").write_text("".join(buses) + "END\n")
        (folder / "metro.txt").write_text("".join(metros) + "END\n")
        (folder / "links.txt").write_text("".join(links))

    def _bus(self, number: int) -> str:
        chance = self.chance
        length = min(max(round(chance.lognormvariate(math.log(_MEDIAN_STOPS), 0.45)), 6), 86)
        kind = chance.random()
        stops = self._course(length, 2 * math.pi / length if kind < _LOOPS else 0)
        if kind < _LOOPS:
            rows = f"loop: {self._row([*stops, stops[0]])}"
        elif kind < _LOOPS + _SAME_WAY_BACK:
            rows = self._row(stops)
        else:
            rows = f"up: {self._row(stops)}\ndown: {self._row(self._way_back(stops))}"
        return f"L{number}\n{'staged' if chance.random() < _STAGED else 'flat 1'}\n{rows}\n\n"

    def _course(self, length: int, turn: float) -> list[Cell]:
        chance = self.chance
        stops = [(self._start(), self._start())]
        heading = chance.uniform(0, 2 * math.pi)
        for _ in range(10 * length):
            if len(stops) == length:
                break
            x, y = stops[-1]
            ahead = [
                cell
                for dx, dy in _STEPS
                if dx * math.cos(heading) + dy * math.sin(heading) > 0.7 * math.hypot(dx, dy)
                and (cell := (x + dx, y + dy)) in self.popularity
                and cell not in stops
            ]
            if ahead:
                stops += chance.choices(ahead, [self.popularity[cell] for cell in ahead])
            heading += chance.gauss(turn, 0.15) if ahead else chance.uniform(1, 5)
        return stops

    def _start(self) -> int:
        """One coordinate. Lines crowd towards the centre of each Beijing-sized district."""
        districts = max(1, round(math.sqrt(self.scale)))
        across = self.chance.randrange(districts) + self.chance.betavariate(_CENTRAL, _CENTRAL)
        return min(int(across * self.side / districts), self.side - 1)

    def _way_back(self, stops: list[Cell]) -> list[Cell]:
        """Some stops are in another street."""
        back = stops[::-1]
        for at, (x, y) in enumerate(back[1:-1], 1):
            other = x + self.chance.choice([-1, 1]), y
            if self.chance.random() < _DETOURS and other in self.popularity and other not in back:
                back[at] = other
        return back

    def _metro(self, number: int) -> tuple[str, str]:
        cells = self._course(_STATIONS, 0)
        stations = [f"D{number}.{at}" for at in range(len(cells))]
        links = ""
        for station, (x, y) in zip(stations, cells, strict=True):
            near = sorted([(0, 0), *_STEPS], key=lambda step: math.hypot(*step))
            served = [cell for dx, dy in near if (cell := (x + dx, y + dy)) in self.served]
            if served:
                links += f"{station}: {', '.join(map(self._id, served[:_LINKS]))}\n"
        return f"T{number}\nmetro 3\n{'-'.join(stations)}\n\n", links

    def _row(self, stops: list[Cell]) -> str:
        self.served.update(stops)
        return "-".join(map(self._id, stops))

    def _id(self, cell: Cell) -> str:
        return f"S{cell[0] * self.side + cell[1]}"
