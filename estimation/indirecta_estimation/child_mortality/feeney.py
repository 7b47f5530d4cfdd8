"""Feeney's formulas: each age group's share dead gives infant mortality, and the date when it held."""

import numpy as np
from pydantic import Field

from indirecta_estimation import evidence
from indirecta_estimation import vocabulary as common
from indirecta_estimation.ages import FERTILE_AGES, Floats, regroup
from indirecta_estimation.child_mortality import children as shared
from indirecta_estimation.child_mortality.children import Children
from indirecta_estimation.display import Display, OverTimeChart
from indirecta_estimation.method import EVERY_SEX, Data, Method, Settings
from indirecta_estimation.notices import N_, Notice
from indirecta_estimation.numerics import mean_of_known
from indirecta_estimation.references import Multipliers
from indirecta_estimation.result import Result

CITATION = (
    "Feeney, G. (1977). Estimación de tasas de mortalidad infantil a partir de información de sobrevivencia "
    "de hijos clasificados por edad de la madre. CELADE."
)
# Between these shares dead and mean ages the formulas stay within a tenth of the exact solution.
SOUND_SHARES = 0.07, 0.33
SOUND_MEAN_AGES = 25, 33

BEYOND_FORMULAS = Notice(
    "beyond-formulas",
    N_("The share dead at {age}, {value:.3f}, is outside {low:g} to {high:g}, where the formulas hold."),
)
UNUSUAL_MEAN_AGE = Notice(
    "unusual-mean-age",
    N_("The mean age of childbearing, {value:.1f}, is outside {low:g} to {high:g}, where the formulas hold."),
)
TOO_FEW_DEAD = Notice(
    "below-formulas", N_("The share dead at {age}, {value:.4f}, is too low for the formulas to give a rate.")
)
AFTER_CENSUS = Notice("after-census", N_("The formulas would date the figure for {age} after the census."))
RATIO_LEFT_OUT = Notice(
    "ratio-left-out", N_("Only {value:.0f} of the three parity ratios could be used for the mean age.")
)


class FeeneySettings(Settings):
    mean_age: float | None = Field(
        None, ge=20, le=38, description="Mean age of childbearing; by default from the parity ratios."
    )


def mean_ages(ratios: Floats, table: Multipliers) -> Floats:
    """The mean age of childbearing that each parity ratio gives, from P1/P2 to P3/P4. Display 1.

    NaN for a ratio outside the display.
    """
    per_thousand = np.round(1000 * ratios, 6)[..., None] + 0.5
    inside = (table["least"] <= per_thousand) & (per_thousand < table["most"] + 1)
    age_between = np.array([group.end for group in FERTILE_AGES[:3]])
    return np.where(inside.any(axis=-1), age_between + table["displacement"][inside.argmax(axis=-1)], np.nan)


def infant_mortality(share_dead: Floats, mean_age: Floats, table: Multipliers) -> Floats:
    """Infant deaths per birth: ((a + b M) Q + c) / 1000. Display 2."""
    return ((table["imr_a"] + table["imr_b"] * mean_age[:, None]) * share_dead + table["imr_c"]) / 1000


def years_before(share_dead: Floats, mean_age: Floats, table: Multipliers) -> Floats:
    """Years from the date of that rate to the census: a + b M + c Q. Display 2."""
    return table["t_a"] + table["t_b"] * mean_age[:, None] + table["t_c"] * share_dead


def feeney(data: Data, settings: FeeneySettings) -> Result:
    """Infant mortality and its date, from each group of mothers aged 20 to 49.

    Inputs: women, and their children ever born and surviving, by age.
    Formula: the rate is ((a + b M) Q + c) / 1000, and it held a′ + b′ M + c′ Q years before the census. Q is
        the share dead and M the mean age of childbearing.
    Units: infant deaths per birth, at dates in decimal years.
    Source: Feeney (1977), displays 1 and 2.
    """
    counts, parities = data.counts["children"], data.counts["parities"]
    children = Children.of(counts, parities, FERTILE_AGES[1:])
    groups, share_dead = children.groups, children.share_dead
    table = shared.rows_for(data.library.multipliers("feeney-infant-mortality"), "age", groups)
    result = Result(data.rows, time=data.date)

    ratios = shared.parity_ratios(parities, FERTILE_AGES[:4])
    each_mean_age = mean_ages(ratios, data.library.multipliers("feeney-mean-age"))
    mean_age = np.full(data.rows, settings.mean_age or mean_of_known(each_mean_age))
    imr, years = infant_mortality(share_dead, mean_age, table), years_before(share_dead, mean_age, table)

    children.check(result)
    result.refuse(shared.NO_MEAN_AGE, np.isnan(mean_age))
    result.refuse(TOO_FEW_DEAD, (imr <= 0) & (share_dead >= 0), share_dead, groups)
    result.refuse(AFTER_CENSUS, years < 0, ages=groups)
    low, high = SOUND_SHARES
    beyond = (imr > 0) & ((share_dead < low) | (share_dead > high))
    result.warn(BEYOND_FORMULAS, beyond, share_dead, groups, low=low, high=high)
    low, high = SOUND_MEAN_AGES
    result.warn(UNUSUAL_MEAN_AGE, (mean_age < low) | (mean_age > high), mean_age, low=low, high=high)
    ratios_used = np.isfinite(each_mean_age).sum(axis=-1)
    result.note(RATIO_LEFT_OUT, (ratios_used < 3) & (settings.mean_age is None), ratios_used)
    result.add("imr", imr, groups, time=data.date - years)
    result.add("mean_age", mean_age)

    # The paper's sheet starts at 15-19, which gives a mean age but no rate.
    shown = Children.of(counts, parities, FERTILE_AGES)
    result.worksheet(
        "rates",
        N_("Infant mortality and its dates, from children ever born and surviving"),
        common.AGE_OF_WOMEN,
        shown.groups,
        {
            **shown.columns,
            common.MEAN_AGE_USED: regroup(each_mean_age, FERTILE_AGES[:3], shown.groups),
            shared.INFANT: regroup(np.where(imr > 0, imr, np.nan), groups, shown.groups),
            shared.YEARS_BEFORE: regroup(years, groups, shown.groups),
        },
        foot={common.MEAN_AGE_USED: mean_age},
    )
    return result


METHOD = Method(
    name="feeney",
    version=1,
    topic="child_mortality",
    title=N_("Feeney's infant mortality"),
    assumes=shared.STEADY_TREND,
    citation=CITATION,
    function=feeney,
    evidence=evidence.CHILDREN_SURVIVING,
    sexes=EVERY_SEX,
    inputs=shared.inputs(50),
    indicators=(common.IMR, common.MEAN_AGE),
    settings=FeeneySettings,
    display=Display(
        explanation=N_(
            "Formulas turn each age group's share dead into an infant mortality rate and the date that it "
            "had."
        ),
        results=None,
        diagnostics=(shared.IMR_TREND,),
        charts=(OverTimeChart("imr"),),
    ),
)
