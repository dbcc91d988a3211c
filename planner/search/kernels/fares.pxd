cimport cython
from planner.search.kernels.codes cimport *

@cython.final
cdef class Fares:
    cdef readonly int zones, tickets, unpriced, slots, credits, classes, networks, clocks
    cdef readonly int longest_lapse
    cdef readonly bint plain_seats, has_joins
    cdef int[::1] stop_zone, line_class, line_kind, choice_start, choice_kind
    cdef int[::1] credit_final, next_start, next_kind, kind_credit, kind_entry, kind_classes
    cdef int[::1] kind_rides, kind_walks, kind_ticket, kind_slot, slot_walks
    cdef long long[::1] kind_bit, kind_needs, least
    cdef int[::1] kind_zoned, kind_least, kind_spread, stage_start, stage_hops, stage_price
    cdef int[::1] kind_joins, line_network, network_joins, stop_station
    cdef int[::1] pair_start, pair_stop, pair_site, site_reach, reach_joins
    cdef int[::1] kind_duration, kind_frame, stop_clock, passes
    cdef int[::1] reads_at, reads_plus, starts_at, starts_plus
    cdef int[::1] kind_ticks, kind_timed, kind_starting, kind_ending, kind_picky
    cdef int[::1] ticket_kind
    cdef long long[::1] ticket_price
