"""What one buyer pays in one currency, laid out for one direction of time."""

from datetime import date

from planner.model.columns import offsets
from planner.model.fares import Buyer
from planner.model.network import Network
from planner.model.once import Memo
from planner.search.kernels.fares import Fares
from planner.search.tables.arrays import view
from planner.search.tables.fares.joins import Joins
from planner.search.tables.fares.market import Market
from planner.search.tables.tariff import Tariff

_ANYONE = Buyer()


class Prices:
    def __init__(
        self,
        network: Network,
        currency: str | None,
        backward: bool,
        buyer: Buyer = _ANYONE,
        timed: bool = True,
    ) -> None:
        """If not `timed`, the timeframes are those of the typical window."""
        self.market = market = Market(network, currency, buyer, timed)
        self.tariff = Tariff(market, len(network.lines), backward)
        frames = (frame for terms in self.tariff.terms for frame in terms.frames if frame)
        self.frames = list(dict.fromkeys(frames))
        self._home = home = network.settings.timezone or "UTC"
        clocks = [stop.timezone or home for stop in network.stops] if self.frames else []
        self._zones = list(dict.fromkeys(clocks))
        joins = Joins(network, market.schemes, backward)
        self.fares = Fares(self.tariff, joins, self.frames, [*map(self._zones.index, clocks)])
        self.frames_on = Memo(self._frames_on, 16)

    def _frames_on(self, day: date | None) -> tuple[memoryview, memoryview]:
        """By frame and then time zone: where its edges start, and the edges."""
        found = [
            self.market.hours[frame.scheme].edges(frame, zone, day, self._home)
            for frame in self.frames
            for zone in self._zones
            if day
        ]
        if self.tariff.backward:
            found = [[1 - edge for edge in reversed(edges)] for edges in found]
        return view(offsets([*map(len, found)])), view([edge for each in found for edge in each])
