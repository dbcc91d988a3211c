"""What a load left out or mended, gathered into one warning for each kind."""

from collections.abc import Iterator


class Notes:
    def __init__(self) -> None:
        self._kinds: dict[tuple[str, str], tuple[int, int, str]] = {}

    def add(self, file: str, kind: str, line: int, example: str, count: int = 1) -> None:
        """Count rows of one kind, and keep the first as the example."""
        so_far, line, example = self._kinds.get((file, kind), (0, line, example))
        self._kinds[file, kind] = (so_far + count, line, example)

    def say(self, file: str, sentence: str) -> None:
        """Note something about a file as a whole."""
        self._kinds[file, sentence] = (0, 0, "")

    def warnings(self) -> Iterator[str]:
        for (file, kind), (count, line, example) in self._kinds.items():
            if count:
                first = "first at " if count > 1 else ""
                yield f"{file}: {kind}: {count:,} ({first}line {line}, {quote(example)})."
            else:
                yield f"{file}: {kind}"


def quote(text: str) -> str:
    """A feed's own text for a message: short, and with no control characters."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
