"""The chapter of a comparative bulletin whose runs have no adopted estimates, and so no rankings."""

from collections import defaultdict
from collections.abc import Mapping

from indirecta.bulletins.bulletin_area import BulletinArea
from indirecta.bulletins.chapters.rankings import MOST_ROWS
from indirecta.bulletins.method_figures import LABELS, MethodFigure, method_figures
from indirecta.domain.blocks import Place
from indirecta.presentation.labels import OF_PAST_BIRTHS
from indirecta.presentation.outcome_view import OutcomeView
from indirecta_reports.description import Chapter, Number, Paragraph, TableBlock, TableColumn, TableRow
from indirecta_reports.language import N_


def views_of(subject: BulletinArea, names: Mapping[Place, str]) -> list[OutcomeView]:
    """Nothing for places that are too many to print, whose figures would take minutes to read."""
    if not 1 < len(names) <= MOST_ROWS:
        return []
    snapshot = subject.snapshot
    chosen = [
        one for one in snapshot.chosen if snapshot.record(*one[:2]).declaration["topic"] != "age_quality"
    ]
    found = snapshot.views(chosen, {place.area for place in names}, None, worksheets=False)
    return [one for one in found if Place(one.outcome.area, one.outcome.group) in names]


def chapter(subject: BulletinArea, names: Mapping[Place, str], views: list[OutcomeView]) -> Chapter:
    """For each indicator, a row for each place and a column for each method."""
    _, of_groups, tables = subject._, any(place.group for place in names), []
    for own in (own for indicator in LABELS for own in method_figures(indicator, views)):
        by_method = defaultdict[str, dict[Place, MethodFigure]](dict)
        for one in own:
            by_method[one.name(_)][Place(one.view.outcome.area, one.view.outcome.group)] = one
        rows = [
            TableRow(
                [name, *(f[place].cells()[0] if place in f else Number(None) for f in by_method.values())]
            )
            for place, name in names.items()
        ]
        title = _(
            N_("{indicator}, by group") if of_groups else N_("{indicator}, by area"),
            indicator=own[0].heading(_),
        )
        columns = list(map(TableColumn, [_("Group") if of_groups else _("Area"), *by_method]))
        notes = [_(OF_PAST_BIRTHS)] if any(one.is_of_past_births for one in own) else []
        source = subject.source([one.view for one in own])
        tables.append(TableBlock(subject.title(title), columns, rows, source, notes=notes))
    text = _(
        "The methods' own figures are not ranked, as their differences may be errors. “indirecta query” "
        "gives them all, with their dates, intervals and warnings."
    )
    title = _("Differences between groups") if of_groups else _("Differences between areas")
    return Chapter(title, [Paragraph(text, see=tables), *tables])
