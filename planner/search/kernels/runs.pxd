cimport cython
from planner.search.kernels.codes cimport *
from planner.search.kernels.graph cimport Graph

@cython.final
cdef class Runs:
    cdef Graph graph
    cdef int dawn
    cdef int[::1] cursor, pattern_days, service_days, day_start, closed, avoided, clears, next_via
    cdef int[::1] link_seconds, link_kind, rule_seconds
    cdef readonly object share

    @cython.locals(days=int, at=int)
    cdef int days_between(self, int time, int latest) noexcept
    @cython.locals(day=int)
    cdef int first(self, int pattern, int call, long long time, long long latest) noexcept nogil
    cdef inline int seek(self, int pattern, int call, long long time) noexcept nogil
    cdef inline int of_day(self, int trip, int call) noexcept nogil
    @cython.locals(day=int, trip=int)
    cdef int step(self, int pattern, int run, int by) noexcept nogil
    @cython.locals(trip=int)
    cdef int next_seated(self, int pattern, int run, int first) noexcept nogil
    cdef int offset(self, int pattern, int run) noexcept nogil
    cdef int leaves(self, int pattern, int run, int call) noexcept nogil
    cdef int ends(self, int pattern, int run) noexcept nogil
    @cython.locals(day=int)
    cdef int onward(self, int run, int seat) noexcept nogil
    @cython.locals(run=int)
    cpdef list departures(self, int call, int time, int latest)
