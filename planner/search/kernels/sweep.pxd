cimport cython
from planner.search.kernels.codes cimport *
from planner.search.kernels.dijkstra cimport Dijkstra
from planner.search.kernels.fares cimport Fares
from planner.search.kernels.graph cimport Graph
from planner.search.kernels.keys cimport Keys
from planner.search.kernels.walker cimport Walker

@cython.final
cdef class Sweep:
    cdef Dijkstra points
    cdef Graph graph
    cdef Walker walker
    cdef Fares fares
    cdef Keys keys
    cdef long long[::1] ready, arrived, followed, aboard, base, tail, least
    cdef int[::1] first

    @cython.locals(stop=int, slot=int, key="long long")
    cdef bint search(self) noexcept nogil
    cdef inline void change(self, int stop, int slot, long long key) noexcept nogil
    @cython.locals(late=int, call=int)
    cdef inline void make_ready(self, int stop, int slot, long long key) noexcept nogil
    @cython.locals(ridden=bint)
    cdef bint ride_all(self, bint waits) noexcept nogil
    @cython.locals(hops=int, key="long long", at=Py_ssize_t)
    cdef inline void ride(self, int pattern, int first, int waits) noexcept nogil
    @cython.locals(block=Py_ssize_t, end=Py_ssize_t, at=Py_ssize_t, low="long long", key="long long")
    cdef inline void slide(self, int count, int width, long long added) noexcept nogil
