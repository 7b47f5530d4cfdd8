"""Words for a method's own figures: their amounts, intervals and caveats."""

from indirecta.domain.outcomes import Figure
from indirecta.presentation.outcome_view import OutcomeView
from indirecta.presentation.scales import has_interval, scale_of
from indirecta_estimation.display import Side
from indirecta_reports.language import N_, Language

IMPLAUSIBLE = ("impossible", "implausible-completeness", "implausible-life-table", "implausible-birth-rate")
NUMERALS = N_("two"), N_("three"), N_("four"), N_("five"), N_("six"), N_("seven"), N_("eight"), N_("nine")
CAVEATS = {
    "lifetime-fertility": N_("It describes the births of past decades, not those of the census year."),
    "past-mortality": N_("It blends the mortality of some 15 years before the census."),
    "assumes-stable": N_("It holds only if the population is stable."),
    "deaths-as-given": N_("The deaths are not corrected for omission."),
}


def amount(figure: Figure, _: Language, interval: bool = True) -> str:
    """As in "5.82 children per woman (95% interval, chance alone: 5.41 to 6.23)"."""
    scale = scale_of(figure.indicator)
    if not interval or not has_interval(figure):
        return scale.amount(figure.value, _)
    return f"{scale.amount(figure.value, _)} ({bounds(figure, _)})"


def bounds(figure: Figure, _: Language) -> str:
    low, high = (scale_of(figure.indicator).text(end, _) for end in (figure.low, figure.high))
    return _("95% interval, chance alone: {low} to {high}", low=low, high=high)


def caveats(view: OutcomeView, _: Language) -> str:
    """What must be said wherever a method's figure is quoted."""
    said = [_(text) for kind, text in CAVEATS.items() if view.says(kind)]
    doubt = _("Not all of these figures are plausible.") if view.says(*IMPLAUSIBLE) else ""
    return joined(*said, _(view.display.caveat), doubt)


def in_words(count: int, _: Language) -> str:
    return _(NUMERALS[count - 2]) if 2 <= count < 2 + len(NUMERALS) else _.number(count)


def side(one: Figure, other: Figure, least: float = 0) -> Side:
    """Where the first lies, if they differ by over the share `least` and no intervals overlap."""
    if (one.low <= other.high and other.low <= one.high) or abs(
        one.value - other.value
    ) <= least * other.value:
        return ""
    return "above" if one.value > other.value else "below"


def about_intervals(_: Language) -> str:
    return _(
        "The 95% intervals cover chance variation only. They leave out bias, from errors in the answers or "
        "from assumptions that do not hold, which is often larger."
    )


def assumptions(view: OutcomeView, _: Language) -> str:
    return _("Assumptions: {text}", text=continuing(_(view.about["assumes"])))


def continuing(text: str) -> str:
    """With a small first letter, to go on from other words."""
    return text[:1].lower() + text[1:]


def joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))
