cimport cython
from planner.search.kernels.codes cimport *

@cython.final
cdef class Fares:
    cdef readonly int zones, tickets, unpriced, slots
    cdef readonly bint plain_seats
    cdef int[::1] stop_zone, line_start, line_kind
    cdef int[::1] kind_rides, kind_duration, kind_walks, kind_ticket, kind_slot, slot_walks
    cdef long long[::1] kind_bit, kind_needs, least
    cdef int[::1] kind_zoned, kind_least, kind_spread, stage_start, stage_hops, stage_price
    cdef int[::1] ticket_kind
    cdef long long[::1] ticket_price, ticket_least
