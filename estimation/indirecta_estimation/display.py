"""How a method is shown in bulletins and the explorer, as plain data: its words, comments and charts.

None of this is stored with a run or changes a figure. Mark every text with `N_`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from indirecta_estimation.notices import N_

Side = Literal["above", "below", ""]  # blank where the difference is small, or the intervals overlap


class PrintScale(NamedTuple):
    """How an indicator is printed outside its worksheet: times `factor`, and followed by `unit`."""

    factor: float = 1
    decimals: int = 3
    unit: str = ""


PLAIN = PrintScale()
WHOLE = PrintScale(decimals=0)
ONE_DECIMAL = PrintScale(decimals=1)
PER_THOUSAND = PrintScale(1000, 1, N_("per thousand"))
PER_CENT = PrintScale(100, 1, N_("per cent"))
PER_WOMAN = PrintScale(1, 2, N_("children per woman"))
IN_YEARS = PrintScale(1, 1, N_("years"))


class Classification(NamedTuple):
    """The sentence of the first bound that the indicator is below."""

    indicator: str
    classes: Mapping[float, str]
    unless: str  # the kind of notice under which the classes do not apply
    fewest_rows: int = 0  # that the first worksheet must have


class Trend(NamedTuple):
    """`subject` at its oldest date and its latest. `verdicts` say what, other than a trend, can part them."""

    indicator: str
    subject: str
    youngest: int | None = None  # for figures by age, the first age that has no known bias
    verdicts: Mapping[Side, str] = {}
    verdict_sex: str = ""  # if the verdicts hold for one sex only


class VariantRange(NamedTuple):
    """`text` tells that the {count} variants give from {low} to {high}."""

    indicator: str
    text: str
    age: str = ""


class AgeGradient(NamedTuple):
    """The {young} group's figure against the mean of the {old} groups'."""

    indicator: str
    young: str
    old: tuple[str, ...]
    by_notice: Mapping[str, str]  # the whole comment, if the method raised that kind of notice
    text: str
    verdicts: Mapping[Side, str]  # where all the old groups lie


class Quoted(NamedTuple):
    """An indicator's figure or, with `sheet`, a cell of that worksheet."""

    name: str
    age: str = ""
    sheet: str = ""
    printed: Literal["by template", "on scale", "with unit"] = "by template"


class Quotation(NamedTuple):
    """A sentence with some values. It is left out if one is missing."""

    text: str
    values: Mapping[str, Quoted]
    notice: str = ""  # only if the method raised this kind
    descending: bool = False  # only if each value is below the one before


class ColumnTotal(NamedTuple):
    """`text` tells the {amount} of five times a column's sum, on the scale of `indicator`."""

    indicator: str
    sheet: str
    column: str
    text: str


class AtExactAges(NamedTuple):
    """`text` lists the {amounts} of the groups that reach these ages, by a worksheet's column `x`."""

    indicator: str
    sheet: str
    ages: tuple[int, ...]
    text: str


Diagnostic = Classification | Trend | VariantRange | AgeGradient | Quotation | ColumnTotal | AtExactAges


class ByAgeChart(NamedTuple):
    """One indicator by age, in every variant. `level` draws a line across."""

    indicator: str
    level: float | None = None


class OverTimeChart(NamedTuple):
    """One indicator at the dates to which it refers, in every variant."""

    indicator: str


class ColumnsChart(NamedTuple):
    """Some columns of a worksheet, over its rows."""

    title: str
    sheet: str
    columns: tuple[str, ...]
    y_label: str
    level: float | None = None


class DatedColumnsChart(NamedTuple):
    """For each label, a worksheet's column of dates and its column of the indicator."""

    title: str
    indicator: str
    y_label: str
    sheet: str
    series: Mapping[str, tuple[str, str]]


class FittedLineChart(NamedTuple):
    """A worksheet's points and its column `fitted`. Those with a 0 in `used` are hollow."""

    title: str
    sheet: str
    x: str = "x"
    y: str = "y"


class SharedLineChart(NamedTuple):
    """The points of several worksheets, each with its label, and the one line fitted to them all."""

    title: str
    sheets: Mapping[str, str]
    x: str
    y: str


class CorrectedChart(NamedTuple):
    """An indicator by age, beside the worksheet's column that has it as reported."""

    title: str
    indicator: str
    sheet: str
    column: str


class CrossingChart(NamedTuple):
    """For some groups, lines that cross at the figure, which lies `years_before` the census."""

    title: str
    note: str
    indicator: str
    sheet: str
    lines: tuple[tuple[str, str], ...]  # the columns of each one's value at the census and yearly decline


class SurvivorsChart(NamedTuple):
    """The survivors of a life table."""


class ShrinkageChart(NamedTuple):
    """A model-based figure, between a worksheet's columns `own` and `parent`."""

    sheet: str


MethodChart = (
    ByAgeChart
    | OverTimeChart
    | ColumnsChart
    | DatedColumnsChart
    | FittedLineChart
    | SharedLineChart
    | CorrectedChart
    | CrossingChart
    | SurvivorsChart
    | ShrinkageChart
)


@dataclass(frozen=True)
class Display:
    """Every part can be left out: the figures are then listed, and the first series is drawn."""

    explanation: str = ""
    # A sentence that names indicators in braces, and `e0`. If it is blank, or one of them has no figure, the
    # summary figures are listed. None leaves it all to the diagnostics.
    results: str | None = ""
    diagnostics: tuple[Diagnostic, ...] = ()
    caveat: str = ""  # said wherever a figure of the method is quoted
    charts: tuple[MethodChart, ...] = ()
    worksheets: tuple[str, ...] = ()  # those to print; by default all the short ones
    age_heading: str = N_("Age")  # whose age group a figure has
    # A name has the same label in every method. Those that several share are in `vocabulary`.
    setting_labels: Mapping[str, str] = field(default_factory=dict)
    choice_labels: Mapping[str, str] = field(default_factory=dict)  # of variants, and of settings' values
