"""Estimates made elsewhere, read from a file and checked."""

import math
from collections.abc import Collection, Sequence
from functools import partial
from pathlib import Path
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
import pandas as pd

from indirecta.domain.consensus import OutsideEstimate, sex_of
from indirecta.domain.errors import InputError
from indirecta.domain.messages import Message
from indirecta.loading.countries import alpha_3, is_country, is_iso
from indirecta.loading.downloads.reader import read_download
from indirecta.loading.downloads.table import DownloadedFigure, no_such_country
from indirecta.loading.plain import read_plain_table, refuse_first
from indirecta.runs.synthesis.gathering import year_label
from indirecta_estimation.synthesis.adopted.declaration import BY_CHILD_SEX, HEADLINES, IMR, OBSERVED

MOST = {"tfr": 15, "birth_rate": 0.1, "imr": 0.7, "u5mr": 0.9, "adult_mortality": 0.999, "ex": 100}
LEAST_LIFE_EXPECTANCY = 5
YEARS = 1500, 2200
COMPARED = {*HEADLINES, *BY_CHILD_SEX}
EVIDENCE = {*OBSERVED, IMR}
FROM_90_TO_95 = NormalDist().inv_cdf(0.975) / NormalDist().inv_cdf(0.95)

TWICE = Message("This area, indicator and time are given twice.")
EX_IS_NO_EVIDENCE = Message(
    "Life expectancy cannot be evidence: it is calculated from child and adult mortality. Add those, or add "
    "it with --compare-only."
)
ONE_SEX_IS_NO_EVIDENCE = Message(
    "Child mortality is evidence only for both sexes together. Add that of one sex with --compare-only."
)


class OutsideFile(NamedTuple):
    estimates: list[OutsideEstimate]
    is_download: bool = False  # of the World Bank or UN IGME
    passed_over: Sequence[Message] = ()  # why some of a download's series are not evidence


def read_outside(
    path: Path,
    country: str,
    areas: Collection[str],
    decimal: str | None,
    *,
    is_evidence: bool,
    country_in_file: str | None = None,
) -> OutsideFile:
    """A publisher's download, or else the tidy form."""
    if figures := read_download(path, country_in_file or alpha_3(country)):
        return _from_download(figures, country, is_evidence)
    rows = _of_country(read_plain_table(path, decimal), country_in_file or country, path.name)
    return OutsideFile(_from_tidy(rows, path.name, country, areas, is_evidence))


def _from_download(figures: Sequence[DownloadedFigure], country: str, is_evidence: bool) -> OutsideFile:
    """A download comes as its publisher made it, so what cannot be evidence is passed over, not refused."""
    estimates: dict[tuple[str, str, str], OutsideEstimate] = {}
    passed_over = {}
    for cell, indicator, sex, time, value, lower, upper in figures:
        if is_evidence and (indicator, sex) not in EVIDENCE:
            passed_over[EX_IS_NO_EVIDENCE if indicator == "ex" else ONE_SEX_IS_NO_EVIDENCE] = cell
            continue
        if not YEARS[0] <= time <= YEARS[1]:
            raise cell.error(Message("This must be a year, such as 1995 or 1995.5."))
        if not (LEAST_LIFE_EXPECTANCY if indicator == "ex" else 0) < value <= MOST[indicator]:
            raise cell.error(Message("This is not a possible value of {indicator}.", indicator=indicator))
        if lower < 0 or lower > value or upper < value or upper > 1:
            raise cell.error(Message("This must lie between its bounds, and they between 0 and 1,000."))
        if (key := (indicator, sex, year_label(time))) in estimates:
            raise cell.error(TWICE)
        low = high = None
        if not math.isnan(lower + upper):
            low, high = (min(value * (end / value) ** FROM_90_TO_95, 1) for end in (lower, upper))
        estimates[key] = OutsideEstimate(country, indicator, time, value, low, high, _stated(indicator, sex))
    if not estimates:
        reason, cell = passed_over.popitem()
        raise InputError(reason, file=cell.file)
    return OutsideFile(list(estimates.values()), True, list(passed_over))


def _of_country(rows: pd.DataFrame, country: str, file: str) -> pd.DataFrame:
    """One name that is not known, on every row, is taken to be this country's."""
    if "country" not in rows:
        return rows
    names = rows["country"].fillna("").map(_code)
    given = set(names) - {""}
    if own := {name for name in given if name == country or is_country(name, country)}:
        return rows[names.isin(["", *own])]
    if len(given) > 1 or any(map(is_iso, given)):
        raise InputError(no_such_country(country), file=file, column="country")
    return rows


def _from_tidy(
    rows: pd.DataFrame, file: str, country: str, areas: Collection[str], is_evidence: bool
) -> list[OutsideEstimate]:
    """From the columns indicator, value, and time or year; and if there are any, area, sex, low and high."""
    refuse = partial(refuse_first, file)
    when = "time" if "time" in rows else "year"
    if rows.empty or not {"indicator", when, "value"} <= set(rows):
        cause = Message(
            "Outside estimates need rows with the columns indicator, value, and year or time, or the layout "
            "of a download of the World Bank or UN IGME."
        )
        raise InputError(cause, file=file)
    if "group" in rows:
        refuse(rows["group"].fillna("") != "", "group", Message("Only estimates for everyone can be added."))
    rows = rows.reindex(columns=["area", "indicator", when, "value", "low", "high", "sex"])
    rows["area"] = [_code(area) or country for area in rows["area"]]
    refuse(
        ~rows["area"].isin(areas),
        "area",
        Message("No census of {country} has an area with this code.", country=country),
    )
    for column in ("indicator", "sex"):
        rows[column] = [_code(cell).lower() for cell in rows[column]]
    _check_quantities(rows, file, is_evidence)
    rows["sex"] = list(map(_stated, rows["indicator"], rows["sex"]))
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
    _check_values(rows, file)
    labelled = rows.assign(label=rows[when].map(year_label))
    refuse(labelled.duplicated(["area", "indicator", "sex", "label"]), when, TWICE)
    return list(map(OutsideEstimate._make, rows.replace({np.nan: None}).itertuples(index=False)))


def _check_quantities(rows: pd.DataFrame, file: str, is_evidence: bool) -> None:
    refuse = partial(refuse_first, file)
    indicator, sex = rows["indicator"], rows["sex"]
    known = Message("The indicator must be one of these: {names}.", names=tuple(MOST))
    refuse(~indicator.isin(list(MOST)), "indicator", known)
    refuse(~sex.isin(["", "both", "female", "male"]), "sex", Message("The sex must be female, male or both."))
    refuse((indicator == "ex") & is_evidence, "indicator", EX_IS_NO_EVIDENCE)
    quantities = pd.Series(
        [(name, sex_of(name, _stated(name, own))) for name, own in zip(indicator, sex, strict=True)],
        rows.index,
    )
    by_sex = Message("Adult mortality and life expectancy are adopted by sex. Give female or male.")
    refuse(~quantities.isin(COMPARED) & indicator.isin(["adult_mortality", "ex"]), "sex", by_sex)
    refuse(~quantities.isin(COMPARED), "sex", Message("Only estimates for everyone can be added."))
    refuse(~quantities.isin(EVIDENCE) & is_evidence, "sex", ONE_SEX_IS_NO_EVIDENCE)


def _check_values(rows: pd.DataFrame, file: str) -> None:
    refuse = partial(refuse_first, file)
    value, low, high = rows["value"], rows["low"], rows["high"]
    refuse(
        (rows["indicator"] == "ex") & ~value.between(LEAST_LIFE_EXPECTANCY, MOST["ex"]),
        "value",
        Message("This must be a life expectancy at birth, in years."),
    )
    possible = (value > 0) & (value <= rows["indicator"].map(MOST))
    refuse(~possible, "value", Message("This must be above zero and per person: 0.088, not 88 per thousand."))
    refuse(low.isna() != high.isna(), "low", Message("Give both ends of the 95% interval, or neither."))
    refuse((low < 0) | (low > value), "low", Message("This must be from zero to the value."))
    wrong = (high < value) | (high > 100 * value)
    refuse(wrong, "high", Message("This must be above the value, in the same unit."))


def _stated(indicator: str, sex: str) -> str:
    """Blank where it goes without saying, so that one quantity is stored in one way."""
    return "" if sex in ("both", sex_of(indicator)) else sex


def _code(cell: object) -> str:
    """A column of plain digits is read as numbers."""
    if isinstance(cell, float):
        return "" if np.isnan(cell) else f"{cell:.15g}"
    return str(cell)
