"""An answer with a row for each place, for pandas and for files."""

import json
from typing import Any, BinaryIO

from msgspec import Struct
from numpy.typing import NDArray

from planner.errors import InputError


class ByPlace(Struct, eq=False, kw_only=True):
    #: The first column holds the places' labels. NaN: no value.
    table: dict[str, NDArray[Any]]
    #: The latitude and longitude of each place, where it has them.
    positions: list[tuple[float, float] | None]
    currency: str | None
    #: What else the caller should know, such as places that were left out.
    notes: tuple[str, ...]

    def columns(self) -> dict[str, NDArray[Any]]:
        return dict(self.table)

    def to_pandas(self) -> Any:
        import pandas  # type: ignore[import-untyped]

        frame = pandas.DataFrame(self.table)
        frame.attrs["currency"] = self.currency
        return frame

    def rows(self) -> list[dict[str, Any]]:
        """With None for NaN, as JSON needs."""
        columns = (column.tolist() for column in self.table.values())
        return [
            {
                name: cell if cell == cell else None
                for name, cell in zip(self.table, row, strict=True)
            }
            for row in zip(*columns, strict=True)
        ]

    def to_geojson(self) -> dict[str, Any]:
        """A point for each place. One with no coordinates has a null geometry."""
        if self.positions and not any(self.positions):
            raise InputError("These places have no coordinates, so they cannot go on a map.")
        points = (at and {"type": "Point", "coordinates": [at[1], at[0]]} for at in self.positions)
        features = [
            {"type": "Feature", "geometry": point, "properties": row}
            for point, row in zip(points, self.rows(), strict=True)
        ]
        return {"type": "FeatureCollection", "features": features}

    def write(self, out: BinaryIO, format: str) -> None:
        """As csv, parquet or geojson."""
        if format == "geojson":
            out.write(json.dumps(self.to_geojson(), ensure_ascii=False).encode() + b"\n")
        elif format == "parquet":
            import pyarrow as pa
            from pyarrow.parquet import write_table

            arrays = {name: pa.array(each, from_pandas=True) for name, each in self.table.items()}
            write_table(pa.table(arrays, metadata={"currency": self.currency or ""}), out)
        else:
            out.write(self.csv().encode())

    def csv(self) -> str:
        from planner.analysis.export import csv_cell

        def spelt(cell: object) -> str:
            return csv_cell(cell) if isinstance(cell, str) else "" if cell is None else str(cell)

        rows = [list(self.table), *(row.values() for row in self.rows())]
        return "".join(",".join(map(spelt, row)) + "\n" for row in rows)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {len(self.positions)} places>"


def tidy_numbers(values: NDArray[Any], like: NDArray[Any]) -> NDArray[Any]:
    """Sums of whole numbers as integers, and others without the noise of binary fractions."""
    whole = not (like % 1).any() and like.sum() < 2**53
    return values.round().astype("int64") if whole else values.round(6)
