"""What the commands that run many searches share: their flags, their files and their ending."""

import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, BinaryIO

from planner.cli.progress import progress_display
from planner.errors import InputError
from planner.output.wording import listing
from planner.query.keywords import Option, split_list

if TYPE_CHECKING:
    from planner.analysis.running import Job

From = Annotated[
    list[str] | None, Option("PLACE,...", "The origins. Default: every stop.", flags="--from")
]
To = Annotated[list[str] | None, Option("PLACE,...", "The destinations, likewise.", flags="--to")]
FromFile = Annotated[
    str | None,
    Option("FILE", "Origins: one on a line, or CSV, Parquet or GeoJSON. - is standard input."),
]
ToFile = Annotated[str | None, Option("FILE", "Destinations, likewise.")]
Minutes = Annotated[
    float | None, Option("MIN", "Set out at each minute for this long, from --depart.")
]
Percentile = Annotated[
    float | None,
    Option(
        "P",
        "Of each pair's times over the window. Default: 50.",
        flags="--percentile --percentiles",
    ),
]
Threads = Annotated[int | None, Option("N", "Search on this many. Default: one for each core.")]
Scheduler = Annotated[str | None, Option("ADDRESS", "Search on this Dask cluster.")]

_SUFFIXES = {".csv": "csv", ".parquet": "parquet", ".pq": "parquet"}
_SUFFIXES |= {".geojson": "geojson", ".json": "geojson"}


def file_format(out: Path, format: str | None, formats: Sequence[str]) -> str:
    format = format or _SUFFIXES.get(out.suffix.lower())
    if format is None or format not in formats:
        endings = listing([f".{each}" for each in formats], "or")
        raise InputError(f"{out} must end in {endings}, or have --format {listing(formats, 'or')}.")
    return format


def numbers(values: list[str] | None, flag: str) -> list[float] | None:
    try:
        return None if values is None else [float(each) for each in split_list(values)]
    except ValueError:
        given = ",".join(values or ())
        raise InputError(f"{flag} takes numbers with commas between, not {given!r}.") from None


def run_to_the_end(job: "Job[Any]", threads: int | None, scheduler: str | None) -> None:
    from planner.analysis.running import finish

    with ExitStack() as stack:
        progress = stack.enter_context(progress_display()) if len(job.sources) > 1 else None
        finish(job, threads, scheduler, progress)


@contextmanager
def output(out: Path | None, scheduler: str | None = None) -> Iterator[BinaryIO]:
    """Around the searches: a file that appears whole or not at all, or standard output."""
    from planner.atomic import whole_file

    if scheduler is not None:
        import logging

        # Dask logs each lost connection with a traceback, where we say so in a sentence.
        logging.disable(logging.CRITICAL)
    with _ending_tidily(), ExitStack() as stack:
        yield sys.stdout.buffer if out is None else stack.enter_context(whole_file(out))


@contextmanager
def _ending_tidily() -> Iterator[None]:
    """Let a kill or a closed terminal unwind the stack as Ctrl-C does, which removes the draft."""
    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    # Under nohup a signal is ignored, and must stay so.
    ours = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    for number in ours:
        signal.signal(number, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        for number in ours:
            signal.signal(number, signal.SIG_DFL)
