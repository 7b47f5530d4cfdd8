"""A method's worksheet as a table."""

import math
from collections.abc import Collection, Sequence

from indirecta.domain.outcomes import AreaWorksheet
from indirecta.presentation.outcome_view import OutcomeView
from indirecta_estimation.result import Column
from indirecta_reports.description import Cell, Number, TableBlock, TableColumn, TableRow
from indirecta_reports.language import Language


def worksheet_table(
    view: OutcomeView,
    sheet: AreaWorksheet,
    _: Language,
    notes: Sequence[str] = (),
    without: Collection[str] = (),
) -> TableBlock:
    """The title names no place, and there is no source. `without` names the columns to leave out."""
    columns = {
        key: cells
        for key, cells in sheet.columns.items()
        if key.name not in without and any(map(math.isfinite, cells))
    }
    rows = [
        TableRow(
            [
                _.decimals(_(view.label(label))),
                *(_cell(key, cells[i], _) for key, cells in columns.items()),
            ]
        )
        for i, label in enumerate(sheet.rows)
        if any(math.isfinite(cells[i]) for cells in columns.values())
    ]
    foot = [
        f"{_heading(key, _)}: {(_.year if _is_year(key) else _.number)(value, key.digits)}."
        for key, value in sheet.foot.items()
        if math.isfinite(value)
    ]
    title = _(sheet.title)
    if len(rows) == 1 and view.label(sheet.rows[0]) != sheet.rows[0]:
        title = f"{title} ({rows[0].cells[0]})"
    return TableBlock(
        title,
        [TableColumn(_(sheet.row_title)), *(TableColumn(_heading(key, _, "\n")) for key in columns)],
        rows,
        source="",
        notes=[*foot, *notes],
    )


def _heading(key: Column, _: Language, between: str = ", ") -> str:
    return between.join(filter(None, (_(key.label), key.symbol)))


def _cell(key: Column, value: float, _: Language) -> Cell:
    if key.name == "used":
        return _("yes") if value > 0 else _("no")
    return Number(value, key.digits, is_year=_is_year(key))


def _is_year(key: Column) -> bool:
    return key.name.endswith("time")
