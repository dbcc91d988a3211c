"""A tariff as the kernels read it. It never changes once made."""

import cython
import numpy as np

from planner.model.columns import offsets
from planner.search.tables.arrays import filled, view
from planner.search.tables.tariff import Tariff

if not cython.compiled:
    from planner.search.kernels.codes import DEEPEST, NONE, UNKNOWN


class Fares:
    def __init__(self, tariff: Tariff) -> None:
        kinds = tariff.kinds
        self.zones = tariff.zone_count
        self.tickets = len(tariff.ticket_kind)
        self.unpriced = self.tickets - 1
        # Whether the way that a vehicle took to get somewhere has no bearing on the price.
        self.plain_seats = self.zones == 2 and max([len(kind.stages) for kind in kinds]) == 1
        self.stop_zone = view(tariff.stop_zone)
        self.line_start = view(tariff.line_start)
        self.line_kind = view(tariff.line_kind)
        self.kind_rides = view([kind.rides for kind in kinds])
        self.kind_duration = view([kind.duration for kind in kinds])
        self.kind_walks = view([kind.survives_walk for kind in kinds])
        self.kind_zoned = view([bool(kind.zones) for kind in kinds])
        self.kind_ticket = view(tariff.kind_ticket.ravel())
        self.kind_bit = tariff.kind_bit.ravel().data
        self.kind_needs = np.bitwise_or.reduce(tariff.kind_bit.clip(0), axis=1).data
        self.stage_start = view(offsets([len(kind.stages) for kind in kinds]))
        self.stage_hops = view([stage[0] for kind in kinds for stage in kind.stages])
        self.stage_price = view([stage[1] for kind in kinds for stage in kind.stages])
        self.ticket_kind = view(tariff.ticket_kind)
        self.ticket_price = tariff.ticket_price.ravel().data
        self._set_bounds(tariff)
        self._set_slots(tariff)

    def _set_bounds(self, tariff: Tariff) -> None:
        """The least that a kind's stages add, a ticket costs, and some number of rides cost."""
        added = np.array([min([stage[1] for stage in kind.stages]) for kind in tariff.kinds])
        prices = np.where(tariff.ticket_price == NONE, UNKNOWN, tariff.ticket_price)
        least = np.minimum(prices.min(axis=1) + added[tariff.ticket_kind], UNKNOWN)
        self.kind_least = view(added)
        most = np.array([max([stage[1] for stage in kind.stages]) for kind in tariff.kinds])
        self.kind_spread = view(most - added)
        self.ticket_least = least.data
        single = np.asarray(self.kind_rides)[tariff.ticket_kind] == 1
        each, once = least[single].min(initial=UNKNOWN), least[~single].min(initial=UNKNOWN)
        self.least = np.minimum(np.arange(DEEPEST + 1, dtype=np.int64) * each, once).data

    def _set_slots(self, tariff: Tariff) -> None:
        """Give each kind that outlasts a ride a layer of the point search; layer 0 is none."""
        walks = [True]
        self.kind_slot = filled(len(tariff.kinds))
        for at, kind in enumerate(tariff.kinds):
            # With no fares, "unknown" is paid once, however many rides follow.
            if kind.rides > 1 or len(tariff.kinds) == 1:
                self.kind_slot[at] = len(walks)
                walks.append(kind.survives_walk)
        self.slots = len(walks)
        self.slot_walks = view(walks)
