cimport cython
from libc.math cimport asin, ceil, cos, sin, sqrt

@cython.final
cdef class Crow:
    cdef int[::1] rows
    cdef double[::1] lat, lon
    cdef double radius

    @cython.locals(
        angle=double, wide=double, up=double, across=double, haversine=double, metres=double,
        taken=double, first=int, last=int, middle=int, at=int,
    )
    cpdef list walks(self, double lat, double lon, int seconds, double detour, int speed)
