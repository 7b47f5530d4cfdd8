"""Under-five mortality and total fertility of small areas, drawn towards their parent area's."""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np
from pydantic import Field

from indirecta_estimation import vocabulary as common
from indirecta_estimation.ages import Floats
from indirecta_estimation.display import Display, ShrinkageChart
from indirecta_estimation.method import Indicator, Method, Settings, Sex, Upstream, Uses
from indirecta_estimation.notices import N_, UPSTREAM_WARNED, Notice
from indirecta_estimation.numerics import mean_of_known
from indirecta_estimation.result import Column, Result
from indirecta_estimation.synthesis import CHANCE, ESTIMATE, not_row_by_row, own_figures
from indirecta_estimation.synthesis.own_figures import Own
from indirecta_estimation.synthesis.shrinkage import Rows, levels, shrink, sum_of_siblings
from indirecta_estimation.uncertainty.limits import Z

OWN = Column("own", N_("The area's own figure"), digits=4)
TOWARDS = Column("parent", N_("Estimate for the parent area"), digits=4)
SPREAD = Column("spread", N_("Relative spread between areas"))
WEIGHT = Column("weight", N_("Weight of the area's own figure"), digits=2)

DRAWN = Notice(
    "drawn-towards-parent",
    N_("The area's own figure from {method} has a weight of {value:.0%}, and its parent area's the rest."),
)
BORROWED = Notice("parent-figure", N_("{method} gives this area no figure, so it takes its parent area's."))
NOTHING_TO_GO_ON = Notice("upstream-failed", N_("{method} gives no figure here or for the parent area."))


class SmallAreaSettings(Settings):
    family: Literal["west", "north", "south", "east"] = Field(
        "west", description="The variant of trussell from which under-five mortality is taken."
    )


class Target(NamedTuple):
    """An indicator, with the method that gives each area its own figure and the relative variance of that."""

    indicator: Indicator
    sex: Sex
    method: str
    own: Callable[[Upstream, SmallAreaSettings], Own | None]
    variance: Callable[[Floats, Floats], Floats]
    wild: float = 0  # as `shrink` takes it


TARGETS = (
    Target(
        common.U5MR,
        "both",
        "trussell",
        lambda found, settings: own_figures.child_mortality(found, settings.family),
        own_figures.child_mortality_variance,
    ),
    Target(
        common.TFR,
        "female",
        "brass-pf",
        lambda found, settings: own_figures.fertility(found),
        own_figures.fertility_variance,
        wild=0.003,  # P/F divides by the few births of the youngest women
    ),
)


@np.errstate(all="ignore")
def small_area(
    target: Target, own: Own, parents: Rows, kinds: Rows, design_effect: float = 1.0
) -> tuple[Result, tuple[Floats, Floats]]:
    """The estimates and their 95% intervals. `parents` and `kinds` are as `shrink` takes them."""
    variance = design_effect * target.variance(own.counts, sum_of_siblings(own.counts, parents))
    found = shrink(own.value, variance, parents, kinds, target.wild)
    margin = Z * np.sqrt(found.variance) / found.value / 3  # on the scale of cube roots
    low, high = (found.value * (1 + side * margin).clip(0) ** 3 for side in (-1, 1))
    high = np.maximum(high.clip(max=target.indicator.unit.most), found.value)
    time = np.where(np.isfinite(own.time), own.time, mean_of_known(own.time))
    for level in levels(parents):
        time[level] += (1 - found.weight[level]) * (time[parents[level]] - time[level])

    result, given, method = Result(len(parents)), np.isfinite(found.value), target.method
    result.add(target.indicator.name, found.value, time=time)
    result.refuse(NOTHING_TO_GO_ON, ~given, method=method)
    result.warn(BORROWED, given & np.isnan(own.value), method=method)
    result.warn(UPSTREAM_WARNED, given & own.warned & (found.weight > 0.5), method=method)
    result.note(DRAWN, given & (parents >= 0) & np.isfinite(own.value), found.weight, method=method)
    columns = {OWN: own.value, CHANCE: np.sqrt(variance), TOWARDS: found.towards}
    columns |= {SPREAD: found.spread, WEIGHT: found.weight, ESTIMATE: found.value}
    result.worksheet(
        "weights",
        N_("The area's own figure, drawn towards its parent area's"),
        N_("Indicator"),
        [target.indicator.name],
        {column: cells[:, None] for column, cells in columns.items()},
    )
    return result, (low[:, None], high[:, None])


METHOD = Method(
    name="small-area",
    version=1,
    topic="synthesis",
    title=N_("Small-area estimates (empirical Bayes)"),
    assumes=N_(
        "Before its own counts are seen, an area is as likely to lie above its parent area as below it, "
        "whatever its size."
    ),
    citation=(
        "After Fay, R. E. and Herriot, R. A. (1979). Estimates of income for small places. Journal of the "
        "American Statistical Association 74(366)."
    ),
    function=not_row_by_row,
    sexes=("female", "both"),
    inputs={},
    indicators=tuple(target.indicator for target in TARGETS),
    settings=SmallAreaSettings,
    uses={target.method: Uses(target.method, target.sex, optional=True) for target in TARGETS},
    display=Display(
        explanation=N_(
            "Where few events were counted, chance moves an area's own figure a lot. This model-based "
            "estimate draws it towards the parent area's, the more so the fewer the events."
        ),
        charts=(ShrinkageChart("weights"),),
        setting_labels={"family": N_("Model family")},
    ),
)
