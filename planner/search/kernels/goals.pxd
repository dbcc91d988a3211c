cimport cython
from planner.search.kernels.codes cimport *
from planner.search.kernels.bags cimport Bags
from planner.search.kernels.ends cimport Ends
from planner.search.kernels.floors cimport Floors
from planner.search.kernels.runs cimport Runs
from planner.search.kernels.walker cimport Walker

@cython.final
cdef class Goals:
    cdef Runs runs
    cdef Walker walker
    cdef Ends ends
    cdef Floors owed
    cdef Bags bags
    cdef long long[:, ::1] cell, recent
    cdef long long[::1] floor
    cdef int[::1] weight
    cdef int floors
    cdef bint pareto, selective
    cdef long long now, penalty, max_rides, max_time, max_price

    cdef inline int rank(self, int goal, long long rides, long long time, long long price) noexcept nogil
    cdef void bound_prices(self, int[::1] direct) noexcept nogil
    cdef void forget(self) noexcept nogil
    @cython.locals(cutoff="long long", time="long long", goal=int)
    cdef long long cutoff(self, long long rides, long long price, long long late) noexcept nogil
    cdef bint hopeless(self, long long rides, long long time, long long price, long long flags) noexcept nogil
    cdef inline long long beats_from(self, int goal, long long rides, long long price) noexcept nogil
    cdef long long least_price(self, int label, int rides) noexcept nogil
    cdef void finish(self, int label, int spent) noexcept nogil
    cdef inline void reach(self, int label, int stop, int walked, int spare, int clears) noexcept nogil
    @cython.locals(best=int, label=int)
    cdef int best_goal(self, int destination) noexcept nogil
    cpdef list costs(self, long long[:, :] out)
