"""A method's worksheets and figures as tables."""

import math
from collections.abc import Collection, Iterator, Sequence

from indirecta.bulletins.subject import Subject
from indirecta.domain.outcomes import AreaWorksheet
from indirecta.presentation import remarks
from indirecta.presentation.findings import Finding
from indirecta.presentation.terms import SEXES, opening, scale_of, variant_name
from indirecta_estimation.result import Column as Heading
from indirecta_reports.description import Cell, Column, Number, Row, Table
from indirecta_reports.language import Language


def worksheet(
    subject: Subject,
    finding: Finding,
    sheet: AreaWorksheet,
    notes: Sequence[str] = (),
    without: Collection[str] = (),
) -> Table:
    """`without` names the columns to leave out."""
    _ = subject._
    columns = {
        key: cells
        for key, cells in sheet.columns.items()
        if key.name not in without and any(map(math.isfinite, cells))
    }
    rows = [
        Row(
            [
                _.decimals(_(finding.label(label))),
                *(_cell(key, cells[i], _) for key, cells in columns.items()),
            ]
        )
        for i, label in enumerate(sheet.rows)
        if any(math.isfinite(cells[i]) for cells in columns.values())
    ]
    foot = [
        f"{_heading(key, _)}: {_.number(value, key.digits)}."
        for key, value in sheet.foot.items()
        if math.isfinite(value)
    ]
    title = _(sheet.title)
    if len(rows) == 1 and finding.label(sheet.rows[0]) != sheet.rows[0]:
        title = f"{title} ({rows[0].cells[0]})"
    return Table(
        subject.title_of(title, finding),
        [Column(_(sheet.row_title)), *(Column(_heading(key, _, "\n")) for key in columns)],
        rows,
        subject.source([finding]),
        notes=[*foot, *notes],
    )


def annex_tables(subject: Subject, findings: Sequence[Finding]) -> Iterator[Table]:
    """For the workbook: each method's figures, and its worksheets for every sex and variant."""
    for own in remarks.by_method(findings).values():
        if any(finding.outcome.figures for finding in own):
            yield _figures(subject, own)
        for finding in (finding for finding in own if finding.outcome.figures):
            for sheet in finding.outcome.worksheets:
                seen = Finding(finding.outcome, finding.about, sheet.variant)
                if (table := worksheet(subject, seen, sheet, remarks.notes(seen, subject._))).rows:
                    yield table


def _figures(subject: Subject, findings: Sequence[Finding]) -> Table:
    _ = subject._
    headings = _("Indicator"), _("Unit"), _("Sex"), _("Variant"), _("Age"), _("Refers to"), _("Estimate")
    rows = [
        Row(
            [
                _(finding.label(figure.indicator)),
                _(scale.unit),
                opening(_(SEXES[finding.sex])),
                variant_name(figure.variant, _),
                figure.age,
                Number(figure.time if finding.is_dated(figure) else None, 1, is_year=True),
                scale.number(figure),
                scale.interval(figure),
            ]
        )
        for finding in findings
        for figure in finding.outcome.figures
        for scale in [scale_of(figure.indicator)]
    ]
    return Table(
        subject.title(
            _("{method}, all figures", method=_(findings[0].title)),
            subject.snapshot.census_of(findings[0].outcome.run),
        ),
        [*map(Column, headings), Column(_("95% interval"))],
        rows,
        subject.source(findings),
        notes=remarks.warnings(findings, _),
    )


def _heading(key: Heading, _: Language, between: str = ", ") -> str:
    return between.join(filter(None, (_(key.label), key.symbol)))


def _cell(key: Heading, value: float, _: Language) -> Cell:
    if key.name == "used":
        return _("yes") if value > 0 else _("no")
    return Number(value, key.digits, is_year=key.name.endswith("time"))
