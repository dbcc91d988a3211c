cimport cython
from libc.math cimport cos, sqrt
from planner.search.kernels.codes cimport FAR, NONE
from planner.search.kernels.pavement cimport *

@cython.final
cdef class Doors:
    cdef Pavement pavement
    cdef int[:, ::1] anchors
    cdef int[::1] head, next, edge_start, edge_to, edge_stretch, edge_length
    cdef int back

@cython.final
cdef class Stroll:
    cdef Pavement pavement
    cdef Doors single
    cdef bint aimed
    cdef double narrow
    cdef int visits, finds, limit, pending, furthest, lat, lon, shift, bucket, junction_count
    cdef int[::1] distance, came, visited, known, found, length, entry, wanted, after, before
    cdef list points
    cdef dict names

    cpdef spread(self, int[:, ::1] anchors, int row, Doors doors, int limit, bint wheelchair)
    @cython.locals(length=int, along=int, rest=int, known=bint, level=bint, door=int, ends=bint)
    cdef void search(
        self, int[:, ::1] anchors, int row, Doors doors, int limit, bint wheelchair
    ) noexcept nogil
    cdef inline void unqueue(self, int junction) noexcept nogil
    @cython.locals(north=double, east=double)
    cdef inline int guess(self, int junction) noexcept nogil
    @cython.locals(key=int, ring=int)
    cdef inline void visit(
        self, int junction, int walked, int way, bint known, bint dead_end
    ) noexcept nogil
    cdef inline void arrive(self, int door, int length, int way) noexcept nogil
    cdef inline int tail(self, int way) noexcept nogil
    @cython.locals(length="long long")
    cpdef list times(self, int pace)
    @cython.locals(length="long long", row=int)
    cpdef table(
        self, int[:, ::1] anchors, Doors doors, int limit, bint wheelchair, int pace, int[:, ::1] out
    )
    @cython.locals(length="long long")
    cpdef fill(self, int pace, int[::1] out)
    @cython.locals(door=int, pair=int, searched=bint)
    cpdef measure(
        self, Doors doors, int[::1] start, int[::1] to, int limit, bint wheelchair,
        int[::1] lengths, int[::1] known,
    )
    @cython.locals(before=bint)
    cdef bint sure(self, Doors doors, int door) noexcept nogil
    @cython.locals(way=int, stretch=int, along=int, backward=bint, poleward=double)
    cpdef trace(self, int[:, ::1] origin, int[:, ::1] destination, int limit, bint wheelchair)
    @cython.locals(first=int, last=int, step=int, at=int)
    cdef follow(self, int stretch, int begin, int end)
    cdef mark(self, int lat, int lon)
