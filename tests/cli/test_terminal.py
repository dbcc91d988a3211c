import io
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

from planner.cli.terminal import Span, Terminal


class Screen(io.TextIOWrapper):
    def __init__(self, encoding="utf-8", tty=False):
        super().__init__(io.BytesIO(), encoding, write_through=True)
        self.isatty = lambda: tty

    @property
    def text(self):
        return self.buffer.getvalue().decode(self.encoding)


def printed(*parts, **screen):
    screen = Screen(**screen)
    Terminal(screen).print(*parts)
    return screen.text


def test_colour_only_on_a_terminal(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)
    assert printed(Span("a", "bold"), tty=True) == "\x1b[1ma\x1b[0m\n"
    assert printed(Span("7", "FFFF00"), tty=True) == "\x1b[1;38;5;16;48;5;226m 7 \x1b[0m\n"
    assert printed(Span("a", "bold"), Span("7", "FFFF00")) == "a7\n"
    monkeypatch.setenv("NO_COLOR", "1")
    assert printed(Span("a", "bold"), tty=True) == "a\n"


def test_names_are_never_markup_or_control_codes():
    assert printed("[red]x[/] \x1b[2J\n\x9b\u202e") == "[red]x[/] \\x1b[2J\\n\\x9b\\u202e\n"


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("ascii", "CNY 3 Silo \\u897f\n"),
        ("latin-1", "¥3 Silo \\u897f\n"),
        ("gbk", "CNY 3 Silo 西\n"),
    ],
)
def test_what_cannot_be_encoded_is_spelt_out(encoding, text):
    assert printed("¥3 Šilo 西", encoding=encoding) == text


@pytest.mark.parametrize("encoding", ["utf-8", "ascii", "gbk"])
def test_json_is_utf8_with_no_control_codes_in_any_encoding(encoding):
    screen, value = Screen(encoding), ["西 ¥ \x1b \x9b \udc80"]
    Terminal(screen).json(value)
    text = screen.buffer.getvalue().decode("utf-8")
    assert json.loads(text) == value
    assert text.strip().isprintable()


def test_a_table_aligns_wide_characters_and_drops_empty_columns():
    screen = Screen()
    rows = [("西直门", "", "5"), ("Zoo", "", "12")]
    Terminal(screen).table(["Stop", "Zone", "N"], rows, right=[2])
    assert screen.text == "Stop     N\n西直门   5\nZoo     12\n"


@given(st.lists(st.text("ab西门 ", max_size=200), min_size=1, max_size=6))
def test_a_table_fits_80_columns_and_loses_nothing(row):
    screen = Screen()
    Terminal(screen).table(None, [row], indent=2)
    assert all(cell_len(line) <= 80 for line in screen.text.splitlines())
    assert sorted("".join(screen.text.split())) == sorted("".join(row).replace(" ", ""))


def test_a_word_that_is_too_long_breaks_after_a_hyphen():
    assert printed("x" * 50 + "-" + "y" * 50) == f"{'x' * 50}-\n{'y' * 50}\n"
