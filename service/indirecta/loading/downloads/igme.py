"""UN IGME's infant and under-five mortality, which it gives per thousand, with 90% intervals."""

import math
import re
from collections.abc import Iterator

from indirecta.domain.messages import Message
from indirecta.loading.downloads.table import DownloadedFigure, DownloadTable, time_of

PER = 1000
# By code or by label.
INDICATORS = {
    **dict.fromkeys(("mry0", "cmemry0", "infantmortalityrate"), "imr"),
    **dict.fromkeys(("mry0t4", "cmemry0t4", "underfivemortalityrate"), "u5mr"),
}
SEXES = {"t": "both", "total": "both", "f": "female", "female": "female", "m": "male", "male": "male"}
OWN_ESTIMATE = "unigme", "unigmeestimate"
TITLE = re.compile(r"country-specific (infant|under-five) mortality rate", re.IGNORECASE)


def is_series_header(table: DownloadTable) -> bool:
    """Of childmortality.org and UNICEF's data warehouse, which have a row for each figure."""
    return table.has("refarea", "indicator", "sex", "timeperiod", "obsvalue")


def series_figures(table: DownloadTable, country: str) -> Iterator[DownloadedFigure]:
    """The surveys and censuses behind the estimate are passed over, and so are the quintiles of wealth."""
    rows = [
        row
        for row in table.rows_of(country, "refarea")
        if table.key(row, "indicator") in INDICATORS
        and table.key(row, "seriesname", "datasource") in OWN_ESTIMATE
        and (not table.has("wealthquintile") or table.key(row, "wealthquintile") in ("t", "total"))
    ]
    if not rows:
        cause = Message(
            "It has no estimate by UN IGME of infant or under-five mortality for {country}.", country=country
        )
        raise table.sheet.error(cause)
    when, observed = table.required("refdate", "timeperiod"), table.required("obsvalue")
    for row in rows:
        if not (sex := SEXES.get(table.key(row, "sex"))):
            raise table.cell(row, table.required("sex")).error(
                Message("The sex must be female, male or both.")
            )
        if not (time := time_of(table.text(row, when))):
            raise table.cell(row, when).error(Message("This must be a year, such as 1995 or 1995.5."))
        columns = observed, table.column("lowerbound"), table.column("upperbound")
        value, lower, upper = (table.number(row, column) / PER for column in columns)
        if not math.isnan(value):
            indicator = INDICATORS[table.key(row, "indicator")]
            yield DownloadedFigure(table.cell(row, observed), indicator, sex, time, value, lower, upper)


def is_country_header(table: DownloadTable) -> bool:
    """Of the workbook of country estimates, which has three rows for each country."""
    return table.has("isocode", "uncertaintybounds") and bool(table.years())


def country_figures(table: DownloadTable, country: str) -> Iterator[DownloadedFigure]:
    """Only the title tells the indicator: those of newborns, older children and deaths look the same."""
    title = next(filter(None, map(TITLE.fullmatch, table.preamble())), None)
    if not title:
        cause = Message(
            "Of UN IGME's workbooks, only two can be read: those with the title 'Country-specific Under-five "
            "mortality rate' or 'Country-specific Infant mortality rate' above the table."
        )
        raise table.sheet.error(cause)
    indicator = "imr" if title[1].lower() == "infant" else "u5mr"
    rows: dict[str, int] = {}
    for row in table.rows_of(country, "isocode"):
        if (bound := table.key(row, "uncertaintybounds")) in rows or bound not in (
            "lower",
            "median",
            "upper",
        ):
            cause = Message("A country needs one row each of Lower, Median and Upper.")
            raise table.cell(row, table.required("uncertaintybounds")).error(cause)
        rows[bound] = row
    for column, time in table.years().items():
        value, lower, upper = (
            table.number(rows[bound], column) / PER if bound in rows else math.nan
            for bound in ("median", "lower", "upper")
        )
        if not math.isnan(value):
            cell = table.cell(rows["median"], column)
            yield DownloadedFigure(cell, indicator, "both", time, value, lower, upper)
