"""Adopted figures in print: only the digits and the differences that their ranges support."""

import math
from typing import Literal, NamedTuple

from indirecta.domain.adopted import AdoptedFigure
from indirecta.domain.messages import Message
from indirecta.presentation.scales import calendar_year, scale_of
from indirecta_estimation.synthesis.adopted.ranges import Z90
from indirecta_reports.language import Language

Direction = Literal["above", "below", ""]  # blank where the ranges allow either

NAMES = {
    ("tfr", "female"): Message("Total fertility"),
    ("birth_rate", "both"): Message("Birth rate"),
    ("imr", "both"): Message("Infant mortality"),
    ("u5mr", "both"): Message("Under-five mortality"),
    ("adult_mortality", "female"): Message("Women's mortality from 15 to 60"),
    ("adult_mortality", "male"): Message("Men's mortality from 15 to 60"),
    ("ex", "female"): Message("Women's life expectancy"),
    ("ex", "male"): Message("Men's life expectancy"),
    ("imr", "female"): Message("Girls' infant mortality"),
    ("imr", "male"): Message("Boys' infant mortality"),
    ("u5mr", "female"): Message("Girls' under-five mortality"),
    ("u5mr", "male"): Message("Boys' under-five mortality"),
}


class Rounded(NamedTuple):
    """On the indicator's printed scale, such as per thousand. The range is rounded outwards."""

    value: float
    low: float
    high: float
    decimals: int


class PrintedFigure(NamedTuple):
    name: str
    value: str
    unit: str
    range: str  # blank if it has none
    year: str
    grade: str


def rounded(figure: AdoptedFigure) -> Rounded:
    """To the first digit of half the range: 1.34 ± 0.13 is 1.3, and 148 ± 40 is 150. But 24 ± 13 stays 24,
    and total fertility keeps a decimal. A figure with no range has the fewest digits.

    A value that the office set keeps the decimals that it has, up to the scale's own.
    """
    scale = scale_of(figure.indicator)
    value, low, high = (number * scale.factor for number in (figure.value, figure.low, figure.high))
    half, decimals = (high - low) / 2, scale.decimals
    fewest = 1 if figure.indicator == "tfr" else -1 if value >= 100 else 0
    supported = -math.floor(math.log10(half)) if half > 0 else fewest
    decimals = min(decimals, max(supported, fewest))
    was_set = figure.decision and not figure.decision.values["method"]
    while decimals < scale.decimals and (
        round(value, decimals) == 0 or (was_set and not math.isclose(round(value, decimals), value))
    ):
        decimals += 1
    if math.isfinite(half):
        step = 10.0**-decimals
        low, high = math.floor(low / step + 1e-9) * step, math.ceil(high / step - 1e-9) * step
    return Rounded(round(value, decimals), low, high, max(decimals, 0))


def printed(figure: AdoptedFigure, _: Language) -> PrintedFigure:
    value, low, high, decimals = rounded(figure)
    ends = {"low": _.number(low, decimals), "high": _.number(high, decimals)}
    return PrintedFigure(
        _(NAMES[figure.indicator, figure.sex].template),
        _.number(value, decimals),
        _(scale_of(figure.indicator).unit),
        _("{low} to {high}", **ends) if math.isfinite(low) else "",
        calendar_year(figure.time),
        _(figure.grade),
    )


def against_reference(part: AdoptedFigure, whole: AdoptedFigure) -> Direction:
    """An area beside its parent, or a group beside everyone. The error that both share does not count."""
    return _beyond(part, whole, part.errors.own_error) if part.is_rankable else ""


def between_siblings(one: AdoptedFigure, other: AdoptedFigure) -> Direction:
    """Two areas of one parent, or two groups of one area."""
    error = math.hypot(one.errors.own_error, other.errors.own_error)
    return _beyond(one, other, error) if one.is_rankable and other.is_rankable else ""


def between_any(one: AdoptedFigure, other: AdoptedFigure) -> Direction:
    """Any two figures, such as two years of a series, if their ranges do not overlap."""
    return "above" if one.low > other.high else "below" if one.high < other.low else ""


def over_ten_years(figure: AdoptedFigure) -> Direction:
    """Where the latest figure lies against that of ten years before."""
    return _direction(figure.errors.change, figure.errors.change_error)


def _beyond(one: AdoptedFigure, other: AdoptedFigure, error: float) -> Direction:
    """Figures of different years cannot be compared so, and nor can two that print the same."""
    if calendar_year(one.time) != calendar_year(other.time) or rounded(one).value == rounded(other).value:
        return ""
    return _direction(one.value / other.value, error)


def _direction(ratio: float, error: float) -> Direction:
    if not abs(math.log(ratio)) > Z90 * error:
        return ""
    return "above" if ratio > 1 else "below"
