"""From the evidence to a series of every quantity for every place, from the top of the tree down."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from indirecta_estimation import evidence
from indirecta_estimation.ages import Floats, Mask
from indirecta_estimation.method import Sex
from indirecta_estimation.references import Library
from indirecta_estimation.synthesis.adopted import error_model, mortality, remarks
from indirecta_estimation.synthesis.adopted.decisions import (
    DecidedFigures,
    Decisions,
    column_of,
    decide,
    decided_times,
    fading,
    is_current,
    rests_on_decision,
)
from indirecta_estimation.synthesis.adopted.declaration import (
    ADULT_MORTALITY,
    BY_CHILD_SEX,
    HEADLINES,
    IMR,
    LIFE_EXPECTANCY,
    OBSERVED,
    SEXES,
    U5MR,
    Quantity,
)
from indirecta_estimation.synthesis.adopted.evidence_base import EvidenceBase, by_table
from indirecta_estimation.synthesis.adopted.mortality import STEP
from indirecta_estimation.synthesis.adopted.mortality_model import HIGHEST, MortalityModel
from indirecta_estimation.synthesis.adopted.own_curve import PointSheet, own_curve
from indirecta_estimation.synthesis.adopted.ranges import model_error
from indirecta_estimation.synthesis.adopted.relative_level import NEAR_YEARS, Levels, relative_level
from indirecta_estimation.synthesis.adopted.rules import REPEATS_U5MR, grounds
from indirecta_estimation.synthesis.adopted.sex_ratio import sex_ratio
from indirecta_estimation.synthesis.adopted.yearly import Yearly
from indirecta_estimation.synthesis.points import Point, is_used
from indirecta_estimation.synthesis.shrinkage import Rows, levels

LOW_U5MR, LOW_ADULT_MORTALITY = 0.03, 0.12
HIGH_ADULTS = 1.5  # times what child mortality implies
CONSISTENT = 0.005  # how near a decided figure must be to its life table's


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
        # The 5q0 and 45q15 of each sex's life table, in the year of its latest life expectancy.
        self.life_tables = {sex: np.full((2, base.places), np.nan) for sex in SEXES}
        quantities = U5MR, *ADULT_MORTALITY.values()
        self._departures = {q: np.full((base.places + 1, len(base.years)), np.nan) for q in quantities}
        for rows in self._generations():
            for quantity in OBSERVED:
                self._observe(quantity, rows)
            self._read_life_tables(rows)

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
        base, whole, sheet = self.base, self.series[quantity], self.sheets[quantity]
        points, used = self.points[quantity], self.used[quantity]
        if points:
            model = self._library.multipliers(error_model.TABLE)
            times = np.where(used[rows], np.column_stack([point.time[rows] for point in points]), np.nan)
            above = whole.take(base.tree.reference[rows])
            is_later = np.fmax.reduce(times, axis=-1) > above.latest(above.time) + NEAR_YEARS
            is_decided = rests_on_decision(above)
            above_has_points = used[base.tree.reference[rows]].any(axis=-1)
            follows = above.exists & above_has_points & (is_decided | ~is_later)

            if tables := list(by_table(points, used, rows[follows])):
                series, self.levels[quantity][:, rows[follows]] = relative_level(
                    base, tables, model, whole, sheet
                )
                whole.put(rows[follows], series)
            positive = used[rows] & (np.column_stack([point.value[rows] for point in points]) > 0)
            alone = rows[~follows & positive.any(axis=-1)]
            if tables := list(by_table(points, used, alone)):
                whole.put(alone, own_curve(base, tables, model, self._bend, sheet))

        series = whole.take(rows)
        if quantity.indicator in ("u5mr", "adult_mortality"):
            series.value = series.value.clip(max=HIGHEST)
            self._doubt_low_mortality(quantity, series)
        decide(series, self._decided(quantity, rows), quantity.indicator, base.years, base.date)
        whole.put(rows, series)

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

    def _read_life_tables(self, rows: Rows) -> None:
        base, model = self.base, self.model
        found = {quantity: self.series[quantity].take(rows) for quantity in OBSERVED}
        # The last row of the departures is empty, for the places whose reference is -1.
        inherited = {q: departures[base.tree.reference[rows]] for q, departures in self._departures.items()}
        excess = self.sex_ratio.excess[rows, None]

        children = mortality.completed_u5mr(self._library, found, base.years, np.nan_to_num(inherited[U5MR]))
        u5mr = model.u5mr_by_sex(children.series.value, excess)
        of_adults = {sex: inherited[ADULT_MORTALITY[sex]] for sex in SEXES}
        adults = mortality.completed_adults(model, found, children.series, u5mr, base.years, of_adults)
        self._departures[U5MR][rows] = children.departure

        found |= self._child_mortality(rows, found[U5MR])
        for sex, completed in adults.items():
            observed = found[ADULT_MORTALITY[sex]]
            ratio = np.exp(observed.latest(completed.departure))
            was_set = self.decisions.figures(ADULT_MORTALITY[sex]).of_method[rows] == 0
            observed.say(remarks.ADULTS_HIGH, (ratio > HIGH_ADULTS) & ~was_set, ratio)
        for sex, completed in adults.items():
            ex = self._life_expectancy(rows, sex, found, u5mr[sex], (children.series, completed.series))
            self._departures[ADULT_MORTALITY[sex]][rows] = np.log(
                completed.series.value / model.implied_adults(sex, u5mr[sex])
            )
            self.life_tables[sex][:, rows] = ex.latest(u5mr[sex]), ex.latest(completed.series.value)
            found[LIFE_EXPECTANCY[sex]] = ex

        for quantity in (IMR, *LIFE_EXPECTANCY.values()):
            self._decide_derived(quantity, rows, found[quantity])
        for quantity, series in found.items():
            self.series[quantity].put(rows, series)

    def _child_mortality(self, rows: Rows, both: Yearly) -> dict[Quantity, Yearly]:
        """Infant mortality; and both figures for each sex, where the tables tell the sexes apart."""
        model, excess, error = (
            self.model,
            self.sex_ratio.excess[rows, None],
            model_error(self._library, "imr"),
        )
        infants = (model.imr(both.value * np.exp(step), excess) for step in (0, STEP))
        found = {IMR: mortality.infant_mortality(both, next(infants), next(infants), error)}
        for sex, values in model.u5mr_by_sex(both.value, excess).items():
            own = found[Quantity("u5mr", sex)] = both.take(np.arange(len(rows)))
            own.value, own.error = values, np.hypot(own.error, self.sex_ratio.error[rows, None] / 2)
            own.supported &= self.sex_ratio.observed[rows, None]
            infants = (model.implied_infants(sex, values * np.exp(step)) for step in (0, STEP))
            found[Quantity("imr", sex)] = mortality.infant_mortality(own, next(infants), next(infants), error)
        return found

    def _life_expectancy(
        self, rows: Rows, sex: Sex, found: dict[Quantity, Yearly], u5mr: Floats, parts: tuple[Yearly, Yearly]
    ) -> Yearly:
        base, children, adults = self.base, found[U5MR], found[ADULT_MORTALITY[sex]]
        supported = mortality.years_of_life_table(found, sex, base.years, base.date)
        self._meet_decided_ex(rows, sex, u5mr, parts[1], adults, supported)
        ex = mortality.life_expectancy(
            self.model, sex, u5mr, parts, supported, model_error(self._library, "ex")
        )

        year = np.arange(len(rows)), ex.last
        others = found[ADULT_MORTALITY[mortality.OTHER_SEX[sex]]]
        for source, where in ((children, True), (adults, True), (others, ~adults.exists)):
            is_near = np.abs(source.nearest_supported()[year] - ex.last) <= NEAR_YEARS
            ex.repeat_remarks(source, source.exists & is_near & where)
        ex.say(remarks.CHILDREN_ASSUMED, ~children.supported[year])
        ex.say(remarks.FROM_MODEL)
        return ex

    def _meet_decided_ex(
        self, rows: Rows, sex: Sex, u5mr: Floats, completed: Yearly, observed: Yearly, supported: Mask
    ) -> None:
        """Move adult mortality, unless it too was decided, to give the decided life expectancy."""
        base, figures = self.base, self.decisions.figures(LIFE_EXPECTANCY[sex]).take(rows)
        free = np.isnan(self.decisions.figures(ADULT_MORTALITY[sex]).value[rows])
        if not (wanted := np.isfinite(figures.value) & supported.any(axis=-1)).any():
            return
        column = column_of(
            decided_times(replace(completed, supported=supported), figures, "ex", base.date), base.years
        )
        begun = np.logical_or.accumulate(supported, axis=-1)
        supported[wanted] = (begun & (np.arange(len(base.years)) <= column[:, None]))[wanted]

        at = np.arange(len(rows)), column
        needed = np.where(wanted & free, self.model.adult_mortality(sex, u5mr[at], figures.value), np.nan)
        shifts = np.nan_to_num(np.log(needed / completed.value[at]))[:, None] * fading(base.years, base.date)
        for series in (completed, observed):
            series.value = (series.value * np.exp(shifts)).clip(max=HIGHEST)
            series.error, series.change_error = (
                np.hypot(series.error, shifts),
                np.hypot(series.change_error, shifts[:, -1:]),
            )
        observed.say(remarks.DECIDED, np.isfinite(needed))

    def _decide_derived(self, quantity: Quantity, rows: Rows, series: Yearly) -> None:
        """The life table was made to agree with these decisions, unless others forbade it."""
        base, figures = self.base, self.decisions.figures(quantity).take(rows)
        column = column_of(decided_times(series, figures, quantity.indicator, base.date), base.years)
        gap = np.abs(np.log(figures.value / series.value[np.arange(len(rows)), column]))
        conflicts = (
            np.isfinite(figures.value)
            & is_current(series, quantity.indicator, base.date)
            & ~(gap < CONSISTENT)
        )
        decide(series, figures, quantity.indicator, base.years, base.date)
        series.say(remarks.NOT_ONE_TABLE, conflicts)
