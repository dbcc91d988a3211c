cimport cython
from planner.search.kernels.codes cimport *
from planner.search.kernels.ends cimport Ends
from planner.search.kernels.graph cimport Graph
from planner.search.kernels.runs cimport Runs
from planner.search.kernels.walker cimport Walker

cpdef tuple last_walks(Ends ends)

@cython.final
cdef class ProfileScan:
    cdef Graph graph
    cdef Runs runs
    cdef Walker walker
    cdef Ends ends
    cdef readonly int layers
    cdef int destinations, class_nodes, rule_nodes, nodes, horizon, days, waiting
    cdef int[::1] queue, turn, queued, kerb, first_call, boarded
    cdef bint stacked
    cdef int[::1] exit_start, exit_to, exit_seconds, class_stop
    cdef int[::1] time, goal, seen, useful, chosen, followed

    @cython.locals(minutes=int, minute=int, start=int, seconds=int, at=int, rides=int, cramped=bint)
    cpdef bint run(self, int now, int limit, int most, long long penalty, int[:, ::1] alone, int[:, ::1] out)
    @cython.locals(at=Py_ssize_t)
    cdef void clear(self, Py_ssize_t layers) noexcept nogil
    @cython.locals(seconds=int)
    cdef void walk_alone(self, int[:, ::1] alone, int lane) noexcept nogil
    @cython.locals(found=int, least="long long", key="long long", layer=int, seconds=int)
    cdef inline int best(self, int destination, int start, int limit, long long penalty, int alone) noexcept nogil
    cdef inline long long key(self, long long seconds, long long rides, long long penalty) noexcept nogil
    cdef void set_out(self, int layer, int now, int limit) noexcept nogil
    @cython.locals(at=int)
    cdef inline void improve(self, int layer, int node, int time) noexcept nogil
    cdef inline void enqueue(self, int node) noexcept nogil
    @cython.locals(at=int, count=int)
    cdef int take_turn(self) noexcept nogil
    @cython.locals(at=int, node=int, time=int, rule=int, stop=int, patterns=int, pattern=int, call=int)
    cdef void board_all(self, int layer, int below) noexcept nogil
    @cython.locals(at=int, node=int, rules=int, stop=int)
    cdef void round(self, int layer, bint changes) noexcept nogil
    @cython.locals(at=int)
    cdef inline void leave(self, int layer, int stop, int time) noexcept nogil
    cdef void change(self, int layer, int stop, int rules, int time) noexcept nogil
    @cython.locals(rule=int)
    cdef inline int ready(self, int rules, int stop) noexcept nogil
    @cython.locals(first=int)
    cdef inline bint prevails(self, int rule, int pattern) noexcept nogil
    @cython.locals(run=int, offset=int, row=int, base=int, at=int)
    cdef void board(self, int layer, int pattern, int call, int time) noexcept nogil
    cdef inline int ride_run(self, int layer, int pattern, int call, int run) noexcept nogil
    @cython.locals(node=int, at=int)
    cdef int ride(self, int layer, int pattern, int call, int rank, int offset, int row) noexcept nogil
    @cython.locals(run=int)
    cdef void choose_seats(self, int layer, int pattern, int first) noexcept nogil
    @cython.locals(trip=int, day=int, ahead=int, onward=int, pattern=int)
    cdef void follow(self, int layer, int run) noexcept nogil
