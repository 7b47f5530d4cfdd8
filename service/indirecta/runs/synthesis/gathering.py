"""The points of a consensus, from stored results and outside estimates."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from indirecta.domain.blocks import Place
from indirecta.domain.consensus import Exclusion, OutsideEstimate
from indirecta.domain.packing import PackedResult
from indirecta.runs.settings import method_named
from indirecta_estimation.synthesis.consensus import ConsensusSettings
from indirecta_estimation.synthesis.points import OUTSIDE, SEXES, Point
from indirecta_estimation.uncertainty.limits import relative_error


class Gathering:
    """Points with one row for each of `places`. Results for any other place are passed over."""

    def __init__(self, places: Sequence[Place], settings: ConsensusSettings) -> None:
        self.places, self._row = places, {place: row for row, place in enumerate(places)}
        self._variants: dict[str, str] = {"trussell": settings.family, "palloni-heligman": settings.pattern}
        self._points: dict[tuple[float, str, str, str, str], Point] = {}

    def add_results(self, census: str, date: float, method: str, packed: PackedResult) -> None:
        rows = np.array([self._row.get(place, -1) for place in packed.places])
        kept = np.flatnonzero(rows >= 0)
        rows, layout = rows[kept], packed.layout
        for column, label in self._columns(method, packed):
            indicator, values = layout.indicators[column], packed.values[kept, column]
            point = self._point(date, census, method, indicator, label)
            point.value[rows], point.time[rows] = values, packed.times[kept, column]
            if packed.high is not None:
                point.error[rows] = relative_error(values, packed.high[kept, column])
            for notice, raised in zip(layout.notices, packed.raised.T, strict=True):
                if (
                    notice["variant"] in ("", layout.variants[column])
                    and notice["age"] in ("", layout.ages[column])
                    and indicator in (notice["indicators"] or [indicator])
                ):
                    point.remarks.setdefault(notice["kind"], np.zeros(len(self.places), bool))[rows] |= (
                        raised[kept]
                    )

    def add_outside(self, source: str, date: float, estimates: Iterable[OutsideEstimate]) -> None:
        for one in estimates:
            if (row := self._row.get(Place(one.area))) is not None:
                point = self._point(date, source, OUTSIDE, one.indicator, year_label(one.time))
                point.value[row], point.time[row] = one.value, one.time
                point.error[row] = relative_error(np.array(one.value), np.array(one.high, dtype=float))

    def points(self, exclusions: Sequence[Exclusion] = ()) -> list[Point]:
        """By census, method and label."""
        areas = np.array([place.area for place in self.places])
        return [
            replace(
                point,
                excluded=[
                    (one.reason, (areas == one.pattern.area) | (not one.pattern.area))
                    for one in exclusions
                    if one.pattern.matches(point)
                ],
            )
            for _, point in sorted(self._points.items())
            if np.isfinite(point.value).any()
        ]

    def _point(self, date: float, source: str, method: str, indicator: str, label: str) -> Point:
        key = date, source, method, indicator, label
        if key not in self._points:
            value, time, error = np.full((3, len(self.places)), np.nan)
            self._points[key] = Point(source, date, method, indicator, label, value, time, error)
        return self._points[key]

    def _columns(self, method: str, packed: PackedResult) -> Iterator[tuple[int, str]]:
        """The figures that are points, with their labels. Total fertility by age group is only a working."""
        layout = packed.layout
        wanted = self._variants.get(method) or next(iter(method_named(method).variants), "")
        for i, (variant, indicator, age) in enumerate(
            zip(layout.variants, layout.indicators, layout.ages, strict=True)
        ):
            if variant == wanted and SEXES.get(indicator) == packed.sex and bool(age) != (indicator == "tfr"):
                yield i, age or year_label(np.fmax.reduce(packed.times[:, i]))


def year_label(time: float) -> str:
    """Cut, not rounded, so that it names the calendar year."""
    return f"{np.floor(10 * time + 1e-6) / 10:.1f}"
