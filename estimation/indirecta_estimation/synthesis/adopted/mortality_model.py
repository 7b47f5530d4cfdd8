"""The relations between the figures of a log-quadratic life table, for arrays of any shape."""

from functools import cached_property

import numpy as np

from indirecta_estimation.ages import Floats
from indirecta_estimation.life_tables.log_quadratic_model import (
    LARGEST_K,
    LogQuadraticTable,
    model_life_table,
    table_at,
)
from indirecta_estimation.life_tables.standards import MALE_SHARE, family_of
from indirecta_estimation.method import Sex
from indirecta_estimation.references import Library
from indirecta_estimation.synthesis.adopted.declaration import SEXES

HIGHEST = 0.95  # no probability of dying is adopted above this
TABLES_AT_ONCE = 4000
U5MR_GRID = np.geomspace(1e-4, HIGHEST, 5000)  # fine enough to interpolate to six digits


class MortalityModel:
    """`sex_excess` is the logarithm of boys' over girls' 5q0, less that in the West family."""

    def __init__(self, library: Library) -> None:
        self.library = library

    def u5mr_by_sex(self, u5mr: Floats, sex_excess: Floats | float = 0) -> dict[Sex, Floats]:
        """Girls' and boys' 5q0, whose mean by births is `u5mr`."""
        west = self.library.standard("cd-west")
        girls, boys = (1 - family_of(west, sex).lx([5])[::-1, 0] for sex in SEXES)
        ratio = np.interp(u5mr, _of_both_sexes(girls, boys), boys / girls) * np.exp(sex_excess)
        female = u5mr / _of_both_sexes(np.ones_like(ratio), ratio)
        return {"female": female, "male": female * ratio}

    def table(self, sex: Sex, u5mr: Floats, adult_mortality: Floats) -> LogQuadraticTable:
        """The whole table of one sex, from its 5q0 and 45q15."""
        return model_life_table(self.library.multipliers("log-quadratic"), sex, u5mr, adult_mortality)

    def life_expectancy(self, sex: Sex, u5mr: Floats, adult_mortality: Floats) -> Floats:
        """At birth. Tables are costly, so they are made only where both are known, and some at a time."""
        ex, known = np.full(u5mr.shape, np.nan), np.flatnonzero(np.isfinite(u5mr + adult_mortality))
        for cells in np.array_split(known, len(known) // TABLES_AT_ONCE + 1):
            ex.flat[cells] = self.table(sex, u5mr.flat[cells], adult_mortality.flat[cells]).ex[:, 0]
        return ex

    def adult_mortality(self, sex: Sex, u5mr: Floats, ex: Floats) -> Floats:
        """The 45q15 that gives this life expectancy with this 5q0; NaN if none within reason does."""
        from scipy.optimize.elementwise import find_root  # late, as it is slow to import

        coefficients = self.library.multipliers("log-quadratic")

        def excess(k: Floats, u5mr: Floats, ex: Floats) -> Floats:
            return np.asarray(table_at(coefficients, sex, u5mr, k).ex[..., 0] - ex)

        root = find_root(excess, (-LARGEST_K + 1, LARGEST_K - 1), args=(u5mr, ex))
        k = np.where(root.success, root.x, np.nan)
        return table_at(coefficients, sex, u5mr, k).adult_mortality

    def implied_adults(self, sex: Sex, u5mr: Floats) -> Floats:
        """The 45q15 that is usual with one sex's 5q0: that of k = 0."""
        return np.interp(u5mr, U5MR_GRID, self._usual_tables[sex].adult_mortality)

    def implied_infants(self, sex: Sex, u5mr: Floats) -> Floats:
        """One sex's 1q0, from its 5q0."""
        return np.interp(u5mr, U5MR_GRID, self._usual_tables[sex].qx[:, 0])

    def imr(self, u5mr: Floats, sex_excess: Floats | float = 0) -> Floats:
        """The 1q0 of both sexes, from their 5q0."""
        by_sex = self.u5mr_by_sex(u5mr, sex_excess)
        return _of_both_sexes(*(self.implied_infants(sex, by_sex[sex]) for sex in SEXES))

    def u5mr(self, imr: Floats, sex_excess: Floats | float = 0) -> Floats:
        """The 5q0 of both sexes, from their 1q0. The two are nearly proportional, so a few steps find it."""
        u5mr = imr
        for _ in range(20):
            u5mr = (u5mr * imr / self.imr(u5mr, sex_excess)).clip(max=HIGHEST)
        return u5mr

    @cached_property
    def _usual_tables(self) -> dict[Sex, LogQuadraticTable]:
        return {sex: table_at(self.library.multipliers("log-quadratic"), sex, U5MR_GRID, 0) for sex in SEXES}


def _of_both_sexes(girls: Floats, boys: Floats) -> Floats:
    return MALE_SHARE * boys + (1 - MALE_SHARE) * girls
