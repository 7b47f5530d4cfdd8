"""Feeney's direct solution: every linear trend that fits a share dead passes through nearly one point."""

import numpy as np
from pydantic import Field

from indirecta_estimation import evidence
from indirecta_estimation import vocabulary as common
from indirecta_estimation.ages import Ages, Floats, age_groups, regroup
from indirecta_estimation.child_mortality import children as shared
from indirecta_estimation.child_mortality import consistent_trends as trends
from indirecta_estimation.child_mortality.children import Children
from indirecta_estimation.counts import Counts
from indirecta_estimation.display import CrossingChart, Display
from indirecta_estimation.life_tables.separation import under_five
from indirecta_estimation.life_tables.standards import Family, StandardName, family_of
from indirecta_estimation.method import EVERY_SEX, Data, Method, Settings
from indirecta_estimation.notices import N_, Notice
from indirecta_estimation.numerics import mean_of_known
from indirecta_estimation.result import Column, Result

GROUPS = age_groups(15, 75)
PAPERS_SEPARATION = 0.3
FAR_BELOW = 1 / 3  # of a single table's odds of dying: its age pattern no longer holds

GENTLE = Column("gentle_decline", N_("Gentle yearly decline"), "r₁", digits=4)
GENTLE_END = Column("gentle_imr", N_("Rate at the census after the gentle decline"), "ω₁", digits=4)
STEEP = Column("steep_decline", N_("Steep yearly decline"), "r₂", digits=4)
STEEP_END = Column("steep_imr", N_("Rate at the census after the steep decline"), "ω₂", digits=4)

RATIO_UNSOLVED = Notice(
    "ratio-unsolved", N_("The parity ratio of {age} gives no mean age, so the other groups' mean is used.")
)
FAR_BELOW_STANDARD = Notice(
    "beyond-formulas",
    N_(
        "Mortality at {age} is far below that of {name}, whose age pattern can then put infant mortality a "
        "third too low. Set standard to a model family."
    ),
)
TOO_LATE = Notice(
    "childbearing-too-late",
    N_("With a mean age of {value:.1f}, the model has hardly any births by ages {age}."),
)


class FeeneyExactSettings(Settings):
    standard: StandardName = "brass-general"
    mean_age: float | None = Field(
        None, ge=20, le=38, description="Mean age of childbearing; by default from each group's parity ratio."
    )
    separation: float | None = Field(
        None,
        ge=0,
        le=0.5,
        description="Years lived by an infant who dies. By default the paper's 0.3 or, in a model family at "
        "low mortality, Coale and Demeny's lower figure.",
    )


def separation_of(data: Data, family: Family, given: float | None) -> trends.Separation:
    """a(0): as given, or the paper's 0.3 or, in a model family, Coale and Demeny's line up to 0.3."""
    if given is not None or family.is_single:
        return trends.Separation(PAPERS_SEPARATION if given is None else given)
    at_zero, further = under_five(data.library, data.sex, np.array([0, 0.01]))[:, 0].tolist()
    return trends.Separation(at_zero, (further - at_zero) / 0.01, most=PAPERS_SEPARATION)


def mean_ages(parities: Counts, groups: Ages, result: Result) -> Floats:
    """Under 30, from the ratio of the group's parity to the next one's. Elsewhere, the mean of those."""
    young = shared.mean_ages_from_parities(parities, shared.YOUNG_AGES)
    own = regroup(young, shared.YOUNG_AGES[:-1], groups)
    result.note(RATIO_UNSOLVED, np.isnan(own) & [group.end <= 30 for group in groups], ages=groups)
    return np.where(np.isnan(own), mean_of_known(young)[:, None], own)


def feeney_exact(data: Data, settings: FeeneyExactSettings) -> Result:
    """Infant and under-five mortality, at the date where the trends consistent with a share dead cross.

    Inputs: women, and their children ever born and surviving, by age, and a standard.
    Formula: Q = 1 - Σ c(t) p(t; ω, r) gives the rate ω at the census for each yearly decline r. The trends of
        no decline and of a gentle one cross (ω0 - ω1) / r1 years before the census, at the rate ω0.
    Units: probabilities of dying, per child born, at dates in decimal years.
    Source: Feeney's survey, sections 7 and 8.
    """
    parities = data.counts["parities"]
    children = Children.of(data.counts["children"], parities, GROUPS)
    groups, share_dead = children.groups, children.share_dead
    family = family_of(data.library.standard(settings.standard), data.sex)
    family.require(np.arange(trends.years_of_births(groups[-1]) + 1))
    result = Result(data.rows, time=data.date)

    mean_age = np.full(share_dead.shape, settings.mean_age or mean_ages(parities, groups, result))
    separation = separation_of(data, family, settings.separation)
    constant, gentle, steep = trends.rates_at_census(family, groups, mean_age, share_dead, separation)
    # Constant mortality (equation 7.4) is one of the trends, so its rate is the rate where they cross.
    years = (constant - gentle) / trends.gentle_decline(gentle)
    imr = np.where(np.isfinite(years), constant, np.nan)
    tables = family.matching(imr, 1)
    u5mr = 1 - tables.lx(5)

    children.check(result)
    too_late = mean_age >= trends.latest_mean_ages(groups)
    result.refuse(shared.NO_MEAN_AGE, np.isnan(mean_age[:, 0]))
    result.refuse(TOO_LATE, too_late, mean_age, groups)
    result.refuse(shared.NO_MODEL, np.isnan(imr) & (share_dead >= 0) & ~too_late, share_dead, groups)
    tables.report(result, groups)
    result.warn(
        FAR_BELOW_STANDARD, family.is_single & (tables.odds < FAR_BELOW), ages=groups, name=family.name
    )
    result.add("imr", imr, groups, time=data.date - years)
    result.add("u5mr", u5mr, groups, time=data.date - years)
    result.worksheet(
        "trends",
        N_("Linear trends in infant mortality consistent with each share dead"),
        common.AGE_OF_WOMEN,
        groups,
        {
            **children.columns,
            common.MEAN_AGE_USED: mean_age,
            GENTLE: trends.gentle_decline(gentle),
            GENTLE_END: gentle,
            STEEP: 2 * trends.gentle_decline(steep),
            STEEP_END: steep,
            shared.YEARS_BEFORE: years,
            shared.INFANT: imr,
            shared.UNDER_FIVE: u5mr,
        },
    )
    return result


METHOD = Method(
    name="feeney-exact",
    version=1,
    topic="child_mortality",
    title=N_("Feeney's consistent trends"),
    assumes=shared.STEADY_TREND,
    citation="Feeney, G., survey of estimation from children ever born and surviving, CELADE, sections 7-8.",
    function=feeney_exact,
    evidence=evidence.CHILDREN_SURVIVING,
    sexes=EVERY_SEX,
    inputs=shared.inputs(75),
    indicators=(common.IMR, common.U5MR),
    settings=FeeneyExactSettings,
    display=Display(
        explanation=N_(
            "Many linear trends of infant mortality give the same share dead, but they all cross near one "
            "point. That point is found for each age group, without Feeney's approximate formulas."
        ),
        results=None,
        diagnostics=(shared.U5MR_TREND,),
        charts=(
            CrossingChart(
                N_("Trends in infant mortality that fit the same share dead"),
                N_(
                    "Three trends give the share dead of each age group of mothers. The estimate is where "
                    "they cross."
                ),
                "imr",
                "trends",
                lines=((GENTLE_END.name, GENTLE.name), (STEEP_END.name, STEEP.name)),
            ),
        ),
        setting_labels={"separation": N_("Separation factor")},
    ),
)
