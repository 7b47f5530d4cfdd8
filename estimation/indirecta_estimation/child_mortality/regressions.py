"""What the regressions of Sullivan, Trussell, and Palloni and Heligman share.

Each gives a multiplier from the parity ratios, in one variant for each family of model life tables. The same
family then turns q(x) into infant and under-five mortality.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from indirecta_estimation import vocabulary as common
from indirecta_estimation.ages import Ages, Floats
from indirecta_estimation.child_mortality import children as shared
from indirecta_estimation.child_mortality.children import Children
from indirecta_estimation.counts import Counts
from indirecta_estimation.display import VariantRange
from indirecta_estimation.life_tables.standards import family_of
from indirecta_estimation.method import Data
from indirecta_estimation.notices import N_, Notice
from indirecta_estimation.references import Multipliers
from indirecta_estimation.result import Column, Result

COALE_DEMENY = ("west", "north", "south", "east")
INDICATORS = shared.QX, common.IMR, common.U5MR
SECOND_RATIO = Column("p2_p3", N_("Second parity ratio"), "P2/P3")
LEVEL = Column("level", N_("Level of the model table"), digits=1)

# By age, the ratios of the schedules in Brass's table of multipliers: mean ages from 24.7 to 31.7.
USUAL_BY_AGE = {shared.FIRST_RATIO: (0.014, 0.387), SECOND_RATIO: (0.27, 0.62)}

NO_RATIO = Notice("no-parity-ratio", N_("{index} cannot be computed: a count is missing or zero."))
EXTRAPOLATED = Notice(
    "outside-table",
    N_("{index} is {value:.3f}, outside its usual range ({low:g} to {high:g}): the formula is extrapolated."),
)
BREAKS_DOWN = Notice(
    "regression-breaks-down",
    N_("These parities give {age} a multiplier below zero or a date after the census."),
)

FAMILY_LABELS = {
    "west": N_("West family"),
    "north": N_("North family"),
    "south": N_("South family"),
    "east": N_("East family"),
}
BY_FAMILY = VariantRange(
    "imr",
    N_(
        "According to the model life table chosen, the group 25-29 gives an infant mortality of {low} to "
        "{high}."
    ),
    age="25-29",
)


class Estimate(NamedTuple):
    """A regression's output for each group of mothers, as (row, group)."""

    x: Floats
    multipliers: Floats
    years_before: Floats | None = None


def checked_ratios(
    parities: Counts, groups: Ages, usual: Mapping[Column, tuple[float, float]], result: Result
) -> dict[Column, Floats]:
    """The ratios of these successive groups, named as in `usual`. Rows that lack one are refused."""
    parities.require(groups)
    ratios = dict(zip(usual, shared.parity_ratios(parities, groups).T, strict=True))
    for column, ratio in ratios.items():
        result.refuse(NO_RATIO, np.isnan(ratio), index=column.symbol)
        warn_if_unusual(column, ratio, usual[column], result)
    return ratios


def warn_if_unusual(column: Column, index: Floats, usual: tuple[float, float], result: Result) -> None:
    """Warn where a regression's `index` is outside its `usual` range, so that it is extrapolated."""
    low, high = usual
    result.warn(EXTRAPOLATED, (index < low) | (index > high), index, index=column.symbol, low=low, high=high)


def on_ratios(table: Multipliers, name: str, ratios: Mapping[Column, Floats]) -> Floats:
    """a + b P1/P2 + c P2/P3, with the coefficients of `name`: k for the multiplier, t for the years."""
    first, second = ratios[shared.FIRST_RATIO][:, None], ratios[SECOND_RATIO][:, None]
    return table[f"{name}_a"] + table[f"{name}_b"] * first + table[f"{name}_c"] * second


def write_variant(
    result: Result,
    data: Data,
    standard: str,
    estimate: Estimate,
    children: Children,
    foot: Mapping[Column, Floats],
) -> None:
    """Write q(x) = k D, and q(1) and q(5) of the model table that has that q(x)."""
    groups, share_dead = children.groups, children.share_dead
    qx = estimate.multipliers * share_dead
    tables = family_of(data.library.standard(standard), data.sex).matching(qx, estimate.x)
    imr, u5mr = np.moveaxis(1 - tables.lx([1, 5]), -1, 0)
    years = 0.0 if estimate.years_before is None else estimate.years_before

    known = share_dead >= 0
    broken = known & ((estimate.multipliers <= 0) | (years < 0))
    result.refuse(BREAKS_DOWN, broken, ages=groups)
    result.refuse(shared.NO_MODEL, known & ~broken & np.isnan(imr), share_dead, groups, ("imr", "u5mr"))
    tables.report(result, groups, ("imr", "u5mr"))
    for name, values in {"qx": qx, "imr": imr, "u5mr": u5mr}.items():
        result.add(name, values, groups, time=data.date - years)
    result.worksheet(
        "multipliers",
        shared.MULTIPLIERS_TITLE,
        children.title,
        groups,
        {
            **children.columns,
            common.MULTIPLIER: estimate.multipliers,
            shared.CHILD_AGE: estimate.x,
            shared.DYING: qx,
            **({} if estimate.years_before is None else {shared.YEARS_BEFORE: years}),
            LEVEL: tables.level,
            shared.INFANT: imr,
            shared.UNDER_FIVE: u5mr,
        },
        foot,
    )
