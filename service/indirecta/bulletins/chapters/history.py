"""A place across its censuses: the consensus, and each census's own figures."""

from collections.abc import Sequence

from indirecta.bulletins.bulletin_area import BulletinArea
from indirecta.presentation import prose, remarks
from indirecta.presentation.charts.over_time import over_time
from indirecta.presentation.outcome_view import OutcomeView
from indirecta.presentation.quantities import (
    ESTIMATES,
    IMR,
    LIFE_EXPECTANCY,
    TFR,
    U5MR,
    MethodEstimate,
    estimate_of,
    estimates,
)
from indirecta.presentation.scales import calendar_year, has_interval, with_unit
from indirecta.runs.synthesis.reading import points_of
from indirecta_reports.description import (
    Cell,
    ChartBlock,
    ContentBlock,
    Items,
    Number,
    Paragraph,
    TableBlock,
    TableColumn,
    TableRow,
)
from indirecta_reports.language import N_

SERIES = (TFR, IMR, U5MR)
BAND = N_(
    "The band of the consensus allows for chance and for an assumed error of each table. It leaves out any "
    "bias that all the censuses share."
)
STEP = 5  # years between the rows of the consensus's table


def consensus_of(subject: BulletinArea) -> list[OutcomeView]:
    return [one for one in subject.views if one.method == "consensus"]


def latest(subject: BulletinArea) -> list[MethodEstimate]:
    return [one for quantity in SERIES for f in consensus_of(subject) if (one := estimate_of(quantity, f))]


def consensus_trend(subject: BulletinArea, estimate: MethodEstimate) -> str:
    """Up to the last year that has a point: beyond it the curve only carries on."""
    _, scale = subject._, estimate.quantity.scale
    indicator = estimate.quantity.indicator
    last = max(
        p.time for p in points_of(estimate.view.outcome) if p.indicator == indicator and not p.left_out
    )
    figures = [one for one in estimate.view.overall(indicator) if one.time < last + 1]
    if len(figures) < 2:
        return _(
            "The consensus gives {amount} for {year}.",
            amount=prose.amount(estimate.figure, _),
            year=calendar_year(estimate.figure.time),
        )
    first, end = figures[0], figures[-1]
    said = _(
        "The consensus goes from {first} in {start} to {last} in {end}.",
        first=scale.text(first.value, _),
        start=calendar_year(first.time),
        last=prose.amount(end, _),
        end=calendar_year(end.time),
    )
    if end is not estimate.figure:
        values = {"amount": scale.text(estimate.figure.value, _), "year": calendar_year(estimate.figure.time)}
        said = prose.joined(said, _("Carried on without data, it reaches {amount} in {year}.", **values))
    return said


def consensus(subject: BulletinArea) -> list[ContentBlock]:
    _, views, series = subject._, consensus_of(subject), latest(subject)
    warnings = remarks.box(remarks.warnings(views, _), _) if views else []
    subject.told.update(views)
    if not series:
        return [*warnings]
    table = _consensus_table(subject, series)
    assumes = prose.assumptions(views[0], _)
    blocks: list[ContentBlock] = [
        Paragraph(
            prose.joined(_(consensus_of(subject)[0].display.explanation), assumes, _(BAND)), see=[table]
        )
    ]
    charts = [_chart(subject, one.quantity.indicator, with_consensus=True) for one in series]
    for one, chart in zip(series, charts, strict=True):
        blocks.append(Paragraph(consensus_trend(subject, one), f"{one.label(_)}.", chart))
    notes = sorted({note for one in views for note in remarks.notes(one, _)})
    entries = [Items(notes, _("Points left out, and outside sources"))] if notes else []
    return [*blocks, table, *(figure for chart in charts for figure in chart), *entries, *warnings]


def by_census(subject: BulletinArea) -> list[list[MethodEstimate]]:
    """For each quantity and sex, one figure a census from the oldest: all by one method, if one serves."""
    censuses: dict[str, list[OutcomeView]] = {}
    for one in (*subject.earlier, *subject.views):
        censuses.setdefault(one.outcome.census, []).append(one)
    series = []
    for quantity in ESTIMATES:
        by_sex: dict[str, list[tuple[list[OutcomeView], list[MethodEstimate]]]] = {}
        for views in censuses.values():
            for own in estimates(quantity, views):
                by_sex.setdefault(own[0].view.sex, []).append((views, own))
        for given in by_sex.values():
            alike = ([same for views, __ in given if (same := model.among(views))] for model in given[-1][1])
            series.append(
                next((own for own in alike if len(own) == len(given)), [own[0] for __, own in given])
            )
    return series


def change(subject: BulletinArea, series: Sequence[MethodEstimate]) -> str:
    _, first, last = subject._, series[0], series[-1]
    if first is last:
        return ""
    names = subject.census_names(N_("census of {year}"))
    said = _(
        "It goes from {first} ({earlier}) to {last} ({later}).",
        first=prose.amount(first.figure, _, interval=False),
        earlier=names[first.view.outcome.census],
        last=last.quantity.scale.text(last.figure.value, _),
        later=names[last.view.outcome.census],
    )
    if (first.view.method, first.age) != (last.view.method, last.age):
        return prose.joined(
            said, _("The two figures were not obtained in the same way, which may explain a difference.")
        )
    if has_interval(first.figure) and has_interval(last.figure):
        apart = prose.side(first.figure, last.figure)
        said = prose.joined(
            said, _("That is more than chance explains.") if apart else _("The two intervals overlap.")
        )
    return prose.joined(said, prose.caveats(last, _))


def censuses(
    subject: BulletinArea, only_repeated: bool, drawn: Sequence[MethodEstimate] = ()
) -> list[ContentBlock]:
    """Each census's own figures. `drawn` are the consensus's, whose charts have these points already."""
    _, series = subject._, [own for own in by_census(subject) if len(own) > only_repeated]
    if not series:
        return []
    table = _census_table(subject, series)
    undrawn = {own[0].quantity for own in series} - {one.quantity for one in drawn}
    charts = [figure for one in SERIES if one in undrawn for figure in _chart(subject, one.indicator)]
    text = _(
        "One method is used for all the censuses wherever their tabulations allow. Its warnings are in the "
        "annex. A change may be real, or may come from errors that differ between the censuses."
    )
    blocks: list[ContentBlock] = [Paragraph(text, see=[table, *charts])]
    told = [own for own in series if own[1:] and own[0].quantity in (*SERIES, LIFE_EXPECTANCY)] or series
    blocks += [Paragraph(said, f"{own[0].label(_)}.") for own in told if (said := change(subject, own))]
    return [*blocks, table, *charts]


def drawn_on(subject: BulletinArea) -> list[OutcomeView]:
    """The views of every census that the tables and charts over time show."""
    tabled = {id(one.view.outcome) for own in by_census(subject) for one in own}
    return [
        view
        for view in (*subject.earlier, *subject.views)
        if id(view.outcome) in tabled
        or (
            view.about["topic"] != "synthesis"
            and any(
                view.sex in one.sexes and any(map(view.is_dated, view.figures(one.indicator)))
                for one in SERIES
            )
        )
    ]


def _chart(subject: BulletinArea, indicator: str, with_consensus: bool = False) -> list[ChartBlock]:
    views = [one for one in (*subject.earlier, *subject.views) if one.figures(indicator)]
    views = [one for one in views if with_consensus or one.method != "consensus"]
    if not (drawing := over_time(indicator, views, subject.census_names(), subject._)):
        return []
    return [subject.figure(drawing, views, subject.title(drawing.title, dated=False))]


def _consensus_table(subject: BulletinArea, series: Sequence[MethodEstimate]) -> TableBlock:
    _ = subject._
    by_year = [{int(f.time): f for f in one.view.overall(one.quantity.indicator)} for one in series]
    every = sorted({year for own in by_year for year in own})
    years = [year for year in every if year % STEP == 0 or year in (every[0], every[-1]) or len(every) <= 20]
    bands = any(has_interval(one.figure) for one in series)
    columns, rows = [TableColumn(_("Year"))], []
    for one in series:
        over = with_unit(one.quantity.label, one.quantity.indicator, _)
        columns += [TableColumn(_("Estimate"), over), TableColumn(_("95% band"), over)][: 1 + bands]
    for year in years:
        cells: list[Cell] = [str(year)]
        for one, own in zip(series, by_year, strict=True):
            scale = one.quantity.scale
            cells += [scale.number(own.get(year)), scale.interval(own.get(year))][: 1 + bands]
        rows.append(TableRow(cells))
    title = subject.title(
        _("Consensus series, {first}-{last}", first=str(every[0]), last=str(every[-1])), dated=False
    )
    notes = [_("The figures refer to the middle of the year.")]
    return TableBlock(title, columns, rows, subject.source([one.view for one in series]), notes=notes)


def _census_table(subject: BulletinArea, series: Sequence[Sequence[MethodEstimate]]) -> TableBlock:
    _, names, rows = subject._, subject.census_names(), []
    every = [one for own in series for one in own]
    last = 5 if any(has_interval(one.figure) for one in every) else 4
    for own in series:
        scale = own[0].quantity.scale
        rows.append(TableRow([own[0].heading(_)]))
        for one in own:
            method = prose.method_name(one, _) + (f", {one.age}" if one.age else "")
            cells: list[Cell] = [names[one.view.outcome.census], method, Number(one.time, 1, is_year=True)]
            rows.append(TableRow([*cells, scale.number(one.figure), scale.interval(one.figure)][:last]))
    columns = [TableColumn(text) for text in (_("Census"), _("Method"), _("Refers to"), _("Estimate"))]
    columns.append(TableColumn(_("95% interval"), note=prose.about_intervals(_)))
    title = subject.title(_("Main estimates of each census"), dated=False)
    return TableBlock(title, columns[:last], rows, subject.source([one.view for one in every]))
