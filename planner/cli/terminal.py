"""Text for people: wrapped by display width, coloured on a terminal and plain when piped.

Style travels beside the text and never inside it, so no name can act as markup. Of `rich` only the
width tables are used here: its console would add a fifth to the run time of `planner route`.
"""

import json
import os
import re
import sys
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TextIO

from planner.output.wording import GLUE

_STYLES = {"bold": "1", "dim": "2", "red": "1;31", "green": "32", "yellow": "33", "cyan": "1;36"}
# Controls, line separators, overrides of the writing direction, and bytes that were not text.
_UNSAFE = r"\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff"
_CONTROL = re.compile(rf"[\x00-\x1f{_UNSAFE}]")
_SIGNS = {"¥": "CNY ", "€": "EUR ", "£": "GBP ", "₹": "INR ", "©": "(c)"}


class Span(NamedTuple):
    text: str
    #: A key of `_STYLES`, or six hex digits for a badge of that colour.
    style: str = ""


Text = str | Span | list[str | Span]


def cells(text: str) -> int:
    """The columns that text takes: two for a Chinese character, none for a combining accent."""
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


class Terminal:
    """Writes to standard output, or to another stream."""

    def __init__(self, stream: TextIO | None = None) -> None:
        self._stream = stream or sys.stdout
        self._encoding = self._stream.encoding or "utf-8"
        self.interactive = self._stream.isatty()
        self.width = 80
        if self.interactive:
            from shutil import get_terminal_size

            self.width = max(30, get_terminal_size().columns)
        plain = os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb"
        self._color = self.interactive and not plain

    def print(self, *parts: str | Span, indent: int = 0, hang: int = 0) -> None:
        """Write a paragraph. Lines after the first are indented by `hang` more."""
        lines = _wrap(self._spans(list(parts)), self.width - indent - hang)
        for number, line in enumerate(lines):
            self._write([Span(" " * (indent + hang * bool(number))), *line])

    def message(self, *parts: str | Span) -> None:
        """Write an error or warning: one line in a log, so that it can be searched for."""
        if self.interactive:
            self.print(*parts)
        else:
            self._write(self._spans(list(parts)))

    def table(
        self,
        header: Sequence[str] | None,
        rows: Iterable[Sequence[Text]],
        *,
        right: Sequence[int] = (),
        indent: int = 0,
    ) -> None:
        """Write columns that fit the width, by wrapping the widest. Empty columns are left out.

        `right` lists the columns to align on the right.
        """
        body = [[self._spans(cell) for cell in row] for row in rows]
        count = len(header) if header else max(map(len, body), default=0)
        shown = [c for c in range(count) if not body or any(_width(row[c]) for row in body)]
        if header:
            body.insert(0, [self._spans(Span(title, "bold")) for title in header])
        widths = {c: max(_width(row[c]) for row in body) for c in shown}
        room = self.width - indent - 2 * (len(shown) - 1)
        while (excess := sum(widths.values()) - room) > 0 and max(widths.values()) > 2:
            widest = max(widths, key=widths.__getitem__)
            widths[widest] -= max(1, min(excess, widths[widest] - room))
        for row in body:
            wrapped = {c: _wrap(row[c], widths[c]) for c in shown}
            for depth in range(max(map(len, wrapped.values()), default=0)):
                line = [Span(" " * indent)]
                for c, lines in wrapped.items():
                    part = lines[depth] if depth < len(lines) else []
                    gap = Span(" " * (widths[c] - _width(part)))
                    line += [gap, *part, Span("  ")] if c in right else [*part, gap, Span("  ")]
                self._write(line)

    def json(self, value: object) -> None:
        """Write JSON that is valid UTF-8 whatever the stream's encoding."""
        unicode = self._encoding.lower().replace("-", "") == "utf8"
        text = json.dumps(value, ensure_ascii=not unicode, indent=2 if self.interactive else None)
        if not text.isascii() or "\x7f" in text:
            text = re.sub(f"[{_UNSAFE}]", lambda match: f"\\u{ord(match[0]):04x}", text)
        self._stream.write(text + "\n")

    def printable(self, text: str) -> str:
        """Spell out control characters, and whatever the stream cannot encode."""
        if not text.isprintable():
            text = _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)
        if text.isascii() or self._encodes(text):
            return text
        return "".join(self._substitute(character) for character in text)

    def _encodes(self, text: str) -> bool:
        try:
            text.encode(self._encoding)
        except UnicodeEncodeError:
            return False
        return True

    def _substitute(self, character: str) -> str:
        if character == GLUE or self._encodes(character):
            return character
        bare = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
        return _SIGNS.get(character) or bare or ascii(character)[1:-1]

    def _spans(self, text: Text) -> list[Span]:
        spans = []
        for part in text if isinstance(text, list) else [text]:
            content, style = part if isinstance(part, Span) else (part, "")
            if _is_badge(style) and self._color:
                content = f"{GLUE}{content}{GLUE}"
            spans.append(Span(self.printable(content), style))
        return spans

    def _write(self, line: list[Span]) -> None:
        pieces = (
            f"\x1b[{_code(style)}m{text}\x1b[0m" if style and text and self._color else text
            for text, style in line
        )
        self._stream.write("".join(pieces).replace(GLUE, " ").rstrip(" ") + "\n")


def _is_badge(style: str) -> bool:
    return len(style) == 6 and not style.strip("0123456789abcdefABCDEF")


def _code(style: str) -> str:
    if not _is_badge(style):
        return _STYLES.get(style, "1")
    red, green, blue = bytes.fromhex(style)
    # The 256-colour cube, which terminals without true colour show too.
    back = 16 + sum(round(level / 51) * step for level, step in [(red, 36), (green, 6), (blue, 1)])
    front = 16 if 299 * red + 587 * green + 114 * blue > 128_000 else 231
    return f"1;38;5;{front};48;5;{back}"


def _width(spans: Iterable[Span]) -> int:
    return sum(cells(span.text) for span in spans)


def _words(spans: list[Span]) -> Iterator[list[Span]]:
    """Split at spaces. A word may change style midway, and each space is a word of its own."""
    word: list[Span] = []
    for text, style in spans:
        for piece in filter(None, re.split("( )", text)):
            if piece == " ":
                yield word
                yield [Span(piece, style)]
                word = []
            else:
                word.append(Span(piece, style))
    yield word


def _pieces(word: list[Span], width: int) -> Iterator[list[Span]]:
    """A word that is too long breaks after a hyphen or a slash, or else anywhere."""
    if _width(word) <= width:
        yield word
        return
    for text, style in word:
        for part in filter(None, re.split(r"(?<=[-/])", text)):
            yield from ([Span(each, style)] for each in ([part] if cells(part) <= width else part))


def _wrap(spans: list[Span], width: int) -> list[list[Span]]:
    if _width(spans) <= width:
        return [spans]
    lines: list[list[Span]] = [[]]
    used = 0
    for word in _words(spans):
        for piece in _pieces(word, width):
            size = _width(piece)
            if used + size > width and used:
                lines.append([])
                used = 0
            if piece and (used or piece[0].text != " "):
                lines[-1] += piece
                used += size
    for line in lines:
        while line and line[-1].text == " ":
            line.pop()
    return [line for line in lines if line]
