cimport cython
from planner.search.kernels.codes cimport *
from planner.search.kernels.bags cimport Bags
from planner.search.kernels.bounds cimport Bounds
from planner.search.kernels.ends cimport Ends
from planner.search.kernels.goals cimport Goals
from planner.search.kernels.fares cimport Fares
from planner.search.kernels.graph cimport Graph
from planner.search.kernels.purse cimport Purse
from planner.search.kernels.runs cimport Runs

@cython.final
cdef class Riding:
    cdef Graph graph
    cdef Runs runs
    cdef Ends ends
    cdef Bounds bounds
    cdef Fares fares
    cdef Bags bags
    cdef Goals goals
    cdef Purse purse
    cdef long long[:, ::1] cell

    @cython.locals(label=int, before=int, gone=bint)
    cdef void take(self, int pattern) noexcept nogil
    cdef inline bint ahead_of(self, int a, int b) noexcept nogil
    @cython.locals(at=int, level=bint)
    cdef void trim(self, int b, int a, int first, int last) noexcept nogil
    @cython.locals(downstream=bint)
    cdef bint seats_no_worse(self, int a, int b, int kind) noexcept nogil
    cdef inline bint same_vehicle(self, int a, int b) noexcept nogil
    cdef long long flags_at(self, int ride, int call) noexcept nogil
    cdef void ride(self, int ride) noexcept nogil
    cdef void alight(self, int ride, int call, long long time, long long zones, long long flags) noexcept nogil
