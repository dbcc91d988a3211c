cimport cython
from planner.search.kernels.codes cimport *
from planner.search.kernels.graph cimport Graph
from planner.search.kernels.profile cimport ProfileScan
from planner.search.kernels.walker cimport Walker

@cython.final
cdef class Cohort:
    cdef ProfileScan scan
    cdef Graph graph
    cdef Walker walker
    cdef Py_ssize_t lanes
    cdef int nears
    cdef float[::1] landed, ready, goal
    cdef int[::1] seconds, rides, pending, pendings, lands, walked, near, latest, served

    @cython.locals(lane=int, at=Py_ssize_t, rides=int, busy=bint)
    cpdef costs(
        self, origins, int now, int limit, int most, long long penalty, int[:, ::1] alone,
        long long[:, :, ::1] out,
    )
    cdef inline void postpone(self, int lane, int node) noexcept nogil
    @cython.locals(base=int, at=int, node=int, rules=int, time=int, stop=int, count=int, row=int, cell=Py_ssize_t)
    cdef bint ride(self, int lane) noexcept nogil
    @cython.locals(stop=int, row=int, first=int, lane=Py_ssize_t)
    cdef void walk(self, bint changes) noexcept nogil
    @cython.locals(here=Py_ssize_t, there=Py_ssize_t, lane=Py_ssize_t)
    cdef inline void finish(self, int stop, int destination, float seconds) noexcept nogil
    @cython.locals(here=Py_ssize_t, there=Py_ssize_t, lane=Py_ssize_t, time=cython.float)
    cdef inline void change(self, int stop, int other, float seconds) noexcept nogil
    @cython.locals(at=Py_ssize_t, lane=Py_ssize_t, seconds=int)
    cdef void note(self, int now, int limit, int rides, long long penalty) noexcept nogil
    @cython.locals(lane=Py_ssize_t, at=Py_ssize_t, cell=Py_ssize_t, walk=int, seconds=int, rides=int, price="long long")
    cdef void write(
        self, int limit, long long penalty, int[:, ::1] alone, long long[:, :, ::1] out
    ) noexcept nogil
