"""One method's section: what it does and assumes, what it found, its worksheet, chart and warnings."""

from collections.abc import Collection, Sequence
from string import Formatter

from indirecta.bulletins.bulletin_area import BulletinArea
from indirecta.bulletins.method_figures import LABELS
from indirecta.domain.outcomes import AreaWorksheet
from indirecta.presentation import remarks
from indirecta.presentation.charts.methods import drawings
from indirecta.presentation.diagnostics import comments
from indirecta.presentation.labels import MEASURES, SEXES
from indirecta.presentation.outcome_view import OutcomeView
from indirecta.presentation.prose import amount, assumptions, caveats, joined
from indirecta_reports.description import ChartBlock, ContentBlock, Paragraph, Section, TableBlock
from indirecta_reports.language import Language

LONGEST_WORKSHEET = 30  # rows; a longer one is left to the workbook
BY_SEX = ("ex", "tfr")  # indicators for which each sex matters more than both together
FOR_EACH_SEX = ("life-table", "survival")  # worksheets that a method told in full prints for both
WITH_INTERVAL = {*LABELS, "imr_level"}


def section(
    subject: BulletinArea,
    views: Sequence[OutcomeView],
    in_full: bool,
    said: Collection[str] = (),
    first: OutcomeView | None = None,
) -> Section:
    """`views` are one method's, for each sex. `said` are the warnings that the chapter has.

    `first` is of the chapter's first section, whose counts need not be printed again.
    """
    _, method = subject._, views[0]
    display, told = method.display, told_of(views)
    shown = told[0]
    tables = _tables(subject, shown, display.worksheets, first)
    tables += [table for one in told[1:] if in_full for table in _tables(subject, one, FOR_EACH_SEX, None)]
    charts = [
        subject.figure(drawing, [shown], subject.title_of(drawing.title, shown, not drawing.of_every_variant))
        for drawing in drawings(shown, _)[: 1 + in_full]
    ]
    # A chart fills the rest of a page that a long table would leave blank.
    exhibits: list[TableBlock | ChartBlock] = (
        [*charts, *tables] if tables and len(tables[0].rows) > 12 else [*tables, *charts]
    )

    assumes = assumptions(method, _)
    if first and first.method != method.method and first.about["assumes"] == method.about["assumes"]:
        assumes = _("Its assumptions are those of the section “{method}”.", method=_(first.title))
    blocks: list[ContentBlock] = [Paragraph(joined(_(display.explanation), assumes))]
    results = [(one, text) for one in told if (text := _results(one, _))]
    for i, (one, text) in enumerate(results, 1):
        lead = _("By this method, {sex}.", sex=_(SEXES[one.sex])) if len(told) > 1 else _("By this method.")
        text = joined(text, caveats(one, _) if i == len(results) else "")
        blocks.append(Paragraph(text, lead, exhibits if i == len(results) else ()))
    if not tables:
        blocks.append(
            Paragraph(
                joined(*remarks.notes(shown, _), _("Its figures are in the Excel annex.")),
                see=() if results else exhibits,
            )
        )
    warnings = [text for text in remarks.warnings(views, _) if text not in said]
    return Section(_(method.title), [*blocks, *remarks.box(warnings, _), *exhibits])


def told_of(views: Sequence[OutcomeView]) -> list[OutcomeView]:
    """Both sexes together, or each apart where that matters more."""
    given = [one for one in views if one.figures()]
    together = [one for one in given if one.sex == "both"]
    apart = [one for one in given if one.sex != "both"]
    by_sex = any(one.figures(indicator) for one in apart for indicator in BY_SEX)
    return apart if by_sex else (together or apart)


def _tables(
    subject: BulletinArea, view: OutcomeView, wanted: Collection[str], first: OutcomeView | None
) -> list[TableBlock]:
    _, tables = subject._, list[TableBlock]()
    for sheet in view.sheets():
        if sheet.name in wanted if wanted else len(sheet.rows) <= LONGEST_WORKSHEET:
            notes = [] if tables else remarks.notes(view, _)
            if first and (repeated := _repeated(view, sheet, first)):
                notes.append(_("The counts are those of the section “{method}”.", method=_(first.title)))
            tables.append(subject.worksheet(view, sheet, notes, repeated if first else ()))
    return [table for table in tables if table.rows]


def _repeated(view: OutcomeView, sheet: AreaWorksheet, first: OutcomeView) -> list[str]:
    """The columns of counts that the other's first worksheet has too, cell for cell."""
    if first.method == view.method or not first.sheets() or len(first.sheets()[0].rows) > LONGEST_WORKSHEET:
        return []
    return [
        column.name
        for column in sheet.columns
        if column.name in MEASURES
        and view.column(sheet.name, column.name).items()
        <= first.column(first.sheets()[0].name, column.name).items()
    ]


def _results(view: OutcomeView, _: Language) -> str:
    indicators = dict.fromkeys(figure.indicator for figure in view.figures())
    single = {name: own[0] for name in indicators if len(own := view.overall(name)) == 1}
    named = single | ({"e0": e0} if (e0 := view.by_age("ex").get("0")) else {})
    amounts = {name: amount(figure, _, figure.indicator in WITH_INTERVAL) for name, figure in named.items()}
    template, diagnostics = view.display.results, comments(view.display.diagnostics, view, _)
    if template is None:
        return diagnostics
    if template and all(name in amounts for _text, name, _spec, _how in Formatter().parse(template) if name):
        return joined(_(template, **amounts), diagnostics)
    return joined(*(f"{_(view.label(name))}: {amounts[name]}." for name in single), diagnostics)
