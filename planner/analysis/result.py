"""A whole matrix in memory."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from planner.model.columns import Ints, ints

Floats = NDArray[np.float64]


class Matrix(Struct, eq=False):
    """Arrays with a row for each origin and a column for each destination.

    A pair with no route is NaN in all three, so that it fails any limit and pandas leaves it out
    of any mean. Hence the floats; transfers and seconds are whole numbers.
    """

    origins: list[str]
    destinations: list[str]
    transfers: Floats
    seconds: Floats
    #: In major units. Also NaN where there is a route but its price is unknown.
    price: Floats
    currency: str | None
    #: What else the caller should know, such as why prices are unknown.
    notes: tuple[str, ...] = ()
    #: With a window: the seconds at each percentile. The other arrays are of its first minute.
    percentiles: dict[float, Floats] = {}

    def columns(self) -> dict[str, NDArray[Any]]:
        """The long form, a row for each pair: from, to, transfers, seconds and price."""
        origins, destinations = np.array(self.origins, object), np.array(self.destinations, object)
        return self._pairs(origins, destinations) | self._costs()

    def to_pandas(self) -> Any:
        """The long form as a DataFrame, with places as categories and nullable integers."""
        import pandas  # type: ignore[import-untyped]

        origins, origin_codes = categories(self.origins)
        destinations, destination_codes = categories(self.destinations)
        codes = self._pairs(origin_codes, destination_codes)
        places = {
            "from": pandas.Categorical.from_codes(codes["from"], origins),
            "to": pandas.Categorical.from_codes(codes["to"], destinations),
        }
        frame = pandas.DataFrame(places | self._costs())
        frame = frame.astype({name: "Int32" for name in self._costs() if name != "price"})
        frame.attrs["currency"] = self.currency
        return frame

    def _pairs(self, origins: NDArray[Any], destinations: NDArray[Any]) -> dict[str, NDArray[Any]]:
        return {
            "from": np.repeat(origins, len(destinations)),
            "to": np.tile(destinations, len(origins)),
        }

    def _costs(self) -> dict[str, NDArray[Any]]:
        costs = {name: getattr(self, name) for name in ("transfers", "seconds", "price")}
        costs |= {spread_column(each): seconds for each, seconds in self.percentiles.items()}
        return {name: values.ravel() for name, values in costs.items()}

    def __repr__(self) -> str:
        return f"<Matrix of {len(self.origins)} origins by {len(self.destinations)} destinations>"


def spread_column(percentile: float) -> str:
    return f"seconds_p{percentile}"


def categories(labels: Sequence[str]) -> tuple[list[str], Ints]:
    """The distinct labels, and each label's position among them."""
    seen: dict[str, int] = {}
    codes = ints([seen.setdefault(label, len(seen)) for label in labels])
    return list(seen), codes
