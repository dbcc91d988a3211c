cimport cython
from planner.search.kernels.codes cimport *
from planner.search.kernels.ends cimport Ends
from planner.search.kernels.fares cimport Fares
from planner.search.kernels.graph cimport Graph

@cython.final
cdef class Floors:
    cdef Graph graph
    cdef Fares fares
    cdef long long last_check
    cdef int sectors
    cdef int[::1] sector, sector_zone, sector_classes, district, lowered, near
    cdef long long[::1] ticket, ticket_on
    cdef long long[:, ::1] credit

    @cython.locals(served="int[::1]", call=int, line=int)
    cdef find_sectors(self)
    cdef void find_districts(self) noexcept nogil
    cdef inline void unite(self, int stop, int other) noexcept nogil
    @cython.locals(same=bint)
    cdef void aim(self, Ends ends) noexcept nogil
    @cython.locals(price="long long")
    cdef void end_in(self, int sector, bint last) noexcept nogil
    @cython.locals(some=bint)
    cdef bint open_tickets(self) noexcept nogil
    @cython.locals(length=int)
    cdef void alight_from(self, long long time, int[::1] direct) noexcept nogil
    @cython.locals(expires=bint)
    cdef long long after(self, long long held, long long clock, long long stop, int rides) noexcept nogil
