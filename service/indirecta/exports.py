"""A table as the bytes of a CSV, JSON, Excel or Parquet file, at full precision."""

import io
import json
import re
from collections.abc import Callable
from html import escape
from typing import TYPE_CHECKING
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from indirecta import arrow
from indirecta.domain.errors import InputError, unknown
from indirecta.domain.messages import Message

if TYPE_CHECKING:
    import pandas as pd

EXCEL_ROWS = 1_048_576
SHORT = arrow.numbers(np.array([len("-123.4567")]))[0]
NOT_PLAIN = re.compile(r"""^['=+@-]|[,;"\t\r\n]""")


def export(rows: "pd.DataFrame | pa.Table", format: str) -> bytes:
    """Missing values are empty, or null. Text stays text, even where it starts like a formula."""
    if format not in WRITERS:
        raise unknown(Message("format"), format, WRITERS)
    return WRITERS[format](rows if isinstance(rows, pa.Table) else arrow.from_frame(rows))


def _is_number(array: pa.Array) -> bool:
    return bool(pa.types.is_floating(array.type) or pa.types.is_integer(array.type))


def _text(array: pa.Array) -> pa.Array:
    return pc.cast(array, pa.large_string())


def _finite(array: pa.Array) -> pa.Array:
    return pc.if_else(pc.is_finite(array), array, pa.nulls(1, array.type)[0])


def _or(array: pa.Array, missing: str) -> pa.Array:
    return array.fill_null(arrow.text(missing)) if array.null_count else array


def _each_distinct(array: pa.Array, write: Callable[[str], str]) -> pa.Array:
    encoded = array.dictionary_encode()
    used = encoded.indices.dictionary_encode()  # a batch keeps the dictionary of its whole table
    labels = _text(encoded.dictionary.take(used.dictionary)).to_pylist()
    return arrow.texts(list(map(write, labels))).take(used.indices)


def _join(parts: list[pa.Array | str], separator: str = "") -> bytes:
    """Each row's parts one after another, and then each row."""
    arrays = [arrow.text(part) if isinstance(part, str) else part for part in (*parts, separator)]
    rows = pc.binary_join_element_wise(*arrays)
    return bytes(rows.buffers()[2][: pc.sum(pc.binary_length(rows)).as_py()])


def _batches(table: pa.Table) -> list[pa.RecordBatch]:
    return [batch for batch in table.to_batches(200_000) if batch.num_rows]


def _csv_text(text: str) -> str:
    if not NOT_PLAIN.search(text):
        return text
    if text.lstrip("'").startswith(("=", "+", "-", "@", "\t", "\r")):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in ',;"\t\r\n') else text


def _csv_cells(array: pa.Array, end: str = "") -> pa.Array:
    if not _is_number(array):
        return _or(_each_distinct(array, lambda text: _csv_text(text) + end), end)
    cells = _text(array)
    # 1.234 could be taken for a thousand and more. 1.2340 cannot.
    short = pc.less(pc.binary_length(cells), SHORT)
    if pa.types.is_floating(array.type) and pc.any(short).as_py():
        mended = pc.replace_substring_regex(cells.filter(short), r"^(-?[1-9]\d{0,2}\.\d{3})$", r"\10")
        cells = pc.replace_with_mask(cells, short, mended)
    if end:
        cells = pc.binary_join_element_wise(cells, arrow.text(end), arrow.text(""))
    return _or(cells, end)


def csv_rows(batch: pa.RecordBatch) -> bytes:
    *others, last = batch.columns
    return _join([*map(_csv_cells, others), _csv_cells(last, "\n")], ",")


def _csv(table: pa.Table) -> bytes:
    # Excel reads a file as UTF-8 only if it starts with the byte-order mark.
    header = "\ufeff" + ",".join(map(_csv_text, table.column_names)) + "\n"
    return b"".join([header.encode(), *map(csv_rows, _batches(table))])


def _json_cells(array: pa.Array) -> pa.Array:
    if pa.types.is_floating(array.type):
        array = _finite(array)
    if _is_number(array) or pa.types.is_boolean(array.type):
        return _or(_text(array), "null")
    return _or(_each_distinct(array, lambda text: json.dumps(text, ensure_ascii=False)), "null")


def _json(table: pa.Table) -> bytes:
    keys = [f"{', ' if i else '{'}{json.dumps(name)}: " for i, name in enumerate(table.column_names)]
    records = []
    for batch in _batches(table):
        parts = [
            part
            for key, column in zip(keys, batch.columns, strict=True)
            for part in (key, _json_cells(column))
        ]
        records.append(_join([",\n", *parts, "}"]))
    return b"[" + b"".join(records)[1:] + b"\n]\n"


def _parquet(table: pa.Table) -> bytes:
    import pyarrow.parquet

    buffer = io.BytesIO()
    pyarrow.parquet.write_table(arrow.decoded(table), buffer)
    return buffer.getvalue()


def _xlsx_text(text: str) -> str:
    # Excel writes the characters that XML forbids as _x0001_, and so must escape that form itself.
    text = re.sub(
        r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)", lambda c: f"_x{ord(c[0]):04X}_", text
    )
    text = escape(text, quote=False)
    return f'<c t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>' if text else "<c/>"


def _xlsx_cells(array: pa.Array) -> pa.Array:
    if not _is_number(array):
        return _or(_each_distinct(array, _xlsx_text), "<c/>")
    finite = _text(_finite(array))
    return _or(pc.replace_substring_regex(finite, "^(.+)$", r"<c><v>\1</v></c>"), "<c/>")


def _xlsx(table: pa.Table) -> bytes:
    """XlsxWriter makes the workbook and its header. The rows are written here: it keeps 16 digits of 17."""
    import xlsxwriter

    if table.num_rows >= EXCEL_ROWS:
        cause = Message(
            "Excel holds {most:,} rows and this has {rows:,}. Use csv or parquet.",
            most=EXCEL_ROWS - 1,
            rows=table.num_rows,
        )
        raise InputError(cause, field="format")
    frame, packed = io.BytesIO(), io.BytesIO()
    with xlsxwriter.Workbook(frame, {"in_memory": True}) as book:
        sheet, bold = book.add_worksheet("data"), book.add_format({"bold": True})
        sheet.freeze_panes(1, 0)
        for i, name in enumerate(table.column_names):
            sheet.write_string(0, i, name, bold)
            sheet.set_column(i, i, max(len(name) + 2, 12))
    with ZipFile(frame) as parts, ZipFile(packed, "w", ZIP_DEFLATED, compresslevel=1) as workbook:
        for name in parts.namelist():
            if name != "xl/worksheets/sheet1.xml":
                workbook.writestr(name, parts.read(name))
                continue
            head, tail = parts.read(name).split(b"</sheetData>")
            with workbook.open(name, "w") as xml:
                xml.write(re.sub(rb'(<dimension ref="A1:[A-Z]+)1', rb"\g<1>%d" % (table.num_rows + 1), head))
                for batch in _batches(table):
                    xml.write(_join(["<row>", *map(_xlsx_cells, batch.columns), "</row>"]))
                xml.write(b"</sheetData>" + tail)
    return packed.getvalue()


WRITERS = {"csv": _csv, "json": _json, "xlsx": _xlsx, "parquet": _parquet}
