from datetime import date

import pytest

from planner.model.clock import typical_windows

DAYTIME = date(2014, 5, 27), 7 * 3600, 19 * 3600


@pytest.mark.parametrize(
    ("typical", "expected"),
    [
        ("2014-05-27 07:00-19:00", [DAYTIME]),
        (
            "bus: 2014-05-27 07:00-19:00; rail: 2017-07-18 22:30-02:00",
            [DAYTIME, (date(2017, 7, 18), 81_000, 26 * 3600)],
        ),
        ("2014-13-27 07:00-19:00", []),
        ("weekdays", []),
        (None, []),
    ],
)
def test_typical_windows(typical, expected):
    assert typical_windows(typical) == expected
