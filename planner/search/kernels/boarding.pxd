cimport cython
from planner.search.kernels.codes cimport *
from planner.search.kernels.bags cimport Bags
from planner.search.kernels.bounds cimport Bounds
from planner.search.kernels.ends cimport Ends
from planner.search.kernels.goals cimport Goals
from planner.search.kernels.fares cimport Fares
from planner.search.kernels.graph cimport Graph
from planner.search.kernels.purse cimport Purse
from planner.search.kernels.riding cimport Riding
from planner.search.kernels.runs cimport Runs

@cython.final
cdef class Boarding:
    cdef Graph graph
    cdef Runs runs
    cdef Ends ends
    cdef Bounds bounds
    cdef Fares fares
    cdef Bags bags
    cdef Goals goals
    cdef Purse purse
    cdef Riding riding
    cdef long long[:, ::1] cell
    cdef int days

    @cython.locals(trip=int)
    cdef void board(self, int ready, bint direct) noexcept nogil
    cdef int prevailing(self, int rule, int pattern) noexcept nogil
    cdef inline void try_tickets(self, int ready, int call, int trip) noexcept nogil
    @cython.locals(opens=bint)
    cdef void board_with(self, int ready, int call, int trip, int ticket) noexcept nogil
    @cython.locals(seated=bint, more=int)
    cdef int draft(self, int ready, int call, int trip, int ticket) noexcept nogil
    cdef void go_on(self, int seat, int call, int run, int ticket) noexcept nogil
    @cython.locals(timed=bint, plain=bint, trip=int)
    cdef void choose_seats(self, int ride) noexcept nogil
    cdef inline bint too_late(self, int pattern, int trip) noexcept nogil
    cdef inline bint goes_on(self, int run) noexcept nogil
    cdef bint ride_to_end(self) noexcept nogil
    @cython.locals(label=int)
    cdef bint seat_taken(self, int bag, bint same_run) noexcept nogil
    cdef void keep_seat(self) noexcept nogil
    cdef void end_ticket(self, int seat) noexcept nogil
    @cython.locals(holds=bint, switches=bint, differs=bint)
    cdef void stay_seated(self, int seat) noexcept nogil
