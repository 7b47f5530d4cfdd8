"""Survivors l(x) out of one birth: their logits, their values between ages, and the years they live."""

import numpy as np
from numpy.typing import ArrayLike

from indirecta_estimation.ages import Floats

WIDEST_GAP = 10  # years between two ages of a table, beyond which nothing is interpolated
AGEING = 0.1  # the yearly rise in the logarithm of the death rate, taken for ages beyond a table


def logit(lx: ArrayLike) -> Floats:
    """Brass's logit, ½ ln((1 - l) / l). It rises with age."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(0.5 * np.log(1 / np.asarray(lx, dtype=float) - 1))


def from_logit(y: ArrayLike) -> Floats:
    """l = 1 / (1 + exp(2 Y)), the inverse of `logit`."""
    return np.asarray(1 / (1 + np.exp(2 * np.asarray(y, dtype=float))))


def at_ages(ages: Floats, lx: Floats, wanted: Floats) -> Floats:
    """l at the `wanted` exact ages, from l at `ages` (which start at 0) on the last axis.

    The logit is interpolated: against age or, under 5, against its logarithm. In the first year deaths grow
    as the square root of age. NaN beyond the table, in a wide gap, and before a first age that is over 1.
    """
    above = np.clip(np.searchsorted(ages, wanted), 1, len(ages) - 1)
    start, end, first, last = ages[above - 1], ages[above], lx[..., above - 1], lx[..., above]
    with np.errstate(all="ignore"):
        weight = np.where(
            start < 5, np.log(wanted / start) / np.log(end / start), (wanted - start) / (end - start)
        )
        between = from_logit((1 - weight) * logit(first) + weight * logit(last))
        between = np.where(start == 0, 1 - (1 - last) * np.sqrt(wanted / end), between)
    inside = (start < wanted) & (wanted < end) & (end - start <= np.where(start == 0, 1, WIDEST_GAP))
    return np.select([wanted == start, wanted == end, inside], [first, last, between], np.nan)


def remaining_life(before: Floats, last: Floats) -> Floats:
    """Life expectancy at a table's last age, from l there and five years before, on a Gompertz curve."""
    rate = np.asarray(AGEING * np.log(before / last) / -np.expm1(-5 * AGEING))
    nodes, weights = np.polynomial.laguerre.laggauss(12)
    return np.asarray((weights / (rate[..., None] + AGEING * nodes)).sum(axis=-1))
