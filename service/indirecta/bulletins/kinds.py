"""The four kinds of bulletin, each put together from its chapters."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain

from indirecta.bulletins.annex_tables import annex_tables
from indirecta.bulletins.bulletin_area import BulletinArea
from indirecta.bulletins.chapters import annexes, comparison, data, history, summary, topics
from indirecta.bulletins.snapshot import Snapshot
from indirecta.domain.blocks import Area
from indirecta.domain.errors import InputError
from indirecta.domain.messages import Message
from indirecta.presentation import prose
from indirecta.presentation.labels import census_name
from indirecta.presentation.outcome_view import OutcomeView
from indirecta.presentation.quantities import leads, side_by_side
from indirecta.presentation.scales import has_interval
from indirecta_reports.description import (
    BulletinDescription,
    Chapter,
    ContentBlock,
    Items,
    Paragraph,
    Publisher,
    Section,
    TableBlock,
)
from indirecta_reports.language import Language

KINDS = ("national", "area", "comparative", "historical")
MOST_IN_SUMMARY = 5  # paragraphs of results, so that it keeps to a page


@dataclass(frozen=True)
class Contents:
    title: str
    summary: Sequence[ContentBlock]
    chapters: Sequence[Chapter]
    views: Sequence[OutcomeView]  # all that it draws on
    worksheets: Callable[[], Iterable[TableBlock]]  # made only for the workbook


def describe(
    snapshot: Snapshot,
    area: Area | None,
    kind: str | None,
    _: Language,
    publisher: Publisher,
    depth: int = 1,
    annex: bool = False,
) -> BulletinDescription:
    """With `annex` it has the tables that only the workbook holds."""
    subject = BulletinArea(snapshot, area, _)
    has_figures = any(one.figures() for one in subject.views)
    if kind is None:
        kind = "area" if area and area.parent else "national"
        kind = (
            kind
            if has_figures or not (snapshot.below(area) or comparison.of_groups(subject))
            else "comparative"
        )
    if kind == "area":
        if not area or not area.parent:
            raise InputError(
                Message("A bulletin of this kind needs an --area that has a parent."), field="area"
            )
        subject.parent = BulletinArea(snapshot, snapshot.areas[area.parent], _)
    if kind != "comparative" and not has_figures:
        raise _no_figures(subject)

    if kind == "comparative":
        contents = _comparative(subject, depth)
    else:
        contents = _historical(subject) if kind == "historical" else _of_census(subject)
    used = annexes.records(snapshot, contents.views)
    untold = [] if kind == "comparative" else [one for one in contents.views if one not in subject.told]
    runs = subject.runs([snapshot.run.id, *(one.run for one in used)])
    return BulletinDescription(
        _.code,
        f"{subject.name}: {contents.title}",
        _("Indirect estimates. {census}", census=census_name(subject.census, _)),
        snapshot.date,
        publisher,
        f"indirecta · {subject.census.id} · {runs}",
        contents.summary,
        contents.chapters,
        annexes.annexes(subject, used, untold),
        list(contents.worksheets()) if annex else [],
    )


def _of_census(subject: BulletinArea) -> Contents:
    _, own = subject._, {topic: topics.chapter(subject, topic) for topic in topics.TOPICS}
    fitted = [] if subject.parent else history.consensus(subject)
    compared = history.censuses(subject, True, history.latest(subject) if fitted else ())
    left_out = [topic for topic, chapter in own.items() if not chapter]
    chapters = [data.chapter(subject, left_out, bool(compared)), *filter(None, own.values())]
    if compared:
        sections = [Section(_("Consensus of censuses and methods"), fitted)] if fitted else []
        chapters.append(Chapter(_("Comparison with earlier censuses"), compared, sections))
    elif fitted:
        chapters.append(Chapter(_("Consensus of censuses and methods"), fitted))

    fertility, *mortality = own.values()
    titles = {
        (True, True): _("fertility and mortality"),
        (True, False): _("fertility"),
        (False, True): _("mortality"),
        (False, False): _("population by age"),
    }
    unused = "consensus" if subject.parent else "small-area"
    views = [one for one in subject.views if one.method != unused]
    return Contents(
        titles[bool(fertility), any(mortality)],
        summary.of_census(subject),
        chapters,
        list(dict.fromkeys([*views, *(history.drawn_on(subject) if compared else ())])),
        lambda: annex_tables(subject, views),
    )


def _historical(subject: BulletinArea) -> Contents:
    _, series, latest = subject._, history.by_census(subject), history.latest(subject)
    fitted, compared = history.consensus(subject), history.censuses(subject, False, latest)
    if not latest and not compared:
        raise InputError(
            Message(
                "{place} has no estimate of fertility or mortality to follow over time.", place=subject.name
            ),
            field="kind",
        )
    views = [*history.consensus_of(subject), *history.drawn_on(subject)]
    plans = [subject.snapshot.plan_of(one.run) for one in annexes.records(subject.snapshot, views)]
    censuses = sorted(
        {plan.census.id: plan.census for plan in plans}.values(), key=lambda census: census.date
    )
    entries = [
        prose.joined(
            f"{_.date(one.date)}.", *(f"{text.rstrip('.')}." for text in (one.title, one.source) if text)
        )
        for one in censuses
    ]
    opening = _(
        "This bulletin follows {place} through its censuses, which are those of {years}.",
        place=subject.name,
        years=tuple(str(census.date.year) for census in censuses),
    )
    if len(censuses) == 1:
        opening = _(
            "This bulletin follows {place} over time, from the one census of {date}.",
            place=subject.name,
            date=subject.census.date,
        )
    territory = _("The figures are comparable only if the territory was the same at every census.")

    chapters = [Chapter(_("Consensus of censuses and methods"), fitted)] if fitted else []
    chapters += [Chapter(_("The estimates of each census"), compared)] if compared else []
    chapters.append(Chapter(_("The censuses"), [Paragraph(territory), Items(entries)]))
    told = [Paragraph(history.consensus_trend(subject, one), f"{one.label(_)}.") for one in latest]
    rest = [own for own in series if own[0].quantity not in {one.quantity for one in latest}]
    alike = side_by_side([own[-1] for own in rest])
    rest = [own for own in rest if own[-1] in alike]
    told += [Paragraph(said, f"{own[0].label(_)}.") for own in rest if (said := history.change(subject, own))]
    shown = [*latest, *(own[-1] for own in rest)]
    caution = summary.caution(subject, any(has_interval(one.figure) for one in shown))
    if any(has_interval(one.figure) for one in latest):
        caution = replace(caution, text=prose.joined(caution.text, _(history.BAND)))
    return Contents(
        _("fertility and mortality over time"),
        [Paragraph(opening), *summary.headlines(subject, shown), *told[:MOST_IN_SUMMARY], caution],
        chapters,
        views,
        lambda: chain.from_iterable(
            annex_tables(subject, [one for one in views if one.outcome.census == census.id])
            for census in censuses
        ),
    )


def _comparative(subject: BulletinArea, depth: int) -> Contents:
    _, areas, groups = subject._, comparison.of_areas(subject, depth), comparison.of_groups(subject)
    if not (ranked := [*areas, *groups]):
        raise InputError(
            Message(
                "There is nothing to compare: {place} has no two groups, nor two areas {depth} level(s) "
                "below it, with estimates of fertility or mortality.",
                place=subject.name,
                depth=depth,
            ),
            field="kind",
        )
    opening = _(
        "This bulletin compares indirect estimates within {place}, from the census of {date}.",
        place=subject.name,
        date=subject.census.date,
    )
    if any(one.is_modelled for one in ranked):
        opening = prose.joined(
            opening, _("Where it can, it ranks the areas by model-based estimates, which chance moves less.")
        )
    wholes = {(one.lead.quantity, one.lead.view.sex): one.whole for one in reversed(ranked) if one.whole}
    shown = list(reversed(wholes.values())) or leads([one.lead.quantity for one in ranked], subject.views)
    alike = side_by_side([one.lead for one in ranked])
    told = [Paragraph(one.extremes(), f"{one.title}.") for one in ranked if one.lead in alike]
    caution = summary.caution(subject, any(has_interval(one.lead.figure) for one in ranked))
    return Contents(
        _("differences between areas") if areas else _("differences between groups"),
        [
            Paragraph(opening),
            *summary.headlines(subject, side_by_side(shown)[:3]),
            *told[: MOST_IN_SUMMARY - 1],
            caution,
        ],
        [
            Chapter(_("The data"), [Paragraph(data.about_census(subject))]),
            *(comparison.chapter(subject, own) for own in (areas, groups) if own),
        ],
        [one.lead.view for one in ranked],
        lambda: [table for one in ranked for table in (one.table(), *one.warnings_table())],
    )


def _no_figures(subject: BulletinArea) -> InputError:
    if not subject.area:
        cause = Message(
            "{census} has no figures for the whole country. Choose an area, or --kind comparative.",
            census=subject.census.id,
        )
        return InputError(cause, field="area")
    cause = Message("No method gave a figure for {place}.", place=subject.name)
    raised = [remark for one in subject.views for remark in one.outcome.remarks if remark.level != "note"]
    for reason in list(dict.fromkeys(remark.message for remark in raised))[:3]:
        cause = Message("{cause} {reason}", cause=cause, reason=reason)
    return InputError(cause, field="area")
