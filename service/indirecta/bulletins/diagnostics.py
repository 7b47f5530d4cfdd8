"""What a method's own figures say about the data. Each function gives a sentence, or none."""

import math

from indirecta.domain.outcomes import Figure
from indirecta.presentation.outcome_view import OutcomeView
from indirecta.presentation.prose import amount, in_words, joined, side
from indirecta.presentation.scales import CHILDREN, PER_THOUSAND, calendar_year, scale_of
from indirecta_estimation.ages import Age
from indirecta_reports.language import N_, Language

CLEAR_CHANGE = 0.10  # a smaller one may well be the method's own error
FEWEST_GROUPS = 12  # for the scale of the age-sex index to apply
SLIGHT_CHANGE = 0.05  # in P/F, which the methods do not warn of

# The United Nations' scales: each verdict holds below its bound.
WHIPPLE = {
    1.05: N_("By Whipple's index, the United Nations class the ages as highly accurate."),
    1.10: N_("By Whipple's index, the United Nations class the ages as fairly accurate."),
    1.25: N_("By Whipple's index, the United Nations class the ages as approximate."),
    1.75: N_("By Whipple's index, the United Nations class the ages as rough."),
    math.inf: N_("By Whipple's index, the United Nations class the ages as very rough."),
}
ACCURACY = {
    20.0: N_("The age-sex index is below 20, which the United Nations class as accurate."),
    40.0: N_("The age-sex index is from 20 to 40, which the United Nations class as inaccurate."),
    math.inf: N_("The age-sex index is above 40, which the United Nations class as highly inaccurate."),
}
SUBJECTS = {
    "imr": N_("The infant mortality rate"),
    "u5mr": N_("The under-five mortality rate"),
    "adult_mortality": N_("The probability of dying from 15 to 60"),
    "tfr": N_("The total fertility rate"),
    "birth_rate": N_("The birth rate"),
    "completeness": N_("The completeness of registration"),
}


def heaping(view: OutcomeView, _: Language) -> str:
    if view.says("few-people"):
        return ""
    return next((_(text) for bound, text in WHIPPLE.items() if view.value("whipple") < bound), "")


def accuracy(view: OutcomeView, _: Language) -> str:
    if view.says("old-groups") or not (sheet := view.sheet("ratios")) or len(sheet.rows) < FEWEST_GROUPS:
        return ""
    return next((_(text) for bound, text in ACCURACY.items() if view.value("accuracy_index") < bound), "")


def reported_fertility(view: OutcomeView, _: Language) -> str:
    rates = view.column("ratios", "rate") or view.column("schedule", "rate")
    if not rates or not math.isfinite(total := 5 * sum(rates.values())):
        return ""
    return _("Last year's births, as reported, give {amount}.", amount=CHILDREN.amount(total, _))


def pf_ratios(view: OutcomeView, _: Language) -> str:
    """The method's own warnings decide what is clear, so that the text and they cannot differ."""
    ratios = view.by_age("pf_ratio")
    if not {"20-24", "35-39", "40-44"} <= set(ratios):
        return ""
    values = {"young": ratios["20-24"].value, "old": (ratios["35-39"].value + ratios["40-44"].value) / 2}
    if view.says("fertility-falling"):
        return _(
            "P/F rises with age, from {young:.2f} at 20-24 to {old:.2f} at 35-44. That suggests falling "
            "fertility, in which case the corrected figure is too high.",
            **values,
        )
    if view.says("children-omitted"):
        return _(
            "P/F falls with age, from {young:.2f} at 20-24 to {old:.2f} at 35-44. That suggests that older "
            "women omit children, or that fertility has risen.",
            **values,
        )
    sides = {side(ratios[age], ratios["20-24"], SLIGHT_CHANGE) for age in ("35-39", "40-44")}
    verdict = _("The difference is not enough to show that fertility has changed.")
    if sides == {"above"}:
        verdict = _("That slight rise may be the start of a fall in fertility.")
    elif sides == {"below"}:
        verdict = _("That slight fall may mean that older women omit some children.")
    return joined(_("P/F is {young:.2f} at 20-24 and {old:.2f} at 35-44.", **values), verdict)


def peak(view: OutcomeView, _: Language) -> str:
    if len(rates := view.by_age("asfr")) < 7:
        return ""
    top = max(rates.values(), key=lambda figure: figure.value)
    return _("Fertility is highest at ages {age}, at {amount}.", age=top.age, amount=amount(top, _, False))


def child_trend(view: OutcomeView, _: Language) -> str:
    """From the oldest to the youngest mothers that have no known bias."""
    indicator = "u5mr" if view.figures("u5mr") else "imr"
    if len(figures := _dated(view, indicator, 0 if view.says("by-duration") else 25)) < 2:
        return ""
    verdict = {
        "below": _("That suggests a decline."),
        "above": _("That suggests a rise, or that older women omit children who died."),
        "": _("The difference is too small to show a trend."),
    }
    return joined(_span(view, figures, _), verdict[side(figures[-1], figures[0], CLEAR_CHANGE)])


def young_mothers(view: OutcomeView, _: Language) -> str:
    rates = view.by_age("imr")
    if not view.says("young-mothers") or not {"15-19", "25-29"} <= set(rates):
        return ""
    if rates["15-19"].value <= rates["25-29"].value:
        return ""
    return _(
        "Mothers aged 15-19 give an infant mortality of {young}, against {older} at 25-29. Their children "
        "run higher risks, so this need not be a recent rise.",
        young=PER_THOUSAND.amount(rates["15-19"].value, _),
        older=PER_THOUSAND.text(rates["25-29"].value, _),
    )


def families(view: OutcomeView, _: Language) -> str:
    rates = [one.by_age("imr")["25-29"].value for one in view.variants() if "25-29" in one.by_age("imr")]
    if len(rates) < 2:
        return ""
    return _(
        "According to the model life table chosen, the group 25-29 gives an infant mortality "
        "of {low} to {high}.",
        low=PER_THOUSAND.text(min(rates), _),
        high=PER_THOUSAND.amount(max(rates), _),
    )


def probabilities(view: OutcomeView, _: Language) -> str:
    ages, figures = view.column("multipliers", "x"), view.by_age("qx")
    said = [
        _("{amount} by age {age:.0f}", amount=amount(figure, _, False), age=ages[group])
        for group, figure in figures.items()
        if ages.get(group) in (2, 3, 5)
    ]
    return _("The probability of dying is {amounts}.", amounts=_.join(said)) if said else ""


def adult_trend(view: OutcomeView, _: Language) -> str:
    figures = _dated(view, "adult_mortality", 15)
    if len(figures) < 2:
        return ""
    falls = view.sex == "female" and side(figures[-1], figures[0], CLEAR_CHANGE) == "below"
    adoption = _(
        "The fall may be overstated, as young orphans are often taken for their foster parents' children."
    )
    return joined(_span(view, figures, _), adoption if falls else "")


def mothers_survival(view: OutcomeView, _: Language) -> str:
    end = view.column("survival", "end_age").get("25-29", math.nan)
    if not (figure := view.by_age("survival_ratio").get("25-29")) or math.isnan(end):
        return ""
    return _(
        "According to those aged 25-29, {share:.1%} of women survive from age {base:g} to age {end:g}.",
        share=figure.value,
        base=view.value("base_age"),
        end=end,
    )


def forms(view: OutcomeView, _: Language) -> str:
    values = [value for one in view.variants() if math.isfinite(value := one.value("completeness"))]
    if len(values) < 2:
        return ""
    scale = scale_of("completeness")
    low, high = scale.text(min(values), _), scale.amount(max(values), _)
    return _(
        "The {count} forms of the equation give from {low} to {high}.",
        count=in_words(len(values), _),
        low=low,
        high=high,
    )


def procedures(view: OutcomeView, _: Language) -> str:
    values = [value for one in view.variants() if math.isfinite(value := one.value("tfr"))]
    if len(values) < 2:
        return ""
    low, high = CHILDREN.text(min(values), _), CHILDREN.amount(max(values), _)
    return _(
        "Its {count} procedures give from {low} to {high}.",
        count=in_words(len(values), _),
        low=low,
        high=high,
    )


def yearly_series(view: OutcomeView, _: Language) -> str:
    spans = [view.overall(indicator) for indicator in ("tfr", "birth_rate", "completeness")]
    return joined(*(_span(view, figures, _) for figures in spans if len(figures) > 1))


def _dated(view: OutcomeView, indicator: str, youngest: int) -> list[Figure]:
    return sorted(
        (
            figure
            for age, figure in view.by_age(indicator).items()
            if youngest <= Age.parse(age).start < 50 and view.is_dated(figure)
            if not view.says("impossible", "beyond-formulas", "doubtful-date", of=figure)
        ),
        key=lambda figure: figure.time,
    )


def _span(view: OutcomeView, figures: list[Figure], _: Language) -> str:
    first, last = figures[0], figures[-1]
    return _(
        "{indicator} goes from {first} in {start} to {last} in {end}.",
        indicator=_(SUBJECTS[first.indicator]),
        first=amount(first, _, False),
        start=calendar_year(first.time),
        last=scale_of(last.indicator).text(last.value, _),
        end=calendar_year(last.time),
    )
