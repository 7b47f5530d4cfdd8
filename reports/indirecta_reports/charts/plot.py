"""Lines and points on two axes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Literal

from indirecta_reports import typeface
from indirecta_reports.charts.canvas import (
    COLOURS,
    DASHES,
    GREY,
    GRID,
    TEXT,
    WIDTH,
    AxisScale,
    Canvas,
    Link,
    Point,
    round_ticks,
)
from indirecta_reports.language import Language


@dataclass(frozen=True)
class Axis:
    label: str
    categories: Sequence[str] = ()  # if given, a value is a position in this list
    from_zero: bool = False
    is_year: bool = False


@dataclass(frozen=True)
class PlotSeries:
    """Values that are NaN leave a gap. A series with no label stays out of the legend.

    An interval is a band round a `line`, and a whisker on anything else. Series with one `style` look alike.
    """

    label: str
    x: Sequence[float]
    y: Sequence[float]
    draw: Literal["line", "points", "joined", "hollow"] = "joined"
    low: Sequence[float] = ()
    high: Sequence[float] = ()
    style: int | None = None
    marker: int | None = None  # if it is not that of the style
    links: Sequence[Link] = ()  # one for each value

    def points(self) -> list[Point]:
        return [point for point in zip(self.x, self.y, strict=True) if _finite(point)]


@dataclass(frozen=True)
class Plot:
    x: Axis
    y: Axis
    series: Sequence[PlotSeries]
    level: float | None = None  # a height to mark with a rule, such as a ratio of 1
    keys: Sequence[PlotSeries] = ()  # further entries for the legend, which have no points
    height: float = 130  # of the vertical axis


def draw_plot(plot: Plot, language: Language, width: float = WIDTH) -> Canvas:
    canvas = Canvas(width)
    shown = [(i if s.style is None else s.style, s) for i, s in enumerate(plot.series) if s.points()]
    heights = [y for _, s in shown for _, y in s.points()]
    heights += [end for _, s in shown for end in (*s.low, *s.high)]
    y_ticks = _ticks(plot.y, heights if plot.level is None else [*heights, plot.level], 5, language)
    x_ticks = _ticks(plot.x, [x for _, s in shown for x, _ in s.points()], 8, language)

    canvas.caption(0, plot.y.label, "start")
    overhang = max(typeface.width(label, TEXT) for label in x_ticks.values()) / 2
    left = max(overhang, *(typeface.width(label, TEXT) + 6 for label in y_ticks.values()))
    right = width - overhang - 2
    top, bottom = canvas.height + 9, canvas.height + 9 + plot.height * max(1, width / WIDTH)
    x = AxisScale(list(x_ticks), left, right, margin=0.5 if plot.x.categories else 0)
    y = AxisScale(list(y_ticks), bottom, top)

    canvas.lines(([(left, y(tick)), (right, y(tick))] for tick in y_ticks), GRID, 0.5)
    for tick, label in y_ticks.items():
        canvas.text(left - 5, y(tick), label, "end")
    _draw_x_axis(canvas, x, x_ticks, bottom)
    canvas.caption((left + right) / 2, plot.x.label, "middle", right - left)
    if plot.level is not None:
        canvas.lines([[(left, y(plot.level)), (right, y(plot.level))]], GREY, 0.8)

    for style, series in shown:
        _draw_interval(canvas, series, style, x, y)
    for style, series in reversed(shown):  # the first lies on top
        pairs = zip(series.x, series.y, strict=True)
        runs = [[(x(a), y(b)) for a, b in run] for finite, run in groupby(pairs, _finite) if finite]
        _draw_series(canvas, series, style, runs, [point for run in runs for point in run])
    for _, series in sorted(shown, key=lambda one: one[1].draw != "line"):  # markers lie on top
        for a, b, link in zip(series.x, series.y, series.links, strict=False):
            if _finite((a, b)):
                canvas.link((x(a), y(b)), link)

    shown += [(key.style or 0, key) for key in plot.keys]
    if named := [(style, series) for style, series in shown if series.label]:
        keys = canvas.legend([series.label for _, series in named], left)
        for (style, series), (a, b) in zip(named, keys, strict=True):
            _draw_series(canvas, series, style, [[(a - 11, b), (a + 11, b)]], [(a, b)])
    return canvas


def _finite(values: Sequence[float]) -> bool:
    return all(map(math.isfinite, values))


def _ticks(axis: Axis, values: list[float], count: int, language: Language) -> dict[float, str]:
    if axis.categories:
        return dict(enumerate(axis.categories))
    if axis.is_year and values and max(values) - min(values) < 4:
        values = [min(values) - 2, max(values) + 2]
    ticks, decimals = round_ticks([*values, 0] if axis.from_zero else values, count)
    label = language.year if axis.is_year else language.number
    return {tick: label(tick, decimals) for tick in ticks}


def _draw_x_axis(canvas: Canvas, x: AxisScale, ticks: dict[float, str], bottom: float) -> None:
    widest = max(typeface.width(label, TEXT) for label in ticks.values()) + 5
    labelled = list(ticks)[:: math.ceil(widest * len(ticks) / (x.end - x.start))]
    marks = [[(x(tick), bottom), (x(tick), bottom + 3)] for tick in labelled]
    canvas.lines([[(x.start, bottom), (x.end, bottom)], *marks], GREY, 0.6)
    for tick in labelled:
        canvas.text(x(tick), bottom + 10, ticks[tick], "middle")
    canvas.height = bottom + 17


def _draw_interval(canvas: Canvas, series: PlotSeries, style: int, x: AxisScale, y: AxisScale) -> None:
    spans = [span for span in zip(series.x, series.low, series.high, strict=False) if _finite(span)]
    lows, highs = [(x(a), y(low)) for a, low, _ in spans], [(x(a), y(high)) for a, _, high in spans]
    colour = COLOURS[style % len(COLOURS)]
    if series.draw == "line" and len(spans) > 1:
        canvas.shapes([lows + highs[::-1]], colour, opacity=0.16)
    else:
        canvas.lines(zip(lows, highs, strict=True), colour, 0.6)


def _draw_series(
    canvas: Canvas, series: PlotSeries, style: int, runs: list[list[Point]], points: list[Point]
) -> None:
    if series.draw in ("line", "joined"):
        width = 1.5 if series.draw == "line" else 1.0
        canvas.lines(runs, COLOURS[style % len(COLOURS)], width, DASHES[style % len(DASHES)])
    if series.draw != "line" or len(series.points()) == 1:
        shape = style if series.marker is None else series.marker
        canvas.markers(points, style, shape, hollow=series.draw == "hollow")
