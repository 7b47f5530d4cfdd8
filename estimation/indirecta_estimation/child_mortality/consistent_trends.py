"""The linear trends in infant mortality that are consistent with a share dead. Feeney's survey, sections 7-8.

Equation 8.1 depends on the data only through the mean age of childbearing and the share dead. So it is solved
once for a grid of both, and each area's solution is read from that grid.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from indirecta_estimation.ages import Age, Ages, Floats
from indirecta_estimation.fertility.polynomial import START_TO_MEAN, mean_parities
from indirecta_estimation.life_tables.standards import Family

MEAN_AGES = np.linspace(20, 38, 181)
LOG_SHARES = np.linspace(np.log(1e-5), 0, 301)
RATES = np.geomspace(1e-6, 0.7, 250)  # of infant mortality at the census
PACES = 0, 1, 2  # the trends, as multiples of `gentle_decline`


class Separation(NamedTuple):
    """The years lived by an infant who dies: a line in infant mortality, up to a limit."""

    intercept: float
    slope: float = 0.0
    most: float = 0.5

    def at(self, imr: Floats) -> Floats:
        """a(0) in years, at these infant deaths per birth."""
        return np.minimum(self.intercept + self.slope * imr, self.most)


def gentle_decline(imr: Floats) -> Floats:
    """The paper's 2 per thousand a year or, where mortality could not bear that, 2% of it."""
    return np.minimum(0.002, 0.02 * imr)


def years_of_births(group: Age) -> int:
    """How far back the births of a group of women can lie."""
    return int(np.ceil(group.end - (MEAN_AGES[0] - START_TO_MEAN)))


def latest_mean_ages(groups: Ages) -> Floats:
    """Beyond these mean ages each group has had hardly any births: childbearing starts in its last year."""
    return np.array([group.end - 1 + START_TO_MEAN for group in groups])


def birth_shares(mean_age: Floats, group: Age, years: int) -> Floats:
    """c(t): the share of a group's children born in year t = 1, 2... before the census, on the last axis."""
    then = [Age(group.start - back, group.end - back) for back in range(years + 1)]
    parity = mean_parities(mean_age, then)
    return np.asarray(-np.diff(parity) / parity[..., :1])


def survival(family: Family, imr: Floats, decline: Floats, years: int, separation: Separation) -> Floats:
    """p(t; ω, r): the share alive at the census of those born in year t before it. Equations 7.2 and 8.2.

    In that year infant mortality was ω + (t - ½) r.
    """
    past_rates = imr[:, None] + (np.arange(years) + 0.5) * decline[:, None]
    lx = family.matching(past_rates, 1).lx(np.arange(years + 1))  # (trend, year, age)
    lived = (lx[..., :-1] + lx[..., 1:]) / 2
    lived[..., 0] = lx[..., 1] + separation.at(past_rates) * (1 - lx[..., 1])
    ageing = lived / np.concatenate([np.ones_like(lived[..., :1]), lived[..., :-1]], axis=-1)
    alive = np.ones(past_rates.shape)
    for year in range(years):
        alive[:, year:] *= ageing[:, year, : years - year]
    return alive


def rates_at_census(
    family: Family, groups: Ages, mean_age: Floats, share_dead: Floats, separation: Separation
) -> Floats:
    """ω of each trend, as (pace, row, group): it solves Q = 1 - Σ c(t) p(t; ω, r). NaN where none does."""
    grid, group = _solutions(family, groups, separation), np.arange(len(groups))
    (i, down), (j, across) = _cell(mean_age, MEAN_AGES), _cell(np.log(share_dead), LOG_SHARES)
    earlier, later = (
        (1 - across) * grid[:, group, m, j] + across * grid[:, group, m, j + 1] for m in (i, i + 1)
    )
    return np.asarray(share_dead * ((1 - down) * earlier + down * later))


def _cell(x: Floats, axis: Floats) -> tuple[NDArray[np.intp], Floats]:
    """The step of an axis in which each x lies, and how far into it."""
    position = np.interp(x, axis, np.arange(len(axis)), left=np.nan, right=np.nan)
    below = np.minimum(np.nan_to_num(position), len(axis) - 2).astype(np.intp)
    return below, position - below


@lru_cache(maxsize=6)
def _solutions(family: Family, groups: Ages, separation: Separation) -> Floats:
    """ω / Q, which varies slowly, as (pace, group, mean age, share dead)."""
    years = years_of_births(groups[-1])
    births = np.stack([birth_shares(MEAN_AGES, group, years) for group in groups])
    grid = np.full((len(PACES), len(groups), len(MEAN_AGES), len(LOG_SHARES)), np.nan)
    for pace in PACES:
        shares = births @ (1 - survival(family, RATES, pace * gentle_decline(RATES), years, separation)).T
        for cell in map(tuple, np.argwhere(np.isfinite(shares).all(axis=-1))):
            grid[pace][cell] = np.interp(
                LOG_SHARES, np.log(shares[cell]), RATES / shares[cell], np.nan, np.nan
            )
    return grid
