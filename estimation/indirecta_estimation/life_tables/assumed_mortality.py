"""The mortality to assume where a census says nothing of it, from the regressions in `assumed-mortality`.

They were fitted on real censuses and the United Nations' series for their countries. What they give
is a guess with a known error, and is never stated as an estimate.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from indirecta_estimation.ages import Floats
from indirecta_estimation.references import Library

TABLE = "assumed-mortality"
FITTED_YEARS = 1965, 2025  # outside them the nearest is used
EARLIEST_CENSUS = 1950  # before it, mortality was often several times that of the fitted years
U5MR_LIMITS = 0.003, 0.4


class Assumed(NamedTuple):
    log: Floats
    error: float  # its standard deviation


def regression(library: Library, indicator: str, sex: str, given: str, **predictors: ArrayLike) -> Assumed:
    """The constant of that row of the table, plus each predictor times its coefficient."""
    row = library.multipliers(TABLE).where(indicator=indicator, sex=sex, given=given)
    terms = (row[name][0] * np.asarray(values) for name, values in predictors.items())
    return Assumed(np.asarray(row["constant"][0] + sum(terms)), float(row["error"][0]))


def decades(year: ArrayLike) -> Floats:
    """The predictor for a date: decades since 2000."""
    return np.asarray((np.clip(year, *FITTED_YEARS) - 2000) / 10)


def u5mr_from_ages(library: Library, share_under_15: Floats, date: float, times: Floats) -> Floats:
    """(row, time): 5q0 of both sexes, from the share of the people under 15 at a census of this date.

    ln 5q0 = a + b (date - 2000) / 10 + c (date - time) / 10 + d ln share
    """
    assumed = regression(
        library,
        "u5mr",
        "both",
        "ages",
        decade=decades(date),
        decades_before=(date - times) / 10,
        share_under_15=np.log(share_under_15)[:, None],
    )
    return np.asarray(np.exp(assumed.log).clip(*U5MR_LIMITS))
