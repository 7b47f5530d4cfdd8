"""From the series of child and adult mortality to the figures that are read from the life table."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from indirecta_estimation.ages import Floats, Mask
from indirecta_estimation.method import Sex
from indirecta_estimation.synthesis.adopted import mortality, remarks
from indirecta_estimation.synthesis.adopted.decisions import (
    Decisions,
    column_of,
    decide,
    decided_times,
    fading,
    is_current,
)
from indirecta_estimation.synthesis.adopted.declaration import (
    ADULT_MORTALITY,
    IMR,
    LIFE_EXPECTANCY,
    SEXES,
    U5MR,
    Quantity,
)
from indirecta_estimation.synthesis.adopted.evidence_base import EvidenceBase
from indirecta_estimation.synthesis.adopted.mortality import STEP
from indirecta_estimation.synthesis.adopted.mortality_model import HIGHEST, MortalityModel
from indirecta_estimation.synthesis.adopted.ranges import model_error
from indirecta_estimation.synthesis.adopted.relative_level import NEAR_YEARS
from indirecta_estimation.synthesis.adopted.sex_ratio import SexRatio
from indirecta_estimation.synthesis.adopted.yearly import Yearly
from indirecta_estimation.synthesis.shrinkage import Rows

HIGH_ADULTS = 1.5  # times what child mortality implies
CONSISTENT = 0.005  # how near a decided figure must be to its life table's


class LifeTables:
    """It reads parents before their areas, which share their departures from the usual mortality."""

    def __init__(
        self, base: EvidenceBase, model: MortalityModel, decisions: Decisions, sex_ratio: SexRatio
    ) -> None:
        self.base, self.model, self.decisions, self.sex_ratio = base, model, decisions, sex_ratio
        # The 5q0 and 45q15 of each sex's life table, in the year of its latest life expectancy.
        self.latest = {sex: np.full((2, base.places), np.nan) for sex in SEXES}
        # The last row stays empty, for the places whose reference is -1.
        quantities = U5MR, *ADULT_MORTALITY.values()
        self._departures = {q: np.full((base.places + 1, len(base.years)), np.nan) for q in quantities}

    def read(self, rows: Rows, observed: Mapping[Quantity, Yearly]) -> dict[Quantity, Yearly]:
        """Every quantity of these places, from the series of those that have points."""
        base, model, found = self.base, self.model, dict(observed)
        inherited = {q: departures[base.tree.reference[rows]] for q, departures in self._departures.items()}

        # Child and adult mortality in every year, assumed where there is no evidence.
        children = mortality.completed_u5mr(model.library, found, base.years, np.nan_to_num(inherited[U5MR]))
        u5mr = model.u5mr_by_sex(children.series.value, self.sex_ratio.excess[rows, None])
        of_adults = {sex: inherited[ADULT_MORTALITY[sex]] for sex in SEXES}
        adults = mortality.completed_adults(model, found, children.series, u5mr, base.years, of_adults)
        self._departures[U5MR][rows] = children.departure
        for sex, completed in adults.items():
            self._doubt_high_adults(rows, sex, found, completed.departure)

        found |= self._child_mortality(rows, found[U5MR])
        for sex, completed in adults.items():
            ex = self._life_expectancy(rows, sex, found, u5mr[sex], (children.series, completed.series))
            found[LIFE_EXPECTANCY[sex]] = ex
            # Only now, as a decided life expectancy has moved adult mortality.
            departure = np.log(completed.series.value / model.implied_adults(sex, u5mr[sex]))
            self._departures[ADULT_MORTALITY[sex]][rows] = departure
            self.latest[sex][:, rows] = ex.latest(u5mr[sex]), ex.latest(completed.series.value)

        for quantity in (IMR, *LIFE_EXPECTANCY.values()):
            self._decide_derived(quantity, rows, found[quantity])
        return found

    def _doubt_high_adults(
        self, rows: Rows, sex: Sex, found: Mapping[Quantity, Yearly], departure: Floats
    ) -> None:
        adults, has_children = found[ADULT_MORTALITY[sex]], found[U5MR].exists
        ratio = np.exp(adults.latest(departure))
        was_set = self.decisions.figures(ADULT_MORTALITY[sex]).of_method[rows] == 0
        is_high = (ratio > HIGH_ADULTS) & ~was_set
        adults.say(remarks.ADULTS_HIGH, is_high & has_children, ratio)
        adults.say(remarks.ADULTS_UNUSUAL, is_high & ~has_children)

    def _child_mortality(self, rows: Rows, both: Yearly) -> dict[Quantity, Yearly]:
        """Infant mortality; and both figures for each sex, where the tables tell the sexes apart."""
        model, excess, error = (
            self.model,
            self.sex_ratio.excess[rows, None],
            model_error(self.model.library, "imr"),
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
            self.model, sex, u5mr, parts, supported, model_error(self.model.library, "ex")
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
