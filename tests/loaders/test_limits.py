"""Input past the limits is refused by a process that could not have held it."""

import io
import os
import struct
import subprocess
import sys
import zipfile

import pytest

from tests.support.loading import workbook, zipped

CAPPED_LOAD = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (600 * 2**20,) * 2)
from planner.errors import InputError
from planner.loaders import LoadOptions, read
try:
    read(sys.argv[1:], LoadOptions(), print)
except InputError as error:
    print(error)
"""


def claiming(size, count):
    """A zip whose members say that they are this large."""
    data = bytearray(zipped({f"{n}.txt": "x" for n in range(count)}))
    at = 0
    while (at := data.find(b"PK\x01\x02", at + 1)) > 0:
        struct.pack_into("<I", data, at + 24, size)
    return bytes(data)


def with_sheet(rows):
    with zipfile.ZipFile(io.BytesIO(workbook(L=[["line", "stop"]]))) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    parts[sheet] = parts[sheet].replace(b"</sheetData>", rows + b"</sheetData>")
    return zipped(parts)


def nested(depth):
    return zipped({"a.zip": nested(depth - 1)} if depth else {"a.txt": "x"})


CASES = {
    "unpacked size": ("a.zip", lambda: claiming(4 * 10**9, 10), "limit of 32,768 MB"),
    "zip bomb": ("a.zip", lambda: zipped({"a.txt": b"\n" * 2**25}), "200 times"),
    "nesting": ("a.zip", lambda: nested(4), "nested only 3 deep"),
    "row length": ("a.csv", lambda: b"line,stop\n1," + b"x" * 2**21, "line 2: the row is longer"),
    "rows": ("a.csv", lambda: b"line,stop\n" + b"1,A\n" * 2**23, "1,048,576 rows"),
    "cells": ("a.csv", lambda: b"line,stop\n" + (b"," * 999 + b"\n") * 21_000, "20,000,000 cells"),
    "stops": ("a.txt", lambda: (b"1\nflat 1\n" + b"A-B-" * 999 + b"C\n") * 3000, "5,000,000 stops"),
    "xlsx bomb": ("a.xlsx", lambda: with_sheet(b" " * 2**25), "200 times"),
    "xlsx rows": ("a.xlsx", lambda: with_sheet(b"<row/>" * 2**21), "1,048,576 rows"),
    "xlsx row length": (
        "a.xlsx",
        lambda: with_sheet(b"<row>" + b"<c/>" * 3_000_000 + b"</row>"),
        "a row or part",
    ),
}


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on address space")
@pytest.mark.parametrize("case", CASES)
def test_refused_under_a_memory_cap(tmp_path, case):
    name, content, cause = CASES[case]
    (tmp_path / name).write_bytes(content())
    done = subprocess.run(
        [sys.executable, "-c", CAPPED_LOAD, tmp_path / name],
        capture_output=True,
        text=True,
        # Each of NumPy's threads reserves address space.
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert cause in done.stdout
