"""Published coefficients and model life tables, as a method receives them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from indirecta_estimation.ages import Floats, Mask
from indirecta_estimation.notices import N_, SettingError


@dataclass(frozen=True, eq=False)
class Reference:
    """`grade` says how well the copy was checked, from A to C. It is blank for a user's own table."""

    name: str
    citation: str
    grade: str
    note: str


@dataclass(frozen=True, eq=False)
class Multipliers(Reference):
    """A table of coefficients: columns of numbers (NaN where blank) or of text."""

    columns: Mapping[str, NDArray[Any]]

    def __getitem__(self, column: str) -> Floats:
        return np.asarray(self._column(column), dtype=float)

    def labels(self, column: str) -> list[str]:
        """A column as text."""
        return [str(label) for label in self._column(column)]

    def where(self, **wanted: str | float) -> "Multipliers":
        """The rows that have these values, such as where(family="west")."""
        keep = np.logical_and.reduce([self._column(name) == value for name, value in wanted.items()])
        if not keep.any():
            raise SettingError(
                N_("The table {table} has no row with {wanted}"), table=self.name, wanted=str(wanted)
            )
        return self.rows(keep)

    def rows(self, keep: Mask) -> "Multipliers":
        """The rows that a mask keeps."""
        columns = {name: column[keep] for name, column in self.columns.items()}
        return Multipliers(self.name, self.citation, self.grade, self.note, columns)

    def _column(self, name: str) -> NDArray[Any]:
        if name not in self.columns:
            raise SettingError(N_("The table {table} has no column '{name}'"), table=self.name, name=name)
        return self.columns[name]


@dataclass(frozen=True)
class ModelTable:
    """Survivors to exact ages out of one birth. `level` and `e0` are None outside a family of tables."""

    sex: str
    level: float | None
    e0: float | None
    ages: Floats
    lx: Floats


@dataclass(frozen=True, eq=False)
class Standard(Reference):
    """A life-table standard: one table for each sex, or a family of them by level."""

    tables: tuple[ModelTable, ...]


Kind = TypeVar("Kind", bound=Reference)


class Library:
    """The reference tables at a method's disposal. It notes which are read, so that a run can record them."""

    def __init__(self, references: Iterable[Reference]) -> None:
        self.references = tuple(references)
        self.read: list[Reference] = []

    def multipliers(self, name: str) -> Multipliers:
        """The table of coefficients of that name. An unknown name is a SettingError."""
        return self._take(
            Multipliers, name, N_("Unknown table of multipliers '{name}'. Did you mean '{nearest}'?")
        )

    def standard(self, name: str) -> Standard:
        """The life-table standard of that name. An unknown name is a SettingError."""
        return self._take(Standard, name, N_("Unknown standard '{name}'. Did you mean '{nearest}'?"))

    def _take(self, kind: type[Kind], name: str, unknown: str) -> Kind:
        by_name = {table.name: table for table in self.references if isinstance(table, kind)}
        if name not in by_name:
            if not by_name:
                raise SettingError(N_("Unknown reference table '{name}'."), name=name)
            raise SettingError(unknown, name=name, nearest=get_close_matches(name, by_name, n=1, cutoff=0)[0])
        if not any(table is by_name[name] for table in self.read):
            self.read.append(by_name[name])
        return by_name[name]
