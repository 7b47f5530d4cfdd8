"""Rajaratnam's regressions: under-five mortality and its date, with no model life table."""

import numpy as np
from pydantic import Field

from indirecta_estimation import evidence
from indirecta_estimation import vocabulary as common
from indirecta_estimation.ages import FERTILE_AGES, Ages, Floats
from indirecta_estimation.child_mortality import children as shared
from indirecta_estimation.child_mortality import regressions
from indirecta_estimation.child_mortality.children import Children
from indirecta_estimation.display import Display, OverTimeChart
from indirecta_estimation.method import Data, Method, Settings
from indirecta_estimation.notices import N_, Notice, SettingError
from indirecta_estimation.references import Library, Multipliers
from indirecta_estimation.result import Column, Result

EFFECT = Column("effect", N_("Effect of the country"), "U", digits=4)
LOGIT = Column("logit", N_("Logit of under-five mortality"), digits=4)

NO_LOGIT = Notice("no-logit", N_("The share dead at {age} is {value:g}, which has no logit."))
AFTER_CENSUS = Notice("regression-breaks-down", N_("These parities give {age} a date after the census."))
COUNTRY_EFFECT = Notice(
    "country-effect", N_("The published effect of {country} is added, the same in every area.")
)


class RajaratnamSettings(Settings):
    country: str | None = Field(
        None,
        description="Three-letter ISO code of a country whose published effect is added. By default, none.",
    )


def logit_of_u5mr(table: Multipliers, share_dead: Floats, parity: Floats, ratios: Floats) -> Floats:
    """logit(5q0) = a + b logit(D) + c P + d P1/P2 + e P2/P3, before the effect of the country.

    D is the share dead and P the mean parity, as (row, group). `ratios` is P1/P2 and P2/P3, each (row, 1).
    logit(p) = ln(p / (1 - p)), which is twice Brass's. Rajaratnam and others (2010), maternal age cohorts.
    """
    a, b, c, d, e = (table[name] for name in "abcde")
    return np.asarray(
        a + b * np.log(share_dead / (1 - share_dead)) + c * parity + d * ratios[0] + e * ratios[1]
    )


def years_before(table: Multipliers, share_dead: Floats, parity: Floats, ratios: Floats) -> Floats:
    """t = ta + tb (1000 D) + tc P + td P1/P2 + te P2/P3. Only here is the share dead per thousand."""
    a, b, c, d, e = (table[f"t{name}"] for name in "abcde")
    return np.asarray(a + b * 1000 * share_dead + c * parity + d * ratios[0] + e * ratios[1])


def country_effect(library: Library, country: str | None, groups: Ages) -> Floats:
    """U for each group of mothers: 0 unless a country is named."""
    if country is None:
        return np.zeros(len(groups))
    table = library.multipliers("rajaratnam-countries")
    if country not in (known := table.labels("country")):
        raise SettingError(
            N_("No effect is published for '{country}'. Leave country unset, or give one of {known}"),
            country=country,
            known=tuple(sorted(set(known))),
        )
    return shared.rows_for(table.where(country=country), "age", groups)["effect"]


def rajaratnam(data: Data, settings: RajaratnamSettings) -> Result:
    """Under-five mortality, and its date, for each group of mothers.

    Inputs: women, and their children ever born and surviving, by age from 15 to 49.
    Formula: logit(5q0) = U + a + b logit(D) + c P + d P1/P2 + e P2/P3, D being the share dead, P the mean
        parity and U the effect of the country. The date is that of `years_before`.
    Units: probabilities of dying, per child born.
    Source: Rajaratnam and others (2010), maternal age cohorts.
    """
    parities = data.counts["parities"]
    children = Children.of(data.counts["children"], parities, FERTILE_AGES)
    groups, share_dead, parity = children.groups, children.share_dead, children.columns[common.PARITY]
    effect = country_effect(data.library, settings.country, groups)
    result = Result(data.rows, time=data.date)

    named_ratios = regressions.checked_ratios(parities, FERTILE_AGES[:3], regressions.USUAL_BY_AGE, result)
    ratios = np.array(list(named_ratios.values()))[..., None]
    table = shared.rows_for(data.library.multipliers("rajaratnam"), "age", groups)
    logit = logit_of_u5mr(table, share_dead, parity, ratios) + effect
    logit = np.where(np.isfinite(logit), logit, np.nan)
    u5mr, years = 1 / (1 + np.exp(-logit)), years_before(table, share_dead, parity, ratios)

    children.check(result)
    result.refuse(NO_LOGIT, (share_dead == 0) | (share_dead == 1), share_dead, groups)
    result.refuse(AFTER_CENSUS, np.isfinite(u5mr) & (years < 0), ages=groups)
    result.note(COUNTRY_EFFECT, settings.country is not None, country=settings.country or "")
    result.add("u5mr", u5mr, groups, time=data.date - years)
    result.worksheet(
        "regressions",
        shared.MULTIPLIERS_TITLE,
        children.title,
        groups,
        {
            **children.columns,
            **({EFFECT: effect} if settings.country else {}),
            LOGIT: logit,
            shared.UNDER_FIVE: u5mr,
            shared.YEARS_BEFORE: years,
        },
        named_ratios,
    )
    return result


METHOD = Method(
    name="rajaratnam",
    version=1,
    topic="child_mortality",
    title=N_("Rajaratnam's child mortality"),
    assumes=N_(
        "The share dead and the parities are related to mortality as in the Demographic and Health Surveys "
        "to which the regressions were fitted, and dead children are fully reported."
    ),
    citation="Rajaratnam, J. K., Tran, L. N., Lopez, A. D. and Murray, C. J. L. (2010). PLoS Medicine 7(4), "
    "e1000253.",
    function=rajaratnam,
    evidence=evidence.CHILDREN_SURVIVING_NOT_IN_CONSENSUS,
    sexes=("both",),
    inputs=shared.inputs(50),
    indicators=(common.U5MR,),
    settings=RajaratnamSettings,
    display=Display(
        explanation=N_(
            "Regressions fitted to surveys turn the share dead among the children of each group of women "
            "into under-five mortality, and date it. No model life table is used."
        ),
        results=None,
        diagnostics=(shared.U5MR_TREND,),
        charts=(OverTimeChart("u5mr"),),
        setting_labels={"country": N_("Effect of the country")},
    ),
)
