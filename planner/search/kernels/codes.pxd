cdef extern from *:
    # Too wide for an enum, so their names in C are their values.
    const long long UNKNOWN "(1LL << 56)"
    const long long UNREACHED "(1LL << 62)"

cdef enum:
    NONE = -1
    FAR = 536870912
    DAY = 86400
    DAYS = 31
    TRIP_BITS = 26
    TRIP_MASK = 67108863
    WEEK = 604800
    SLICES = 1441
    LANES = 24
    DEEPEST = 15
    CLASS_BITS = 31
    RIDES = 0
    TIME = 1
    PRICE = 2
    TICKET = 3
    FLAGS = 4
    NEXT = 5
    USED = 6
    ZONES = 7
    FOOT = 8
    ROLE = 9
    PARENT = 10
    STOP = 11
    CALL = 12
    TRIP = 13
    BASE = 14
    FIRST = 15
    LAST = 16
    END = 17
    WALKED = 15
    DETOUR = 16
    JOIN = 17
    RULE = 18
    CLOCKS = 19
    COLUMNS = 23
    EVICTED = -2
    NEEDS_VIA = 1
    LATE = 2
    WAITS = 4
    UNTIMED = 8
    START_OF = 0
    END_OF = 1
    PATH = 0
    MINIMUM = 1
    CHANGE = 2
    SHORTCUT = 4
    ROOT = 0
    READY = 1
    RIDE = 2
    SEAT = 3
    ARRIVAL = 4
    GOAL = 5
    TWIN = 6
    LATER = 7
    AT_STOP = 0
    ON_BOARD = 1
    AT_GOAL = 2
    DRAFTS = 3
