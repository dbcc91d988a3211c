cimport cython
from planner.search.kernels.codes cimport *
from planner.search.kernels.bounds cimport Bounds
from planner.search.kernels.ends cimport Ends
from planner.search.kernels.fares cimport Fares
from planner.search.kernels.graph cimport Graph
from planner.search.kernels.heap cimport Heap
from planner.search.kernels.keys cimport Keys
from planner.search.kernels.runs cimport Runs
from planner.search.kernels.walker cimport Walker

@cython.final
cdef class Dijkstra:
    cdef Graph graph
    cdef Runs runs
    cdef Walker walker
    cdef Ends ends
    cdef Bounds bounds
    cdef Fares fares
    cdef Heap heap
    cdef Keys keys
    cdef int layers, shift, nodes
    cdef long long never, limit
    cdef long long[::1] best, goal, ahead, seen, board_least
    cdef int[::1] seen_until, parent, boarded, alighted, reached, ridden
    cdef int[::1] line_price
    cdef dict tables
    cdef int goal_node, goal_stop, goal_walk, reaches, rides

    @cython.locals(found=bint, at=int)
    cpdef void costs(self, long long[:, :] out)
    cdef bint search(self, int depth) noexcept nogil
    @cython.locals(rides=int, seconds="long long")
    cdef long long likely_limit(self, int attempt) noexcept nogil
    cdef bint search_below(self, long long limit) noexcept nogil
    cdef void reset(self, long long limit) noexcept nogil
    cdef inline bint astray(self, int call, long long key) noexcept nogil
    cdef void start(self, int stop, int seconds) noexcept nogil
    cdef inline void improve(self, int node, long long key, int parent) noexcept nogil
    cdef void leave(self, int node) noexcept nogil
    cdef inline bint make_ready(self, int stop, int state, long long key, int parent) noexcept nogil
    cdef inline long long estimate(self, int stop, int state, long long key) noexcept nogil
    cdef void board(self, int node, bint waits) noexcept nogil
    @cython.locals(least="long long[::1]", row=int)
    cdef object _least_boardings(self)
    @cython.locals(at=int)
    cdef inline void ride(self, int node, int call, int first, int last, long long base, int layer, int state) noexcept nogil
    cdef void finish(self, int node, int stop, long long key, int spent) noexcept nogil
    cdef inline void reach(self, int node, int stop, long long key, int walked, int spare) noexcept nogil
    cdef inline long long price_of(self, long long key) noexcept nogil
    cdef inline int slot_of(self, int node) noexcept nogil
