"""Any input gives a network or an `InputError`, and a written network reads back as it was."""

import csv
import io
import tempfile
from pathlib import Path

from hypothesis import given
from hypothesis import strategies as st

from planner.errors import InputError
from tests.support.loading import Loader, workbook, zipped

GOOD = {
    "bus.txt": "L1\n分段计价。\n上行：A-B-C\n下行：C-A\nL2\nflat 2\nloop: A-D-E-A\n\nEND\n",
    "links.txt": "D1：A，B\nD2：C\n",
    "rows.csv": "line,direction,seq,stop,minutes,wait,fare,lat,lon\n"
    "7,up,1,A,,2,€1,50,8\n7,up,2,F,2.5,2,€1,50.001,8\n",
    "lists.csv": "line;stops;return;minutes;fare;loop;color\n8;A-G-H;;1 2;1 up to 2, 3 €;no;red\n",
    "walks.csv": "from,to,minutes,one way\nA,G,3,yes\n",
    "settings.toml": 'link = 3\ncurrency = "EUR"\n[bus]\nhop = 2\nstaged = "1 up to 2; 3"\n',
}
PIECES = [
    *"\n\n,,;;--:：\"'\t #.|0019²٣e€元\0\r=[]",
    *(
        "END",
        "环行：",
        "down:",
        "metro",
        "staged",
        "票价",
        "1e99",
        "9" * 50,
        "nan",
        "up to",
        "sep=",
    ),
    *(
        "stop 1",
        "stops",
        "name",
        "id",
        "elapsed",
        "headway",
        "stages",
        "coordinates",
        "loop",
        "yes",
    ),
]
edits = st.lists(
    st.tuples(st.integers(0, 130), st.integers(0, 12), st.sampled_from(["", *PIECES])), max_size=4
)


def load(files):
    with tempfile.TemporaryDirectory() as folder:
        return Loader(Path(folder))(files)


def loads_or_explains(files):
    try:
        assert load(files).patterns
    except InputError as error:
        assert "load1" in str(error), "the message names no file"


def test_the_unedited_files_load():
    assert len(load(GOOD).lines) == 4


@given(st.sampled_from(sorted(GOOD)), edits, st.sampled_from(["utf-8", "gb18030", "utf-16"]))
def test_edited_text(name, edits, encoding):
    text = GOOD[name]
    for at, length, piece in edits:
        at %= len(text) + 1
        text = text[:at] + piece + text[at + length :]
    loads_or_explains(GOOD | {name: text.encode(encoding)})


HEADERS = "stop stops name id seq direction loop minutes elapsed wait headway fare stages tariff"
HEADERS += " currency mode return lat lon coordinates from to stop1 stop2 stop_name color"
CELLS = [
    "",
    "",
    "1",
    "2",
    "0",
    "2,5",
    "A",
    "B",
    "A;B",
    "B-C-B",
    "1;2",
    "yes",
    "staged",
    "€2",
    "1:2;3",
]


@given(
    st.lists(st.sampled_from(HEADERS.split()), min_size=1, max_size=4, unique=True),
    st.lists(st.lists(st.sampled_from(CELLS), min_size=2, max_size=5), min_size=1, max_size=4),
)
def test_any_table(headers, rows):
    text = "\n".join("\t".join(row[: len(headers) + 1]) for row in [["line", *headers], *rows])
    loads_or_explains({"a.tsv": text})


PACKED = {"a.zip": zipped(GOOD), "a.xlsx": workbook(L=[["line", "stops"], [1, "A;B"]])}


@given(st.sampled_from(sorted(PACKED)), st.dictionaries(st.integers(0, 5000), st.integers(0, 255)))
def test_damaged_archives(name, damage):
    data = bytearray(PACKED[name])
    for at, byte in damage.items():
        data[at % len(data)] = byte
    loads_or_explains({name: bytes(data)})


@given(st.binary(max_size=60), st.sampled_from([b"", b"line,stop\n1,", b"1\nflat 1\nA-"]))
def test_any_bytes(data, start):
    loads_or_explains({"a.txt": start + data})


ids = st.text("0179aZ站é'\",;|-. ", min_size=1, max_size=5).map(lambda s: " ".join(f"0{s}".split()))


@given(
    st.dictionaries(
        ids, st.lists(ids, min_size=2, max_size=5, unique=True), min_size=1, max_size=4
    ),
    st.sampled_from(",;\t"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_ids_come_back_as_written(lines, separator, encoding):
    buffer = io.StringIO()
    rows = [(line, stop) for line, stops in lines.items() for stop in stops]
    csv.writer(buffer, delimiter=separator).writerows([("line", "stop"), *rows])
    network = load({"a.csv": buffer.getvalue().encode(encoding)})
    assert {pattern.line: list(pattern.stops) for pattern in network.patterns[::2]} == lines
