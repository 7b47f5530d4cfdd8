"""What the methods that set deaths against the population share."""

from typing import Annotated

import numpy as np
from pydantic import Field

from indirecta_estimation.ages import Floats, Mask
from indirecta_estimation.counts import Counts
from indirecta_estimation.display import PER_CENT, ColumnsChart, FittedLineChart
from indirecta_estimation.method import Indicator, Input, Unit
from indirecta_estimation.notices import N_, NO_OPEN_GROUP, Notice, Unsuitable
from indirecta_estimation.result import Column, Result

PLAUSIBLE = 0.5, 1.2
FEW_DEATHS = 50

POPULATION_AND_DEATHS = Input(("population", "deaths"), sex="same", unknown_age="spread")
FirstAge = Annotated[int, Field(ge=5, le=100, multiple_of=5, description="Start of the first group used.")]

COMPLETENESS = Indicator("completeness", N_("Completeness of death registration"), Unit.RATIO, PER_CENT)

FITTED = Column("fitted", N_("Fitted line"), "ŷ", digits=5)
USED = Column("used", N_("Used in the estimate"), digits=0)
INTERCEPT = Column("intercept", N_("Intercept"), digits=5)
SLOPE = Column("slope", N_("Slope"), digits=5)
FOUND = Column("completeness", COMPLETENESS.label, "c")

NO_DEATHS = Notice("no-deaths", N_("No deaths are registered at the ages used."))
FEW = Notice("few-deaths", N_("The estimate rests on only {value:.0f} deaths a year."))
TOO_HIGH = Notice(
    "implausible-completeness",
    N_(
        "A completeness of {value:.2f} is implausible. Check that the deaths are those of one year and of "
        "residents, and that the population is closed to migration."
    ),
)
TOO_LOW = Notice(
    "low-completeness",
    N_(
        "With a completeness of {value:.2f}, the registered deaths may not represent the rest; or else the "
        "population is not closed to migration."
    ),
)
BEYOND_TABLE = Notice(
    "ages-beyond-table",
    N_("The open group starts at {open_age}, so the last group used can start no later than {most}."),
)

WITH_COVERAGE = N_(
    "The completeness of the deaths is {completeness}, and the coverage ratio {coverage_ratio}."
)
BALANCE_CHART = FittedLineChart(N_("Points of the growth balance, with the fitted line"), "points")
GENERATIONS_CHART = ColumnsChart(
    N_("Completeness of deaths by age"), "generations", ("completeness",), N_("Completeness"), level=1
)


def open_age(*tables: Counts) -> int:
    """The highest multiple of five at which every table can be closed."""
    starts = [table.open_age for table in tables if table.open_age is not None]
    if len(starts) < len(tables):
        raise Unsuitable(NO_OPEN_GROUP)
    return min(starts) // 5 * 5


def check_deaths(result: Result, deaths: Floats) -> None:
    """`deaths` are those of a year, at the first age used and above."""
    result.refuse(NO_DEATHS, deaths == 0)
    result.warn(FEW, deaths < FEW_DEATHS, deaths)


def check_plausible(result: Result, completeness: Floats, where: Mask | bool = True) -> None:
    """Warn of a completeness, as a ratio, outside PLAUSIBLE."""
    result.warn(TOO_LOW, where & (completeness > 0) & (completeness < PLAUSIBLE[0]), completeness)
    result.warn(TOO_HIGH, where & np.isfinite(completeness) & (completeness > PLAUSIBLE[1]), completeness)
