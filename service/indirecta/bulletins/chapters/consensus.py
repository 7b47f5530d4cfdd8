"""The chapter of the method `consensus`, where it was run."""

from indirecta.bulletins.bulletin_area import BulletinArea
from indirecta.presentation import prose, remarks
from indirecta.presentation.charts.over_time import LABELS, over_time
from indirecta.presentation.outcome_view import OutcomeView
from indirecta.presentation.scales import has_interval, scale_of, with_unit
from indirecta_reports.description import (
    Cell,
    Chapter,
    ChartBlock,
    ContentBlock,
    Items,
    Paragraph,
    TableBlock,
    TableColumn,
    TableRow,
)

STEP = 5  # years between the rows of its table


def views_of(subject: BulletinArea) -> list[OutcomeView]:
    return [one for one in subject.views if one.method == "consensus"]


def chapter(subject: BulletinArea) -> list[Chapter]:
    _, views = subject._, views_of(subject)
    if not (series := {name: one for name in LABELS for one in views if one.overall(name)}):
        return []
    subject.told.update(views)
    table, charts = _table(subject, series), []
    for indicator, view in series.items():
        if drawing := over_time(indicator, [view], subject.census_names(), _):
            title = subject.title(_("{indicator}, consensus", indicator=_(LABELS[indicator])), dated=False)
            charts.append(ChartBlock(title, drawing.chart, subject.source([view]), drawing.notes))
    band = _(
        "The band of the consensus allows for chance and for an assumed error of each table. It leaves out "
        "any bias that all the censuses share."
    )
    caution = _("It is not an adopted estimate, and beyond its last point it carries on without data.")
    text = prose.joined(_(views[0].display.explanation), prose.assumptions(views[0], _), band, caution)
    notes = sorted({note for one in views for note in remarks.notes(one, _)})
    entries = [Items(notes, _("Points left out, and outside sources"))] if notes else []
    warnings = remarks.box(remarks.warnings(views, _), _)
    blocks: list[ContentBlock] = [Paragraph(text, see=[table, *charts]), table, *charts, *entries, *warnings]
    return [Chapter(_("Consensus of censuses and methods"), blocks)]


def _table(subject: BulletinArea, series: dict[str, OutcomeView]) -> TableBlock:
    _ = subject._
    by_year = {name: {int(one.time): one for one in view.overall(name)} for name, view in series.items()}
    every = sorted({year for own in by_year.values() for year in own})
    years = [year for year in every if year % STEP == 0 or year in (every[0], every[-1]) or len(every) <= 20]
    bands = any(has_interval(one) for own in by_year.values() for one in own.values())
    columns, rows = [TableColumn(_("Year"))], []
    for name in series:
        over = with_unit(LABELS[name], name, _)
        columns += [TableColumn(_("Estimate"), over), TableColumn(_("95% band"), over)][: 1 + bands]
    for year in years:
        cells: list[Cell] = [str(year)]
        for name, own in by_year.items():
            cells += [scale_of(name).number(own.get(year)), scale_of(name).interval(own.get(year))][
                : 1 + bands
            ]
        rows.append(TableRow(cells))
    title = subject.title(
        _("Consensus series, {first}-{last}", first=str(every[0]), last=str(every[-1])), dated=False
    )
    notes = [_("The figures refer to the middle of the year.")]
    return TableBlock(title, columns, rows, subject.source(list(series.values())), notes=notes)
