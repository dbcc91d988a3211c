"""The constants of the kernels that walk the streets. pavement.pxd repeats them for C."""

from planner.model.streets import INACCESSIBLE

#: The columns of an anchor, which joins a point to the streets. Its foot lies between the point
#: SEGMENT and the next, ALONG from the start of STRETCH (-1: it has none) and OFF the point.
LAT, LON, STRETCH, SEGMENT, ALONG, OFF, FOOT_LAT, FOOT_LON = range(8)
#: The cells of the grid are numbered row by row, and share a table by their lowest bits.
CELLS_A_ROW = 40503
BARRED = INACCESSIBLE
BUCKETS = 512
#: One unit of a coordinate.
RADIAN = 1.7453292519943295e-9
