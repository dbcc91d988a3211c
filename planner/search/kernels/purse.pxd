cimport cython
from planner.search.kernels.codes cimport *
from planner.search.kernels.bags cimport Bags
from planner.search.kernels.fares cimport Fares
from planner.search.kernels.graph cimport Graph

@cython.final
cdef class Purse:
    cdef Graph graph
    cdef Fares fares
    cdef Bags bags
    cdef long long[:, ::1] cell
    cdef int[::1] frame_start, frame_edge

    cdef int choices(self, int label, int pattern) noexcept nogil
    cdef int ticket(self, int label, int call, int kind) noexcept nogil
    cdef int joined(self, int label, int call) noexcept nogil
    cdef int network(self, int call) noexcept nogil
    @cython.locals(site=int)
    cdef int reach(self, int network, int here, int there) noexcept nogil
    @cython.locals(opens=bint, seated=bint, counts=bint, kept=bint, clock=int)
    cdef int board(self, int ready, int call, long long leaves) noexcept nogil
    cdef bint overlooks(self, int draft, int rigour) noexcept nogil
    @cython.locals(verdict=int, clock=int, row=int, old=int, now="long long", new="long long", broken=bint)
    cdef int tick(self, int draft, int kind, int event, int call, long long time) noexcept nogil
    @cython.locals(low=int, high=int, middle=int)
    cdef long long in_frame(self, int kind, int event, int call, long long time) noexcept nogil
    @cython.locals(clock=int)
    cdef bint alight(self, int draft, int ride, long long time) noexcept nogil
    cdef int pay(self, int draft, int ride, int call, long long time) noexcept nogil
    cdef bint may_end(self, int label) noexcept nogil
    cdef int stage(self, int kind, long long hops) noexcept nogil
    cdef long long zone_bit(self, int kind, int call) noexcept nogil
    cdef long long zones_at(self, int ride, int call) noexcept nogil
    cdef int last_in_zones(self, int kind, int call, int end) noexcept nogil
