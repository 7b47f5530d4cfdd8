"""The bulletin's charts on a screen: at its width, and with points that lead to their figures."""

from collections.abc import Iterable
from dataclasses import replace

from markupsafe import Markup

from indirecta.presentation import prose
from indirecta.presentation.charts import Drawing
from indirecta.presentation.outcome_view import OutcomeView
from indirecta.presentation.scales import scale_of
from indirecta.web.explorer.addresses import figure_url
from indirecta_reports.charts import Link, Plot, PlotSeries, to_svg
from indirecta_reports.language import Language


def svg(drawing: Drawing, width: float, _: Language) -> Markup:
    return Markup(to_svg(drawing.chart, _, drawing.title, width))


def linked(drawing: Drawing, views: Iterable[OutcomeView], _: Language, indicator: str = "") -> Drawing:
    """A chart over time. Each point is found among the figures by its date and value.

    A q(x) can equal the infant or under-five mortality that it implies, and it is these that charts draw.
    """
    if not isinstance(plot := drawing.chart, Plot):
        return drawing
    figures = {
        (figure.time, figure.value * scale_of(figure.indicator).factor): (view, figure)
        for view in views
        for figure in sorted(view.figures(indicator), key=lambda figure: figure.indicator != "qx")
    }

    def link(x: float, y: float) -> Link:
        view, figure = figures[x, y]
        about = filter(None, (_(view.title), view.outcome.census, figure.age))
        return Link(figure_url(view, figure), f"{_.year(x)}: {prose.amount(figure, _)}. {', '.join(about)}")

    def with_links(series: PlotSeries) -> PlotSeries:
        points = list(zip(series.x, series.y, strict=True))
        return replace(series, links=[link(*p) for p in points]) if figures.keys() >= set(points) else series

    return replace(drawing, chart=replace(plot, series=[with_links(series) for series in plot.series]))
