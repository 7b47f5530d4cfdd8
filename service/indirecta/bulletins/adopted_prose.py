"""Sentences about adopted figures. Whether two of them differ is for `presentation.adopted` to say."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

from indirecta.bulletins.bulletin_area import BulletinArea
from indirecta.domain.adopted import AdoptedFigure, MissingFigure
from indirecta.domain.outcomes import Remark
from indirecta.presentation import remarks
from indirecta.presentation.adopted import NAMES, against_reference, between_any, over_ten_years, printed
from indirecta.presentation.adopted_text import by_remark
from indirecta.presentation.comparisons import comparison_sentence, gap
from indirecta.presentation.prose import joined
from indirecta.presentation.scales import calendar_year
from indirecta_estimation.synthesis.adopted.declaration import ADULT_MORTALITY, U5MR, Quantity
from indirecta_estimation.synthesis.spline import CHANGE_YEARS
from indirecta_reports.description import Items
from indirecta_reports.language import N_, Language

OVER_TEN_YEARS = {
    "above": N_("It rose over the ten years to {year}."),
    "below": N_("It fell over the ten years to {year}."),
    "": N_("The data do not establish a change over the ten years to {year}."),
}
OVER_THE_SERIES = {"above": N_("It rose between those years."), "below": N_("It fell between those years.")}
OVER_BOTH = {
    "above": N_("It rose between those years, and also over the last ten."),
    "below": N_("It fell between those years, and also over the last ten."),
    "": N_("The data do not establish a change between those years, nor over the last ten."),
}
AGAINST_PARENT = {
    "above": N_("It is higher than in {parent} ({value})."),
    "below": N_("It is lower than in {parent} ({value})."),
    "": N_("The data do not establish a difference from {parent} ({value})."),
}


def name(quantity: tuple[str, str], _: Language) -> str:
    return _(NAMES[quantity].template)


def range_of(figure: AdoptedFigure, _: Language) -> str:
    ends = printed(figure, _).range
    return _("90% range: {ends}", ends=ends) if ends else _("no range was given")


def amount(figure: AdoptedFigure, _: Language) -> str:
    """As in "2.1 children per woman (90% range: 1.9 to 2.4)"."""
    shown = printed(figure, _)
    return f"{shown.value} {shown.unit} ({range_of(figure, _)})"


def level(figure: AdoptedFigure, _: Language) -> str:
    values = {"year": printed(figure, _).year, "amount": amount(figure, _)}
    return _("The adopted estimate for {year} is {amount}.", **values)


def statement(subject: BulletinArea, quantity: Quantity) -> str:
    """The latest figure, and how it stands against the past and the parent area."""
    _, figure = subject._, subject.adopted.figures[quantity]
    return joined(
        level(figure, _),
        trend(figure, _),
        against_parent(subject, quantity),
        lacking_parts(subject, quantity),
        unlike_years(subject, quantity),
    )


def other_sources(subject: BulletinArea, quantity: Quantity, *, only_gaps: bool = False) -> str:
    figure = subject.adopted.figures.get(quantity)
    compared = subject.adopted.comparisons.beside(figure) if figure else []
    return joined(*(comparison_sentence(one, subject._) for one in compared if gap(one) or not only_gaps))


def trend(figure: AdoptedFigure, _: Language) -> str:
    if math.isnan(figure.errors.change_error):
        return ""
    return _(OVER_TEN_YEARS[over_ten_years(figure)], year=printed(figure, _).year)


def over_the_series(subject: BulletinArea, quantity: Quantity) -> str:
    _, series = subject._, subject.adopted.series[quantity]
    first, last, latest = series[0], series[-1], subject.adopted.figures.get(quantity)
    if first is last:
        return level(last, _)
    without_unit = f"{printed(last, _).value} ({range_of(last, _)})"
    ends = _(
        "The adopted estimate is {first} for {start}, and {last} for {end}.",
        first=amount(first, _),
        start=printed(first, _).year,
        last=without_unit,
        end=printed(last, _).year,
    )
    whole = between_any(last, first)
    is_longer = latest and math.isfinite(latest.errors.change_error) and series[CHANGE_YEARS + 1 :]
    if latest and is_longer and over_ten_years(latest) == whole:
        return joined(ends, _(OVER_BOTH[whole]), lacking_parts(subject, quantity))
    verdict = joined(_(OVER_THE_SERIES[whole]) if whole else "", trend(latest, _) if latest else "")
    verdict = verdict or _("The data do not establish a change between those years.")
    return joined(ends, verdict, lacking_parts(subject, quantity))


def lacking_parts(subject: BulletinArea, quantity: Quantity) -> str:
    """A life expectancy is given even where only one of child and adult mortality has evidence."""
    _, missing = subject._, {key for key, one in subject.adopted.missing.items() if not one.is_withheld}
    figure = subject.adopted.figures.get(quantity)
    if quantity.indicator != "ex" or not figure or figure.decision:
        return ""
    return joined(
        _("The child mortality behind it is assumed.") if U5MR in missing else "",
        _("The adult mortality behind it comes from a model.")
        if ADULT_MORTALITY[quantity.sex] in missing
        else "",
    )


def unlike_years(subject: BulletinArea, quantity: Quantity) -> str:
    """Said of men's figure, which follows women's."""
    figures = subject.adopted.figures
    years = {calendar_year(one.time) for key, one in figures.items() if key.indicator == quantity.indicator}
    is_apt = quantity.sex == "male" and len(years) > 1
    return (
        subject._("The figure for women is of another year, so the two cannot be compared.") if is_apt else ""
    )


def parents_figure(subject: BulletinArea, quantity: Quantity) -> AdoptedFigure | None:
    """None too where the differences between areas are not believed."""
    figure = subject.adopted.figures.get(quantity)
    if not (subject.parent and figure and figure.is_rankable):
        return None
    return subject.parent.adopted.figures.get(quantity)


def with_year(other: AdoptedFigure, figure: AdoptedFigure, _: Language) -> str:
    """The other's value, with its year if that is not the figure's."""
    shown = printed(other, _)
    if shown.year == printed(figure, _).year:
        return shown.value
    return _("{value} in {year}", value=shown.value, year=shown.year)


def against_parent(subject: BulletinArea, quantity: Quantity) -> str:
    _, figure = subject._, subject.adopted.figures[quantity]
    if subject.parent and not figure.is_rankable:
        return _("It cannot be compared with the parent area's.")
    if not (subject.parent and (other := parents_figure(subject, quantity))):
        return ""
    text = AGAINST_PARENT[against_reference(figure, other)]
    return _(text, parent=subject.parent.name, value=with_year(other, figure, _))


def boxes(subject: BulletinArea, quantities: Sequence[Quantity], *, old: bool = False) -> list[Items]:
    """The decisions, the warnings and why a figure is lacking. `old` adds those of series that end early."""
    _, adopted = subject._, subject.adopted
    shown = {key: own[-1] for key, own in adopted.series.items() if old} | adopted.figures
    figures = [shown[one] for one in quantities if one in shown]
    missing = [adopted.missing[one] for one in quantities if one in adopted.missing]
    decided = [(one, one.decision) for one in figures if one.decision]
    withheld = [(one, one.reason) for one in missing if one.is_withheld]
    warnings = [(one, warning) for one in figures for warning in one.warnings]
    lacking = _said([(one, one.reason) for one in missing if not one.is_withheld], _)
    return [
        *remarks.box(_said([*decided, *withheld], _), _, _("Decisions of the office")),
        *remarks.box(_said(warnings, _), _),
        *([Items(lacking, _("No figure"))] if lacking else []),
    ]


def _said(said: Iterable[tuple[AdoptedFigure | MissingFigure, Remark]], _: Language) -> list[str]:
    """The texts, after the figures of which they are said."""
    texts = defaultdict(list)
    for names, text in by_remark(said, _):
        texts[names].append(text)
    return [joined(f"{names}.", *own) for names, own in texts.items()]


def how_to_read(_: Language) -> str:
    return _(
        "An adopted estimate weighs all the evidence into one figure. Its 90% range allows for every kind of "
        "error, and is meant to hold the true value nine times in ten. The grade is good where the range is "
        "narrow, rough where it is wider, and poor where the figure gives only an order of magnitude. A "
        "doubt about the data lowers it. A difference or a trend is stated only if it exceeds the errors."
    )


def why_none(subject: BulletinArea) -> str:
    """For a place with no adopted figure."""
    _, snapshot = subject._, subject.snapshot
    if snapshot.adopted or snapshot.has_tried_adopting:
        return _("There are no headline figures, because no estimate is adopted for this place.")
    return _(
        "There are no headline figures or rankings, because these runs have no adopted estimates for the "
        "present tables. Each method's figures are evidence, and none of them is the office's estimate."
    )
