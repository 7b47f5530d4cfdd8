"""Interpolation, sums and lines, for many rows at once. NaN in gives NaN out."""

from typing import NamedTuple

import numpy as np

from indirecta_estimation.ages import Floats, Mask


def interpolate(x: Floats, xs: Floats, ys: Floats) -> Floats:
    """Linear interpolation between the rows of `ys`, which belong to `xs`. Beyond the ends, the end row.

    `xs` may rise or fall. The result has the shape of `x`, followed by that of a row of `ys`.
    """
    order = np.argsort(xs)
    xs, ys = xs[order], ys[order]
    x = np.clip(x, xs[0], xs[-1])
    above = np.clip(np.searchsorted(xs, x), 1, len(xs) - 1)
    weight = (x - xs[above - 1]) / (xs[above] - xs[above - 1])
    weight = weight.reshape(weight.shape + (1,) * (ys.ndim - 1))
    return np.asarray((1 - weight) * ys[above - 1] + weight * ys[above])


def outside(x: Floats, xs: Floats) -> Mask:
    """Where `x` is below or above all of `xs`."""
    return np.asarray((x < xs.min()) | (x > xs.max()))


def mean_of_known(values: Floats) -> Floats:
    """The mean over the last axis of the finite values; NaN where there is none."""
    known = np.isfinite(values)
    return np.asarray(np.where(known, values, 0).sum(axis=-1) / known.sum(axis=-1))


def weighted_mean(values: Floats, weights: Floats) -> Floats:
    """Σ w v / Σ w over the last axis."""
    return np.asarray((values * weights).sum(axis=-1) / weights.sum(axis=-1))


def totals_above(values: Floats) -> Floats:
    """The sum from each age up, on the last axis."""
    return values[..., ::-1].cumsum(axis=-1)[..., ::-1]


class Line(NamedTuple):
    intercept: Floats
    slope: Floats

    def __call__(self, x: Floats) -> Floats:
        return self.intercept[..., None] + self.slope[..., None] * x


def paired(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Both coordinates, NaN in both where either is not finite."""
    known = np.isfinite(x) & np.isfinite(y)
    return np.where(known, x, np.nan), np.where(known, y, np.nan)


def through_means(x: Floats, y: Floats, slope: Floats) -> Line:
    """The line of this slope through the mean x and the mean y."""
    return Line(mean_of_known(y) - slope * mean_of_known(x), slope)


def least_squares(x: Floats, y: Floats) -> Line:
    """Unweighted least squares of y on x over the last axis. Points with a NaN are left out."""
    x, y = paired(x, y)
    dx, dy = x - mean_of_known(x)[..., None], y - mean_of_known(y)[..., None]
    return through_means(x, y, mean_of_known(dx * dy) / mean_of_known(dx * dx))
