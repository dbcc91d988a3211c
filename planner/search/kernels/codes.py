"""The constants of the kernels. codes.pxd gives C the same values; a test holds them equal."""

# Values with a meaning of their own.
NONE = -1
FAR = 0x20000000  # more seconds, hops or rides than any journey has
UNKNOWN = 1 << 56  # the unknown price, which sums with it keep and no sum of known ones reaches
UNREACHED = 1 << 62  # above every key of the point search, with room to add to it
DAY = 86400
DAYS = 31  # the service dates that a search sees
TRIP_BITS = 26  # a *run* is a trip on a day: day << TRIP_BITS | trip
TRIP_MASK = 67108863
WEEK = 604800  # the longest that a journey on a timetable may take
SLICES = 1441  # of the time that a search covers
LANES = 24  # potentials, two for each landmark
DEEPEST = 15  # the largest lower bound on rides
CLASS_BITS = 31  # in a set of the classes of line

# The columns of a label. The first three are also the criteria of an order.
RIDES = 0
TIME = 1  # on board: what to add to the pattern's table of times
PRICE = 2  # of the tickets that have ended
TICKET = 3  # the open ticket, or -1 less the credit held
FLAGS = 4
NEXT = 5  # in the same bag; EVICTED once out of it
USED = 6  # rides on the open ticket, if it counts them
ZONES = 7  # bits of the zones that the open ticket has passed, if it needs them
FOOT = 8  # the seconds walked, where they settle ties
ROLE = 9
PARENT = 10
STOP = 11
CALL = 12  # where the ride began or, for an arrival, ended
TRIP = 13  # the run, or NONE with no timetable
BASE = 14  # on board: a call less this is the hops ridden
FIRST = 15  # on board: the calls at which alighting may be of use...
LAST = 16
END = 17  # ...and the last that the ride can reach
WALKED = 15  # on foot, in place of FIRST and LAST: the seconds of a goal's last walk...
DETOUR = 16  # ...and whether the walk here went by way of a via stop
JOIN = 17  # on foot: an arrival's network, and when ready its reach. 0: no rule joins it
RULE = 18  # for an arrival its class, and when ready the rule that it changed by. 0: none
CLOCKS = 19  # the first of four, in which higher is better and FAR is no limit. See `Purse`
COLUMNS = 23
EVICTED = -2

# Flags. Each is a handicap, so a label with fewer is no worse.
NEEDS_VIA = 1
LATE = 2  # it broke a fare's condition on time
WAITS = 4  # the next boarding has its wait
UNTIMED = 8  # the fare depends on when this ride ends, so a later trip may be better

# The events of a ticket, in the direction searched.
START_OF = 0
END_OF = 1

# Kinds of link.
PATH = 0
MINIMUM = 1  # its seconds are the pair's walk, whatever the chains of other links give
CHANGE = 2  # between two rides, it replaces the walk
SHORTCUT = 4  # the least that a rule for certain lines or trips takes: only for lower bounds

# Roles.
ROOT = 0  # at an origin
READY = 1  # at a stop, free to board
RIDE = 2  # on board
SEAT = 3  # on board at the end of a trip, or there with the ticket ended
ARRIVAL = 4  # just off a vehicle
GOAL = 5  # at a destination
TWIN = 6  # tied with the label in NEXT, which goes on for both
LATER = 7  # the runs FIRST to TRIP at a call, yet to be boarded with a new ticket

# Rows of the pool in which labels are drafted before they prove worth keeping.
AT_STOP = 0
ON_BOARD = 1
AT_GOAL = 2
DRAFTS = 3
