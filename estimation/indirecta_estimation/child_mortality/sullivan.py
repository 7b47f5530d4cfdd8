"""Sullivan's regressions: q(2), q(3) and q(5) from the share dead and P2/P3."""

from indirecta_estimation.ages import age_groups
from indirecta_estimation.child_mortality import children as shared
from indirecta_estimation.child_mortality import regressions
from indirecta_estimation.child_mortality.children import Children
from indirecta_estimation.child_mortality.regressions import SECOND_RATIO, Estimate
from indirecta_estimation.display import Display
from indirecta_estimation.method import EVERY_SEX, Data, Method, Settings
from indirecta_estimation.notices import N_
from indirecta_estimation.result import Result

GROUPS = age_groups(20, 35)


def sullivan(data: Data, settings: Settings) -> Result:
    """Undated child mortality, in each Coale-Demeny family. It needs nothing from women aged 15-19.

    Inputs: women, and their children ever born and surviving, by age from 20 to 34.
    Formula: q(x) = (a + b P2/P3) D, D being the share dead, for x = 2, 3 and 5. q(1) and q(5) are those of
        the model table with that q(x).
    Units: probabilities of dying, per child born.
    Source: Sullivan (1972).
    """
    parities = data.counts["parities"]
    children = Children.of(data.counts["children"], parities, GROUPS)
    result = Result(data.rows, time=data.date)

    usual = {SECOND_RATIO: regressions.USUAL_BY_AGE[SECOND_RATIO]}
    ratios = regressions.checked_ratios(parities, GROUPS[:2], usual, result)
    children.check(result)
    result.note(shared.UNDATED)
    coefficients = data.library.multipliers("sullivan-age")
    for family in regressions.COALE_DEMENY:
        table = shared.rows_for(coefficients.where(family=family), "age", children.groups)
        estimate = Estimate(table["x"], table["a"] + table["b"] * ratios[SECOND_RATIO][:, None])
        regressions.write_variant(result.of_variant(family), data, f"cd-{family}", estimate, children, ratios)
    return result


METHOD = Method(
    name="sullivan",
    version=1,
    topic="child_mortality",
    title=N_("Sullivan's child mortality"),
    assumes=shared.NO_TREND,
    citation="Sullivan, J. (1972). Population Studies 26(1), 79-97.",
    function=sullivan,
    sexes=EVERY_SEX,
    inputs=shared.inputs(35, first_age=20),
    indicators=regressions.INDICATORS,
    variants=regressions.COALE_DEMENY,
    display=Display(
        explanation=N_(
            "Brass's multipliers are replaced by regressions fitted to observed schedules of fertility."
        ),
        results=None,
        diagnostics=(shared.PROBABILITIES,),
        choice_labels=regressions.FAMILY_LABELS,
    ),
)
