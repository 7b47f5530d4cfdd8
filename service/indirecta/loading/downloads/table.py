"""A download's table: the header below its preamble, one country's rows, and their numbers."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from indirecta.domain.errors import InputError
from indirecta.domain.messages import Message
from indirecta.loading.labels import clean
from indirecta.loading.numbers import MISSING
from indirecta.loading.sheet import Sheet, where

LONGEST_PREAMBLE = 30  # rows
YEAR = re.compile(r"(\d{4}(?:[.,]\d+)?)(?: \[YR\d{4}\])?", re.IGNORECASE)


class NumberCell(NamedTuple):
    """Where a number stands."""

    file: str
    row: int
    column: str

    def error(self, cause: str) -> InputError:
        return InputError(cause, file=self.file, row=self.row, column=self.column)


class DownloadedFigure(NamedTuple):
    """Per person. The bounds are of a 90% interval, or NaN."""

    cell: NumberCell
    indicator: str
    sex: str
    time: float
    value: float
    lower: float = math.nan
    upper: float = math.nan


@dataclass(frozen=True)
class DownloadTable:
    sheet: Sheet
    header: int
    names: Sequence[str]  # of the columns, as printed

    @cached_property
    def keys(self) -> list[str]:
        return [key_of(name) for name in self.names]

    def has(self, *keys: str) -> bool:
        return set(keys) <= set(self.keys)

    def column(self, *keys: str) -> int | None:
        """The first column with the first of these names that any has."""
        return next((self.keys.index(key) for key in keys if key in self.keys), None)

    def required(self, *keys: str) -> int:
        """A column by which the table was recognised."""
        column = self.column(*keys)
        assert column is not None
        return column

    def years(self) -> dict[int, float]:
        """The columns that are headed by a year, and their times."""
        return {i: time for i, name in enumerate(self.names) if (time := time_of(name))}

    def preamble(self) -> list[str]:
        return [clean(text) for row in self.sheet.rows(range(self.header)) for text in row if text]

    def rows_of(self, country: str, key: str) -> list[int]:
        """The positions of the rows that have a country's code in one column."""
        column = self.required(key)
        is_own = where(self.sheet.columns[column], lambda text: key_of(text) == key_of(country))
        if not is_own.any():
            raise self.sheet.error(no_such_country(country), column=self.names[column])
        return list(np.flatnonzero(is_own).tolist())

    def text(self, position: int, column: int | None) -> str:
        return "" if column is None else clean(str(self.sheet.columns[column][position]))

    def key(self, position: int, *keys: str) -> str:
        """A row's code or label in a named column. Blank if there is no such column."""
        return key_of(self.text(position, self.column(*keys)))

    def cell(self, position: int, column: int) -> NumberCell:
        return NumberCell(self.sheet.place, position + 1, self.names[column])

    def number(self, position: int, column: int | None) -> float:
        """NaN if blank. No rate reaches a thousand, so a point or a comma can only be the decimal mark."""
        if column is None or re.match(MISSING, text := self.text(position, column)):
            return math.nan
        if not re.fullmatch(r"[-+]?\d*[.,]?\d+([eE][-+]?\d{1,3})?", text):
            raise self.cell(position, column).error(Message("'{text}' is not a number.", text=text[:60]))
        return float(text.replace(",", "."))


def find_table(sheet: Sheet, is_header: Callable[[DownloadTable], object]) -> DownloadTable | None:
    rows = sheet.rows(range(LONGEST_PREAMBLE))
    tables = (DownloadTable(sheet, i, list(map(clean, row))) for i, row in enumerate(rows))
    return next(filter(is_header, tables), None)


def key_of(text: str) -> str:
    """The letters and digits before any colon: "REF_AREA:Geographic area" gives "refarea"."""
    return re.sub(r"[\W_]", "", text.partition(":")[0]).lower()


def time_of(text: str) -> float | None:
    """A calendar year is dated at its middle."""
    if not (year := YEAR.fullmatch(text)):
        return None
    time = float(year[1].replace(",", "."))
    return time + 0.5 * time.is_integer()


def no_such_country(code: str) -> Message:
    remedy = Message("If the file has another code for the country, give it with --country-in-file.")
    return Message("No row has the country code '{code}'. {remedy}", code=code, remedy=remedy)
