"""Estimates made elsewhere, read from a file and checked."""

from collections.abc import Collection
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from indirecta.domain.consensus import OutsideEstimate
from indirecta.domain.errors import InputError
from indirecta.domain.messages import Message
from indirecta.loading.plain import read_plain_table, refuse_first
from indirecta.runs.synthesis.gathering import year_label

MOST = {"imr": 0.7, "u5mr": 0.9, "tfr": 15}
YEARS = 1500, 2200


def read_outside(
    path: Path, country: str, areas: Collection[str], decimal: str | None
) -> list[OutsideEstimate]:
    """From the columns indicator, value, and time or year; and if there are any, area, low and high."""
    rows = read_plain_table(path, decimal)

    refuse = partial(refuse_first, path.name)

    when = "time" if "time" in rows else "year"
    if rows.empty or not {"indicator", when, "value"} <= set(rows):
        cause = Message("Outside estimates need rows with the columns indicator, value, and year or time.")
        raise InputError(cause, file=path.name)
    for column, everyone in (("sex", "both"), ("group", "")):
        if column in rows:
            own = rows[column].fillna("").astype(str).str.lower()
            women = (own == "female") & (rows["indicator"] == "tfr")
            refuse(
                ~own.isin(["", everyone]) & ~women,
                column,
                Message("Only estimates for everyone can be added."),
            )
    rows = rows.reindex(columns=["area", "indicator", when, "value", "low", "high"])
    rows["area"] = [_code(area) or country for area in rows["area"]]
    rows["indicator"] = rows["indicator"].astype(str).str.lower()
    refuse(
        ~rows["area"].isin(areas),
        "area",
        Message("No census of {country} has an area with this code.", country=country),
    )
    refuse(
        ~rows["indicator"].isin(list(MOST)), "indicator", Message("The indicator must be imr, u5mr or tfr.")
    )
    for column in (when, "value", "low", "high"):
        given = rows[column].notna() & (rows[column] != "")
        rows[column] = pd.to_numeric(rows[column], errors="coerce").astype(float)
        refuse(
            rows[column].isna() & (given | (column in (when, "value"))),
            column,
            Message("This must be a number."),
        )
    refuse(~rows[when].between(*YEARS), when, Message("This must be a year, such as 1995 or 1995.5."))
    if when == "year":
        rows[when] += 0.5 * (rows[when] % 1 == 0)  # a calendar year is dated at its middle
    possible = (rows["value"] > 0) & (rows["value"] <= rows["indicator"].map(MOST))
    refuse(~possible, "value", Message("This must be above zero and per person: 0.088, not 88 per thousand."))
    refuse(
        rows["low"].isna() != rows["high"].isna(),
        "low",
        Message("Give both ends of the 95% interval, or neither."),
    )
    refuse(
        (rows["low"] < 0) | (rows["low"] > rows["value"]),
        "low",
        Message("This must be from zero to the value."),
    )
    wrong = (rows["high"] < rows["value"]) | (rows["high"] > 100 * rows["value"])
    refuse(wrong, "high", Message("This must be above the value, in the same unit."))
    repeated = rows.assign(label=rows[when].map(year_label)).duplicated(["area", "indicator", "label"])
    refuse(repeated, when, Message("This area, indicator and time are given twice."))
    return sorted(OutsideEstimate(*row) for row in rows.replace({np.nan: None}).itertuples(index=False))


def _code(cell: object) -> str:
    """A column of plain digits is read as numbers."""
    if isinstance(cell, float):
        return "" if np.isnan(cell) else f"{cell:.15g}"
    return str(cell)
