cimport cython
from planner.search.kernels.codes cimport *
from planner.search.kernels.fares cimport Fares
from planner.search.kernels.graph cimport Graph

@cython.final
cdef class Bags:
    cdef Graph graph
    cdef Fares fares
    cdef long long[:, ::1] cell
    cdef readonly int capacity
    cdef readonly int count
    cdef int pending, spent, rigour
    cdef int ready_bags, ride_bags, choice_bags, later_bag, seat_bags, goal_bags
    cdef bint full, ties, thrifty
    cdef int[::1] head

    cdef void empty(self, int destinations)
    cdef void copy(self, int to, int label) noexcept nogil
    cdef int keep(self, int draft, int bag) noexcept nogil
    @cython.locals(at=int, lead="long long")
    cdef inline bint holds_no_worse(self, int a, int b) noexcept nogil
    cdef inline bint no_worse(self, int a, int b) noexcept nogil
    cdef inline bint cheaper(self, int a, int b) noexcept nogil
    @cython.locals(before=int, label=int, beaten=bint)
    cdef int offer(self, int draft, int bag) noexcept nogil
    cdef bint outdates(self, int a, int b) noexcept nogil
