"""The keys of the point search and the sweep.

A key packs a triple of costs into 63 bits, in the order asked, so that one comparison ranks two.
The fields cannot carry into each other:

    field     bits   at a node that is expanded   one edge adds   a lower bound adds
    rides        9   < 2**8                       1               <= 15
    seconds     25   < 2**23                      < 2**23         <= 2**23
    price       29   < 2**27                      < 2**27         <= 2**27

A balanced order counts its penalty, of a day at most, among the seconds of each ride.
A key that is past the third column has a bit of `overflow` set.
"""

import cython

if not cython.compiled:
    from planner.search.kernels.codes import *


class Keys:
    def set_order(self, order: tuple[int, ...]) -> None:
        self.first, self.second = order[:2]
        shift = 63
        for criterion in order[:3]:
            if criterion == RIDES:
                self.rides_shift = shift = shift - 9
            elif criterion == TIME:
                self.time_shift = shift = shift - 25
            else:
                self.price_shift = shift = shift - 29
        self.ride_unit = self.time_unit = self.price_unit = 1
        self.ride_unit <<= self.rides_shift
        self.time_unit <<= self.time_shift
        self.price_unit <<= self.price_shift
        self.overflow = (self.ride_unit << 8) | (self.time_unit * 3 << 23)
        self.overflow |= self.price_unit * 3 << 27
        self.penalty = order[3] if len(order) > 3 else 0
        self.ride_unit += self.penalty * self.time_unit

    def rides_of(self, key: int) -> int:
        return (key >> self.rides_shift) & 0x1FF

    def seconds_of(self, key: int) -> int:
        return (key >> self.time_shift & 0x1FFFFFF) - self.penalty * self.rides_of(key)

    def price_of(self, key: int) -> int:
        return (key >> self.price_shift) & 0x1FFFFFFF
