cimport cython
from planner.search.kernels.codes cimport *
from planner.search.kernels.graph cimport Graph
from planner.search.kernels.heap cimport Heap
from planner.search.kernels.runs cimport Runs

@cython.final
cdef class Walker:
    cdef Graph graph
    cdef Runs runs
    cdef Heap heap
    cdef int limit, capacity, count, kept
    cdef int[::1] begin, end, to, seconds, change, mark, best, stated, ruled, via_begin, via_end
    cdef int[::1] ordered

    cpdef void inherit(self, Walker other)
    cdef void forget(self) noexcept nogil
    cdef int first(self, int stop) noexcept nogil
    cdef int end_within(self, int stop, int seconds) noexcept nogil
    cdef void chain(self, int source, bint by_via) noexcept nogil
    @cython.locals(allowed=bint)
    cdef void state(self, int source, bint known) noexcept nogil
    cdef void detour(self, int first) noexcept nogil
    cdef inline void add(self, int stop, int seconds, int mark) noexcept nogil
