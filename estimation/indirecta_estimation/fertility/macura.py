"""Macura's method: the completeness of birth registration, from each cohort's parity at a census."""

import math
from dataclasses import replace

import numpy as np
from pydantic import Field

from indirecta_estimation import evidence
from indirecta_estimation import vocabulary as common
from indirecta_estimation.ages import FERTILE_AGES, Age, Floats, Mask
from indirecta_estimation.counts import Counts
from indirecta_estimation.display import PER_CENT, Display, OverTimeChart, Trend
from indirecta_estimation.fertility import shared, single_years
from indirecta_estimation.fertility.single_years import MIDDLES, YOUNGEST, sum_by_group
from indirecta_estimation.life_tables.standards import Level, family_of
from indirecta_estimation.method import Data, Indicator, Input, Method, Settings, Unit
from indirecta_estimation.notices import N_, Notice, Unsuitable
from indirecta_estimation.result import Column, Result

CORRECTION = Indicator("correction", N_("True births for each one registered"), Unit.RATIO)
TREND = Indicator("correction_trend", N_("Rise in the correction for each year back"), Unit.CHANGE)
COMPLETENESS = Indicator("completeness", N_("Completeness of birth registration"), Unit.RATIO, PER_CENT)

REGISTERED_PARITY = Column("registered_parity", N_("Parity from registered births"))
REGISTERED_TOTAL = Column("registered_tfr", N_("Total fertility as registered"), digits=2)
SHARE_REGISTERED = Column("completeness", COMPLETENESS.label)
U, R = Column("correction", CORRECTION.label, "u"), Column("correction_trend", TREND.label, "r", 4)

LONGEST_GAP = 3  # years from the end of the register to the census
FEW_YEARS = Notice(
    "few-years", N_("The method needs births registered in each of the ten years before the census.")
)
GAP = Notice(
    "register-ends-early",
    N_("The rates of {year} stand for the {value:.1f} years from its end to the census."),
)
NO_MORTALITY = Notice(
    "no-mortality",
    N_("No woman is taken to have died, which overstates past registered rates. Set standard and level."),
)
WOMEN_ASSUMED = Notice(
    "women-assumed",
    N_("The number of older women is extrapolated. They bear up to {value:.0%} of a year's total fertility."),
)
TWO_GROUPS = Notice(
    "two-groups",
    N_("Only two age groups can be used, so small errors move the correction a lot."),
)
SPLIT_MATTERS = Notice(
    "three-groups",
    N_(
        "With only three age groups, the split of births into single years matters: where childbearing "
        "starts late, the correction can be 0.2 too low."
    ),
)
NO_TREND = Notice(
    "no-trend",
    N_("Two age groups cannot give a trend: the correction is taken as the same in all these years."),
)
NO_SOLUTION = Notice("no-solution", N_("The parities give no positive correction for every year."))
OVER_COMPLETE = Notice(
    "over-complete",
    N_("Completeness reaches {value:.2f}: women omit children, or births are registered twice or elsewhere."),
)


class MacuraSettings(Settings):
    standard: str | None = Field(
        None, description="Life table of the women (cd-west if only level is set); by default no mortality."
    )
    level: Level = None
    last_age: int = Field(
        45, ge=20, le=45, multiple_of=5, description="Start of the last age group in the fit."
    )


def whole_years(births: Counts, date: float, last_age: int) -> list[int]:
    """The unbroken run of registered years up to the census, as far back as the cohorts bore children."""
    given = {int(year) for year in births.columns if year.isdigit() and int(year) + 1 <= date + 1 / 12}
    years = [max(given, default=0)]
    while years[0] - 1 in given:
        years.insert(0, years[0] - 1)
    # Years before the whole history of the oldest usable group tell nothing.
    reach = min(5 * ((date - years[0] + 1 / 12) // 5), last_age + 5 - 15)
    return [year for year in years[:-1] if date - year - 1 < reach - 1 / 12] + years[-1:]


def cohort_exposure(years: Floats, date: float) -> Floats:
    """(year, age at the birth, age at the census): the time that each cohort spent at each age in each year.

    With the census on 1 January, women aged x spent half of the year t before it at x - t, half at x - t + 1.
    The last year lasts until the census.
    """
    entered = MIDDLES - (date - years)[:, None, None]
    left = MIDDLES - np.append(date - years[1:], 0)[:, None, None]
    birthdays = MIDDLES[:, None] - 0.5
    return np.asarray(np.clip(left - birthdays, 0, 1) - np.clip(entered - birthdays, 0, 1))


def solve(
    parity: Floats, level: Floats, trend: Floats, weights: Floats, constant: Mask
) -> tuple[Floats, Floats]:
    """Weighted least squares for u and r in b = u Σ m'(t) + r Σ (t - 1) m'(t). Feeney's survey, 6.4.

    In the rows that are `constant`, r is 0.
    """

    def product(one: Floats, other: Floats) -> Floats:
        return np.asarray(np.where(weights > 0, weights * one * other, 0).sum(axis=-1))

    ll, lt, tt = product(level, level), product(level, trend), product(trend, trend)
    lp, tp = product(level, parity), product(trend, parity)
    r = np.where(constant, 0, (ll * tp - lt * lp) / (ll * tt - lt**2))
    return (lp - lt * r) / ll, r


def _survivors(data: Data, settings: MacuraSettings, end: int, result: Result) -> Floats:
    ages = np.arange(YOUNGEST + 0.5, end)
    if settings.standard is None and settings.level is None:
        result.warn(NO_MORTALITY)
        return np.ones(len(ages))
    family = family_of(data.library.standard(settings.standard or "cd-west"), "female")
    family.require([YOUNGEST, *range(15, end + 1, 5)])
    table = family.at_level(settings.level)
    table.report(result)
    return table.lx(ages)


def macura(data: Data, settings: MacuraSettings) -> Result:
    """The correction that makes each cohort's registered births add up to its reported parity.

    Inputs: women and children ever born, by age from 15 to 49, and registered births by year and mother's age
        for ten years or more.
    Formula: true births are u + r (t - 1) times those registered t years before the census. `solve` fits u
        and r to the parities, and completeness is the inverse of that factor.
    Units: completeness as a share of births, total fertility in children per woman.
    Source: Macura (1972), in Feeney's survey, section 6.
    """
    parities, births = data.counts["parities"], data.counts["births"]
    parities.require(FERTILE_AGES[:2])
    births.require(FERTILE_AGES)
    labels = whole_years(births, data.date, settings.last_age)
    years, gap = np.array(labels, dtype=float), data.date - labels[-1] - 1
    # A group's history is whole in the years since its oldest women turned 15, give or take a month.
    needs = np.array([data.date - years - 1 < age.end - 15 - 1 / 12 for age in FERTILE_AGES])
    covered = np.array([data.date - years[0] >= age.end - 15 - 1 / 12 for age in FERTILE_AGES])
    if gap > LONGEST_GAP or not covered[1]:
        raise Unsuitable(FEW_YEARS)
    result = Result(data.rows, time=data.date - 0.5)

    ago, end = data.date - years - 0.5, 50 + 5 * math.ceil((data.date - years[0] - 0.5) / 5)
    # Births are registered for all women, whether or not they answered at the census.
    counted = data.counts.get("population")
    counted = counted if counted and counted.covers(FERTILE_AGES) else data.counts["women"]
    counted.require(FERTILE_AGES)
    women, assumed = single_years.women(counted, next(iter(counted.values)), end)
    exposed = single_years.women_before(women, _survivors(data, settings, end, result), ago)
    columns = [births.columns.index(str(year)) for year in labels]
    by_year = replace(births, values={"births": births.values["registered_births"][:, columns]})
    rates, graduated = single_years.rates(by_year, "births", exposed)

    exposure = cohort_exposure(years, data.date).reshape(-1, len(MIDDLES))
    known, cohorts = np.isfinite(rates), women[:, : len(MIDDLES)]
    history = np.where(known, rates, 0).reshape(data.rows, -1)

    def registered_parity(exposure: Floats) -> Floats:
        return sum_by_group(cohorts * (history @ exposure)) / sum_by_group(cohorts)

    years_back = (ago - 0.5).repeat(len(MIDDLES))[:, None]  # t - 1
    level, trend = registered_parity(exposure), registered_parity(exposure * years_back)
    parity = shared.mean_parity(parities)
    lived = sum_by_group(exposure) * needs.T.repeat(len(MIDDLES), axis=0)
    whole = (~known).reshape(data.rows, -1) @ lived == 0
    used = covered & whole & np.isfinite(parity) & (level > 0)
    used &= [age.start <= settings.last_age for age in FERTILE_AGES]
    # With two groups the trend would rest on the few births at 15-19, and take the level with it.
    constant = used.sum(axis=-1) == 2
    u, r = solve(parity, level, trend, np.where(used, sum_by_group(cohorts), 0), constant)

    fitted = np.where(used, u[:, None] * level + r[:, None] * trend, np.nan)
    correction = np.where(used @ needs, u[:, None] + r[:, None] * (ago - 0.5), np.nan)  # equation 6.2
    registered = rates.sum(axis=-1)
    doubtful = single_years.women_before(assumed.astype(float), np.ones(assumed.shape[-1]), ago) * rates
    share_assumed = np.nan_to_num(doubtful[..., single_years.GIRLS :].sum(axis=-1) / registered).max(axis=-1)
    most_complete = np.nan_to_num(1 / correction).max(axis=-1)

    result.refuse(FEW_YEARS, used.sum(axis=-1) < 2)
    result.refuse(NO_SOLUTION, ~(u > 0) | (correction <= 0).any(axis=-1))
    result.refuse(NO_TREND, constant, indicators=("correction_trend",))
    result.warn(TWO_GROUPS, constant)
    result.warn(SPLIT_MATTERS, (used.sum(axis=-1) == 3) & graduated.any(axis=-1))
    result.note(single_years.BIRTHS_GRADUATED, graduated.any(axis=-1))
    result.warn(GAP, gap > 1, gap, year=str(labels[-1]))
    result.note(GAP, 1 / 12 < gap <= 1, gap, year=str(labels[-1]))
    result.warn(WOMEN_ASSUMED, share_assumed > 0.005, share_assumed, indicators=("tfr",))
    result.warn(OVER_COMPLETE, most_complete > 1.05, most_complete)
    shared.check_fit(result, parity, fitted)
    result.add("correction", u)
    result.add("correction_trend", r)
    result.add("completeness", 1 / correction, time=years + 0.5)
    result.add("tfr", correction * registered, time=years + 0.5)
    result.worksheet(
        "cohorts",
        N_("Parities reported at the census and implied by registered births"),
        common.AGE_OF_WOMEN,
        FERTILE_AGES,
        {
            common.PARITY: parity,
            REGISTERED_PARITY: np.where(covered & whole, level, np.nan),
            shared.FITTED_PARITY: fitted,
            shared.USED: used,
        },
        foot={U: u, R: r},
    )
    result.worksheet(
        "years",
        N_("Registered and corrected fertility"),
        N_("Year"),
        labels,
        {
            REGISTERED_TOTAL: registered,
            SHARE_REGISTERED: 1 / correction,
            shared.TOTAL: correction * registered,
        },
    )
    return result


METHOD = Method(
    name="macura",
    version=1,
    topic="fertility",
    title=N_("Macura's completeness of birth registration"),
    assumes=N_(
        "Women report all their children and have not migrated, and the ratio of true to registered births "
        "is the same at every age and has changed linearly."
    ),
    citation=f"Macura (1972), in {shared.SURVEY}, section 6.",
    function=macura,
    evidence=evidence.REGISTERED_BIRTHS,
    sexes=("female",),
    inputs={
        "parities": common.PARITIES,
        "births": Input(("registered_births",), span=Age(YOUNGEST, 50), across="year"),
        "women": Input(("women",), span=Age(YOUNGEST, 90)),
        "population": Input(("population",), span=Age(YOUNGEST, 90), sex="female", optional=True),
    },
    indicators=(CORRECTION, TREND, COMPLETENESS, common.TFR),
    settings=MacuraSettings,
    display=Display(
        explanation=N_(
            "The births registered to each cohort of women are compared with the children that it reports."
        ),
        results=None,
        diagnostics=(shared.TFR_TREND, Trend("completeness", N_("The completeness of registration"))),
        charts=(OverTimeChart("completeness"),),
    ),
)
