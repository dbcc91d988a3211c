"""What a change to a network did: over all pairs, and to each place."""

from typing import Any

import numpy as np

from planner.analysis.by_place import ByPlace

#: What can happen to a pair.
OUTCOMES = "faster", "slower", "cheaper", "dearer", "lost", "gained"


class Comparison(ByPlace):
    """Counts of ordered pairs of two different places. The table has a row for each place."""

    pairs: int
    faster: int
    slower: int
    cheaper: int
    dearer: int
    #: The pairs that lose, and that gain, any route.
    lost: int
    gained: int
    #: For each of the first four that happens: the `mean` and the `most`, in seconds or major
    #: units, and the pair with the most as `from` and `to`.
    amounts: dict[str, dict[str, Any]]
    #: The mean change, after less before, over the pairs that have a route, or a price, in both.
    seconds: float | None
    price: float | None
    #: With weights: their `total`, those whose mean time is `faster` and `slower`, and the mean
    #: change of `seconds` and `price` for a person.
    people: dict[str, float | None] | None
    #: The places that were left out.
    only_before: list[str]
    only_after: list[str]

    def ranking(self, outcome: str, limit: int = 5) -> list[int]:
        """The rows of the places that have most of an outcome, on balance and times its people."""
        table, sign = self.table, -1 if outcome in ("faster", "cheaper", "gained") else 1
        if outcome in ("lost", "gained"):
            score = sign * (table["lost"] - table["gained"])
        else:
            score = sign * np.nan_to_num(table["seconds" if outcome in OUTCOMES[:2] else "price"])
        score = score * table.get("people", 1)
        return [at for at in np.argsort(-score, kind="stable")[:limit].tolist() if score[at] > 0]

    def to_dict(self) -> dict[str, Any]:
        """The summary, as `--json` prints it."""
        names = "pairs", *OUTCOMES, "amounts", "seconds", "price", "currency", "people"
        rows = self.rows()
        return {name: getattr(self, name) for name in (*names, "only_before", "only_after")} | {
            "places": {each: [rows[at] for at in self.ranking(each)] for each in OUTCOMES},
            "notes": list(self.notes),
        }

    def __repr__(self) -> str:
        counts = ", ".join(f"{getattr(self, each):,} {each}" for each in OUTCOMES)
        return f"<Comparison of {self.pairs:,} pairs: {counts}>"
