"""The adopted figures of one place as lines of text."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from textwrap import wrap

from indirecta.domain.adopted import AdoptedFigure, MissingFigure
from indirecta.domain.comparisons import ComparedFigure, Comparisons
from indirecta.domain.messages import translated
from indirecta.domain.outcomes import Remark
from indirecta.presentation.adopted import NAMES, PrintedFigure, printed
from indirecta.presentation.comparisons import comparison_sentence, comparison_source, comparison_value, gap
from indirecta_reports.language import Language

WIDTH = 110
ESTIMATE = 1  # its column, which is aligned to the right like the comparisons


def place_lines(
    figures: Sequence[AdoptedFigure], missing: Sequence[MissingFigure], outside: Comparisons, _: Language
) -> list[str]:
    """A table, and below it each gap, decision, warning and missing figure, said once."""
    compared = [{one.source.name: one for one in outside.beside(figure)} for figure in figures]
    sources = sorted({name for own in compared for name in own})
    header = "", _("estimate"), "", _("90% range"), _("year"), _("Grade").lower(), *sources, _("basis")
    rows = [header] if figures else []
    for figure, own in zip(figures, compared, strict=True):
        values = (comparison_value(own[name], _) if name in own else "" for name in sources)
        rows.append((*printed(figure, _), *values, translated(figure.basis, _)))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    numbers = {ESTIMATE, *range(len(PrintedFigure._fields), len(header) - 1)}
    lines = [
        "  "
        + "  ".join(
            (str.rjust if i in numbers else str.ljust)(cell, widths[i]) for i, cell in enumerate(row)
        ).rstrip()
        for row in rows
    ]
    notes = [
        *_gaps((one for own in compared for one in own.values()), _),
        *(
            f"{names}. {text}"
            for names, text in by_remark(((f, f.decision) for f in figures if f.decision), _)
        ),
        *(
            _("Warning ({names}): {text}", names=names, text=text)
            for names, text in by_remark(((f, w) for f in figures for w in f.warnings), _)
        ),
        *(
            _("No figure ({names}): {text}", names=names, text=text)
            for names, text in by_remark(((m, m.reason) for m in missing), _)
        ),
    ]
    return lines + [
        line for note in notes for line in wrap(note, WIDTH, initial_indent="  ", subsequent_indent="    ")
    ]


def source_lines(figures: Iterable[AdoptedFigure], outside: Comparisons, _: Language) -> list[str]:
    """The citation of each source that stands beside one of the figures."""
    sources = {one.source.name: one.source for figure in figures for one in outside.beside(figure)}
    notes = [comparison_source(sources[name], _) for name in sorted(sources)]
    lines = [line for note in notes for line in wrap(note, WIDTH, subsequent_indent="  ")]
    return ["", *lines] if lines else []


def _gaps(compared: Iterable[ComparedFigure], _: Language) -> Iterator[str]:
    """One sentence for each indicator and source that lies outside the range, however many the years."""
    series = defaultdict(list)
    for one in compared:
        series[one.figure.indicator, one.figure.sex, one.source.name].append(one)
    for (indicator, sex, source), own in series.items():
        if beyond := [one for one in own if gap(one)]:
            sentences = [translated(NAMES[indicator, sex], _) + ".", comparison_sentence(beyond[-1], _)]
            if beyond[1:]:
                sentences.append(
                    _(
                        "{source} is outside the range in {count} of the {years} years compared.",
                        source=source,
                        count=len(beyond),
                        years=len(own),
                    )
                )
            yield " ".join(sentences)


def by_remark(
    remarks: Iterable[tuple[AdoptedFigure | MissingFigure, Remark]], _: Language
) -> list[tuple[str, str]]:
    """Each text, after the figures of which it is said."""
    names: dict[str, dict[str, None]] = defaultdict(dict)
    for figure, remark in remarks:
        names[translated(remark.message, _)][translated(NAMES[figure.indicator, figure.sex], _)] = None
    return [("; ".join(own), text) for text, own in names.items()]
