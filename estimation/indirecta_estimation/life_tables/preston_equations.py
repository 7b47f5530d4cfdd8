"""The arithmetic of Preston (1983). Counts are in five-year groups from 0-4, the last of them open."""

from typing import Literal, NamedTuple

import numpy as np

from indirecta_estimation.ages import Floats, Mask
from indirecta_estimation.life_tables.columns import LifeTable, from_survivors
from indirecta_estimation.life_tables.standards import Family
from indirecta_estimation.life_tables.survival import remaining_life
from indirecta_estimation.numerics import Line, least_squares, through_means

CLOSING_AGE = 80
ADULT_AGES = tuple(range(5, CLOSING_AGE + 1, 5))
LineFit = Literal["means", "ols"]


def growth_rates(first: Floats, second: Floats, years: float) -> Floats:
    """The yearly growth of each age group, r(x). Step 1."""
    return np.where((first > 0) & (second > 0), np.log(second / first) / years, np.nan)


def mean_population(first: Floats, second: Floats) -> Floats:
    """Person-years a year between the censuses, (N2 - N1) / (r h). Step 2.

    A group that is empty at one census has no growth rate, and takes the plain mean.
    """
    change = np.log(second / first)
    grows = np.isfinite(change) & (np.abs(change) > 1e-6)
    return np.where(grows, (second - first) / change, (first + second) / 2)


def reaching(people: Floats) -> Floats:
    """c(a) at 5, 10, ...: those who reach the age in a year, out of everyone. Equation 8."""
    return np.asarray((people[..., :-2] + people[..., 1:-1]) / (10 * people.sum(axis=-1, keepdims=True)))


def odds_of_dying(lx: Floats, start: Floats) -> Floats:
    """q(a) / p(a) for those alive where l is `start`."""
    return np.maximum(start[..., None] / lx - 1, 0)


def ends(count: int) -> tuple[Mask, Mask]:
    """The two groups of points whose means the line joins: up to six at each end, as 5-30 and 45-70."""
    size, points = min(6, count // 2), np.arange(count)
    return points < size, points >= count - size


class Case(NamedTuple):
    """All that the line rests on. The sensitivity table changes one part at a time."""

    people: Floats
    growth: Floats  # with net emigration
    p5: Floats  # NaN where it is not known: equation 6
    standard: Floats  # l(x) at ADULT_AGES
    beta: float  # the paper's B
    fit: LineFit
    points: int  # how many are fitted, from age 5 up

    @property
    def _start(self) -> Floats:
        return np.where(np.isnan(self.p5), 1, self.p5)[..., None]

    @property
    def odds(self) -> Floats:
        """The abscissa at ADULT_AGES: from birth in equation 6, from age 5 in equation 7."""
        start = np.where(np.isnan(self.p5), 1, self.standard[..., 0])
        return odds_of_dying(self.standard, start) ** self.beta

    @property
    def y(self) -> Floats:
        """The left side of equation 7, p(5) exp(-∫ r) / c(a), and without p(5) that of equation 6."""
        cumulated = self.growth[..., :-2].cumsum(axis=-1)
        return np.asarray(self._start * np.exp(-5 * cumulated) / reaching(self.people))

    def line(self) -> Line:
        """Its intercept is 1 / b, and its slope K / b. Step 6."""
        x, y = self.odds[..., : self.points], self.y[..., : self.points]
        y = np.where(np.isfinite(y).all(axis=-1, keepdims=True), y, np.nan)
        if self.fit == "ols":
            return least_squares(x, y)
        young, old = ends(self.points)
        slope = (y[..., old] - y[..., young]).sum(axis=-1) / (x[..., old] - x[..., young]).sum(axis=-1)
        return through_means(x[..., young], y[..., young], slope)

    def solve(self) -> tuple[Floats, Floats, Floats]:
        """The birth rate b, the level K, and l(x) at ADULT_AGES, which is NaN unless K is positive."""
        intercept, slope = self.line()
        k = slope / intercept
        possible = np.where((slope > 0) & (intercept > 0), k, np.nan)
        lx = self._start / (1 + possible[..., None] * self.odds)
        return 1 / intercept, k, lx


def from_age_5(lx: Floats, family: Family) -> LifeTable:
    """Closed with the e(80) of the model table that has the same l(80) / l(5). Footnote 1."""
    last_ex = family.matching(1 - lx[..., -1] / lx[..., 0], CLOSING_AGE, base=5).ex(CLOSING_AGE)
    # No model table is as deadly as the worst lines of tiny areas.
    last_ex = np.where(np.isnan(last_ex), remaining_life(lx[..., -2], lx[..., -1]), last_ex)
    return from_survivors(ADULT_AGES, lx, np.empty(0), last_ex)


def true_distribution(table: LifeTable, growth: Floats) -> Floats:
    """Shares in proportion to exp(-∫ r) L(a), for the groups 0-4 to 80+, whose growth rates are given.

    The paper's factor b cancels when the shares are brought to add up to 1.
    """
    first = table.ages.index(5)
    lived = np.hstack([table.person_years[:, :first].sum(axis=-1)[:, None], table.person_years[:, first:]])
    middle = np.full(lived.shape, 2.5)
    middle[:, -1] = lived[:, -1] / table.lx[:, -1]  # as if the death rate were constant from 80 on
    shares = lived * np.exp(-5 * (growth.cumsum(axis=-1) - growth) - middle * growth)
    return np.asarray(shares / shares.sum(axis=-1, keepdims=True))
