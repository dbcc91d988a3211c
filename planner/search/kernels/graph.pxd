cimport cython
from planner.search.kernels.codes cimport *

@cython.final
cdef class Graph:
    cdef readonly int stops, patterns, calls, trips, opens, closes
    cdef readonly bint backward, seats
    cdef int[::1] change, link_start, link_to, link_seconds, link_kind
    cdef int[::1] pattern_start, pattern_line, pattern_span, board_start, board_call, board_pattern
    cdef int[::1] call_stop, call_pattern, call_board, call_alight, arrive, depart
    cdef int[::1] pattern_trips, pattern_zone, pattern_opens, pattern_closes
    cdef int[::1] trip_pattern, trip_start, trip_row, trip_service, trip_shadow
    cdef int[::1] seat_start, seat_trip, seat_terms, terms_days, terms_first, terms_end, rivals
    cdef int[::1] call_class, pattern_named
    cdef int[::1] rule_start, rule_first, rule_stop, rule_vehicle, rule_seconds
    cdef int[::1] onward_start, onward, pattern_seats
