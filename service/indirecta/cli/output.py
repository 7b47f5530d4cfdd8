"""Results on standard output or in a file; progress and warnings on standard error."""

import re
import sys
import time
from codecs import BOM_UTF8
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from enum import StrEnum
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, BinaryIO

import typer

from indirecta.cli import language
from indirecta.cli.language import translate
from indirecta.domain.errors import InputError
from indirecta.domain.messages import Message
from indirecta.files import replacing

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa

ROWS_AT_ONCE = 20_000
SECONDS_BETWEEN_LINES = 5  # of progress, where there is no terminal to redraw


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"
    xlsx = "xlsx"
    parquet = "parquet"


FormatOption = Annotated[
    Format | None, typer.Option("--format", help="By default a table, or what the name of --out ends in.")
]
OutOption = Annotated[Path | None, typer.Option("--out", help="Write to this file.")]


def show(*parts: str) -> None:
    """Print a line of results. Each part that is a `Message` is translated."""
    print(_printable("".join(map(translate, parts)), sys.stdout.encoding))


def say(text: str) -> None:
    print(_printable(translate(text), sys.stderr.encoding), file=sys.stderr, flush=True)


def warn(text: str) -> None:
    say(Message("Warning: {text}", text=text))


def table_text(frame: "pd.DataFrame", indent: str = "  ") -> str:
    from indirecta.presentation.text_tables import aligned

    return aligned(frame, indent, language.current())


def write(parts: "Iterable[pd.DataFrame | pa.Table]", format: Format | None, out: Path | None) -> None:
    """The parts as one table. CSV is written as they come, so that any size fits in memory."""
    if not format:
        format = Format.__members__.get(out.suffix[1:].lower(), Format.csv) if out else Format.table
    if out:
        with replacing(out) as file:
            _write(parts, format, file)
    elif format in (Format.xlsx, Format.parquet) and sys.stdout.isatty():
        raise InputError(Message("Name a file for {format} with --out.", format=format.value), field="out")
    else:
        sys.stdout.flush()
        _write(parts, format, sys.stdout.buffer)


def write_text(lines: Iterable[str], out: Path) -> None:
    with replacing(out) as file:
        file.write(_printable("\n".join(lines), "utf-8").encode() + b"\n")


@contextmanager
def progress() -> Iterator[Callable[[str, float], None]]:
    """A function to call with what is being done and the share that is done."""
    if not sys.stderr.isatty():
        last = time.monotonic()

        def now_and_then(doing: str, share: float) -> None:
            nonlocal last
            if time.monotonic() - last > SECONDS_BETWEEN_LINES:
                last = time.monotonic()
                say(f"{share:4.0%} {translate(doing)}")

        yield now_and_then
        return
    from rich import progress as bars
    from rich.console import Console

    columns = bars.BarColumn(), bars.TaskProgressColumn(), bars.TimeElapsedColumn()
    text = bars.TextColumn("{task.description}", markup=False)
    with bars.Progress(*columns, text, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=1)
        yield lambda doing, share: bar.update(
            task, description=_printable(translate(doing), "utf-8"), completed=share
        )


def _write(parts: "Iterable[pd.DataFrame | pa.Table]", format: Format, file: BinaryIO) -> None:
    import pyarrow as pa

    from indirecta import arrow
    from indirecta.exports import export

    tables = (part if isinstance(part, pa.Table) else arrow.from_frame(part) for part in parts)
    if format == Format.table:
        for part in parts:
            frame = arrow.to_frame(part) if isinstance(part, pa.Table) else part
            file.write(_printable(table_text(frame, ""), "utf-8").encode() + b"\n")
    elif format == Format.csv:
        _write_csv(tables, file)
    else:
        file.write(export(pa.concat_tables(list(tables)), format))
    file.flush()


def _write_csv(tables: "Iterator[pa.Table]", file: BinaryIO) -> None:
    from indirecta.exports import csv_rows, export
    from indirecta.threads import in_threads

    first = next(tables)
    header = export(first.slice(0, 0), "csv")
    # A file needs the mark for Excel; it would trip a pipe.
    file.write(header.removeprefix(BOM_UTF8) if file is sys.stdout.buffer else header)
    batches = (batch for table in chain([first], tables) for batch in table.to_batches(ROWS_AT_ONCE))
    file.writelines(in_threads(partial(csv_rows, batch) for batch in batches if batch.num_rows))


def _printable(text: str, encoding: str) -> str:
    """Users' text cannot steer the terminal, or fail for want of a character."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", text).encode(encoding, "replace").decode(encoding)
