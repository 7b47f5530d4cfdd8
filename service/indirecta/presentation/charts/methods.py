"""The charts that methods declare, drawn from their figures. One that declares none gets `generic`."""

import math
from collections.abc import Mapping
from dataclasses import replace

from indirecta.presentation.charts import shapes
from indirecta.presentation.charts.shapes import (
    Drawing,
    LabelledValues,
    across,
    curve_of,
    dot,
    heights,
    in_time,
    years,
)
from indirecta.presentation.labels import variant_name
from indirecta.presentation.outcome_view import OutcomeView
from indirecta.presentation.scales import scale_of, with_unit
from indirecta_estimation import display
from indirecta_reports.charts import Axis, Dot, DotPlot, Plot, PlotSeries
from indirecta_reports.language import N_, Language


def _rows(view: OutcomeView, _: Language) -> str:
    return _(next((sheet.row_title for sheet in view.sheets()), N_("Age")))


def by_age(indicator: str, view: OutcomeView, _: Language, level: float | None = None) -> Drawing:
    """One indicator by age: the chosen variant with its interval, and the others without."""
    curves = [
        curve_of(one, indicator, variant_name(one.variant, _), one.variant == view.variant)
        for one in view.variants()
    ]
    y = heights(view, indicator, _, from_zero=level is None)
    title = _(view.label(indicator))
    if indicator not in ("asfr", "population", "qx"):  # whose labels say so
        title = _("{indicator}, by age", indicator=title)
    return Drawing(title, across(curves, _rows(view, _), y, level), of_every_variant=len(curves) > 1)


def dated(indicator: str, view: OutcomeView, _: Language) -> Drawing:
    """One indicator at the dates to which it refers."""
    series = [
        in_time(variant_name(one.variant, _), one.figures(indicator), intervals=one.variant == view.variant)
        for one in view.variants()
    ]
    title = _("{indicator}, over time", indicator=_(view.label(indicator)))
    return Drawing(
        title, Plot(years(_), heights(view, indicator, _), series), of_every_variant=len(series) > 1
    )


def columns(chart: display.ColumnsChart, view: OutcomeView, _: Language) -> Drawing:
    curves = []
    for name in chart.columns:
        cells, label = view.column(chart.sheet, name), shapes.heading(view, chart.sheet, name, _)
        curves.append(LabelledValues(label, cells, "line" if len(cells) > 25 else "joined"))
    y = Axis(_(chart.y_label), from_zero=chart.level is None)
    return Drawing(_(chart.title), across(curves, _rows(view, _), y, chart.level))


def dated_columns(chart: display.DatedColumnsChart, view: OutcomeView, _: Language) -> Drawing:
    series, factor = [], scale_of(chart.indicator).factor
    for label, names in chart.series.items():
        times, values = (view.column(chart.sheet, name).values() for name in names)
        series.append(PlotSeries(_(label), list(times), [factor * value for value in values]))
    y = Axis(with_unit(chart.y_label, chart.indicator, _), from_zero=True)
    return Drawing(_(chart.title), Plot(years(_), y, series))


def line(chart: display.FittedLineChart, view: OutcomeView, _: Language) -> Drawing:
    """The oldest ages lie so far out that, if unused, they would crowd the rest into a corner."""
    xs, used = view.column(chart.sheet, chart.x), view.column(chart.sheet, "used")
    fitted = [value for row, value in xs.items() if used.get(row, 1) > 0 and math.isfinite(value)]
    end = max(fitted) + 4 * (max(fitted) - min(fitted)) if fitted else math.inf
    is_cut = any(value > end for value in xs.values())
    notes = [_("The farthest of the points left out are not drawn.")] if is_cut else []
    x, y = (Axis(shapes.heading(view, chart.sheet, name, _)) for name in (chart.x, chart.y))
    series = shapes.fitted_line(view, chart.sheet, _, chart.x, chart.y, end=end)
    return Drawing(_(chart.title), Plot(x, y, series), notes)


def shared_line(chart: display.SharedLineChart, view: OutcomeView, _: Language) -> Drawing:
    series = []
    for style, (sheet, label) in enumerate(chart.sheets.items()):
        used, left_out, fitted = shapes.fitted_line(view, sheet, _, chart.x, chart.y, _(label), style)
        series += [used, left_out] if style else [used, left_out, fitted]
    x, y = (Axis(shapes.heading(view, next(iter(chart.sheets)), name, _)) for name in (chart.x, chart.y))
    return Drawing(_(chart.title), Plot(x, y, series))


def corrected(chart: display.CorrectedChart, view: OutcomeView, _: Language) -> Drawing:
    reported, factor = view.column(chart.sheet, chart.column), scale_of(chart.indicator).factor
    curves = [
        curve_of(view, chart.indicator, _("Corrected")),
        LabelledValues(_("Reported"), reported, factor=factor),
    ]
    return Drawing(_(chart.title), across(curves, _rows(view, _), heights(view, chart.indicator, _)))


def crossing(chart: display.CrossingChart, view: OutcomeView, _: Language) -> Drawing:
    """For every other group, a level line and the declared ones, four years either side of the figure."""

    def cell(name: str, age: str) -> float:
        return view.column(chart.sheet, name).get(age, math.nan)

    series, factor = [], scale_of(chart.indicator).factor
    for style, (age, figure) in enumerate(list(view.by_age(chart.indicator).items())[1:7:2]):
        before, label = cell("years_before", age), _("Mothers aged {age}", age=age)
        spans = [max(before - 4, 0), before + 4]
        times = [figure.time + before - span for span in spans]
        series.append(PlotSeries(label, [figure.time], [factor * figure.value], "points", style=style))
        trends = [(cell(start, age), cell(decline, age)) for start, decline in chart.lines]
        for start, decline in [(figure.value, 0), *trends]:
            rates = [factor * (start + decline * span) for span in spans]
            series.append(PlotSeries("", times, rates, "line", style=style))
    plot = Plot(years(_), heights(view, chart.indicator, _, from_zero=False), series)
    return Drawing(_(chart.title), plot, [_(chart.note)])


def survival_curves(views: Mapping[str, OutcomeView], _: Language) -> Drawing:
    curves = [
        replace(curve_of(one, "lx", label, intervals=False), draw="line", factor=100_000)
        for label, one in views.items()
    ]
    y = Axis(_("Survivors of 100,000 births"), from_zero=True)
    return Drawing(_("Survivors at each age"), across(curves, _("Age"), y))


def drawn_towards_parent(sheet: str, view: OutcomeView, _: Language) -> Drawing:
    figure = view.figures()[0]
    label, factor = view.label(figure.indicator), scale_of(figure.indicator).factor
    own, parent = (
        Dot(
            shapes.heading(view, sheet, name, _),
            factor * view.column(sheet, name)[figure.indicator],
        )
        for name in ("own", "parent")
    )
    plot = DotPlot(
        [own, dot(_("Model-based estimate"), figure), parent], with_unit(label, figure.indicator, _)
    )
    return Drawing(_("{indicator}, direct and model-based", indicator=_(label)), plot)


def generic(view: OutcomeView, _: Language) -> Drawing:
    """The first indicator that has a series, over time or by age; or else its single figures."""
    for indicator in dict.fromkeys(figure.indicator for figure in view.figures()):
        figures = view.figures(indicator)
        if len({figure.time for figure in figures if view.is_dated(figure)}) > 1:
            return dated(indicator, view, _)
        if len(view.by_age(indicator)) > 1:
            return by_age(indicator, view, _)
    first = view.figures()[0].indicator
    dots = [
        dot(variant_name(one.variant, _) or _(one.title), figure)
        for one in view.variants()
        for figure in one.figures(first)
    ]
    return Drawing(_(view.label(first)), DotPlot(dots, with_unit(view.label(first), first, _)))


def draw(chart: display.MethodChart, view: OutcomeView, _: Language) -> Drawing:
    match chart:
        case display.ByAgeChart(indicator, level):
            return by_age(indicator, view, _, level)
        case display.OverTimeChart(indicator):
            return dated(indicator, view, _)
        case display.ColumnsChart():
            return columns(chart, view, _)
        case display.DatedColumnsChart():
            return dated_columns(chart, view, _)
        case display.FittedLineChart():
            return line(chart, view, _)
        case display.SharedLineChart():
            return shared_line(chart, view, _)
        case display.CorrectedChart():
            return corrected(chart, view, _)
        case display.CrossingChart():
            return crossing(chart, view, _)
        case display.SurvivorsChart():
            return survival_curves({"": view}, _)
        case display.ShrinkageChart(sheet):
            return drawn_towards_parent(sheet, view, _)


def drawings(view: OutcomeView, _: Language) -> list[Drawing]:
    if not view.figures():
        return []
    declared = [draw(chart, view, _) for chart in view.display.charts]
    return [drawing for drawing in declared if not drawing.is_empty] or [generic(view, _)]
