"""A life table for each sex from under-five mortality and, where it is known, adult mortality."""

import numpy as np

from indirecta_estimation import vocabulary as common
from indirecta_estimation.adult_mortality.parents import DYING
from indirecta_estimation.ages import Floats
from indirecta_estimation.child_mortality.children import UNDER_FIVE
from indirecta_estimation.display import Display, SurvivorsChart
from indirecta_estimation.life_tables import columns
from indirecta_estimation.life_tables import log_quadratic_inputs as inputs
from indirecta_estimation.life_tables.from_deaths import MX, RATE
from indirecta_estimation.life_tables.log_quadratic_inputs import LogQuadraticSettings
from indirecta_estimation.life_tables.log_quadratic_model import (
    AGES,
    LARGEST_K,
    LogQuadraticTable,
    model_life_table,
)
from indirecta_estimation.method import EVERY_SEX, Data, Indicator, Method, Unit
from indirecta_estimation.notices import N_, Notice
from indirecta_estimation.result import Column, Result

USUAL_K = 4
USUAL_U5MR = 0.002, 0.4  # near 0.001 the parabolas of young adults turn, and their mortality rises again
LONGEST_GAP = 5  # years between the dates of 5q0 and 45q15

K = Indicator("k", N_("Adult mortality beyond what child mortality implies (k)"), Unit.NUMBER)
K_FOUND = Column("k", K.label)
U5MR_DATE = Column("u5mr_time", N_("Date of under-five mortality"), digits=1)
ADULT_DATE = Column("adult_time", N_("Date of adult mortality"), digits=1)

NO_U5MR = Notice(
    "no-child-mortality", N_("The tables give no under-five mortality above zero. It can be set as u5mr.")
)
NO_ADULT_DEATHS = Notice(
    "no-adult-mortality", N_("The life table of the deaths gives no mortality from 15 to 60.")
)
NO_K = Notice(
    "outside-model",
    N_("No table of the model joins a 45q15 of {value:.3f} to this child mortality: k would pass ±{limit}."),
)
CHILDREN_ONLY = Notice(
    "child-mortality-only",
    N_(
        "With no estimate of adult mortality, the table takes what child mortality implies (k = 0). Where "
        "HIV or violence kills many adults, life expectancy is overstated by years."
    ),
)
UNUSUAL_K = Notice(
    "unusual-k",
    N_(
        "k is {value:.1f}, beyond ±{limit}: adult and child mortality are further apart than the model "
        "expects. One of them may be wrong, and so may the age pattern."
    ),
)
UNUSUAL_U5MR = Notice(
    "unusual-u5mr", N_("5q0 is {value:.4f}, outside {low:g} to {high:g}: the model is extrapolated.")
)
DATES_DIFFER = Notice(
    "dates-differ",
    N_("Child and adult mortality refer to dates {value:.1f} years apart. The table is dated midway."),
)
OLD_AGE_MODELLED = Notice(
    "old-age-modelled",
    N_("Mortality from age 60 is the model's own: no count of old people or their deaths is used."),
)


def write_table(result: Result, table: LogQuadraticTable, time: Floats, foot: dict[Column, Floats]) -> None:
    """k and the columns of `life-table`, each row at its own date."""
    cells = [table.lx, table.qx, table.lx * table.qx, table.person_years, table.lx * table.ex, table.ex]
    result.add("k", table.k, time=time)
    for name, column in zip(("mx", *columns.NAMES), (table.mx, *cells), strict=True):
        result.add(name, column, AGES, time[:, None])
    body = {RATE: table.mx} | dict(zip(columns.COLUMNS, cells, strict=True))
    result.worksheet(
        "life-table", N_("Abridged life table"), common.AGE, AGES, body, foot | {K_FOUND: table.k}
    )
    life = table.ex[:, 0]
    implausible = (life < columns.SHORTEST_LIFE) | (life > columns.LONGEST_LIFE)
    result.warn(columns.IMPLAUSIBLE, implausible, life, indicators=columns.NAMES)


def log_quadratic(data: Data, settings: LogQuadraticSettings) -> Result:
    """A life table, dated midway between its two probabilities, or with 5q0 if there is no other.

    Inputs: 5q0 and, if it is known, 45q15, from other methods or from the settings.
    Formula: ln m(x) = a + b h + c h² + v k, with h = ln(5q0) and the k that gives 45q15, or else k = 0.
    Units: deaths per person-year, probabilities per person, and life expectancy in years.
    Source: Wilmoth and others (2012).
    """
    result = Result(data.rows, time=data.date)
    children = inputs.under_five_mortality(data, settings, result)
    adults = inputs.adult_mortality(data, settings, result)
    table = model_life_table(
        data.library.multipliers("log-quadratic"), data.sex, children.value, adults.value
    )
    time = np.where(adults.known, (children.time + adults.time) / 2, children.time)
    gap, (low, high) = np.abs(children.time - adults.time), USUAL_U5MR

    result.refuse(NO_U5MR, ~(children.value > 0))
    result.refuse(NO_ADULT_DEATHS, (settings.adult_mortality == "life-table") & ~(adults.value > 0))
    result.refuse(NO_K, adults.known & np.isnan(table.k), adults.value, limit=LARGEST_K)
    result.warn(CHILDREN_ONLY, ~adults.known)
    result.warn(DATES_DIFFER, adults.known & (gap > LONGEST_GAP), gap)
    result.warn(UNUSUAL_K, np.abs(table.k) > USUAL_K, table.k, limit=USUAL_K)
    result.warn(
        UNUSUAL_U5MR, (children.value < low) | (children.value > high), children.value, low=low, high=high
    )
    result.note(OLD_AGE_MODELLED)
    foot = {
        UNDER_FIVE: children.value,
        U5MR_DATE: children.time,
        DYING: adults.value,
        ADULT_DATE: adults.time,
    }
    write_table(result, table, time, foot)
    return result


METHOD = Method(
    name="log-quadratic",
    version=1,
    topic="life_tables",
    title=N_("Log-quadratic life table"),
    assumes=N_(
        "Mortality at every age follows from that of children and of adults as in the 719 life tables to "
        "which the model was fitted, and the two refer to about the same date."
    ),
    citation="Wilmoth, J., Zureick, S., Canudas-Romo, V., Inoue, M. and Sawyer, C. (2012). Population "
    "Studies 66(1).",
    function=log_quadratic,
    sexes=EVERY_SEX,
    inputs={},
    indicators=(K, MX, *columns.INDICATORS),
    settings=LogQuadraticSettings,
    uses=inputs.USES,
    display=Display(
        explanation=N_(
            "A model gives the death rate at every age from under-five mortality and, if it is known, adult "
            "mortality. The table refers to their dates, which can be years before the census."
        ),
        results=N_("Life expectancy at birth comes out at {e0}, with k = {k}."),
        charts=(SurvivorsChart(),),
        setting_labels={"u5mr": common.U5MR.label, "adult_mortality": DYING.label},
    ),
)
