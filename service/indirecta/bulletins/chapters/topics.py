"""The chapters on fertility, mortality and the life table: the adopted estimates, and then each method."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from indirecta.bulletins import adopted_prose, adopted_tables
from indirecta.bulletins.bulletin_area import BulletinArea
from indirecta.bulletins.method_figures import MethodFigure, figure_columns, method_figures
from indirecta.bulletins.sections import section, told_of
from indirecta.presentation import prose, remarks
from indirecta.presentation.charts.over_time import over_time
from indirecta.presentation.labels import OF_PAST_BIRTHS
from indirecta.presentation.outcome_view import OutcomeView
from indirecta.presentation.scales import has_interval
from indirecta_estimation.synthesis.adopted import declaration as adopted
from indirecta_estimation.synthesis.adopted.declaration import Quantity
from indirecta_reports.description import (
    Cell,
    Chapter,
    ChartBlock,
    ContentBlock,
    Number,
    Paragraph,
    Section,
    TableBlock,
    TableColumn,
    TableRow,
)
from indirecta_reports.language import N_

DRAWN = (adopted.TFR, adopted.U5MR, *adopted.ADULT_MORTALITY.values())  # the others follow from these


@dataclass(frozen=True)
class Topic:
    name: str
    title: str
    quantities: Sequence[Quantity]  # those that are adopted
    indicators: Sequence[str]  # those for which every method's figure is listed
    introduction: str
    needs: str
    caveat: str = ""  # where there are several methods


TOPICS = (
    Topic(
        "fertility",
        N_("Fertility"),
        (adopted.TFR, adopted.BIRTH_RATE),
        ("tfr", "birth_rate"),
        N_(
            "The total fertility rate is the number of children that a woman would have if she lived through "
            "the rates of one period."
        ),
        N_(
            "There is no chapter on fertility, which needs the population by sex and age, or women and their "
            "births by age."
        ),
    ),
    Topic(
        "child_mortality",
        N_("Child mortality"),
        (adopted.IMR, adopted.U5MR),
        ("imr", "u5mr"),
        N_(
            "Infant and under-five mortality are the probabilities of dying before ages 1 and "
            "5. They can be estimated from the children that women have borne and lost: the older the "
            "women, the earlier the years they tell of."
        ),
        N_(
            "There is no chapter on child mortality, which needs children ever born and surviving, by the "
            "age of the mother."
        ),
        N_("All the methods read the same answers, so their agreement is no check on omitted deaths."),
    ),
    Topic(
        "adult_mortality",
        N_("Adult mortality"),
        tuple(adopted.ADULT_MORTALITY.values()),
        ("adult_mortality", "completeness"),
        N_(
            "Adult mortality can be estimated from whether people's parents are alive, or from recorded "
            "deaths once it is known how complete they are."
        ),
        N_(
            "There is no chapter on adult mortality, which needs people by age and by whether their mother "
            "or father is alive, or else population and deaths by age."
        ),
    ),
    Topic(
        "life_tables",
        N_("Life table"),
        tuple(adopted.LIFE_EXPECTANCY.values()),
        ("ex",),
        N_(
            "A life table follows a generation from birth, as if it lived through the "
            "mortality of one period."
        ),
        N_(
            "There is no life table, which needs children ever born and surviving, the survival of parents, "
            "or deaths by age."
        ),
    ),
)


def chapter(subject: BulletinArea, topic: Topic) -> Chapter | None:
    _, views = subject._, subject.topic(topic.name)
    given = [one for one in topic.quantities if one in subject.adopted.figures]
    if not given and not any(one.figures() for one in views):
        return None
    opening = [Paragraph(_(topic.introduction)), *_adopted(subject, topic, given), *_methods(subject, topic)]
    box, parts = sections(subject, views, _as_evidence(subject, topic))
    return Chapter(_(topic.title), [*opening, *box], parts)


def _adopted(subject: BulletinArea, topic: Topic, given: Sequence[Quantity]) -> list[ContentBlock]:
    _ = subject._
    drawn = [one for one in given if one in DRAWN or subject.adopted.compared_series(one)]
    charts = {one: adopted_tables.chart(subject, one) for one in drawn}
    tables = adopted_tables.evidence_table(subject, _(topic.title), topic.quantities)
    tables += adopted_tables.life_table(subject) if topic.name == "life_tables" else []
    paragraphs = []
    for one in given:
        see: list[TableBlock | ChartBlock] = [charts[one]] if one in charts else []
        see += tables if one == given[-1] else []
        text = prose.joined(adopted_prose.statement(subject, one), adopted_prose.other_sources(subject, one))
        paragraphs.append(Paragraph(text, f"{adopted_prose.name(one, _)}.", see))
    return [*paragraphs, *adopted_prose.boxes(subject, topic.quantities), *charts.values(), *tables]


def _methods(subject: BulletinArea, topic: Topic) -> list[ContentBlock]:
    """What opens the methods' sections: that they are evidence, and a figure of each."""
    _, views = subject._, subject.topic(topic.name)
    listed = [own for indicator in topic.indicators for own in method_figures(indicator, subject.views)]
    several = any(own[1:] for own in listed)
    exhibits: list[TableBlock | ChartBlock] = []
    if several or (listed and subject.parent):
        exhibits.append(_each_method(subject, topic, listed))
    dated = [one for one in views if one.figures("imr")]
    if several and not subject.snapshot.adopted and (drawing := over_time("imr", dated, {}, _)):
        exhibits.append(subject.figure(drawing, dated))
    if not exhibits and not any(one.figures() for one in views):
        return []
    text = _(
        "What follows is each method's own result, which holds only as far as its assumptions do. It is not "
        "an adopted estimate, and its interval allows for chance alone."
    )
    text = prose.joined(text, _(topic.caveat) if several else "")
    return [Paragraph(text, _("The methods."), exhibits), *exhibits]


def _as_evidence(subject: BulletinArea, topic: Topic) -> list[str]:
    """The methods behind the adopted estimates: those that others build on, then by weight."""
    weights = defaultdict[str, float](float)
    for point in (point for quantity in topic.quantities for point in subject.adopted.points(quantity)):
        if point.source == subject.census.id and math.isfinite(point.weight):
            weights[point.method] += point.weight
    records = (subject.snapshot.record(one.outcome.run, one.method) for one in subject.views)
    built_on = {name for one in records for __, name in one.builds_on}
    return sorted(weights, key=lambda name: (name not in built_on, -round(weights[name], 3), name))


def sections(
    subject: BulletinArea, views: Sequence[OutcomeView], order: Sequence[str]
) -> tuple[list[ContentBlock], list[Section]]:
    """The warnings that methods share, and a section for each method, with those of `order` first.

    An area set beside its parent's adopted estimates gets only the first of these. The annex has the rest.
    """
    _, methods = subject._, remarks.by_method(views)
    names = [name for name in dict.fromkeys([*order, *methods]) if name in methods and told_of(methods[name])]
    if subject.parent and subject.snapshot.adopted:
        names = [name for name in names[:1] if name in order]
    subject.told.update(one for name in names for one in methods[name])
    raised = remarks.raised_by([one for name in names for one in methods[name]], _)
    shared = {text: raisers for text, raisers in raised.items() if len(raisers) > 1}
    parts = [
        section(subject, methods[name], name == names[0], shared, told_of(methods[names[0]])[0])
        for name in names
    ]
    return [*remarks.box(remarks.attributed(shared), _)], parts


def _each_method(subject: BulletinArea, topic: Topic, listed: Sequence[Sequence[MethodFigure]]) -> TableBlock:
    """With the parent's figures only where no adopted estimates compare the two."""
    _, parent = subject._, None if subject.snapshot.adopted else subject.parent
    every = [one for own in listed for one in own]
    width = 2 if any(has_interval(one.figure) for one in every) else 1
    rows = []
    for own in listed:
        rows.append(TableRow([own[0].heading(_)]))
        for one in own:
            cells: list[Cell] = [one.name(_), one.date(), *one.cells()[:width]]
            if parent:
                cells += (
                    other.cells()[:width] if (other := one.among(parent.views)) else [Number(None)] * width
                )
            rows.append(TableRow(cells))

    columns = [TableColumn(_("Method, and group that answered")), TableColumn(_("Refers to"))]
    for over in (subject.name, parent.name) if parent else ("",):
        columns += figure_columns(_, over)[:width]
    notes = [_("The warnings of a method that has no section are in the annex.")] if subject.parent else []
    if any(one.time is None and not one.is_of_past_births for one in every):
        notes.append(_("A method that assumes constant mortality gives no date."))
    if any(one.is_of_past_births for one in every):
        notes.append(_(OF_PAST_BIRTHS))
    title = subject.title(_("{topic} according to each method", topic=_(topic.title)))
    return TableBlock(title, columns, rows, subject.source([one.view for one in every]), notes=notes)
