"""The log-quadratic model: a whole life table from 5q0 and, if it is known, 45q15.

    ln m(x) = a + b h + c h² + v k,  with h = ln(5q0)

Wilmoth, Zureick, Canudas-Romo, Inoue and Sawyer (2012), Population Studies 66(1). `coefficients` is the
table of multipliers `log-quadratic`. Probabilities are per person, in arrays of any shape, to which the
columns of the life table add a last axis for age.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from indirecta_estimation.ages import Floats
from indirecta_estimation.notices import N_, SettingError
from indirecta_estimation.numerics import totals_above
from indirecta_estimation.references import Multipliers

AGES = (0, 1, *range(5, 115, 5))  # where each group starts; the last is open
FITTED_AGES = (0, *AGES[2:])  # 1-4 has no coefficients: it takes what infancy leaves of 5q0
ADULT_ROWS = slice(FITTED_AGES.index(15), FITTED_AGES.index(60))
LARGEST_K = 10
NEWTON_STEPS = 5  # enough for twelve digits of any k up to LARGEST_K

# Coale and Demeny's years lived by those who die at 0 and at 1-4, in the form that is part of the model:
# an intercept and a slope on m(0), and the constant that holds from HIGH_INFANT_RATE on.
SEPARATION = {
    "male": ((0.045, 2.684, 0.330), (1.651, -2.816, 1.352)),
    "female": ((0.053, 2.800, 0.350), (1.522, -1.518, 1.361)),
}
HIGH_INFANT_RATE = 0.107


class LogQuadraticTable(NamedTuple):
    """k, and the columns at AGES for one birth. `person_years` is L. NaN where the model has no table."""

    k: Floats
    mx: Floats
    qx: Floats
    lx: Floats
    person_years: Floats
    ex: Floats

    @property
    def adult_mortality(self) -> Floats:
        """45q15."""
        return np.asarray(1 - self.lx[..., AGES.index(60)] / self.lx[..., AGES.index(15)])


def model_life_table(
    coefficients: Multipliers, sex: str, u5mr: ArrayLike, adult_mortality: ArrayLike = np.nan
) -> LogQuadraticTable:
    """The table that has this 5q0 and this 45q15. Where 45q15 is NaN, k = 0."""
    return table_at(coefficients, sex, u5mr, solve_k(coefficients, sex, u5mr, adult_mortality))


def solve_k(coefficients: Multipliers, sex: str, u5mr: ArrayLike, adult_mortality: ArrayLike) -> Floats:
    """The k for which 5 (m(15) + ... + m(55)) = -ln(1 - 45q15). 0 where 45q15 is NaN; NaN if beyond ±10.

    The logarithm of the sum is convex in k and nearly straight, so Newton's method converges from anywhere.
    """
    a, b, c, v = _columns(coefficients, sex)[:, ADULT_ROWS]
    u5mr, adult_mortality = np.broadcast_arrays(_probability(u5mr), np.asarray(adult_mortality, dtype=float))
    h = np.log(u5mr)[..., None]
    wanted = -np.log1p(-_probability(adult_mortality)) / 5
    at_zero, k = a + (b + c * h) * h, np.zeros(u5mr.shape)
    with np.errstate(all="ignore"):
        for _ in range(NEWTON_STEPS):
            rates = np.exp(at_zero + v * k[..., None])
            total = rates.sum(axis=-1)
            k = k - np.log(total / wanted) * total / (rates * v).sum(axis=-1)
    unknown = np.isnan(adult_mortality) & np.isfinite(u5mr)
    return np.select([unknown, np.abs(k) <= LARGEST_K], [0.0, k], np.nan)


def table_at(coefficients: Multipliers, sex: str, u5mr: ArrayLike, k: ArrayLike) -> LogQuadraticTable:
    """The table of this 5q0 and k. From age 5 the force of mortality is constant in a group. L = d / m."""
    a, b, c, v = _columns(coefficients, sex)
    u5mr, k = np.broadcast_arrays(_probability(u5mr), np.asarray(k, dtype=float))
    h, known = np.log(u5mr)[..., None], np.isfinite(u5mr + k)
    with np.errstate(all="ignore"):
        fitted = np.exp(a + (b + c * h) * h + v * k[..., None])
        m0 = fitted[..., 0]
        a0, a1 = _years_lived_by_the_dead(sex, m0)
        q0 = m0 / (1 + (1 - a0) * m0)
        q1 = 1 - (1 - u5mr) / (1 - q0)
        mx = np.insert(fitted, 1, q1 / (4 - (4 - a1) * q1), axis=-1)
        qx = -np.expm1(-5 * mx)
        qx[..., 0], qx[..., 1], qx[..., -1] = q0, q1, 1
        lx = np.insert(np.cumprod(1 - qx[..., :-1], axis=-1), 0, 1, axis=-1)
        qx[~known] = lx[~known] = np.nan
        person_years = lx * qx / mx
        ex = totals_above(person_years) / lx
    return LogQuadraticTable(np.where(known, k, np.nan), mx, qx, lx, person_years, ex)


def _years_lived_by_the_dead(sex: str, m0: Floats) -> Floats:
    """a(0) and a(1-4), on a new first axis. For both sexes, the mean of the two at the same m(0)."""
    if sex == "both":
        return (_years_lived_by_the_dead("male", m0) + _years_lived_by_the_dead("female", m0)) / 2
    return np.array([np.where(m0 < HIGH_INFANT_RATE, a + b * m0, high) for a, b, high in SEPARATION[sex]])


def _columns(coefficients: Multipliers, sex: str) -> Floats:
    """a, b, c and v, each at FITTED_AGES."""
    table = coefficients.where(sex=sex)
    if tuple(table["age"]) != FITTED_AGES:
        raise SettingError(
            N_("The table {table} needs the ages 0, 5, 10, ..., 110 in order, for each sex"), table=table.name
        )
    return np.array([table[name] for name in "abcv"])


def _probability(values: ArrayLike) -> Floats:
    """NaN unless strictly between 0 and 1."""
    values = np.asarray(values, dtype=float)
    return np.where((values > 0) & (values < 1), values, np.nan)
