"""The adopted figures of one place as lines of text."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from textwrap import wrap

from indirecta.domain.adopted import AdoptedFigure, MissingFigure
from indirecta.domain.messages import translated
from indirecta.domain.outcomes import Remark
from indirecta.presentation.adopted import NAMES, printed
from indirecta_reports.language import Language

WIDTH = 110
NUMBERS = 1  # the column that is aligned to the right


def place_lines(figures: Sequence[AdoptedFigure], missing: Sequence[MissingFigure], _: Language) -> list[str]:
    """A table, and below it each decision, warning and missing figure, said once."""
    rows = [("", _("estimate"), "", _("90% range"), _("year"), _("grade"), _("basis"))] if figures else []
    rows += [(*printed(figure, _), translated(figure.basis, _)) for figure in figures]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  "
        + "  ".join(
            (str.rjust if i == NUMBERS else str.ljust)(cell, widths[i]) for i, cell in enumerate(row)
        ).rstrip()
        for row in rows
    ]
    notes = [
        *(f"{names}. {text}" for names, text in _said(((f, f.decision) for f in figures if f.decision), _)),
        *(
            _("Warning ({names}): {text}", names=names, text=text)
            for names, text in _said(((f, w) for f in figures for w in f.warnings), _)
        ),
        *(
            _("No figure ({names}): {text}", names=names, text=text)
            for names, text in _said(((m, m.reason) for m in missing), _)
        ),
    ]
    return lines + [
        line for note in notes for line in wrap(note, WIDTH, initial_indent="  ", subsequent_indent="    ")
    ]


def _said(
    remarks: Iterable[tuple[AdoptedFigure | MissingFigure, Remark]], _: Language
) -> list[tuple[str, str]]:
    """Each text, after the figures of which it is said."""
    names: dict[str, dict[str, None]] = defaultdict(dict)
    for figure, remark in remarks:
        names[translated(remark.message, _)][translated(NAMES[figure.indicator, figure.sex], _)] = None
    return [("; ".join(own), text) for text, own in names.items()]
