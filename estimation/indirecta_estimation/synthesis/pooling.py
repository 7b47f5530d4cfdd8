"""From points to a curve. Those that repeat one another become one, and those of a table share its errors."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from indirecta_estimation.ages import Floats, Mask
from indirecta_estimation.evidence import CHILDREN_SURVIVING
from indirecta_estimation.synthesis import spline
from indirecta_estimation.synthesis.points import OUTSIDE, Point

# Standard deviations of the errors that points share, in logarithms.
OF_A_TABLE = 0.07  # one census's table, or one outside source
OF_RECALL = 0.05  # a further error of a table of children surviving, for each ten years back
# One kind of evidence, at every census. Infant mortality rests most on the model's age pattern.
OF_AN_APPROACH = {"imr": 0.15, "u5mr": 0.08, "tfr": 0.04}


def curve_through(
    points: Sequence[Point], used: Mask, years: Floats, bend: float
) -> tuple[Floats, Floats, Floats]:
    """The logarithm of the rate and its standard error, as (area, year), and each point's weight.

    `used` is (area, point). An area that uses none has NaN. Points that count as one share its weight.
    """
    curve, error = np.full((2, len(used), len(years)), np.nan)
    weights, rows = np.full(used.shape, np.nan), used.any(axis=-1)
    if rows.any():
        groups = repeats(points, used)
        times, values, errors = (
            np.column_stack([median(np.where(used, cells, np.nan)[rows][:, group]) for group in groups])
            for cells in side_by_side(points)
        )
        kinds = [points[group[0]] for group in groups]
        variances = np.nan_to_num(errors) ** 2 + [point.evidence.own_error**2 for point in kinds]
        found = spline.fit(times, np.log(values), variances, _loadings(kinds, times), years, bend)
        curve[rows], error[rows] = found.curve, found.error
        for weight, group in zip(found.weight.T, groups, strict=True):
            each = weight / used[rows][:, group].sum(axis=-1)
            weights[np.flatnonzero(rows)[:, None], group] = each[:, None]
    return curve, error, np.where(used, weights, np.nan)


def side_by_side(points: Sequence[Point]) -> Floats:
    """Times, values and errors, each as (area, point)."""
    return np.stack([(point.time, point.value, point.error) for point in points], axis=-1)


def median(cells: Floats) -> Floats:
    """Of the known values in each row."""
    known = np.isfinite(cells).sum(axis=-1, keepdims=True)
    middle = np.hstack([(known - 1) // 2, known // 2])
    return np.asarray(np.take_along_axis(np.sort(cells), middle, axis=-1).mean(axis=-1))


def repeats(points: Sequence[Point], used: Mask) -> list[list[int]]:
    """The points that different methods made of the same cells."""
    groups = defaultdict(list)
    for i in np.flatnonzero(used.any(axis=0)).tolist():
        groups[points[i].source, points[i].evidence.name, points[i].label].append(i)
    return list(groups.values())


def _loadings(points: Sequence[Point], times: Floats) -> Floats:
    """(area, point, shared error): how far one standard deviation of each shared error moves each point."""
    shared: dict[tuple[str, ...], Floats] = defaultdict(lambda: np.zeros_like(times))
    for i, point in enumerate(points):
        shared["table", point.source, point.evidence.table][:, i] = OF_A_TABLE
        if point.method != OUTSIDE:
            shared["approach", point.evidence.name][:, i] = OF_AN_APPROACH[point.indicator]
        if point.evidence == CHILDREN_SURVIVING:
            shared["recall", point.source][:, i] = OF_RECALL * (point.date - times[:, i]) / 10
    return np.stack(list(shared.values()), axis=-1)
