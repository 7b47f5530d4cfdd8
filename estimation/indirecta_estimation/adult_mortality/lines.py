"""Straight lines through the points of a growth balance. Points with a NaN are left out."""

from collections.abc import Callable

import numpy as np

from indirecta_estimation.ages import Floats
from indirecta_estimation.numerics import Line, least_squares, mean_of_known, paired, through_means


def wald(x: Floats, y: Floats) -> Line:
    """The slope between the means of the lower and upper halves in x, through the mean of all points.

    An odd middle point is in neither half. Ties stay in order of age.
    """
    x, y = paired(x, y)
    order = np.argsort(x, axis=-1, kind="stable")  # NaN comes last
    count, rank = np.isfinite(x).sum(axis=-1, keepdims=True), np.arange(x.shape[-1])
    side = np.sign(2 * rank - (count - 1))
    rise, run = (np.nansum(side * np.take_along_axis(each, order, axis=-1), axis=-1) for each in (y, x))
    return through_means(x, y, rise / run)


def sd_ratio(x: Floats, y: Floats) -> Line:
    """Slope sd(y) / sd(x), through the means, for errors in both coordinates. It falls if the points do."""
    x, y = paired(x, y)
    dx, dy = _centred(x), _centred(y)
    steepness = np.sqrt(mean_of_known(dy * dy) / mean_of_known(dx * dx))
    return through_means(x, y, np.sign(mean_of_known(dx * dy)) * steepness)


def correlation(x: Floats, y: Floats) -> Floats:
    """Pearson's r over the last axis: cov(x, y) / (sd(x) sd(y))."""
    dx, dy = map(_centred, paired(x, y))
    return np.asarray(mean_of_known(dx * dy) / np.sqrt(mean_of_known(dx * dx) * mean_of_known(dy * dy)))


def _centred(values: Floats) -> Floats:
    return values - mean_of_known(values)[..., None]


FITS: dict[str, Callable[[Floats, Floats], Line]] = {"wald": wald, "ols": least_squares, "sd-ratio": sd_ratio}
