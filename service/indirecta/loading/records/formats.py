"""Person records in delimited text, Parquet, SPSS and Stata."""

import csv
import io
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv

from indirecta.domain.errors import InputError
from indirecta.domain.messages import Message
from indirecta.loading import limits
from indirecta.loading.delimited import SAMPLE, encoding_of, separator_of, wrong_encoding
from indirecta.loading.options import COUNTS
from indirecta.loading.records.cspro import dictionary_beside, open_cspro
from indirecta.loading.records.source import CHUNK, Chunk, RecordSource, Variable, plain
from indirecta.loading.records.variables import IPUMS_ONLY
from indirecta.loading.request import LoadRequest


def open_source(path: Path, request: LoadRequest) -> RecordSource | None:
    """None for a file that is not of person records."""
    with path.open("rb") as file:
        start = file.read(SAMPLE)
    if dictionary := request.options.dictionary or dictionary_beside(path):
        source = open_cspro(path, dictionary, request)
    elif start.startswith((b"$FL2", b"$FL3")):
        source = _statistical(path, "SPSS", request.options.encoding)
    elif start.startswith(b"<stata_dta>") or (path.suffix.lower() == ".dta" and start):
        source = _statistical(path, "Stata", request.options.encoding)
    else:
        found = _parquet(path) if start.startswith(b"PAR1") else _delimited(path, start, request)
        if not found or not (request.mapping.records or _are_of_persons(found)):
            if request.mapping.records:
                cause = Message(
                    "[records] needs CSV, Parquet, SPSS, Stata or CSPro, and {file} is not.", file=path.name
                )
                raise request.mapping.error(cause)
            return None
        source = found
    limits.RECORD_BYTES.check(path.stat().st_size, path.name)
    return source


def _are_of_persons(source: RecordSource) -> bool:
    names = {variable.name.strip().lower() for variable in source.variables}
    is_bare = names <= {"age", "sex", "country", "year"}
    return {"age", "sex"} <= names and not names & set(COUNTS) and (is_bare or bool(names & IPUMS_ONLY))


def _numbered(batches: Iterator[dict[str, pa.Array]], first: int) -> Iterator[Chunk]:
    for columns in batches:
        length = len(next(iter(columns.values())))
        yield Chunk(np.arange(first, first + length), columns)
        first += length


def _delimited(path: Path, start: bytes, request: LoadRequest) -> RecordSource | None:
    try:
        encoding = encoding_of(start, path.name, request.options.encoding, whole=False)
        sample = start.decode(encoding, "ignore").lstrip("\ufeff")
        separator = separator_of(sample)
        rows = list(islice(csv.reader(io.StringIO(sample[:100_000], newline=""), delimiter=separator), 20))
    except (InputError, csv.Error):
        return None
    if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return None
    # The header is the first row full of words, below any titles. A row index has no name.
    words = [sum(not cell[:1].isdigit() for cell in row if cell) for row in rows]
    names = next((row for row, count in zip(rows, words, strict=True) if count >= max(2, max(words) - 1)), [])
    above = rows.index(names) + 1 if names else 0

    def batches(wanted: list[str]) -> Iterator[dict[str, pa.Array]]:
        # Read as bytes: only the distinct values of a few columns need decoding.
        is_wide = encoding.startswith(("utf-16", "utf-32"))
        with path.open("rb") as file:
            try:
                for batch in pyarrow.csv.open_csv(
                    file,
                    pyarrow.csv.ReadOptions(
                        column_names=names,
                        skip_rows=above,
                        encoding=encoding if is_wide else "utf-8",
                        use_threads=False,
                        block_size=1 << 22,
                    ),
                    pyarrow.csv.ParseOptions(
                        delimiter=separator, newlines_in_values=True, invalid_row_handler=_skip_if_blank
                    ),
                    pyarrow.csv.ConvertOptions(
                        column_types=dict.fromkeys(wanted, pa.binary()), include_columns=wanted
                    ),
                ):
                    yield {
                        name: _decoded(batch[name], "utf-8" if is_wide else encoding, path.name)
                        for name in wanted
                    }
            except (pa.ArrowInvalid, UnicodeError) as error:
                # The parser quotes the line, and a person's answers do not belong in a message.
                detail = ":".join(str(error).split(":")[:3])
                cause = Message("The records cannot be read. {detail}", detail=detail)
                raise InputError(cause, file=path.name) from error

    return RecordSource(
        path.name,
        "CSV",
        list(map(Variable, names)),
        lambda wanted: _numbered(batches(wanted), above + 1),
        separator,
    )


def _skip_if_blank(row: pyarrow.csv.InvalidRow) -> str:
    return "error" if (row.text or "").strip() else "skip"


def _decoded(column: pa.Array, encoding: str, file: str) -> pa.Array:
    encoded = column.dictionary_encode()
    try:
        texts = pa.array([text.decode(encoding) for text in encoded.dictionary.to_pylist()], pa.string())
    except UnicodeError as error:
        raise wrong_encoding(encoding, file) from error
    return pa.DictionaryArray.from_arrays(encoded.indices, texts)


def _parquet(path: Path) -> RecordSource | None:
    from pyarrow import parquet

    try:
        names = parquet.read_schema(path).names
    except (pa.ArrowException, OSError):
        return None

    def batches(wanted: list[str]) -> Iterator[dict[str, pa.Array]]:
        try:
            with parquet.ParquetFile(path, buffer_size=1 << 20, pre_buffer=False) as table:
                limits.RECORDS.check(table.metadata.num_rows, path.name)
                for batch in table.iter_batches(CHUNK, columns=wanted, use_threads=False):
                    yield {name: batch[name] for name in wanted}
        except (pa.ArrowException, OSError) as error:
            cause = Message("This {kind} file cannot be read: {reason}", kind="Parquet", reason=str(error))
            raise InputError(cause, file=path.name) from error

    return RecordSource(
        path.name, "Parquet", list(map(Variable, names)), lambda wanted: _numbered(batches(wanted), 1)
    )


def _statistical(path: Path, kind: str, encoding: str | None) -> RecordSource:
    import pyreadstat

    def read(**how: Any) -> Any:
        reader = pyreadstat.read_sav if kind == "SPSS" else pyreadstat.read_dta
        # SPSS's own missing codes are kept, for their labels tell "not stated" from "not applicable".
        how |= {"user_missing": True} if kind == "SPSS" else {}
        try:
            return reader(
                str(path), encoding=encoding, output_format="dict", disable_datetime_conversion=True, **how
            )
        except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, UnicodeError) as error:
            cause = Message("This {kind} file cannot be read: {reason}", kind=kind, reason=str(error))
            raise InputError(cause, file=path.name) from error

    about = read(metadataonly=True)[1]
    variables = [
        Variable(name, label or "", _value_labels(about, name))
        for name, label in zip(about.column_names, about.column_labels, strict=True)
    ]

    def batches(wanted: list[str]) -> Iterator[dict[str, pa.Array]]:
        # Each call passes over the rows before it again, so these chunks are large.
        size, offset = 8_000_000 // max(len(wanted), 8), 0
        while True:
            columns = read(usecols=wanted, row_offset=offset, row_limit=size)[0]
            if not (length := len(columns.get(wanted[0], ()))):
                return
            arrays = {name: pa.array(columns.pop(name), from_pandas=True) for name in wanted}
            for start in range(0, length, CHUNK):
                yield {name: array.slice(start, CHUNK) for name, array in arrays.items()}
            if length < size:
                return
            offset += length

    return RecordSource(path.name, kind, variables, lambda wanted: _numbered(batches(wanted), 1))


def _value_labels(about: Any, name: str) -> dict[str, str]:
    declared = [span["lo"] for span in about.missing_ranges.get(name, []) if span["lo"] == span["hi"]]
    labelled = about.variable_value_labels.get(name, {})
    texts = dict.fromkeys(declared, "unknown") | labelled
    return {plain(code): str(text) for code, text in texts.items()}
