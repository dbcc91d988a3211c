"""What editors and servers say in an XML extract, of which osmium takes no notice."""

import mmap
import re
from pathlib import Path

from planner.errors import InputError
from planner.loaders.input.messages import quoted

#: JOSM keeps what was deleted in the file, and marks it so.
_MARKS = [
    b"%s=%c%s" % (name, quote, value)
    for name, value in ((b"action", b"delete"), (b"visible", b"false"))
    for quote in b"'\""
]
_DELETED = re.compile(
    rb"(?s)<(node|way|relation)(?=\s)[^>]*?\s(?:%s)[^>]*?(?:/>|>.*?</\1>)" % b"|".join(_MARKS)
)
#: Overpass ends an answer that it gave up on with this, and is otherwise well formed.
_GAVE_UP = re.compile(rb"<remark>\s*runtime error: ([^<]*)")


def heed_remarks(copy: Path, label: str) -> None:
    """Rewrite a file without its deleted objects. Refuse one that says it is incomplete."""
    with copy.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as xml:
        if found := _GAVE_UP.search(xml[-4096:]):
            cause = quoted(found[1].decode(errors="replace").strip())
            raise InputError(f"{label} is incomplete, as its server gave up: {cause}.")
        if all(xml.find(mark) < 0 for mark in _MARKS):
            return
        # The lines stay, so that an error names the right one.
        kept = _DELETED.sub(lambda deleted: b"\n" * deleted[0].count(b"\n"), xml)
    copy.write_bytes(kept)
