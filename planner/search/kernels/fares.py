"""A tariff as the kernels read it. It never changes once made."""

from collections.abc import Sequence

import cython
import numpy as np

from planner.model.columns import ints, offsets
from planner.search.tables.arrays import filled, view
from planner.search.tables.fares.joins import Joins
from planner.search.tables.fares.offers import Frame
from planner.search.tables.tariff import Tariff

if not cython.compiled:
    from planner.search.kernels.codes import *


class Fares:
    def __init__(
        self, tariff: Tariff, joins: Joins, frames: list[Frame], stop_clock: Sequence[int]
    ) -> None:
        """`stop_clock` has the number of each stop's time zone, where there are frames."""
        kinds = tariff.terms
        self.zones = tariff.zone_count
        self.tickets = len(tariff.ticket_kind)
        self.unpriced = self.tickets - 1
        # Whether the way that a vehicle took to get somewhere has no bearing on the price.
        self.plain_seats = self.zones == 1 and max([len(kind.stages) for kind in kinds]) == 1
        self.stop_zone = view(tariff.stop_zone)
        self.kind_rides = view([kind.rides for kind in kinds])
        self.kind_walks = view([kind.survives_walk for kind in kinds])
        self.kind_zoned = view([bool(kind.zones) for kind in kinds])
        self.kind_ticket = view(tariff.kind_ticket.ravel())
        self.kind_bit = tariff.kind_bit.ravel().data
        needs = np.bitwise_or.reduce(tariff.kind_bit.clip(0), axis=1)
        self.kind_needs = (needs | np.array([kind.mixed for kind in kinds])).data
        self.stage_start = view(offsets([len(kind.stages) for kind in kinds]))
        self.stage_hops = view([stage[0] for kind in kinds for stage in kind.stages])
        self.stage_price = view([stage[1] for kind in kinds for stage in kind.stages])
        self.ticket_kind = view(tariff.ticket_kind)
        self.ticket_price = tariff.ticket_charge.ravel().data
        self._set_credits(tariff)
        self._set_joins(tariff, joins)
        self.stop_clock, self.clocks = view(stop_clock), max(stop_clock, default=0) + 1
        self._set_times(tariff, frames)
        self._set_bounds(tariff)
        self._set_slots(tariff)

    def _set_credits(self, tariff: Tariff) -> None:
        self.credits, self.classes = len(tariff.final), tariff.classes
        self.credit_final = view(tariff.final)
        self.line_class = view(tariff.line_class)
        self.choice_start = view(offsets([len(kinds) for kinds in tariff.class_kinds]))
        self.choice_kind = view([kind for kinds in tariff.class_kinds for kind in kinds])
        # The classes of line on which it is good, as bits. Sharing one only weakens a bound.
        self.kind_classes = filled(len(tariff.kinds))
        bits = 1 << np.arange(len(tariff.class_kinds)) % self.classes % CLASS_BITS
        bits = np.repeat(ints(bits), np.diff(self.choice_start))
        np.bitwise_or.at(np.asarray(self.kind_classes), np.asarray(self.choice_kind), bits)
        self.kind_credit = view([kind.credit for kind in tariff.kinds])
        # Some credit with which it may be opened.
        self.kind_entry = filled(len(tariff.kinds))
        for credit, kinds in reversed(list(enumerate(tariff.choices))):
            np.asarray(self.kind_entry)[kinds] = credit

    def _set_joins(self, tariff: Tariff, joins: Joins) -> None:
        self.networks, self.has_joins = joins.networks, len(joins.joined) > 1
        self.kind_joins = view([kind.joins for kind in tariff.terms])
        self.line_network, self.stop_station = view(joins.line_network), view(joins.station)
        self.network_joins = view(joins.reach.any(axis=0))
        self.pair_start, self.pair_stop = joins.pair_start, joins.pair_stop
        self.pair_site = joins.pair_site
        self.site_reach, self.reach_joins = view(joins.reach.ravel()), view(joins.joined.ravel())

    def _set_times(self, tariff: Tariff, frames: list[Frame]) -> None:
        """Frames are by kind and event, and what is done to a clock by kind and clock."""
        way = -1 if tariff.backward else 1
        duration = ints([terms.duration for terms in tariff.terms])
        frame = ints([[frames.index(x) if x else NONE for x in t.frames] for t in tariff.terms])
        marks = ints(
            [
                [
                    [(NONE, 0) if x is None else (x[0] != tariff.backward, x[1]) for x in end.marks]
                    for end in (kind.before, kind.after)[::way]
                ]
                for kind in tariff.kinds
            ]
        )
        frame, reads, starts = frame[:, ::way], marks[:, 0, :, 0], marks[:, 1, :, 0]
        passes = ints([kind.after.passes for kind in tariff.kinds])
        self.kind_duration, self.kind_frame = view(duration), view(frame.ravel())
        self.reads_at, self.reads_plus = view(reads.ravel()), view(marks[:, 0, :, 1].ravel())
        self.starts_at, self.starts_plus = view(starts.ravel()), view(marks[:, 1, :, 1].ravel())
        self.passes = view(passes.ravel())
        self.longest_lapse = int(-marks[:, :, 1, 1].min())

        # For each kind, from which rigour on it matters...
        def least(*needs: np.ndarray) -> np.ndarray:
            return np.where(needs[0], 1, np.where(needs[1], 2, 3))

        framed = (frame != NONE).any(axis=1)
        clocked = (reads != NONE) | (starts != NONE) | (passes != 0)
        self.kind_ticks = view(framed | clocked.any(axis=1))
        # ...which trip is taken at all,
        timed = least(framed | clocked[:, 0] | (duration != NONE), clocked[:, 1])
        # that a later one may be better to end on, or to start on,
        ending = least((frame[:, END_OF] != NONE) | (starts[:, 0] == END_OF), reads[:, 1] == END_OF)
        starting = least(framed | (starts[:, 0] != NONE) | (duration != NONE), reads[:, 1] != NONE)
        # and that a later one may be worse other than by being too late.
        self.kind_picky = view(least(framed, clocked[:, 1]))
        self.kind_timed, self.kind_ending, self.kind_starting = map(view, (timed, ending, starting))

    def _set_bounds(self, tariff: Tariff) -> None:
        """The least that a kind's stages add, a ticket costs, and some number of rides cost."""
        added = np.array([min([stage[1] for stage in kind.stages]) for kind in tariff.terms])
        prices = np.where(tariff.ticket_charge == NONE, UNKNOWN, tariff.ticket_charge)
        least = np.minimum(prices.min(axis=1) + added[tariff.ticket_kind], UNKNOWN)
        self.kind_least = view(added)
        most = np.array([max([stage[1] for stage in kind.stages]) for kind in tariff.terms])
        self.kind_spread = view(most - added)
        cheapest = np.full(len(added), UNKNOWN)
        np.minimum.at(cheapest, tariff.ticket_kind, least)
        single = np.asarray(self.kind_rides) == 1
        self.next_start = view(offsets([len(kinds) for kinds in tariff.choices]))
        self.next_kind = view([kind for kinds in tariff.choices for kind in kinds])
        owner = np.repeat(np.arange(self.credits), np.diff(self.next_start))
        table = np.full((DEEPEST + 1, self.credits), UNKNOWN)
        table[0] = 0
        for rides in range(1, DEEPEST + 1):
            total = cheapest + single * table[rides - 1][self.kind_credit]
            np.minimum.at(table[rides], owner, total[self.next_kind])
        # By credit, then rides.
        self.least = table.T.ravel().data

    def _set_slots(self, tariff: Tariff) -> None:
        """Give each kind that outlasts a ride a layer of the point search; layer 0 is none."""
        walks = [True]
        self.kind_slot = filled(len(tariff.kinds))
        for at, kind in enumerate(tariff.terms):
            # With no fares, "unknown" is paid once, however many rides follow.
            if kind.rides > 1 or len(tariff.kinds) == 1:
                self.kind_slot[at] = len(walks)
                walks.append(kind.survives_walk)
        self.slots = len(walks)
        self.slot_walks = view(walks)
        self.line_kind = view([tariff.class_kinds[at][0] for at in tariff.line_class])
