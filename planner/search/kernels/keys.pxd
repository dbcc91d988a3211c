cimport cython
from planner.search.kernels.codes cimport *

@cython.final
cdef class Keys:
    cdef int first, second, rides_shift, time_shift, price_shift
    cdef long long penalty, ride_unit, time_unit, price_unit, overflow

    cdef long long rides_of(self, long long key) noexcept nogil
    cdef long long seconds_of(self, long long key) noexcept nogil
    cdef long long price_of(self, long long key) noexcept nogil
