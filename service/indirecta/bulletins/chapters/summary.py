"""The one-page summary."""

from collections.abc import Sequence

from indirecta.bulletins.bulletin_area import BulletinArea
from indirecta.bulletins.chapters.topics import TOPICS, Topic
from indirecta.presentation import prose
from indirecta.presentation.diagnostics import comments
from indirecta.presentation.labels import opening
from indirecta.presentation.outcome_view import OutcomeView
from indirecta.presentation.quantities import (
    ACCURACY,
    BIRTH_RATE,
    HEADLINES,
    IMPLAUSIBLE,
    LIFE_EXPECTANCY,
    WHIPPLE,
    MethodEstimate,
    estimates,
    leads,
    side_by_side,
)
from indirecta.presentation.scales import calendar_year, has_interval
from indirecta_estimation.child_mortality.children import IMR_TREND, U5MR_TREND
from indirecta_estimation.fertility.shared import PF_BY_AGE, REPORTED_TOTAL
from indirecta_reports.description import ContentBlock, Headline, Headlines, Paragraph
from indirecta_reports.language import N_, Language

MOST_HEADLINES = 6
IN_PLAIN_WORDS = {
    "tfr": N_("At the estimated rates, a woman would have {values} children."),
    "imr": N_("Of every thousand children born, the deaths before the age of one are put at {values}."),
    "u5mr": N_("Of every thousand children born, the deaths before the age of five are put at {values}."),
    "adult_mortality": N_("Of every thousand people who reach 15, the deaths before 60 are put at {values}."),
    "completeness": N_("Of every hundred deaths, those recorded are put at {values}."),
    "ex": N_("Life expectancy at birth is put at {values}."),
}
OF_SEX = {
    "female": N_("{value} for females"),
    "male": N_("{value} for males"),
    "both": N_("{value} for both sexes"),
}


def headlines(subject: BulletinArea, shown: Sequence[MethodEstimate]) -> list[ContentBlock]:
    _, parent, figures = subject._, subject.parent, []
    for one in side_by_side([one for one in shown if _is_fit_to_headline(one, _)])[:MOST_HEADLINES]:
        scale, details = one.quantity.scale, []
        if has_interval(one.figure):
            details.append(opening(prose.bounds(one.figure, _)))
        if one.view.says("lifetime-fertility"):
            details.append(_("Births of past decades"))
        elif one.view.says("past-mortality"):
            details.append(_("Some 15 years before the census"))
        elif one.time is not None:
            details.append(_("Refers to {year}", year=calendar_year(one.time)))
        details.append(_(one.view.title))
        if parent and (other := one.among(parent.views)):
            details.append(_("Parent area: {amount}", amount=scale.text(other.figure.value, _)))
        if any(remark.level == "warning" for remark in one.view.remarks(one.figure)):
            details.append(_("Has warnings: see the text"))
        figures.append(Headline(one.label(_), scale.number(one.figure), _(scale.unit), details))
    return [Headlines(figures)] if figures else []


def _is_fit_to_headline(one: MethodEstimate, _: Language) -> bool:
    if one.quantity is ACCURACY:
        return bool(comments(one.view.display.diagnostics, one.view, _))
    return not one.says(*IMPLAUSIBLE) and not (one.quantity is BIRTH_RATE and one.says("assumes-stable"))


def of_census(subject: BulletinArea) -> list[ContentBlock]:
    _, parent = subject._, subject.parent
    about = _(
        "This bulletin gives indirect estimates for {place}, from the census of {date}.",
        place=subject.name,
        date=subject.census.date,
    )
    if parent:
        about = prose.joined(
            about, _("They are set beside those of its parent area, {parent}.", parent=parent.name)
        )
    blocks = [Paragraph(about), *headlines(subject, leads(HEADLINES, subject.views))]
    for topic in TOPICS:
        if text := _message(subject, topic):
            blocks.append(Paragraph(text, f"{_(topic.title)}."))
    if not any(one.figures() for topic in TOPICS for one in subject.topic(topic.name)):
        blocks.append(
            Paragraph(_("It studies the ages alone, and has no estimate of fertility or mortality."))
        )
    if len(blocks) < 5:
        found = [one.view for one in leads([WHIPPLE, ACCURACY], subject.views)]
        if text := prose.joined(*(comments(one.display.diagnostics, one, _) for one in found)):
            blocks.append(Paragraph(text, f"{_('The data and their quality')}."))
    return [*blocks, caution(subject, subject.has_intervals)]


def _message(subject: BulletinArea, topic: Topic) -> str:
    """The topic's first quantity in plain words, with how far to trust it."""
    _ = subject._
    found = (estimates(one, subject.views) for one in topic.quantities if one.indicator in IN_PLAIN_WORDS)
    if not (compared := next(filter(None, found), None)):
        return ""
    if not (shown := side_by_side([own[0] for own in compared if not own[0].says(*IMPLAUSIBLE)])):
        return _("No method gives a plausible figure: see the warnings.")
    lead, scale = shown[0], shown[0].quantity.scale
    worded = scale.amount if lead.quantity is LIFE_EXPECTANCY else scale.text
    values = [worded(one.figure.value, _) for one in shown]
    if lead.quantity.sexes != (lead.view.sex,):
        values = [_(OF_SEX[one.view.sex], value=value) for value, one in zip(values, shown, strict=True)]
    methods = next(own for own in compared if own[0] is lead)
    comparisons = prose.agreement(methods, _), prose.other_periods(methods, _) if lead.time is None else ""
    return prose.joined(
        _(IN_PLAIN_WORDS[lead.quantity.indicator], values=tuple(values)),
        prose.caveats(lead, _),
        *(comparisons if len(shown) == 1 else ()),
        _diagnostics(topic, lead.view, _),
    )


def _diagnostics(topic: Topic, view: OutcomeView, _: Language) -> str:
    """Those that the summary gives for a topic, whichever method leads."""
    if topic.name == "child_mortality":
        return comments([U5MR_TREND if view.figures("u5mr") else IMR_TREND], view, _)
    if topic.name != "fertility":
        return ""
    reported = [REPORTED_TOTAL._replace(sheet=sheet) for sheet in ("ratios", "schedule")]
    peak = ""
    if len(rates := view.by_age("asfr")) >= 7:
        top = max(rates.values(), key=lambda figure: figure.value)
        amount = prose.amount(top, _, interval=False)
        peak = _("Fertility is highest at ages {age}, at {amount}.", age=top.age, amount=amount)
    return prose.joined(comments(reported, view, _), peak, comments([PF_BY_AGE], view, _))


def caution(subject: BulletinArea, intervals: bool) -> Paragraph:
    _ = subject._
    text = _("Indirect estimates hold only as far as the assumptions of each method do.")
    limits = prose.about_intervals(_) if intervals else _("No intervals were calculated.")
    return Paragraph(prose.joined(text, limits), _("How to read the figures."))
