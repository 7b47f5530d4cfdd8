"""The chapters on fertility, mortality and the life table. Each opens by comparing its methods."""

from collections.abc import Sequence
from dataclasses import dataclass

from indirecta.bulletins import prose
from indirecta.bulletins.charts.overviews import overview
from indirecta.bulletins.sections import section, told_of
from indirecta.bulletins.subject import Subject
from indirecta.presentation import quantities, remarks
from indirecta.presentation.findings import Finding
from indirecta.presentation.quantities import Quantity, Reading, reading_of, readings
from indirecta.presentation.terms import OF_PAST_BIRTHS, has_interval
from indirecta_reports.description import (
    Block,
    Cell,
    Chapter,
    Column,
    Figure,
    Number,
    Paragraph,
    Row,
    Section,
    Table,
)
from indirecta_reports.language import N_


@dataclass(frozen=True)
class Topic:
    name: str
    title: str
    quantities: Sequence[Quantity]
    introduction: str
    needs: str
    caveat: str = ""  # where there are several methods


TOPICS = (
    Topic(
        "fertility",
        N_("Fertility"),
        (quantities.TFR, quantities.BIRTH_RATE),
        N_(
            "The total fertility rate is the number of children that a woman would have if she lived through "
            "the rates of one period."
        ),
        N_("There is no chapter on fertility, which needs women and their children ever born, by age."),
    ),
    Topic(
        "child_mortality",
        N_("Child mortality"),
        (quantities.IMR, quantities.U5MR),
        N_(
            "Infant and under-five mortality are the probabilities of dying before ages 1 and "
            "5. They come from the children that women have borne and lost: the older the "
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
        (quantities.ADULT_MORTALITY, quantities.COMPLETENESS),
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
        (quantities.LIFE_EXPECTANCY,),
        N_(
            "A life table follows a generation from birth, as if it lived through the "
            "mortality of one period."
        ),
        N_(
            "There is no life table, which needs population and deaths by age, or child survival together "
            "with orphanhood, or the population by age at two censuses."
        ),
    ),
)


def chapter(subject: Subject, topic: Topic) -> Chapter | None:
    _, findings = subject._, subject.topic(topic.name)
    if not any(one.figures() for one in findings):
        return None
    compared = [own for quantity in topic.quantities for own in readings(quantity, subject.findings)]
    drawings = overview(subject, topic.name, compared)
    charts = [subject.figure(drawing, shown) for drawing, shown in drawings]
    tables = (
        [_comparison(subject, topic, compared)] if any(own[1:] or subject.parent for own in compared) else []
    )

    caveat = _(topic.caveat) if any(own[1:] for own in compared) else ""
    opening: list[Block] = [Paragraph(prose.joined(_(topic.introduction), caveat))]
    alike = quantities.side_by_side([own[0] for own in compared])
    for own in compared:
        see: list[Table | Figure] = [*tables, *charts] if own is compared[-1] else []
        text = prose.joined(statement(subject, own), "" if own[0] in alike else prose.unlike_sexes(_))
        opening.append(Paragraph(text, f"{own[0].label(_)}.", see))
    leading = list(dict.fromkeys(own[0].finding.method for own in compared))
    order = [name for quantity in topic.quantities for name in quantity.methods]
    box, parts = sections(subject, findings, leading, order, [drawing.title for drawing, __ in drawings])
    return Chapter(_(topic.title), [*opening, *tables, *charts, *box], parts)


def statement(subject: Subject, compared: Sequence[Reading]) -> str:
    _, lead, parent = subject._, compared[0], subject.parent
    beside = prose.beside(lead, lead.among(parent.findings), parent.name, _) if parent else ""
    others = prose.agreement(compared, _), prose.other_periods(compared, _)
    return prose.joined(prose.level(lead, _), beside, *others)


def sections(
    subject: Subject,
    findings: Sequence[Finding],
    leading: Sequence[str],
    order: Sequence[str] = (),
    drawn: Sequence[str] = (),
) -> tuple[list[Block], list[Section]]:
    """The warnings that methods share, and a section for each method.

    An area set beside its parent gets sections for the leading methods alone. The rest is left to the annex.
    """
    _, methods = subject._, remarks.by_method(findings)
    names = [name for name in dict.fromkeys([*leading[:1], *order, *methods]) if name in methods]
    names = [name for name in names if told_of(methods[name])]
    if subject.parent:
        names = [name for name in names if name in (*leading, "small-area")] or names[:1]
    subject.told.update(one for name in names for one in methods[name])
    raised = remarks.raised_by([one for name in names for one in methods[name]], _)
    shared = {text: raisers for text, raisers in raised.items() if len(raisers) > 1}
    parts = [
        section(
            subject,
            methods[name],
            name in (*leading, names[0]),
            [*shared, *drawn],
            told_of(methods[names[0]])[0],
        )
        for name in names
    ]
    return [*remarks.box(remarks.attributed(shared), _)], parts


def _comparison(subject: Subject, topic: Topic, compared: Sequence[Sequence[Reading]]) -> Table:
    _, parent = subject._, subject.parent
    blocks = [[*own, *_small_area(subject, own[0])] for own in compared]
    every = [one for own in blocks for one in own]
    ages, intervals = any(one.age for one in every), any(has_interval(one.figure) for one in every)

    def estimate(reading: Reading | None, like: Reading) -> list[Cell]:
        scale, figure = like.quantity.scale, reading.figure if reading else None
        return [scale.number(figure), scale.interval(figure)][: 1 + intervals]

    rows = []
    for own in blocks:
        rows.append(Row([own[0].heading(_)]))
        for one in own:
            past = " *" if one.finding.says("lifetime-fertility") else ""
            cells: list[Cell] = [prose.method_name(one, _) + past, *([one.age] if ages else [])]
            cells += [Number(one.time, 1, is_year=True), *estimate(one, one)]
            cells += estimate(one.among(parent.findings), one) if parent else []
            rows.append(Row(cells, strong=one is own[0]))

    columns = [
        Column(_("Method")),
        *([Column(_("Group that answered"))] if ages else []),
        Column(_("Refers to")),
    ]
    for over in (subject.name, parent.name) if parent else ("",):
        own_columns = Column(_("Estimate"), over), Column(_("95% interval"), over, prose.about_intervals(_))
        columns += own_columns[: 1 + intervals]
    notes = [_("The figure in bold is the one that the text quotes.")]
    if parent:
        notes.append(_("The warnings of a method that has no section are in the annex."))
    if any(one.time is None and not one.finding.says("lifetime-fertility") for one in every):
        notes.append(_("A method that assumes constant mortality gives no date."))
    if any(one.finding.says("lifetime-fertility") for one in every):
        notes.append(_(OF_PAST_BIRTHS))
    title = subject.title(_("{topic} according to each method", topic=_(topic.title)))
    return Table(title, columns, rows, subject.source([one.finding for one in every]), notes=notes)


def _small_area(subject: Subject, lead: Reading) -> list[Reading]:
    finding = subject.find("small-area", lead.finding.sex) if subject.parent else None
    return [reading] if finding and (reading := reading_of(lead.quantity, finding)) else []
