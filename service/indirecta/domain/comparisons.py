"""Outside estimates that are shown beside the adopted figures, and never move them."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from indirecta.domain.adopted import AdoptedFigure
from indirecta.domain.blocks import Place

LONGEST_STEP = 10  # years between two points, beyond which no line joins them
LEAST_REACH, MOST_REACH = 1, 2.5  # years for which a point can stand in


class ComparisonPoint(NamedTuple):
    """Per person, at a decimal year."""

    time: float
    value: float


@dataclass(frozen=True)
class ComparisonSeries:
    """One source's estimates of one indicator, for one area and sex, in order of time."""

    name: str
    revision: int
    citation: str
    points: Sequence[ComparisonPoint]

    def at(self, time: float) -> ComparisonPoint | None:
        """On the line between two points, or else the nearest point, with its own time, if that is near.

        Near is a year, or half the series' step: a figure for five years stands for all five.
        """
        index = bisect_left([point.time for point in self.points], time)
        if 0 < index < len(self.points):
            before, after = self.points[index - 1], self.points[index]
            if (step := after.time - before.time) <= LONGEST_STEP:
                share = (time - before.time) / step
                return ComparisonPoint(time, (1 - share) * before.value + share * after.value)
        nearest = min(self.points, key=lambda point: abs(point.time - time))
        steps = [abs(point.time - nearest.time) for point in self.points if point is not nearest]
        reach = min(max(min(steps, default=0) / 2, LEAST_REACH), MOST_REACH)
        return nearest if abs(nearest.time - time) <= reach else None


class ComparedFigure(NamedTuple):
    """An adopted figure, and what one source gives for its time."""

    figure: AdoptedFigure
    source: ComparisonSeries
    point: ComparisonPoint


@dataclass(frozen=True)
class Comparisons:
    """By area code, indicator and sex, the series of each source, in order of name."""

    by_quantity: Mapping[tuple[str, str, str], Sequence[ComparisonSeries]] = field(default_factory=dict)

    def series(self, place: Place, indicator: str, sex: str) -> Sequence[ComparisonSeries]:
        """Outside estimates describe everyone, so a group has none."""
        return () if place.group else self.by_quantity.get((place.area, indicator, sex), ())

    def beside(self, figure: AdoptedFigure) -> list[ComparedFigure]:
        """One for each source that reaches the figure's time."""
        own = self.series(figure.place, figure.indicator, figure.sex)
        return [ComparedFigure(figure, one, point) for one in own if (point := one.at(figure.time))]
