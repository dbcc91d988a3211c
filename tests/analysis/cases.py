"""Random networks with every sort of fare, and a real city's grid."""

from functools import partial

from tests.support.networks import ruled_case
from tests.support.networks_products import products_case

#: By name: makers of cases that take `limits`.
KINDS = {
    f"{fares}, {'timetable' if timetable else 'typical'}": partial(make, timetable=timetable)
    for fares, make in {"v1": partial(ruled_case, tariff=True), "v2": products_case}.items()
    for timetable in (False, True)
}
TUESDAY = "2019-04-16"


def is_timed(case):
    return bool(case.options.keys() & {"depart", "arrive"})
