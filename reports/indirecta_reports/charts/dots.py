"""The dot plot: one named row for each area, group or method."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from indirecta_reports import typeface
from indirecta_reports.charts.canvas import (
    COLOURS,
    GREY,
    GRID,
    LINE_HEIGHT,
    TEXT,
    WIDTH,
    AxisScale,
    Canvas,
    Link,
    round_ticks,
)
from indirecta_reports.language import Language

LABEL_ROOM = 210


@dataclass(frozen=True)
class Dot:
    label: str
    value: float
    low: float = math.nan
    high: float = math.nan
    link: Link | None = None


@dataclass(frozen=True)
class DotPlot:
    """A dot whose value is NaN leaves only its label, to mark a break in the rows."""

    dots: Sequence[Dot]
    unit: str
    reference: Dot | None = None  # drawn as a vertical line


def lines_of(label: str) -> list[str]:
    return typeface.wrap(label, TEXT, LABEL_ROOM)


def draw_dots(plot: DotPlot, language: Language, width: float = WIDTH) -> Canvas:
    canvas = Canvas(width)
    labels = [typeface.wrap(dot.label, TEXT, LABEL_ROOM * width / WIDTH) for dot in plot.dots]
    left = max((typeface.width(line, TEXT) for lines in labels for line in lines), default=0) + 10
    values = [value for dot in plot.dots for value in (dot.value, dot.low, dot.high)]
    ticks, decimals = round_ticks([*values, plot.reference.value] if plot.reference else values, 5)
    overhang = max(typeface.width(language.number(tick, decimals), TEXT) for tick in ticks) / 2
    x = AxisScale(ticks, max(left, overhang), width - overhang - 2)

    middles, bottom = [], 2.0
    for lines in labels:
        for i, line in enumerate(lines):
            canvas.text(x.start - 8, bottom + 1 + (i + 0.5) * LINE_HEIGHT, line, "end")
        middles.append(bottom + 1 + len(lines) * LINE_HEIGHT / 2)
        bottom += 2 + len(lines) * LINE_HEIGHT
    rows = [(dot, y) for dot, y in zip(plot.dots, middles, strict=True) if math.isfinite(dot.value)]

    canvas.lines(([(x.start, y), (x.end, y)] for _, y in rows), GRID, 0.4, "1 2")
    canvas.lines(([(x(tick), 0), (x(tick), bottom + 2)] for tick in ticks), GRID, 0.5)
    for tick in ticks:
        canvas.text(x(tick), bottom + 9, language.number(tick, decimals), "middle")
    canvas.height = bottom + 16
    canvas.caption((x.start + x.end) / 2, plot.unit, "middle", x.end - x.start)
    if plot.reference:
        at, [(a, b)] = x(plot.reference.value), canvas.legend([plot.reference.label], x.start)
        canvas.lines([[(at, 0), (at, bottom + 2)], [(a - 11, b), (a + 11, b)]], GREY, 1, "4 2")
    whiskers = [[(x(dot.low), y), (x(dot.high), y)] for dot, y in rows if math.isfinite(dot.high - dot.low)]
    canvas.lines(whiskers, COLOURS[0], 0.9)
    canvas.markers(((x(dot.value), y) for dot, y in rows), 0)
    for dot, y in rows:
        if dot.link:
            canvas.link((x(dot.value), y), dot.link)
    return canvas
