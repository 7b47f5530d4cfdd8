"""A robust penalised spline through points whose errors are partly shared, for many areas at once.

log value = curve(time) + the errors of its sources + its own error. The curve is a cubic B-spline whose
second differences are penalised, so it goes on straight where there are no points. Both kinds of error follow
Student's t, which is fitted by reweighting: a stray point, or a whole stray source, loses its pull.
"""

from typing import NamedTuple

import numpy as np

from indirecta_estimation.ages import Floats

KNOT_YEARS = 2.5
USUAL_SLOPE = 0.05  # prior standard deviation of the yearly change in the logarithm, at the last knot
DEGREES_OF_FREEDOM = 4
PASSES = 6
AREAS_AT_ONCE = 250
CHANGE_YEARS = 10


class SplineFit(NamedTuple):
    curve: Floats  # (area, year), in logarithms
    error: Floats  # its standard error
    weight: Floats  # (area, point): 1, or less for a point that strays
    change_error: Floats  # (area, year): the standard error of the change over CHANGE_YEARS before
    influence: Floats  # (area, point): its share in the curve at the last year that the points reach


def fit(
    times: Floats, logs: Floats, variances: Floats, loadings: Floats, years: Floats, bend: float
) -> SplineFit:
    """Points are (area, point), NaN where an area lacks one; each area needs at least one.

    `loadings` (area, point, source) is how far one standard error of a source moves a point.
    `bend` is the standard deviation of the curve's second differences.
    """
    first, last = min(np.nanmin(times), years.min()), max(np.nanmax(times), years.max())
    knots = KNOT_YEARS * np.arange(np.floor(first / KNOT_YEARS) - 1, np.ceil(last / KNOT_YEARS) + 2)
    parts = [
        _fit(times[rows], logs[rows], variances[rows], loadings[rows], knots, years, bend)
        for rows in (slice(start, start + AREAS_AT_ONCE) for start in range(0, len(logs), AREAS_AT_ONCE))
    ]
    return SplineFit(*map(np.vstack, zip(*parts, strict=True)))


def basis(times: Floats, knots: Floats) -> Floats:
    """The cubic B-splines centred on evenly spaced knots, on a new last axis."""
    distance = np.abs(times[..., None] - knots) / KNOT_YEARS
    return np.asarray(((2 - distance).clip(0) ** 3 - 4 * (1 - distance).clip(0) ** 3) / 6)


def penalty(knots: Floats, last_year: float, bend: float) -> Floats:
    """The prior precision of the coefficients. It leaves their level free."""
    bends = np.diff(np.eye(len(knots)), 2, axis=0) / bend
    slope = np.diff(basis(np.array([last_year - 1, last_year]), knots), axis=0) / USUAL_SLOPE
    return np.asarray(bends.T @ bends + slope.T @ slope)


def _fit(
    times: Floats,
    logs: Floats,
    variances: Floats,
    loadings: Floats,
    knots: Floats,
    years: Floats,
    bend: float,
) -> SplineFit:
    known = np.isfinite(times + logs + variances)
    design = np.nan_to_num(np.concatenate([basis(times, knots), loadings], axis=-1))
    logs, precision = np.where(known, logs, 0), np.where(known, 1 / variances, 0)
    curve, sources = slice(len(knots)), np.arange(len(knots), design.shape[-1])
    prior = np.zeros((design.shape[-1],) * 2)
    prior[curve, curve] = penalty(knots, years.max(), bend)

    weight, source_weight = np.ones_like(logs), np.ones((len(logs), len(sources)))
    for _ in range(PASSES):
        weighted = (design * (weight * precision)[..., None]).swapaxes(1, 2)
        normal = weighted @ design + prior
        normal[:, sources, sources] += source_weight
        solution = np.linalg.solve(normal, weighted @ logs[..., None])
        weight = _student((logs - (design @ solution)[..., 0]) ** 2 * precision)
        source_weight = _student(solution[:, sources, 0] ** 2)

    yearly, covariance = basis(years, knots), np.linalg.inv(normal)[:, curve]
    change = yearly - basis(np.maximum(years - CHANGE_YEARS, years[0]), knots)
    error, change_error = (
        np.sqrt(((of @ covariance[..., curve]) * of).sum(axis=-1)) for of in (yearly, change)
    )
    last_year = np.searchsorted(years, np.where(known, times, -np.inf).max(axis=-1), side="right") - 1
    influence = (yearly[last_year.clip(0), None] @ covariance @ weighted)[:, 0]
    fitted = solution[:, curve, 0] @ yearly.T
    return SplineFit(
        fitted, error, np.where(known, weight, np.nan), change_error, np.where(known, influence, np.nan)
    )


def _student(squares: Floats) -> Floats:
    """The weight of an error, from its square in standard errors."""
    return np.asarray(np.minimum(1, (DEGREES_OF_FREEDOM + 1) / (DEGREES_OF_FREEDOM + squares)))
