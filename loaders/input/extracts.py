"""Tells which files are OpenStreetMap extracts."""

import re

from planner.errors import InputError
from planner.loaders.input.files import SourceFile

_XML = re.compile(rb"(?s)[^<]{0,8}\s*(?:<\?.*?\?>\s*|<!--.*?-->\s*|<!.*?>\s*)*+<osm[\s>]")
_PACKED = {".osm.gz": b"\x1f\x8b", ".osm.bz2": b"BZh", ".o5m": b"\xff\xe0"}


def extract_format(file: SourceFile) -> str | None:
    """As osmium names it. None: no extract. A file that only has the name of one is refused."""
    head, name = file.head(4096), file.name.lower()
    if head[4:15] == b"\n\tOSMHeader":
        return "pbf"
    if _XML.match(head.replace(b"\0", b"")):
        return "osm"
    for ending, start in _PACKED.items():
        if name.endswith(ending) and head.startswith(start):
            return ending[1:]
    if name.endswith((".osm", ".osm.pbf", *_PACKED)) or (file.named and name.endswith(".pbf")):
        if not head:
            raise InputError(f"{file.label} is empty.")
        page = b"<html" in head.lower()
        raise InputError(
            f"{file.label} is {'a web page, ' * page}not an OpenStreetMap extract. "
            "Did its download fail?"
        )
    return None
