"""The scale on which each indicator is printed."""

import math
from functools import cache

from indirecta.domain.outcomes import Figure
from indirecta.runs.settings import every_method
from indirecta_estimation.display import PrintScale
from indirecta_reports.description import Cell, Number, Range
from indirecta_reports.language import Language


class Scale(PrintScale):
    """An indicator's declared scale, with the ways of printing on it."""

    def number(self, figure: Figure | None) -> Number:
        return Number(figure.value * self.factor if figure else None, self.decimals)

    def interval(self, figure: Figure | None) -> Cell:
        if not figure or not has_interval(figure):
            return Number(None)
        return Range(figure.low * self.factor, figure.high * self.factor, self.decimals)

    def text(self, value: float, _: Language) -> str:
        return _.number(value * self.factor, self.decimals)

    def amount(self, value: float, _: Language) -> str:
        """As in "88.2 per thousand"."""
        return f"{self.text(value, _)} {_(self.unit)}".strip()


@cache
def scale_of(indicator: str) -> Scale:
    declared = (one for method in every_method().values() for one in method.indicators)
    return next((Scale(*one.scale) for one in declared if one.name == indicator), Scale())


def has_interval(figure: Figure) -> bool:
    return math.isfinite(figure.low) and math.isfinite(figure.high)


def with_unit(label: str, indicator: str, _: Language) -> str:
    unit = scale_of(indicator).unit
    return f"{_(label)} ({_(unit)})" if unit else _(label)


def calendar_year(time: float) -> str:
    """For prose, where a decimal year would read as one more figure."""
    return str(math.floor(time))
