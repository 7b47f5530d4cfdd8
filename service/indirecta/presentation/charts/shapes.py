"""The few shapes of chart that the methods share."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from indirecta.domain.outcomes import Figure
from indirecta.presentation.outcome_view import OutcomeView
from indirecta.presentation.scales import scale_of, with_unit
from indirecta_reports.charts import Axis, Chart, Dot, Plot, PlotSeries
from indirecta_reports.language import Language

Draw = Literal["line", "points", "joined", "hollow"]


@dataclass(frozen=True)
class Drawing:
    """A chart with its title and notes, all translated. The title names no place."""

    title: str
    chart: Chart
    notes: Sequence[str] = ()
    of_every_variant: bool = False

    @property
    def is_empty(self) -> bool:
        return isinstance(self.chart, Plot) and not any(series.points() for series in self.chart.series)


@dataclass(frozen=True)
class LabelledValues:
    """Values by the label of a row or age group."""

    label: str
    values: Mapping[str, float]
    draw: Draw = "joined"
    bounds: Mapping[str, Figure] | None = None
    factor: float = 1


def curve_of(view: OutcomeView, indicator: str, label: str, intervals: bool = True) -> LabelledValues:
    figures = view.by_age(indicator)
    values = {age: figure.value for age, figure in figures.items()}
    return LabelledValues(
        label, values, bounds=figures if intervals else None, factor=scale_of(indicator).factor
    )


def across(curves: Iterable[LabelledValues], x: str, y: Axis, level: float | None = None) -> Plot:
    """Curves over their labels, which are placed to scale if all are numbers."""
    curves = [curve for curve in curves if any(map(math.isfinite, curve.values.values()))]
    labels = sorted({label: None for curve in curves for label in curve.values}, key=_start)
    to_scale = len(labels) > 12 and all(label.isdigit() for label in labels)
    place = {label: float(label) if to_scale else i for i, label in enumerate(labels)}

    def series(curve: LabelledValues) -> PlotSeries:
        bounds = [curve.bounds[label] for label in curve.values] if curve.bounds else []
        return PlotSeries(
            curve.label,
            [place[label] for label in curve.values],
            [value * curve.factor for value in curve.values.values()],
            curve.draw,
            [figure.low * curve.factor for figure in bounds],
            [figure.high * curve.factor for figure in bounds],
        )

    return Plot(Axis(x, () if to_scale else labels), y, [series(curve) for curve in curves], level)


def in_time(
    label: str,
    figures: Sequence[Figure],
    draw: Draw = "joined",
    intervals: bool = True,
    style: int | None = None,
    marker: int | None = None,
) -> PlotSeries:
    figures = sorted((figure for figure in figures if math.isfinite(figure.time)), key=lambda f: f.time)
    factor = scale_of(figures[0].indicator).factor if figures else 1
    return PlotSeries(
        label,
        [figure.time for figure in figures],
        [figure.value * factor for figure in figures],
        draw,
        [figure.low * factor for figure in figures if intervals],
        [figure.high * factor for figure in figures if intervals],
        style,
        marker,
    )


def dot(label: str, figure: Figure) -> Dot:
    factor = scale_of(figure.indicator).factor
    return Dot(label, figure.value * factor, figure.low * factor, figure.high * factor)


def years(_: Language) -> Axis:
    return Axis(_("Year to which the figure refers"), is_year=True)


def heights(view: OutcomeView, indicator: str, _: Language, from_zero: bool = True) -> Axis:
    return Axis(with_unit(view.label(indicator), indicator, _), from_zero=from_zero)


def fitted_line(
    view: OutcomeView,
    sheet: str,
    _: Language,
    x: str = "x",
    y: str = "y",
    label: str = "",
    style: int = 0,
    end: float = math.inf,
) -> list[PlotSeries]:
    """A worksheet's points, hollow where the fit left them out, and the line through them."""
    xs, ys, fitted, used = (view.column(sheet, name) for name in (x, y, "fitted", "used"))
    rows = sorted((row for row in xs if math.isfinite(xs[row]) and xs[row] <= end), key=lambda row: xs[row])

    def series(label: str, rows: list[str], values: dict[str, float], draw: Draw, style: int) -> PlotSeries:
        return PlotSeries(label, [xs[row] for row in rows], [values[row] for row in rows], draw, style=style)

    return [
        series(label or _("Points used"), [row for row in rows if used.get(row, 1) > 0], ys, "points", style),
        series(
            _("{points}, left out", points=label) if label else _("Points left out"),
            [row for row in rows if not used.get(row, 1) > 0],
            ys,
            "hollow",
            style,
        ),
        series(_("Fitted line"), [row for row in rows if math.isfinite(fitted[row])], fitted, "line", 4),
    ]


def heading(view: OutcomeView, sheet: str, name: str, _: Language) -> str:
    found = view.sheet(sheet)
    for column in found.columns if found else ():
        if column.name == name:
            return ", ".join(filter(None, (_(column.label), column.symbol)))
    return ""


def _start(label: str) -> float:
    digits = label.rstrip("+").partition("-")[0]
    return float(digits) if digits.isdigit() else math.inf
