"""Every method's figures and worksheets, as the tables of the Excel annex."""

from collections.abc import Iterator, Sequence

from indirecta.bulletins.bulletin_area import BulletinArea
from indirecta.presentation import remarks
from indirecta.presentation.labels import SEXES, opening, variant_name
from indirecta.presentation.outcome_view import OutcomeView
from indirecta.presentation.scales import scale_of
from indirecta_estimation.synthesis.adopted.ranges import GRADING
from indirecta_estimation.synthesis.adopted.remarks import BASIS
from indirecta_reports.description import Number, TableBlock, TableColumn, TableRow
from indirecta_reports.language import Language


def annex_tables(subject: BulletinArea, views: Sequence[OutcomeView]) -> Iterator[TableBlock]:
    """For the workbook: each method's figures, and its worksheets for every sex and variant."""
    for own in remarks.by_method(views).values():
        if any(view.outcome.figures for view in own):
            yield _figures(subject, own)
        for view in (view for view in own if view.outcome.figures):
            for sheet in view.outcome.worksheets:
                seen = OutcomeView(view.outcome, view.about, sheet.variant)
                if (table := subject.worksheet(seen, sheet, _notes(seen, subject._))).rows:
                    yield table


def _notes(view: OutcomeView, _: Language) -> list[str]:
    """The basis and the grade of an adopted figure are said beside the figure."""
    notes = [one for one in view.remarks() if one.level == "note" and one.kind not in (BASIS, GRADING.kind)]
    return remarks.sentences(notes, view, _)


def _figures(subject: BulletinArea, views: Sequence[OutcomeView]) -> TableBlock:
    _ = subject._
    headings = _("Indicator"), _("Unit"), _("Sex"), _("Variant"), _("Age"), _("Refers to"), _("Estimate")
    rows = [
        TableRow(
            [
                _(view.label(figure.indicator)),
                _(scale.unit),
                opening(_(SEXES[view.sex])),
                variant_name(figure.variant, _),
                figure.age,
                Number(figure.time if view.is_dated(figure) else None, 1, is_year=True),
                scale.number(figure),
                scale.interval(figure),
            ]
        )
        for view in views
        for figure in view.outcome.figures
        for scale in [scale_of(figure.indicator)]
    ]
    is_adopted = views[0] in subject.adopted.views.values()
    return TableBlock(
        subject.title(
            _("{method}, all figures", method=_(views[0].title)),
            subject.snapshot.census_of(views[0].outcome.run),
        ),
        [
            *map(TableColumn, headings),
            TableColumn(_("90% range") if is_adopted else _("95% interval, chance alone")),
        ],
        rows,
        subject.source(views),
        notes=[] if is_adopted else remarks.warnings(views, _),
    )
