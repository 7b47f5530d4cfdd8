"""A table as lines of text, for the command and for the HTTP API's `format=table`."""

import math

import pandas as pd

from indirecta.domain.messages import translated
from indirecta.presentation.labels import MEASURES
from indirecta_reports.language import N_, Language

# The names of columns that have a translation. Any other, such as a worksheet's symbol, stays as it is.
HEADINGS = {
    *(N_("census"), N_("country"), N_("area"), N_("group"), N_("sex"), N_("method"), N_("variant")),
    *(N_("indicator"), N_("age"), N_("time"), N_("value"), N_("low"), N_("high"), N_("run"), N_("stale")),
    *(N_("warnings"), N_("area_name"), N_("parent"), N_("child_sex"), N_("duration"), N_("parity")),
    *(N_("year"), N_("measure"), N_("measures"), N_("tabulation"), N_("old"), N_("new"), N_("change")),
    *(N_("completed"), N_("methods"), N_("figures"), N_("published"), N_("supporting")),
    *(N_("revision"), N_("status"), N_("file"), N_("loaded"), N_("date"), N_("title"), N_("source")),
    *(N_("name"), N_("grade"), N_("citation"), N_("note"), N_("level"), N_("role"), N_("added")),
    *(N_("added_by"), N_("revoked"), N_("revoked_by"), N_("exclusion"), N_("reason"), N_("undone")),
    *(N_("label"), N_("left_out")),
}
# Those whose translation has another sense, or that are not words, are translated from these.
WORDED = {"by": N_("author"), "weight": N_("weight in the fit"), **MEASURES}


def aligned(frame: pd.DataFrame, indent: str = "", _: Language | None = None) -> str:
    """Six digits of a number, and no column that is empty. With no language, headings are as in a CSV."""
    columns = []
    for name, column in frame.items():
        cells = [_cell(value, _) for value in column.tolist()]
        if any(cells) or frame.empty:
            cells.insert(0, _heading(str(name), _))
            width = max(map(len, cells))
            pad = str.rjust if column.dtype.kind in "fi" else str.ljust
            columns.append([pad(cell, width) for cell in cells])
    return "\n".join(indent + "  ".join(row).rstrip() for row in zip(*columns, strict=True))


def _heading(name: str, _: Language | None) -> str:
    return _(WORDED.get(name, name)) if _ and (name in HEADINGS or name in WORDED) else name


def _cell(value: object, _: Language | None) -> str:
    if value is True:
        return _("yes") if _ else "yes"
    if value is None or value is False or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, float):
        digits = f"{value:.6g}" if abs(value) < 1e5 else f"{value:.2f}".rstrip("0").rstrip(".")
        return _.decimals(digits) if _ else digits
    return " ".join(str(translated(value, _) if _ else value).splitlines())
