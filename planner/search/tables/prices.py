"""What one buyer pays in one currency, laid out for one direction of time."""

from planner.model.network import Network
from planner.search.kernels.fares import Fares
from planner.search.tables.tariff import Tariff


class Prices:
    def __init__(self, network: Network, currency: str | None, backward: bool) -> None:
        self.tariff = Tariff(network, currency, backward)
        self.fares = Fares(self.tariff)
