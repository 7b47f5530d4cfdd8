"""Fits a table to the page: its cells as text, the width of each column, and panels if it is too wide."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, pairwise
from string import ascii_lowercase

from indirecta_reports import typeface
from indirecta_reports.description import Cell, Number, Range, TableBlock, TableColumn, TableRow
from indirecta_reports.language import Language

PAGE_WIDTH = 480.0  # points
SIZES = (8.5, 8.0, 7.5)  # of type, tried in turn
PADDING = 7.0
INDENT = 9.0  # of words that follow a column of figures
MOST_SPARE = 45.0  # in a column, so that the eye can follow a row
LONGEST_WORD = 110.0  # a longer one is broken


@dataclass(frozen=True)
class SetColumn:
    number: int
    column: TableColumn
    letter: str
    is_text: bool
    least: float  # the width that it needs in type of one point
    wanted: float  # and the width at which no cell wraps
    indent: float = 0


@dataclass(frozen=True)
class TablePanel:
    """Columns that fit side by side."""

    columns: Sequence[SetColumn]
    rows: Sequence[tuple[Sequence[str], bool]]  # the cells, and whether they are in bold
    size: float
    widths: Sequence[float]

    @cached_property
    def rooms(self) -> list[float]:
        """The widths that are left for text."""
        return [width - PADDING - one.indent for one, width in zip(self.columns, self.widths, strict=True)]

    def is_heading(self, row: int) -> bool:
        return len(self.rows[row][0]) < len(self.columns)

    def line(self, cells: Sequence[str], strong: bool) -> str:
        """A row as one line of text, or blank if a cell would wrap. It is typeset in a fifth of the time."""
        weight, line, edge = typeface.BOLD if strong else typeface.REGULAR, "", 0.0
        for cell, column, room in zip(cells, self.columns, self.rooms, strict=True):
            spare = room - typeface.width(cell, self.size, weight)
            if spare < 0 or not typeface.has(cell):
                return ""
            gap = (
                edge + (column.indent if column.is_text else spare) - typeface.width(line, self.size, weight)
            )
            line += (typeface.blank(gap, self.size, weight) if gap > 0 else "") + cell
            edge += room + PADDING + column.indent
        return line

    def spanners(self) -> list[tuple[str, int]]:
        """The shared headings, each with the number of columns below it."""
        runs = [(over, len(list(run))) for over, run in groupby(c.column.over for c in self.columns)]
        return runs if any(over for over, _ in runs) else []


def cell_text(cell: Cell, language: Language) -> str:
    match cell:
        case Number(value, decimals, is_year):
            return language.year(value, decimals) if is_year else language.number(value, decimals)
        case Range(low, high, decimals):
            dash = " – " if low < 0 else "–"
            return language.number(low, decimals) + dash + language.number(high, decimals)
    return cell


def note_letters(table: TableBlock) -> dict[str, str]:
    """The letter of each column's note. Columns with the same note share it."""
    notes = dict.fromkeys(column.note for column in table.columns if column.note)
    return dict(zip(notes, ascii_lowercase, strict=False))


def is_heading(row: TableRow, table: TableBlock) -> bool:
    return len(row.cells) == 1 < len(table.columns)


def set_table(table: TableBlock, language: Language) -> list[TablePanel]:
    texts = [[cell_text(cell, language) for cell in row.cells] for row in table.rows]
    columns = [_measure(table, texts, i) for i in range(len(table.columns))]
    columns[1:] = [replace(b, indent=INDENT * (b.is_text and not a.is_text)) for a, b in pairwise(columns)]
    size = next((size for size in SIZES if _needed(columns, size) <= PAGE_WIDTH), SIZES[0])
    panels = []
    for part in _split(columns, size):
        rows = [
            (cells if is_heading(row, table) else [cells[c.number - 1] for c in part], row.strong)
            for row, cells in zip(table.rows, texts, strict=True)
        ]
        panels.append(TablePanel(part, rows, size, _widths(part, size)))
    return panels


def _measure(table: TableBlock, texts: list[list[str]], i: int) -> SetColumn:
    column = table.columns[i]
    body = [(r.cells[i], t[i]) for r, t in zip(table.rows, texts, strict=True) if not is_heading(r, table)]
    is_wordy = any(len(text) > (5 if i else 0) for _, text in body)  # a "yes" or "15-19" is set like a figure
    is_text = is_wordy and all(isinstance(cell, str) for cell, _ in body)
    letter = note_letters(table).get(column.note, "")
    words = [*re.split("[ \n]", f"{column.heading}{letter}"), "(00)"]
    words += [word for cell, text in body for word in (text.split(" ") if isinstance(cell, str) else [text])]
    least = min(max(typeface.width(word, 1) for word in set(words)), LONGEST_WORD / SIZES[0])
    longest = max((typeface.width(text, 1) for _, text in body), default=0)
    least = max(least, min(longest / 3, 12))  # a long name takes a few lines, not one for each word
    wanted = max(least, longest, typeface.width(column.heading, 1) / 2.5)
    return SetColumn(i + 1, column, letter, is_text, least, wanted)


def _needed(columns: Sequence[SetColumn], size: float) -> float:
    return sum(column.least * size + PADDING + column.indent + 1 for column in columns)


def _split(columns: list[SetColumn], size: float) -> list[list[SetColumn]]:
    """The fewest panels of about equal length that fit, each starting with the first column."""
    stub, rest = columns[0], columns[1:]
    for length in sorted({-(-len(rest) // count) for count in range(1, len(rest) + 1)}, reverse=True):
        parts = [[stub, *rest[i : i + length]] for i in range(0, len(rest), length)]
        if all(_needed(part, size) <= PAGE_WIDTH for part in parts):
            return parts
    return [columns]


def _widths(columns: Sequence[SetColumn], size: float) -> list[float]:
    """Spare room goes first to the columns that would wrap, then to all alike."""
    spare = PAGE_WIDTH - _needed(columns, size)
    lacking = [(column.wanted - column.least) * size for column in columns]
    given = min(spare, sum(lacking))
    return [
        _needed([column], size)
        + (given * lack / sum(lacking) if lack else 0)
        + min((spare - given) / len(columns), MOST_SPARE)
        for column, lack in zip(columns, lacking, strict=True)
    ]
