cimport cython
from planner.search.kernels.codes cimport *
from planner.search.kernels.ends cimport Ends
from planner.search.kernels.graph cimport Graph
from planner.search.kernels.runs cimport Runs
from planner.search.kernels.walker cimport Walker

@cython.final
cdef class Bounds:
    cdef Ends ends
    cdef Graph mirror
    cdef Runs runs
    cdef Walker walker
    cdef int marks
    cdef bint scanned, counted
    cdef int[::1] rides_after, rides_from, queue, pattern_direct, pattern_done, pattern_from, marked
    cdef int[::1] aim, guess, potential, slack, offsets, deadline, never, timely

    @cython.locals(known=int, there=int, stop=int, lane=int, at=int)
    cpdef void by_landmarks(self, int[::1] potential, int[::1] slack)
    cpdef void by_scan(self, int[::1] times, int[::1] offsets)
    cpdef void by_rounds(self, int[::1] timely)
    cdef inline int rides_left(self, int node, long long time, long long flags, int least) noexcept nogil
    cpdef void by_clock(self, int[::1] times)
    @cython.locals(most=int, gain=int, first=Py_ssize_t, lane=Py_ssize_t)
    cdef int seconds_after(self, int stop) noexcept nogil
    cdef int seconds_from(self, int stop) noexcept nogil
    cdef int seconds_aboard(self, int call, int stop, int wait) noexcept nogil
    cdef void count_rides(self, int depth) noexcept nogil
    cdef inline void mark(self, int pattern, int call) noexcept nogil
    cdef int spread(self, int pattern, int rides, int count) noexcept nogil
