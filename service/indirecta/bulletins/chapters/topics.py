"""The chapters on fertility, mortality and the life table. Each opens by comparing its methods."""

from collections.abc import Sequence
from dataclasses import dataclass

from indirecta.bulletins.bulletin_area import BulletinArea
from indirecta.bulletins.overview_charts import overview
from indirecta.bulletins.sections import section, told_of
from indirecta.presentation import prose, quantities, remarks
from indirecta.presentation.labels import OF_PAST_BIRTHS
from indirecta.presentation.outcome_view import OutcomeView
from indirecta.presentation.quantities import MethodEstimate, Quantity, estimate_of, estimates
from indirecta.presentation.scales import has_interval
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


def chapter(subject: BulletinArea, topic: Topic) -> Chapter | None:
    _, views = subject._, subject.topic(topic.name)
    if not any(one.figures() for one in views):
        return None
    compared = [own for quantity in topic.quantities for own in estimates(quantity, subject.views)]
    drawings = overview(subject, topic.name, compared)
    charts = [subject.figure(drawing, shown) for drawing, shown in drawings]
    tables = (
        [_comparison(subject, topic, compared)] if any(own[1:] or subject.parent for own in compared) else []
    )

    caveat = _(topic.caveat) if any(own[1:] for own in compared) else ""
    opening: list[ContentBlock] = [Paragraph(prose.joined(_(topic.introduction), caveat))]
    alike = quantities.side_by_side([own[0] for own in compared])
    for own in compared:
        see: list[TableBlock | ChartBlock] = [*tables, *charts] if own is compared[-1] else []
        text = prose.joined(statement(subject, own), "" if own[0] in alike else prose.unlike_sexes(_))
        opening.append(Paragraph(text, f"{own[0].label(_)}.", see))
    leading = list(dict.fromkeys(own[0].view.method for own in compared))
    order = [name for quantity in topic.quantities for name in quantity.methods]
    box, parts = sections(subject, views, leading, order, [drawing.title for drawing, __ in drawings])
    return Chapter(_(topic.title), [*opening, *tables, *charts, *box], parts)


def statement(subject: BulletinArea, compared: Sequence[MethodEstimate]) -> str:
    _, lead, parent = subject._, compared[0], subject.parent
    beside = prose.beside(lead, lead.among(parent.views), parent.name, _) if parent else ""
    others = prose.agreement(compared, _), prose.other_periods(compared, _)
    return prose.joined(prose.level(lead, _), beside, *others)


def sections(
    subject: BulletinArea,
    views: Sequence[OutcomeView],
    leading: Sequence[str],
    order: Sequence[str] = (),
    drawn: Sequence[str] = (),
) -> tuple[list[ContentBlock], list[Section]]:
    """The warnings that methods share, and a section for each method.

    An area set beside its parent gets sections for the leading methods alone. The rest is left to the annex.
    """
    _, methods = subject._, remarks.by_method(views)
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


def _comparison(
    subject: BulletinArea, topic: Topic, compared: Sequence[Sequence[MethodEstimate]]
) -> TableBlock:
    _, parent = subject._, subject.parent
    blocks = [[*own, *_small_area(subject, own[0])] for own in compared]
    every = [one for own in blocks for one in own]
    ages, intervals = any(one.age for one in every), any(has_interval(one.figure) for one in every)

    def estimate(estimate: MethodEstimate | None, like: MethodEstimate) -> list[Cell]:
        scale, figure = like.quantity.scale, estimate.figure if estimate else None
        return [scale.number(figure), scale.interval(figure)][: 1 + intervals]

    rows = []
    for own in blocks:
        rows.append(TableRow([own[0].heading(_)]))
        for one in own:
            past = " *" if one.view.says("lifetime-fertility") else ""
            cells: list[Cell] = [prose.method_name(one, _) + past, *([one.age] if ages else [])]
            cells += [Number(one.time, 1, is_year=True), *estimate(one, one)]
            cells += estimate(one.among(parent.views), one) if parent else []
            rows.append(TableRow(cells, strong=one is own[0]))

    columns = [
        TableColumn(_("Method")),
        *([TableColumn(_("Group that answered"))] if ages else []),
        TableColumn(_("Refers to")),
    ]
    for over in (subject.name, parent.name) if parent else ("",):
        own_columns = (
            TableColumn(_("Estimate"), over),
            TableColumn(_("95% interval"), over, prose.about_intervals(_)),
        )
        columns += own_columns[: 1 + intervals]
    notes = [_("The figure in bold is the one that the text quotes.")]
    if parent:
        notes.append(_("The warnings of a method that has no section are in the annex."))
    if any(one.time is None and not one.view.says("lifetime-fertility") for one in every):
        notes.append(_("A method that assumes constant mortality gives no date."))
    if any(one.view.says("lifetime-fertility") for one in every):
        notes.append(_(OF_PAST_BIRTHS))
    title = subject.title(_("{topic} according to each method", topic=_(topic.title)))
    return TableBlock(title, columns, rows, subject.source([one.view for one in every]), notes=notes)


def _small_area(subject: BulletinArea, lead: MethodEstimate) -> list[MethodEstimate]:
    view = subject.find("small-area", lead.view.sex) if subject.parent else None
    return [estimate] if view and (estimate := estimate_of(lead.quantity, view)) else []
