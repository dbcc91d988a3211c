cimport cython
from planner.search.kernels.codes cimport *

@cython.locals(queue="int[::1]", head="int[::1]", tail="int[::1]", first=int, count=int, at=int)
cpdef object queue_trips(int[::1] group, int[::1] start, int[::1] cell, int[::1] size, int[::1] arrive, int[::1] depart)

cdef bint follows(int[::1] arrive, int[::1] depart, int a, int b, int size, int gap) noexcept nogil

@cython.locals(shadow="int[::1]", source="int[::1]", reached="int[::1]", depth="int[::1]", trip=int, later=int, ahead=int, alike=bint)
cpdef object shadow_trips(int[::1] order, int[::1] trip_pattern, int[::1] service, int[::1] onward, int patterns)
