"""What went into each adopted figure of one place."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from indirecta.domain.adopted import AdoptedFigure, adopted_figures
from indirecta.domain.outcomes import AreaWorksheet, Outcome, Remark
from indirecta.domain.packing import PackedResult
from indirecta.runs.synthesis.reading import StoredPoint, points_of
from indirecta_estimation.result import Column
from indirecta_estimation.synthesis.adopted import remarks
from indirecta_estimation.synthesis.adopted.declaration import (
    ADULT_MORTALITY,
    BIRTH_RATE,
    BY_CHILD_SEX,
    HEADLINES,
    HISTORY,
    LATEST,
    OBSERVED,
    SEXES,
    U5MR,
    Quantity,
)
from indirecta_estimation.synthesis.consensus import POINT_TITLE

LIFE_TABLE, LEVELS = "life-table", "levels"
IN_LIFE_TABLE = "imr", "ex"


@dataclass(frozen=True)
class ExplainedFigure:
    """An adopted figure, or the lack of one, with its evidence."""

    quantity: Quantity
    figure: AdoptedFigure | None
    history: list[AdoptedFigure]  # only if it was asked for
    remarks: list[Remark]
    points: list[StoredPoint]
    level: dict[Column, float]  # relative to the place that it follows; empty if it follows none
    rests_on: list[Quantity]  # for a figure that has no points of its own


@dataclass(frozen=True)
class AdoptedExplanation:
    asked: list[ExplainedFigure]
    supporting: list[ExplainedFigure]  # the other figures on which those rest
    life_tables: dict[str, AreaWorksheet]  # by sex


def explain_adopted(
    stored: Sequence[PackedResult],
    census: str,
    sex: str | None,
    variant: str | None,
    indicator: str | None,
) -> tuple[AdoptedExplanation, list[Outcome]]:
    """`stored` has every sex of one place, as a figure may rest on another's. Both results are narrowed."""
    outcomes = {one.sex: one.outcome(0, census) for one in stored}
    latest = {(f.indicator, f.sex): f for f in adopted_figures(list(stored)).figures}
    history = adopted_figures(list(stored), history=True).figures if variant == HISTORY else []

    def explained(quantity: Quantity) -> ExplainedFigure:
        outcome = outcomes[quantity.sex]
        said = [remark for remark in outcome.remarks if quantity.indicator in remark.indicators]
        return ExplainedFigure(
            quantity,
            latest.get(quantity),
            [figure for figure in history if (figure.indicator, figure.sex) == quantity],
            said,
            [point for point in points_of(outcome) if point.indicator == quantity.indicator],
            _level(outcome, quantity.indicator),
            _rests_on(quantity, said, outcomes),
        )

    candidates = [
        explained(quantity)
        for quantity in (*HEADLINES, *BY_CHILD_SEX)
        if indicator in (None, quantity.indicator) and sex in (None, quantity.sex)
    ]
    asked = [one for one in candidates if one.quantity in HEADLINES or one.figure or one.history]
    others = {quantity for one in asked for quantity in one.rests_on} - {one.quantity for one in asked}
    supporting = [explained(quantity) for quantity in OBSERVED if quantity in others]
    tabled = {one.quantity.sex for one in asked if one.figure and one.quantity.indicator in IN_LIFE_TABLE}
    life_tables: dict[str, AreaWorksheet] = {
        of: sheet
        for of in SEXES
        for sheet in outcomes[of].worksheets
        if sheet.name == LIFE_TABLE and tabled & {of, "both"} and _has_table(sheet)
    }

    narrowed = []
    shown = variant or (LATEST if indicator else None)
    for of, outcome in outcomes.items():
        figures = [
            f
            for f in outcome.figures
            if sex in (None, of) and shown in (None, f.variant) and indicator in (None, f.indicator)
        ]
        own = [one for one in (*asked, *supporting) if one.quantity.sex == of]
        if figures or own or of in life_tables:
            narrowed.append(_bearing_on(replace(outcome, figures=figures), own, of in life_tables))
    return AdoptedExplanation(asked, supporting, life_tables), narrowed


def _has_table(sheet: AreaWorksheet) -> bool:
    """The places of a batch share their worksheets, so it is there, but empty, if only another has one."""
    return all(map(math.isfinite, sheet.foot.values()))


def _level(outcome: Outcome, indicator: str) -> dict[Column, float]:
    cells = {
        column: own[sheet.rows.index(indicator)]
        for sheet in outcome.worksheets
        if sheet.name == LEVELS and indicator in sheet.rows
        for column, own in sheet.columns.items()
    }
    known = {column: value for column, value in cells.items() if math.isfinite(value)}
    return known if any(column.name == "level" for column in known) else {}


def _rests_on(quantity: Quantity, said: list[Remark], outcomes: dict[str, Outcome]) -> list[Quantity]:
    """A life table takes what its own evidence lacks from the other sex's adults, or from the birth rate."""
    if quantity in OBSERVED:
        return []
    if quantity.indicator != "ex":
        return [U5MR]
    has_adults = any(f.indicator == "adult_mortality" for f in outcomes[quantity.sex].figures)
    assumes_children = any(remark.text == remarks.CHILDREN_ASSUMED.text for remark in said)
    adults = [one for sex, one in ADULT_MORTALITY.items() if sex == quantity.sex or not has_adults]
    return [U5MR, *adults, *([BIRTH_RATE] if assumes_children else [])]


def _bearing_on(outcome: Outcome, figures: list[ExplainedFigure], with_life_table: bool) -> Outcome:
    """With only the worksheets, their rows and the remarks that bear on these figures."""
    names, points = {one.quantity.indicator for one in figures}, [p for one in figures for p in one.points]

    def rows_named(sheet: AreaWorksheet) -> AreaWorksheet:
        kept = [i for i, row in enumerate(sheet.rows) if row in names]
        columns = {column: [cells[i] for i in kept] for column, cells in sheet.columns.items()}
        return replace(sheet, rows=tuple(sheet.rows[i] for i in kept), columns=columns)

    def bears(remark: Remark) -> bool:
        if remark.indicators:
            return not names.isdisjoint(remark.indicators)
        return any(remark == p.left_out or remark.values.get("name") == p.source for p in points)

    sheets = []
    for sheet in outcome.worksheets:
        if sheet.name == LIFE_TABLE:
            sheets += [sheet] if with_life_table else []
        elif sheet.row_title == POINT_TITLE:
            sheets += [sheet] if sheet.name in names else []
        elif not names.isdisjoint(sheet.rows):
            sheets.append(rows_named(sheet))
    return replace(outcome, worksheets=sheets, remarks=list(filter(bears, outcome.remarks)))
