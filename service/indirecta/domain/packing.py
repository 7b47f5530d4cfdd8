"""A method's result for a batch of places as a few matrices, and the layout that says what each column is."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from indirecta.domain.blocks import Place
from indirecta.domain.messages import to_json
from indirecta.domain.outcomes import AreaWorksheet, Figure, Outcome, Remark
from indirecta.domain.runs import Json
from indirecta_estimation.ages import Floats, Mask
from indirecta_estimation.result import Column, Result, Worksheet


@dataclass(frozen=True)
class Sources:
    """What some results were computed from. The ids include all that the methods built on read."""

    inputs: list[Json] = field(default_factory=list)  # each with input, census, tabulations, measure and sex
    tabulations: list[int] = field(default_factory=list)
    references: list[int] = field(default_factory=list)
    builds_on: list[Json] = field(default_factory=list)  # each with census, method and, if another's, run


@dataclass(frozen=True)
class Layout:
    """`variants`, `indicators` and `ages` name the figures. The other two are stored as JSON."""

    variants: list[str]
    indicators: list[str]
    ages: list[str]
    worksheets: list[Json]
    notices: list[Json]

    def named(self, variant: str | None = None, indicator: str | None = None, age: str | None = None) -> Mask:
        """The figures that have these names. None is any."""
        matches = np.ones(len(self.ages), dtype=bool)
        for i, name in enumerate((variant, indicator, age)):
            if name is not None:
                matches &= self._names[i] == name
        return matches

    @cached_property
    def kinds_of_warning(self) -> list[str]:
        return sorted({notice["kind"] for notice in self.notices if notice["level"] == "warning"})

    @cached_property
    def marks(self) -> NDArray[np.unsignedinteger]:
        """(notice, figure): where a warning applies, the bit of its place in `kinds_of_warning`; else 0."""
        kinds = self.kinds_of_warning
        marks = np.zeros((len(self.notices), len(self.ages)), np.min_scalar_type(1 << len(kinds)))
        for own, notice in zip(marks, self.notices, strict=True):
            for indicator in (notice["indicators"] or [None]) if notice["level"] == "warning" else ():
                applies = self.named(notice["variant"] or None, indicator, notice["age"] or None)
                own[applies] = 1 << kinds.index(notice["kind"])
        return marks

    @cached_property
    def _names(self) -> NDArray[np.str_]:
        return np.array([self.variants, self.indicators, self.ages], dtype=str)


@dataclass(frozen=True)
class PackedResult:
    """Every matrix has one row for each place. `low` and `high` are None without intervals.

    One that is read without its workings has no worksheets, and its notices quote no value.
    """

    method: str
    sex: str
    places: Sequence[Place]
    layout: Layout
    values: Floats
    times: Floats
    low: Floats | None
    high: Floats | None
    cells: Floats  # of the worksheets: column after column, then the foot
    raised: Mask
    raised_values: Floats
    sources: Sources = field(default_factory=Sources)
    run: int = 0  # until it is stored

    def outcome(self, row: int, census: str, worksheets: bool = True) -> Outcome:
        layout = self.layout
        nothing = np.full(len(layout.ages), np.nan)
        bounds = [nothing if bound is None else bound[row] for bound in (self.low, self.high)]
        numbers = np.column_stack([self.times[row], self.values[row], *bounds]).tolist()
        names = zip(layout.variants, layout.indicators, layout.ages, strict=True)
        figures = [
            Figure(*name, *own) for name, own in zip(names, numbers, strict=True) if not np.isnan(own[1])
        ]
        remarks = [self.remark(row, int(i)) for i in np.flatnonzero(self.raised[row])]
        sheets = (
            _sheets(layout.worksheets, self.cells[row].tolist()) if worksheets and self.cells.size else []
        )
        return Outcome(self.run, census, self.method, *self.places[row], self.sex, figures, sheets, remarks)

    def remark(self, row: int, notice: int) -> Remark:
        return _remark(self.layout.notices[notice], float(self.raised_values[row, notice]))

    def worksheet(self, name: str) -> tuple[list[str], dict[str, Floats]]:
        """Its rows' labels, and each column as (place, row). Both are empty if it has no such worksheet."""
        start = 0
        for sheet in self.layout.worksheets if self.cells.size else ():
            size, names = len(sheet["rows"]), [column["name"] for column in sheet["columns"]]
            if sheet["name"] == name:
                columns = np.split(self.cells[:, start : start + size * len(names)], len(names), axis=-1)
                return sheet["rows"], dict(zip(names, columns, strict=True))
            start += size * len(names) + len(sheet["foot"])
        return [], {}

    def tally(self) -> list[Json]:
        """For each kind of warning and refusal, at how many places it is raised and what it first says."""
        columns = defaultdict(list)
        for i, notice in enumerate(self.layout.notices):
            if notice["level"] != "note" and self.raised[:, i].any():
                columns[notice["level"], notice["kind"]].append(i)
        tally = []
        for (level, kind), own in columns.items():
            row = int(self.raised[:, own[0]].argmax())
            message = self.remark(row, own[0]).message
            places, example = int(self.raised[:, own].any(axis=1).sum()), self.places[row]._asdict()
            example |= {"message": message, "translatable": to_json(message)}
            tally.append({"level": level, "kind": kind, "places": places, **example})
        return tally


def pack(
    result: Result,
    method: str,
    sex: str,
    places: Sequence[Place],
    bounds: tuple[Floats, Floats] | None = None,
    sources: Sources | None = None,
) -> PackedResult:
    """`bounds` are the low and high ends, with one column for each figure in the order of `result.series`."""

    def beside(parts: list[Any]) -> Floats:
        return np.column_stack([np.empty((result.rows, 0)), *parts])

    layout = Layout(
        [series.variant for series in result.series for _ in series.ages],
        [series.indicator for series in result.series for _ in series.ages],
        [age for series in result.series for age in series.ages],
        [_describe(sheet) for sheet in result.worksheets],
        [
            {
                "kind": raised.notice.kind,
                "level": raised.level,
                "text": raised.notice.text,
                "variant": raised.variant,
                "age": raised.age,
                "indicators": list(raised.indicators),
                "constants": {key: _plain(constant) for key, constant in raised.constants.items()},
            }
            for raised in result.notices
        ],
    )
    cells = beside(
        [part for sheet in result.worksheets for part in (*sheet.columns.values(), *sheet.foot.values())]
    )
    return PackedResult(
        method,
        sex,
        places,
        layout,
        beside([series.values for series in result.series]),
        beside([series.time for series in result.series]),
        bounds[0] if bounds else None,
        bounds[1] if bounds else None,
        np.where(np.isfinite(cells), cells, np.nan),
        beside([raised.rows for raised in result.notices]).astype(bool),
        beside([raised.value for raised in result.notices]),
        sources or Sources(),
    )


def _plain(constant: Any) -> str | float:
    """A constant as JSON can hold it."""
    return constant.item() if isinstance(constant, np.generic) else constant  # type: ignore[no-any-return]


def _describe(sheet: Worksheet) -> Json:
    return {
        "name": sheet.name,
        "title": sheet.title,
        "variant": sheet.variant,
        "row_title": sheet.row_title,
        "rows": list(sheet.rows),
        "columns": [vars(column) for column in sheet.columns],
        "foot": [vars(column) for column in sheet.foot],
    }


def _remark(notice: Json, value: float) -> Remark:
    constants = {key: np.nan if one is None else one for key, one in notice["constants"].items()}
    values = {"value": value, "age": notice["age"], **constants}
    scope = notice["variant"], notice["age"], tuple(notice["indicators"])
    return Remark(notice["kind"], notice["level"], notice["text"], values, *scope)


def _sheets(described: list[Json], cells: list[float]) -> list[AreaWorksheet]:
    stream = iter(cells)
    return [
        AreaWorksheet(
            sheet["name"],
            sheet["title"],
            sheet["variant"],
            sheet["row_title"],
            tuple(sheet["rows"]),
            {Column(**column): [next(stream) for _ in sheet["rows"]] for column in sheet["columns"]},
            {Column(**column): next(stream) for column in sheet["foot"]},
        )
        for sheet in described
    ]
