"""What a method returns: figures, worksheets and notices, for every row at once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from indirecta_estimation.ages import Age, Floats, Mask
from indirecta_estimation.notices import Level, Notice, Raised

Labels = Sequence[Age | str | int]


@dataclass(frozen=True)
class Series:
    """One indicator. `values` and `time` are (row, label); a summary figure has the one label ""."""

    indicator: str
    variant: str
    ages: tuple[str, ...]
    values: Floats
    time: Floats

    def at(self, ages: Labels) -> Floats:
        """The values for these ages; NaN for an age that the series lacks."""
        picked = np.full((len(self.values), len(ages)), np.nan)
        for i, age in enumerate(map(str, ages)):
            if age in self.ages:
                picked[:, i] = self.values[:, self.ages.index(age)]
        return picked


@dataclass(frozen=True)
class Column:
    """A column of a worksheet: its name for programs, its heading, and the decimals to print."""

    name: str
    label: str
    symbol: str = ""
    digits: int = 3


@dataclass(frozen=True)
class Worksheet:
    """The intermediate columns that the paper prints, and the single values at their foot."""

    name: str
    title: str
    variant: str
    row_title: str
    rows: tuple[str, ...]
    columns: Mapping[Column, Floats]
    foot: Mapping[Column, Floats]


@dataclass(frozen=True)
class Result:
    """Filled in by a method. `time` is what its figures refer to unless one has a time of its own."""

    rows: int
    time: float = np.nan
    variant: str = ""
    series: list[Series] = field(default_factory=list)
    worksheets: list[Worksheet] = field(default_factory=list)
    notices: list[Raised] = field(default_factory=list)
    unused: set[str] = field(default_factory=set)  # optional inputs left aside, whose notices do not apply

    def of_variant(self, variant: str) -> "Result":
        """The same result, through which all that is written or read belongs to one variant."""
        return replace(self, variant=variant)

    def add(
        self, indicator: str, values: ArrayLike, ages: Labels | None = None, time: ArrayLike | None = None
    ) -> None:
        """Write one value a row, or one for each of `ages`, or (with no ages) for each of several times."""
        table = np.asarray(values, dtype=float)
        times = np.asarray(self.time if time is None else time, dtype=float)
        if ages is None and table.ndim < 2:
            table, times = table[..., None], times[..., None]
        labels = ("",) * table.shape[-1] if ages is None else tuple(map(str, ages))
        shape = (self.rows, len(labels))
        table = np.where(np.isfinite(table), np.broadcast_to(table, shape), np.nan)
        times = np.where(np.isfinite(times), np.broadcast_to(times, shape), np.nan)
        self.series.append(Series(indicator, self.variant, labels, table, times))

    def worksheet(
        self,
        name: str,
        title: str,
        row_title: str,
        rows: Labels,
        columns: Mapping[Column, ArrayLike],
        foot: Mapping[Column, ArrayLike] | None = None,
    ) -> None:
        """Write a table of workings. Each column is (row, label), and each value at the foot is one a row."""

        def spread(cells: Mapping[Column, ArrayLike], *shape: int) -> dict[Column, Floats]:
            return {key: np.broadcast_to(np.asarray(cell, dtype=float), shape) for key, cell in cells.items()}

        body, below = spread(columns, self.rows, len(rows)), spread(foot or {}, self.rows)
        labels = tuple(map(str, rows))
        self.worksheets.append(Worksheet(name, title, self.variant, row_title, labels, body, below))

    def note(
        self,
        notice: Notice,
        where: ArrayLike = True,
        value: ArrayLike = np.nan,
        ages: Labels | None = None,
        indicators: tuple[str, ...] = (),
        **constants: str | float,
    ) -> None:
        """Say how the figures were obtained. Nothing is wrong."""
        self._raise(notice, "note", where, value, ages, indicators, constants)

    def warn(
        self,
        notice: Notice,
        where: ArrayLike = True,
        value: ArrayLike = np.nan,
        ages: Labels | None = None,
        indicators: tuple[str, ...] = (),
        **constants: str | float,
    ) -> None:
        """Cast doubt on figures. `where` and `value` have one entry a row or, with `ages`, a row and age."""
        self._raise(notice, "warning", where, value, ages, indicators, constants)

    def refuse(
        self,
        notice: Notice,
        where: ArrayLike = True,
        value: ArrayLike = np.nan,
        ages: Labels | None = None,
        indicators: tuple[str, ...] = (),
        **constants: str | float,
    ) -> None:
        """Give a reason in place of figures: all of a row's, or only those of some ages or indicators."""
        self._raise(notice, "refusal", where, value, ages, indicators, constants)

    def __getitem__(self, indicator: str) -> Floats:
        """A summary figure, one a row."""
        return self._find(indicator, by_age=False).values[:, 0]

    def by_age(self, indicator: str) -> Series:
        """An indicator's figures by age group."""
        return self._find(indicator, by_age=True)

    @property
    def estimated(self) -> Mask:
        """The rows that have some figure."""
        found = np.zeros(self.rows, dtype=bool)
        for series in self.series:
            found[~found] = np.isfinite(series.values[~found]).any(axis=-1)
        return found

    def _find(self, indicator: str, by_age: bool) -> Series:
        for series in self.series:
            if (series.indicator, series.variant, any(series.ages)) == (indicator, self.variant, by_age):
                return series
        raise KeyError(indicator)

    def _raise(
        self,
        notice: Notice,
        level: Level,
        where: ArrayLike,
        value: ArrayLike,
        ages: Labels | None,
        indicators: tuple[str, ...],
        constants: dict[str, str | float],
    ) -> None:
        shape = (self.rows,) if ages is None else (self.rows, len(ages))
        masks = np.broadcast_to(np.asarray(where, dtype=bool), shape).reshape(self.rows, -1)
        if not masks.any():
            return
        values = np.broadcast_to(np.asarray(value, dtype=float), shape).reshape(self.rows, -1)
        for i in np.flatnonzero(masks.any(axis=0)).tolist():
            age = "" if ages is None else str(ages[i])
            self.notices.append(
                Raised(notice, level, masks[:, i], values[:, i], self.variant, age, indicators, constants)
            )
