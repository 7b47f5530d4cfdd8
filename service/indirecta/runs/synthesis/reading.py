"""The points behind a stored consensus or adopted estimate, as bulletins and the explorer read them."""

import math
from dataclasses import dataclass

from indirecta.domain.outcomes import Outcome, Remark
from indirecta_estimation.synthesis.consensus import POINT_TITLE


@dataclass(frozen=True)
class StoredPoint:
    """`method` is "outside" for an estimate made elsewhere, and `source` is then its name, not a census."""

    indicator: str
    source: str
    method: str
    label: str  # the mothers' age group, or else the year
    time: float
    value: float
    weight: float  # NaN if it was left out
    left_out: Remark | None  # why, if it was
    factor: float = math.nan  # for its usual bias; only `adopted` has these two, where it fits a curve
    error: float = math.nan


def points_of(outcome: Outcome) -> list[StoredPoint]:
    """`outcome` is one of `consensus` or `adopted`, read with its worksheets."""
    reasons = {remark.values["rule"]: remark for remark in outcome.remarks if remark.kind == "left-out"}
    points = []
    for sheet in (sheet for sheet in outcome.worksheets if sheet.row_title == POINT_TITLE):
        columns = {column.name: cells for column, cells in sheet.columns.items()}
        empty = [math.nan] * len(sheet.rows)
        wanted = (columns.get(name, empty) for name in ("time", "value", "weight", "rule", "factor", "error"))
        for row, time, value, weight, rule, factor, error in zip(sheet.rows, *wanted, strict=True):
            if not math.isnan(value):
                method, label, source = row.split(" ", 2)
                name = sheet.name, source, method, label
                points.append(StoredPoint(*name, time, value, weight, reasons.get(rule), factor, error))
    return points
