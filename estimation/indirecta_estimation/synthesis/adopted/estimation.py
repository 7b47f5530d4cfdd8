"""From the evidence to a series of every quantity for every place, from the top of the tree down."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from indirecta_estimation import evidence
from indirecta_estimation.ages import Mask
from indirecta_estimation.references import Library
from indirecta_estimation.synthesis.adopted import error_model, remarks
from indirecta_estimation.synthesis.adopted.decisions import (
    DecidedFigures,
    Decisions,
    decide,
    rests_on_decision,
)
from indirecta_estimation.synthesis.adopted.declaration import (
    BY_CHILD_SEX,
    HEADLINES,
    IMR,
    OBSERVED,
    SEXES,
    U5MR,
    Quantity,
)
from indirecta_estimation.synthesis.adopted.evidence_base import EvidenceBase, by_table
from indirecta_estimation.synthesis.adopted.life_tables import LifeTables
from indirecta_estimation.synthesis.adopted.mortality_model import HIGHEST, MortalityModel
from indirecta_estimation.synthesis.adopted.own_curve import PointSheet, own_curve
from indirecta_estimation.synthesis.adopted.relative_level import NEAR_YEARS, Levels, relative_level
from indirecta_estimation.synthesis.adopted.rules import REPEATS_U5MR, grounds
from indirecta_estimation.synthesis.adopted.sex_ratio import sex_ratio
from indirecta_estimation.synthesis.adopted.yearly import Yearly
from indirecta_estimation.synthesis.points import Point, is_used
from indirecta_estimation.synthesis.shrinkage import Rows, levels

LOW_U5MR, LOW_ADULT_MORTALITY = 0.03, 0.12


class Estimation:
    """`series` has every quantity. The other attributes are the workings, with a row for each place."""

    def __init__(self, base: EvidenceBase, library: Library, bend: float, decisions: Decisions) -> None:
        self.model, self.decisions = MortalityModel(library), decisions
        self.base = base = replace(
            base, points=[self._as_under_five(point, base.points) for point in base.points]
        )
        self._library, self._bend = library, bend

        self.points = {quantity: self._points_of(quantity) for quantity in OBSERVED}
        self.used = {quantity: self._used(points) for quantity, points in self.points.items()}
        self.sheets = {q: PointSheet(*np.full((3, *used.shape), np.nan)) for q, used in self.used.items()}
        self.levels = {q: np.full((len(Levels._fields), base.places), np.nan) for q in OBSERVED}
        by_sex = [point for sex in SEXES for point in self._points_of(Quantity("u5mr", sex))]
        self.sex_ratio = sex_ratio(base, self.model, by_sex, self._used(by_sex))

        self.series = {q: Yearly.empty(base.places, base.years) for q in (*HEADLINES, *BY_CHILD_SEX)}
        self.life_tables = LifeTables(base, self.model, decisions, self.sex_ratio)
        for rows in self._generations():
            for quantity in OBSERVED:
                self._observe(quantity, rows)
            observed = {quantity: self.series[quantity].take(rows) for quantity in OBSERVED}
            for quantity, series in self.life_tables.read(rows, observed).items():
                self.series[quantity].put(rows, series)

    def _generations(self) -> Iterator[Rows]:
        yield np.flatnonzero(self.base.tree.reference < 0)
        yield from levels(self.base.tree.reference)

    def _as_under_five(self, point: Point, others: Sequence[Point]) -> Point:
        """An outside estimate of infant mortality tells of under-five mortality, through the model."""
        if point.indicator != "imr":
            return point
        direct = [
            np.isfinite(one.value) for one in others if (one.source, one.indicator) == (point.source, "u5mr")
        ]
        repeats = np.any([np.zeros(len(point.value), dtype=bool), *direct], axis=0)
        value, label = self.model.u5mr(point.value), f"{point.label}(imr)"
        return replace(
            point, indicator="u5mr", label=label, value=value, remarks={REPEATS_U5MR: np.asarray(repeats)}
        )

    def _points_of(self, quantity: Quantity) -> list[Point]:
        return [point for point in self.base.points if (point.indicator, point.sex) == quantity]

    def _used(self, points: list[Point]) -> Mask:
        used = [is_used(point, grounds(self.base, point)) for point in points]
        return np.array(used, dtype=bool).reshape(len(points), self.base.places).T

    def _observe(self, quantity: Quantity, rows: Rows) -> None:
        """Fill in these places' series from their points, and then apply the office's decisions."""
        base, whole = self.base, self.series[quantity]
        if self.points[quantity]:
            self._fit(quantity, rows)
        series = whole.take(rows)
        if quantity.indicator in ("u5mr", "adult_mortality"):
            series.value = series.value.clip(max=HIGHEST)
            self._doubt_low_mortality(quantity, series)
        decide(series, self._decided(quantity, rows), quantity.indicator, base.years, base.date)
        whole.put(rows, series)

    def _fit(self, quantity: Quantity, rows: Rows) -> None:
        """A place takes a level relative to its reference if it can, and otherwise a curve of its own."""
        base, whole, sheet = self.base, self.series[quantity], self.sheets[quantity]
        points, used = self.points[quantity], self.used[quantity]
        model, follows = self._library.multipliers(error_model.TABLE), self._follows_reference(quantity, rows)
        following = rows[follows]
        if tables := list(by_table(points, used, following)):
            series, self.levels[quantity][:, following] = relative_level(base, tables, model, whole, sheet)
            whole.put(following, series)

        positive = used[rows] & (np.column_stack([point.value[rows] for point in points]) > 0)
        alone = rows[~follows & positive.any(axis=-1)]
        if tables := list(by_table(points, used, alone)):
            whole.put(alone, own_curve(base, tables, model, self._bend, sheet))

    def _follows_reference(self, quantity: Quantity, rows: Rows) -> Mask:
        """Where the reference has evidence, which is about as recent as the place's or was overruled."""
        points, used, references = self.points[quantity], self.used[quantity], self.base.tree.reference[rows]
        times = np.where(used[rows], np.column_stack([point.time[rows] for point in points]), np.nan)
        above = self.series[quantity].take(references)
        is_later = np.fmax.reduce(times, axis=-1) > above.latest(above.time) + NEAR_YEARS
        return np.asarray(
            above.exists & used[references].any(axis=-1) & (rests_on_decision(above) | ~is_later)
        )

    def _doubt_low_mortality(self, quantity: Quantity, series: Yearly) -> None:
        notice, least, source = (
            (remarks.CHILDREN_LOW, LOW_U5MR, remarks.basis(evidence.CHILDREN_SURVIVING))
            if quantity == U5MR
            else (remarks.ADULTS_LOW, LOW_ADULT_MORTALITY, remarks.basis(evidence.ORPHANHOOD))
        )
        series.say(notice, (series.latest(series.value) < least) & series.says(source))

    def _decided(self, quantity: Quantity, rows: Rows) -> DecidedFigures:
        """A decision on infant mortality alone sets under-five mortality too, through the model."""
        figures = self.decisions.figures(quantity).take(rows)
        infants = self.decisions.figures(IMR).take(rows)
        implies = np.isnan(figures.value) & np.isfinite(infants.value)
        if quantity != U5MR or not implies.any():
            return figures
        excess = self.sex_ratio.excess[rows]
        value, low, high = (
            self.model.u5mr(imr, excess) for imr in (infants.value, infants.low, infants.high)
        )
        return DecidedFigures(
            *np.where(implies, [value, infants.time, low, high, infants.of_method], figures)
        )
