"""A place across its censuses: the consensus, and each census's own figures."""

from collections.abc import Sequence

from indirecta.bulletins import prose
from indirecta.bulletins.accounts import ACCOUNTS
from indirecta.bulletins.charts.over_time import over_time
from indirecta.bulletins.subject import Subject
from indirecta.presentation import remarks
from indirecta.presentation.findings import Finding
from indirecta.presentation.quantities import (
    ESTIMATES,
    IMR,
    LIFE_EXPECTANCY,
    TFR,
    U5MR,
    Reading,
    reading_of,
    readings,
)
from indirecta.presentation.terms import calendar_year, has_interval, with_unit
from indirecta.runs.synthesis.reading import points_of
from indirecta_reports.description import Block, Cell, Column, Figure, Items, Number, Paragraph, Row, Table
from indirecta_reports.language import N_

SERIES = (TFR, IMR, U5MR)
BAND = N_(
    "The band of the consensus allows for chance and for an assumed error of each table. It leaves out any "
    "bias that all the censuses share."
)
STEP = 5  # years between the rows of the consensus's table


def consensus_of(subject: Subject) -> list[Finding]:
    return [one for one in subject.findings if one.method == "consensus"]


def latest(subject: Subject) -> list[Reading]:
    return [one for quantity in SERIES for f in consensus_of(subject) if (one := reading_of(quantity, f))]


def consensus_trend(subject: Subject, reading: Reading) -> str:
    """Up to the last year that has a point: beyond it the curve only carries on."""
    _, scale = subject._, reading.quantity.scale
    indicator = reading.quantity.indicator
    last = max(
        p.time for p in points_of(reading.finding.outcome) if p.indicator == indicator and not p.left_out
    )
    figures = [one for one in reading.finding.overall(indicator) if one.time < last + 1]
    if len(figures) < 2:
        return _(
            "The consensus gives {amount} for {year}.",
            amount=prose.amount(reading.figure, _),
            year=calendar_year(reading.figure.time),
        )
    first, end = figures[0], figures[-1]
    said = _(
        "The consensus goes from {first} in {start} to {last} in {end}.",
        first=scale.text(first.value, _),
        start=calendar_year(first.time),
        last=prose.amount(end, _),
        end=calendar_year(end.time),
    )
    if end is not reading.figure:
        values = {"amount": scale.text(reading.figure.value, _), "year": calendar_year(reading.figure.time)}
        said = prose.joined(said, _("Carried on without data, it reaches {amount} in {year}.", **values))
    return said


def consensus(subject: Subject) -> list[Block]:
    _, findings, series = subject._, consensus_of(subject), latest(subject)
    warnings = remarks.box(remarks.warnings(findings, _), _) if findings else []
    subject.told.update(findings)
    if not series:
        return [*warnings]
    table = _consensus_table(subject, series)
    assumes = prose.assumptions(findings[0], _)
    blocks: list[Block] = [
        Paragraph(prose.joined(_(ACCOUNTS["consensus"].explains), assumes, _(BAND)), see=[table])
    ]
    charts = [_chart(subject, one.quantity.indicator, with_consensus=True) for one in series]
    for one, chart in zip(series, charts, strict=True):
        blocks.append(Paragraph(consensus_trend(subject, one), f"{one.label(_)}.", chart))
    notes = sorted({note for one in findings for note in remarks.notes(one, _)})
    entries = [Items(notes, _("Points left out, and outside sources"))] if notes else []
    return [*blocks, table, *(figure for chart in charts for figure in chart), *entries, *warnings]


def by_census(subject: Subject) -> list[list[Reading]]:
    """For each quantity and sex, one figure a census from the oldest: all by one method, if one serves."""
    censuses: dict[str, list[Finding]] = {}
    for one in (*subject.earlier, *subject.findings):
        censuses.setdefault(one.outcome.census, []).append(one)
    series = []
    for quantity in ESTIMATES:
        by_sex: dict[str, list[tuple[list[Finding], list[Reading]]]] = {}
        for findings in censuses.values():
            for own in readings(quantity, findings):
                by_sex.setdefault(own[0].finding.sex, []).append((findings, own))
        for given in by_sex.values():
            alike = (
                [same for findings, __ in given if (same := model.among(findings))] for model in given[-1][1]
            )
            series.append(
                next((own for own in alike if len(own) == len(given)), [own[0] for __, own in given])
            )
    return series


def change(subject: Subject, series: Sequence[Reading]) -> str:
    _, first, last = subject._, series[0], series[-1]
    if first is last:
        return ""
    names = subject.census_names(N_("census of {year}"))
    said = _(
        "It goes from {first} ({earlier}) to {last} ({later}).",
        first=prose.amount(first.figure, _, interval=False),
        earlier=names[first.finding.outcome.census],
        last=last.quantity.scale.text(last.figure.value, _),
        later=names[last.finding.outcome.census],
    )
    if (first.finding.method, first.age) != (last.finding.method, last.age):
        return prose.joined(
            said, _("The two figures were not obtained in the same way, which may explain a difference.")
        )
    if has_interval(first.figure) and has_interval(last.figure):
        apart = prose.side(first.figure, last.figure)
        said = prose.joined(
            said, _("That is more than chance explains.") if apart else _("The two intervals overlap.")
        )
    return prose.joined(said, prose.caveats(last, _))


def censuses(subject: Subject, only_repeated: bool, drawn: Sequence[Reading] = ()) -> list[Block]:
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
    blocks: list[Block] = [Paragraph(text, see=[table, *charts])]
    told = [own for own in series if own[1:] and own[0].quantity in (*SERIES, LIFE_EXPECTANCY)] or series
    blocks += [Paragraph(said, f"{own[0].label(_)}.") for own in told if (said := change(subject, own))]
    return [*blocks, table, *charts]


def drawn_on(subject: Subject) -> list[Finding]:
    """The findings of every census that the tables and charts over time show."""
    tabled = {id(one.finding.outcome) for own in by_census(subject) for one in own}
    return [
        finding
        for finding in (*subject.earlier, *subject.findings)
        if id(finding.outcome) in tabled
        or (
            finding.about["topic"] != "synthesis"
            and any(
                finding.sex in one.sexes and any(map(finding.is_dated, finding.figures(one.indicator)))
                for one in SERIES
            )
        )
    ]


def _chart(subject: Subject, indicator: str, with_consensus: bool = False) -> list[Figure]:
    findings = [one for one in (*subject.earlier, *subject.findings) if one.figures(indicator)]
    findings = [one for one in findings if with_consensus or one.method != "consensus"]
    if not (drawing := over_time(indicator, findings, subject.census_names(), subject._)):
        return []
    return [subject.figure(drawing, findings, subject.title(drawing.title, dated=False))]


def _consensus_table(subject: Subject, series: Sequence[Reading]) -> Table:
    _ = subject._
    by_year = [{int(f.time): f for f in one.finding.overall(one.quantity.indicator)} for one in series]
    every = sorted({year for own in by_year for year in own})
    years = [year for year in every if year % STEP == 0 or year in (every[0], every[-1]) or len(every) <= 20]
    bands = any(has_interval(one.figure) for one in series)
    columns, rows = [Column(_("Year"))], []
    for one in series:
        over = with_unit(one.quantity.label, one.quantity.indicator, _)
        columns += [Column(_("Estimate"), over), Column(_("95% band"), over)][: 1 + bands]
    for year in years:
        cells: list[Cell] = [str(year)]
        for one, own in zip(series, by_year, strict=True):
            scale = one.quantity.scale
            cells += [scale.number(own.get(year)), scale.interval(own.get(year))][: 1 + bands]
        rows.append(Row(cells))
    title = subject.title(
        _("Consensus series, {first}-{last}", first=str(every[0]), last=str(every[-1])), dated=False
    )
    notes = [_("The figures refer to the middle of the year.")]
    return Table(title, columns, rows, subject.source([one.finding for one in series]), notes=notes)


def _census_table(subject: Subject, series: Sequence[Sequence[Reading]]) -> Table:
    _, names, rows = subject._, subject.census_names(), []
    every = [one for own in series for one in own]
    last = 5 if any(has_interval(one.figure) for one in every) else 4
    for own in series:
        scale = own[0].quantity.scale
        rows.append(Row([own[0].heading(_)]))
        for one in own:
            method = prose.method_name(one, _) + (f", {one.age}" if one.age else "")
            cells: list[Cell] = [names[one.finding.outcome.census], method, Number(one.time, 1, is_year=True)]
            rows.append(Row([*cells, scale.number(one.figure), scale.interval(one.figure)][:last]))
    columns = [Column(text) for text in (_("Census"), _("Method"), _("Refers to"), _("Estimate"))]
    columns.append(Column(_("95% interval"), note=prose.about_intervals(_)))
    title = subject.title(_("Main estimates of each census"), dated=False)
    return Table(title, columns[:last], rows, subject.source([one.finding for one in every]))
