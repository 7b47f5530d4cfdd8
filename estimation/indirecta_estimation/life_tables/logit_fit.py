"""Brass's logit line through the survival of children and of mothers. Farnós (1972), section III.3."""

from typing import NamedTuple

import numpy as np

from indirecta_estimation.ages import Floats, Mask
from indirecta_estimation.life_tables.survival import from_logit, logit
from indirecta_estimation.numerics import Line

MOST_PASSES = 300
SETTLED = 1e-11


def through_halves(x: Floats, y: Floats) -> tuple[Line, Mask]:
    """The line that joins the means of the first and second half of the points, and the points in them.

    Points that are not finite are left out, and so is the middle one of an odd number.
    """
    known = np.isfinite(x) & np.isfinite(y)
    rank = known.cumsum(axis=-1)
    count = rank[..., -1:]
    first, second = known & (rank <= count // 2), known & (rank > count - count // 2)
    x1, y1 = x.sum(axis=-1, where=first), y.sum(axis=-1, where=first)
    x2, y2 = x.sum(axis=-1, where=second), y.sum(axis=-1, where=second)
    slope = (y2 - y1) / (x2 - x1)
    return Line((y1 - slope * x1) / (count[..., 0] // 2), slope), first | second


class LogitFit(NamedTuple):
    line: Line  # alpha and beta
    lx: Floats  # the points of the last pass: the children, the base age, the mothers
    used: Mask
    passes: Floats
    settled: Mask


def fit_logits(
    children: Floats, base: Floats, ratios: Floats, standard: Floats, passes: int | None
) -> LogitFit:
    """Fit Y(x) = alpha + beta Ys(x), then take l at the base age from that line, and fit again.

    `children` is l(x), `base` a first guess of l(B), and `ratios` is l(x) / l(B) at the adult ages.
    `standard` has the logits at all those ages, in that order. The first pass leaves out the base age.
    With no number of `passes`, each row goes on until its base settles.
    """
    at_base = children.shape[-1]
    lx = np.hstack([children, np.full((len(base), 1), np.nan), base[:, None] * ratios])
    line, used = through_halves(standard, logit(lx))
    done, moving = np.ones(len(base)), np.arange(len(base))
    for _ in range((passes or MOST_PASSES) - 1):
        base = from_logit(line.intercept[moving] + line.slope[moving] * standard[moving, at_base])
        goes_on = np.isfinite(base) & ~(np.abs(base - lx[moving, at_base]) < SETTLED)
        moving, base = moving[goes_on], base[goes_on, None]
        if not len(moving):
            break
        lx[moving, at_base:] = np.hstack([base, base * ratios[moving]])
        (line.intercept[moving], line.slope[moving]), used[moving] = through_halves(
            standard[moving], logit(lx[moving])
        )
        done[moving] += 1
    return LogitFit(line, lx, used, done, done < MOST_PASSES)
