"""Sentences about headline figures: their level, how far the methods agree, and how two of them differ."""

from collections.abc import Sequence

from indirecta.domain.outcomes import Figure
from indirecta.presentation.labels import variant_name
from indirecta.presentation.outcome_view import OutcomeView
from indirecta.presentation.quantities import IMPLAUSIBLE, MethodEstimate
from indirecta.presentation.scales import calendar_year, has_interval, scale_of
from indirecta_estimation.display import Side
from indirecta_reports.language import N_, Language

AGREEMENT = 0.10  # methods whose figures lie within this share of each other agree
SAME_PERIOD = 3  # years
NUMERALS = N_("two"), N_("three"), N_("four"), N_("five"), N_("six"), N_("seven"), N_("eight"), N_("nine")
CAVEATS = {
    "lifetime-fertility": N_("It describes the births of past decades, not those of the census year."),
    "past-mortality": N_("It blends the mortality of some 15 years before the census."),
    "assumes-stable": N_("It holds only if the population is stable."),
    "deaths-as-given": N_("The deaths are not corrected for omission."),
}


def amount(figure: Figure, _: Language, interval: bool = True) -> str:
    """As in "5.82 children per woman (95% interval: 5.41 to 6.23)"."""
    scale = scale_of(figure.indicator)
    if not interval or not has_interval(figure):
        return scale.amount(figure.value, _)
    return f"{scale.amount(figure.value, _)} ({bounds(figure, _)})"


def bounds(figure: Figure, _: Language) -> str:
    low, high = (scale_of(figure.indicator).text(end, _) for end in (figure.low, figure.high))
    return _("95% interval: {low} to {high}", low=low, high=high)


def method_name(estimate: MethodEstimate, _: Language) -> str:
    name, variant = _(estimate.view.title), variant_name(estimate.view.variant, _)
    return f"{name}, {variant}" if variant else name


def level(estimate: MethodEstimate, _: Language) -> str:
    figure = estimate.figure
    basis = "; ".join([method_name(estimate, _), *([bounds(figure, _)] if has_interval(figure) else [])])
    values = {"amount": amount(figure, _, interval=False), "basis": basis}
    if estimate.time is None:
        said = _("It is estimated at {amount} ({basis}).", **values)
    else:
        said = _(
            "It is estimated at {amount} for {year} ({basis}).", year=calendar_year(estimate.time), **values
        )
    if estimate.view.says("by-duration"):
        said = joined(said, _("It rests on the answers of women married for {age} years.", age=estimate.age))
    elif estimate.age:
        said = joined(said, _("It rests on the answers of those aged {age}.", age=estimate.age))
    return joined(said, caveats(estimate, _))


def caveats(estimate: MethodEstimate, _: Language) -> str:
    """What must be said wherever the figure is quoted."""
    said = [_(text) for kind, text in CAVEATS.items() if estimate.view.says(kind)]
    said.append(_(estimate.view.display.caveat))
    return joined(*said, _("It is not plausible: see the warnings.") if estimate.says(*IMPLAUSIBLE) else "")


def agreement(estimates: Sequence[MethodEstimate], _: Language) -> str:
    """Of the methods that measure the same period as the first."""
    lead = estimates[0]
    alike = sorted((one for one in estimates if _comparable(one, lead)), key=lambda one: one.figure.value)
    if len(alike) < 2 or not alike[0].figure.value > 0:
        return ""
    lowest, highest, scale = alike[0], alike[-1], lead.quantity.scale
    values = {
        "count": in_words(len(alike), _),
        "low": scale.text(lowest.figure.value, _),
        "high": scale.text(highest.figure.value, _),
    }
    if highest.figure.value <= (1 + AGREEMENT) * lowest.figure.value:
        if values["low"] == values["high"]:
            return _("The {count} methods that measure the same period give the same figure.", **values)
        return _("The {count} methods that measure the same period agree: from {low} to {high}.", **values)
    return _(
        "The {count} methods that measure the same period disagree: they give from {low} ({lowest}) "
        "to {high} ({highest}).",
        lowest=_(lowest.view.title),
        highest=_(highest.view.title),
        **values,
    )


def in_words(count: int, _: Language) -> str:
    return _(NUMERALS[count - 2]) if 2 <= count < 2 + len(NUMERALS) else _.number(count)


def other_periods(estimates: Sequence[MethodEstimate], _: Language) -> str:
    """Of the methods that `agreement` leaves out because they, or the first, blend many years."""
    lead, *rest = estimates
    if lead.time is None:
        others = [one for one in rest if one.time is not None and not one.says(*IMPLAUSIBLE)]
        text = N_("The methods that measure a definite period give {span}.")
    else:
        others = [one for one in rest if one.view.says("lifetime-fertility", "past-mortality")]
        text = N_("The methods that blend many past years give {span}.")
    values = [lead.quantity.scale.text(value, _) for value in sorted(one.figure.value for one in others)]
    if len(values) == 1:
        return _(
            "Another method ({method}) gives {amount}.", method=method_name(others[0], _), amount=values[0]
        )
    return _(text, span=_("from {low} to {high}", low=values[0], high=values[-1])) if values else ""


def side(one: Figure, other: Figure, least: float = 0) -> Side:
    """Where the first lies, if they differ by over the share `least` and no intervals overlap."""
    if (one.low <= other.high and other.low <= one.high) or abs(
        one.value - other.value
    ) <= least * other.value:
        return ""
    return "above" if one.value > other.value else "below"


def beside(own: MethodEstimate, parents: MethodEstimate | None, parent: str, _: Language) -> str:
    if not parents:
        return ""
    values = {"parent": parent, "amount": own.quantity.scale.text(parents.figure.value, _)}
    if not has_interval(own.figure) or not has_interval(parents.figure):
        return _("For {parent} the same method gives {amount}.", **values)
    match side(own.figure, parents.figure):
        case "above":
            return _("That is above the {amount} of {parent}, by more than chance explains.", **values)
        case "below":
            return _("That is below the {amount} of {parent}, by more than chance explains.", **values)
    return _("Its interval overlaps that of {parent}, whose figure is {amount}.", **values)


def about_intervals(_: Language) -> str:
    return _(
        "The 95% intervals cover chance variation only. They leave out bias, from errors in the answers or "
        "from assumptions that do not hold, which is often larger."
    )


def unlike_sexes(_: Language) -> str:
    return _("The other sex's figure comes from another method, so the two cannot be compared.")


def assumptions(view: OutcomeView, _: Language) -> str:
    return _("Assumptions: {text}", text=continuing(_(view.about["assumes"])))


def continuing(text: str) -> str:
    """With a small first letter, to go on from other words."""
    return text[:1].lower() + text[1:]


def joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def _comparable(one: MethodEstimate, lead: MethodEstimate) -> bool:
    if one.time is None or lead.time is None:
        return one.view.says("lifetime-fertility") and lead.view.says("lifetime-fertility")
    return abs(one.time - lead.time) <= SAME_PERIOD
