cimport cython
from planner.search.kernels.codes cimport *

@cython.locals(stops=list, planned=list, positions=dict, stated=list, at=int, count=int, event=int, special=bint, first=int, second=int)
cpdef list state_delays(object reader, object calls, object stopping, long long begins, object found)

@cython.locals(time=cython.longlong, late=cython.longlong)
cdef int delay_of(object event, long long begins, int due) except? -1

@cython.locals(times=list, delays=list, last=cython.longlong, time=cython.longlong, ordered=bint, event=int)
cpdef bint carry_on(list stated, object late, list planned, long long start, object found) except -1
