"""A bulletin's tables as an Excel workbook: an index, then one sheet for each table, at full precision."""

import datetime
import io
import math
from functools import cache
from typing import Any

import xlsxwriter

from indirecta_reports.description import BulletinDescription, Cell, Number, Range, TableBlock
from indirecta_reports.labels import label
from indirecta_reports.language import MISSING, Language
from indirecta_reports.tables import is_heading, note_letters

FIRST_ROW = 4  # of a table's body, counted from 0
HEADING = {"bold": True, "text_wrap": True, "bg_color": "#eef3f7", "top": 1, "bottom": 1}


def to_workbook(bulletin: BulletinDescription) -> bytes:
    _ = Language(bulletin.language)
    output = io.BytesIO()
    book = xlsxwriter.Workbook(output, {"in_memory": True})
    created = datetime.datetime.combine(bulletin.date, datetime.time())
    book.set_properties({"title": bulletin.title, "author": bulletin.publisher.name, "created": created})
    style = cache(lambda **properties: book.add_format(properties))

    sheets = {label(table, i, _): table for i, table in enumerate(bulletin.tables(), 1)}
    sheets |= {_("Worksheet {number}", number=i): table for i, table in enumerate(bulletin.worksheets, 1)}

    # Text goes through write_string alone, so that none of it can become a formula or a link.
    index = book.add_worksheet(_("Contents"))
    index.set_column(0, 0, 20)
    index.set_column(1, 1, 120)
    for row, line in enumerate((bulletin.title, bulletin.subtitle, bulletin.provenance)):
        index.write_string(row, 0, line, style(bold=row == 0))
    for row, (name, table) in enumerate(sheets.items(), FIRST_ROW):
        index.write_url(row, 0, f"internal:'{name}'!A1", string=name)
        index.write_string(row, 1, table.title)
        _write_table(book.add_worksheet(name), name, table, style, _)
    book.close()
    return output.getvalue()


def _write_table(sheet: Any, name: str, table: TableBlock, style: Any, _: Language) -> None:
    sheet.write_string(0, 0, f"{name}. {table.title}", style(bold=True))
    sheet.write_string(1, 0, table.unit)
    body = [row.cells for row in table.rows if not is_heading(row, table)]
    doubled = [any(isinstance(cells[i], Range) for cells in body) for i in range(len(table.columns))]
    letters = note_letters(table)

    position = 0
    for i, column in enumerate(table.columns):
        heading = ": ".join(filter(None, (column.over, column.heading)))
        heading += f" {letters[column.note]}/" if column.note else ""
        longest = max((len(cell) for cells in body if isinstance(cell := cells[i], str)), default=0)
        for end in (f", {_('lower limit')}", f", {_('upper limit')}") if doubled[i] else ("",):
            sheet.write_string(FIRST_ROW - 1, position, heading + end, style(**HEADING))
            sheet.set_column(position, position, min(max(longest + 2, 15), 70))
            position += 1
    sheet.freeze_panes(FIRST_ROW, 1)

    for number, row in enumerate(table.rows, FIRST_ROW):
        cells = [part for cell, two in zip(row.cells, doubled, strict=False) for part in _parts(cell, two)]
        for position, cell in enumerate(cells):
            _write_cell(sheet, number, position, cell, style, bold=row.strong or is_heading(row, table))

    notes = [f"{_('Source:')} {table.source}", *table.notes, *(f"{a}/ {note}" for note, a in letters.items())]
    for number, note in enumerate(notes, FIRST_ROW + len(table.rows) + 1):
        sheet.write_string(number, 0, note)


def _parts(cell: Cell, doubled: bool) -> list[str | Number]:
    if isinstance(cell, Range):
        return [Number(cell.low, cell.decimals), Number(cell.high, cell.decimals)]
    return [cell, ""] if doubled else [cell]


def _write_cell(sheet: Any, row: int, column: int, cell: str | Number, style: Any, *, bold: bool) -> None:
    if isinstance(cell, str):
        if cell:
            sheet.write_string(row, column, cell, style(bold=bold))
    elif cell.value is None or not math.isfinite(cell.value):
        sheet.write_string(row, column, MISSING, style(align="right"))
    else:
        pattern = ("0" if cell.is_year else "#,##0") + ("." + "0" * cell.decimals if cell.decimals else "")
        sheet.write_number(row, column, cell.value, style(bold=bold, num_format=pattern))
