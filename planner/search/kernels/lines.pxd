cimport cython
from planner.search.kernels.codes cimport *
from planner.search.kernels.bags cimport Bags
from planner.search.kernels.boarding cimport Boarding
from planner.search.kernels.bounds cimport Bounds
from planner.search.kernels.ends cimport Ends
from planner.search.kernels.goals cimport Goals
from planner.search.kernels.fares cimport Fares
from planner.search.kernels.graph cimport Graph
from planner.search.kernels.purse cimport Purse
from planner.search.kernels.riding cimport Riding
from planner.search.kernels.runs cimport Runs
from planner.search.kernels.walker cimport Walker

@cython.final
cdef class LineSearch:
    cdef Graph graph
    cdef Runs runs
    cdef Walker walker
    cdef Ends ends
    cdef Bounds bounds
    cdef Fares fares
    cdef readonly Bags bags
    cdef readonly Goals goals
    cdef readonly Purse purse
    cdef Riding riding
    cdef Boarding boarding
    cdef long long[:, ::1] cell
    cdef int[::1] slices
    cdef int depth

    @cython.locals(timely="int[::1]", label=int, bag=int, node=int, row=int, rides=int, at=int)
    cpdef deadlines(self)
    cdef void search(self) noexcept nogil
    cdef void rounds(self, int first, bint closed_too) noexcept nogil
    cdef int end_round(self, int first, bint closed_too) noexcept nogil
    cdef int walk_all(self, int first, bint open_ones, bint closed_ones) noexcept nogil
    @cython.locals(later=int, at=int, trip=int)
    cdef void wave(self) noexcept nogil
    cdef int next_run(self, int later, int by) noexcept nogil
    cdef int draft_later(self, int later, int trip) noexcept nogil
    cdef void queue(self, int later) noexcept nogil
    cdef void start(self, int stop, int seconds) noexcept nogil
    cdef void sweep(self, int first, int last, bint direct) noexcept nogil
    cdef void sweep_seats(self, int first) noexcept nogil
    cdef void ride_pending(self) noexcept nogil
    cdef inline bint worth_boarding(self, int label, int stop, long long time, long long flags, int more) noexcept nogil
    @cython.locals(leaves=bint, free=bint, rule=int)
    cdef void change(self, int label) noexcept nogil
    cdef inline int usual(self, int label, int stop) noexcept nogil
    cdef inline void make_ready(self, int label, int stop, int seconds, int clears, int rule) noexcept nogil
    @cython.locals(label=int, parent=int)
    cpdef object path(self, list chain)
