cimport cython
from libc.math cimport cos, sqrt

cdef extern from *:
    const double RADIAN "1.7453292519943295e-9"

cdef enum:
    LAT = 0
    LON = 1
    STRETCH = 2
    SEGMENT = 3
    ALONG = 4
    OFF = 5
    FOOT_LAT = 6
    FOOT_LON = 7
    CELLS_A_ROW = 40503
    BARRED = 2
    BUCKETS = 512

@cython.final
cdef class Pavement:
    cdef int high, wide
    cdef double unit
    cdef int[::1] lat, lon, along, owner, start, name, first, last, length, access, shunned
    cdef int[::1] edge_start, edge_to, edge_stretch, edge_length, cell_start, cell_segment, place

    @cython.locals(row=int)
    cpdef snap(self, int[:, ::1] anchors, bint wheelchair)
    @cython.locals(
        y="long long", x="long long", middle="long long", cell="long long", ring=int, up=int,
        across=int, chosen=int, reach=double, best=double, narrow=double, side=double,
        north=double, east=double, rise=double, run=double, py=double, px=double, dy=double,
        dx=double, share=double, off=double, cost=double, above=double, beside=double,
    )
    cdef void nearest(self, int[:, ::1] anchors, int row, bint wheelchair) noexcept nogil
