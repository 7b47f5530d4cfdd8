"""Trussell's regressions: q(x) and its date from the share dead and two parity ratios."""

from dataclasses import replace
from typing import Literal

from pydantic import Field

from indirecta_estimation import evidence
from indirecta_estimation.ages import FERTILE_AGES, Age, age_groups
from indirecta_estimation.child_mortality import children as shared
from indirecta_estimation.child_mortality import regressions
from indirecta_estimation.child_mortality.children import Children
from indirecta_estimation.child_mortality.regressions import Estimate, on_ratios
from indirecta_estimation.display import Display, OverTimeChart, Quotation, Quoted
from indirecta_estimation.method import EVERY_SEX, Data, Input, Method, Settings
from indirecta_estimation.notices import N_, Notice, Unsuitable
from indirecta_estimation.result import Result

DURATIONS = age_groups(0, 35)
# From uncontrolled fertility that starts slowly to families that are nearly complete in ten years.
USUAL_BY_DURATION = {shared.FIRST_RATIO: (0.2, 0.6), regressions.SECOND_RATIO: (0.5, 0.9)}

NOT_BY_AGE = Notice("not-by-age", N_("The tables do not give women and their children by age."))
NOT_BY_DURATION = Notice(
    "not-by-duration", N_("The tables do not give women and their children by duration of marriage.")
)
BY_DURATION = Notice(
    "by-duration",
    N_("The groups are years since first marriage, not ages. Births before marriage would bias the figures."),
)

YOUNG_MOTHERS_EXCESS = Quotation(
    N_(
        "Mothers aged 15-19 give an infant mortality of {young}, against {older} at 25-29. Their children "
        "run higher risks, so this need not be a recent rise."
    ),
    {
        "young": Quoted("imr", "15-19", printed="with unit"),
        "older": Quoted("imr", "25-29", printed="on scale"),
    },
    notice=shared.YOUNG_MOTHERS.kind,
    descending=True,
)


class TrussellSettings(Settings):
    by: Literal["age", "duration"] | None = Field(
        None, description="Classify women by age or by duration of marriage; by default by age if possible."
    )


def either_classification() -> dict[str, Input]:
    """The inputs by age and by duration. Parities are of no use without the children surviving."""
    by_age = {
        key: replace(needed, optional=True, suffices=key == "children")
        for key, needed in shared.inputs(50).items()
    }
    return by_age | {
        f"{key}_by_duration": replace(needed, by="duration", span=Age(0, 35))
        for key, needed in by_age.items()
    }


def trussell(data: Data, settings: TrussellSettings) -> Result:
    """Dated child mortality, in each Coale-Demeny family.

    Inputs: women, and their children ever born and surviving, by age or by duration of marriage.
    Formula: q(x) = (a + b P1/P2 + c P2/P3) D, D being the share dead. It held a′ + b′ P1/P2 + c′ P2/P3 years
        before the census. q(1) and q(5) are those of the model table with that q(x).
    Units: probabilities of dying, per child born, at dates in decimal years.
    Source: United Nations (1983), Manual X, chapter III.
    """
    has_ages = {"children", "parities"} <= set(data.counts)
    by = settings.by or ("duration" if "children_by_duration" in data.counts and not has_ages else "age")
    suffix, groups, usual, lacking = {
        "age": ("", FERTILE_AGES, regressions.USUAL_BY_AGE, NOT_BY_AGE),
        "duration": ("_by_duration", DURATIONS, USUAL_BY_DURATION, NOT_BY_DURATION),
    }[by]
    counts, parities = data.counts.get(f"children{suffix}"), data.counts.get(f"parities{suffix}")
    if not (counts and parities):
        raise Unsuitable(lacking)
    children = Children.of(counts, parities, groups, by_age=by == "age")
    unused = set(data.counts) - {f"children{suffix}", f"parities{suffix}"}
    result = Result(data.rows, time=data.date, unused=unused)

    ratios = regressions.checked_ratios(parities, groups[:3], usual, result)
    children.check(result)
    result.note(BY_DURATION, by == "duration")
    coefficients = data.library.multipliers(f"trussell-{by}")
    for family in regressions.COALE_DEMENY:
        table = shared.rows_for(coefficients.where(family=family), by, children.groups)
        estimate = Estimate(table["x"], on_ratios(table, "k", ratios), on_ratios(table, "t", ratios))
        regressions.write_variant(result.of_variant(family), data, f"cd-{family}", estimate, children, ratios)
    return result


METHOD = Method(
    name="trussell",
    version=1,
    topic="child_mortality",
    title=N_("Trussell's child mortality"),
    assumes=shared.STEADY_TREND,
    citation="United Nations (1983). Manual X: Indirect Techniques for Demographic Estimation, chapter III.",
    function=trussell,
    evidence=evidence.CHILDREN_SURVIVING,
    sexes=EVERY_SEX,
    inputs=either_classification(),
    indicators=regressions.INDICATORS,
    settings=TrussellSettings,
    variants=regressions.COALE_DEMENY,
    display=Display(
        explanation=N_(
            "The share dead among the children of each group of women is turned into the probability of "
            "dying by an exact age, and dated. Model life tables then give infant and under-five mortality."
        ),
        results=None,
        diagnostics=(shared.U5MR_TREND, YOUNG_MOTHERS_EXCESS, regressions.BY_FAMILY),
        charts=(OverTimeChart("u5mr"),),
        setting_labels={"by": N_("Classification")},
        choice_labels=regressions.FAMILY_LABELS
        | {"age": N_("by age"), "duration": N_("by duration of marriage")},
    ),
)
