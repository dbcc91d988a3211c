"""The streets, packed into a few nodes: as nodes of their own they would drown the graph."""

import base64
import io
import zlib

import numpy as np

from planner.model.columns import pack, unpack
from planner.model.streets import Streets
from planner.store.graph.schema import Tables
from planner.store.graph.values import GraphError, ordered

#: The characters in one node.
PART = 2**21


def pack_streets(streets: Streets) -> list[str]:
    """The columns as a NumPy .npz, through zlib and Base64, in parts. Text survives any export."""
    if streets == Streets():
        return []
    buffer = io.BytesIO()
    np.savez(buffer, allow_pickle=False, **pack(streets))
    text = base64.b64encode(zlib.compress(buffer.getbuffer(), 1)).decode()
    return [text[at : at + PART] for at in range(0, len(text), PART)]


def unpack_streets(tables: Tables) -> Streets:
    parts = [part for (part,) in ordered(tables, "Streets", "_data")]
    if not parts:
        return Streets()
    try:
        data = zlib.decompress(base64.b64decode("".join(parts), validate=True))
    except (ValueError, zlib.error):
        raise GraphError(
            "some of its Streets nodes were changed or deleted; delete them all, or load again"
        ) from None
    with np.load(io.BytesIO(data)) as arrays:
        return unpack(Streets, dict(arrays))
