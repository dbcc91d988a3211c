import json
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from planner.cypher.dialect import for_file
from planner.cypher.templates import templates
from planner.store import open_store
from planner.store.file import embedded
from planner.store.file.embedded_query import answer
from planner.store.graph.decode import decode

GALLERY = templates()


class Gallery:
    """A network in a real database, and the templates' rows on it as dicts."""

    def __init__(self, db, store):
        self.db, self.store = db, store
        runs = [t for t in GALLERY.values() if t.portable or store.kind == "neo4j"]
        self.names = [template.name for template in runs if not template.edits]

    @contextmanager
    def opened(self, write=False):
        """The file store starts a process for each query, so tests that ask many open it once.

        `ask.network()` is the network as edits have left it.
        """
        with ExitStack() as stack:
            if self.store.kind == "file":
                copy = Path(stack.enter_context(TemporaryDirectory()), "copy")
                embedded.create(copy, self.store.fetch())
                connection = stack.enter_context(embedded.connect(copy, write, 2**28))

            def ask(name, /, **given):
                text, values = GALLERY[name].text, GALLERY[name].defaults | given
                if self.store.kind == "file":
                    columns, rows = answer(connection, for_file(text), values)
                else:
                    # As Browser sends them.
                    values = json.loads(json.dumps(values), parse_int=float)
                    columns, rows = self.store.query(text, values, write)
                return [dict(zip(columns, row, strict=True)) for row in rows]

            ask.network = self.store.fetch
            if self.store.kind == "file":
                ask.network = lambda: decode(embedded.read(connection))
            yield ask


@pytest.fixture
def gallery(db):
    with open_store(db) as store:
        yield Gallery(db, store)
