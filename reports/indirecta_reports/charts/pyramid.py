"""The age pyramid."""

from collections.abc import Sequence
from dataclasses import dataclass

from indirecta_reports.charts.canvas import COLOURS, GRID, WIDTH, AxisScale, Canvas, box, round_ticks
from indirecta_reports.language import Language

BAR = 10.5
SPINE = 17  # half the gap that holds the ages


@dataclass(frozen=True)
class Pyramid:
    """Bars from the youngest up. A side with no values is left out."""

    ages: Sequence[str]
    left: Sequence[float]
    right: Sequence[float]
    left_label: str
    right_label: str
    unit: str


def draw_pyramid(pyramid: Pyramid, language: Language, width: float = WIDTH) -> Canvas:
    canvas = Canvas(width)
    ticks, decimals = round_ticks([0, *pyramid.left, *pyramid.right], 5)
    spine = width / 2 if pyramid.left and pyramid.right else SPINE if pyramid.right else width - SPINE
    top, bottom = 15, 15 + BAR * len(pyramid.ages)
    for values, label, colour, x in (
        (pyramid.left, pyramid.left_label, COLOURS[0], AxisScale(ticks, spine - SPINE, 12)),
        (pyramid.right, pyramid.right_label, "#e0a271", AxisScale(ticks, spine + SPINE, width - 12)),
    ):
        if not values:
            continue
        canvas.text((x.start + x.end) / 2, 6, label, "middle", strong=True)
        canvas.lines(([(x(tick), top), (x(tick), bottom + 2)] for tick in ticks), GRID, 0.5)
        for tick in ticks:
            canvas.text(x(tick), bottom + 9, language.number(tick, decimals), "middle")
        floors = [(bottom - i * BAR, value) for i, value in enumerate(values) if value > 0]
        canvas.shapes((box(x.start, floor - BAR + 1, x(value), floor) for floor, value in floors), colour)
    for i, age in enumerate(pyramid.ages):
        canvas.text(spine, bottom - (i + 0.45) * BAR, age, "middle")
    canvas.height = bottom + 16
    canvas.caption(width / 2, pyramid.unit, "middle")
    return canvas
