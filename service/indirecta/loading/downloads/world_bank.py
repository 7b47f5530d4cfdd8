"""World Development Indicators: a row for each country and indicator, and a column for each year."""

import math
from collections.abc import Iterator

from indirecta.domain.messages import Message
from indirecta.loading.downloads.table import DownloadedFigure, DownloadTable

# The indicator, its sex, and for how many people it is given.
SERIES = {
    "SP.DYN.TFRT.IN": ("tfr", "female", 1),
    "SP.DYN.CBRT.IN": ("birth_rate", "both", 1000),
    "SP.DYN.IMRT.IN": ("imr", "both", 1000),
    "SP.DYN.IMRT.FE.IN": ("imr", "female", 1000),
    "SP.DYN.IMRT.MA.IN": ("imr", "male", 1000),
    "SH.DYN.MORT": ("u5mr", "both", 1000),
    "SH.DYN.MORT.FE": ("u5mr", "female", 1000),
    "SH.DYN.MORT.MA": ("u5mr", "male", 1000),
    "SP.DYN.AMRT.FE": ("adult_mortality", "female", 1000),
    "SP.DYN.AMRT.MA": ("adult_mortality", "male", 1000),
    "SP.DYN.LE00.FE.IN": ("ex", "female", 1),
    "SP.DYN.LE00.MA.IN": ("ex", "male", 1),
}
CODE = "indicatorcode", "seriescode"  # the second is DataBank's


def is_header(table: DownloadTable) -> bool:
    return table.has("countrycode") and table.column(*CODE) is not None and bool(table.years())


def figures(table: DownloadTable, country: str) -> Iterator[DownloadedFigure]:
    """Other indicators are passed over."""
    code, years = table.required(*CODE), table.years()
    series = {row: table.text(row, code).upper() for row in table.rows_of(country, "countrycode")}
    if not SERIES.keys() & series.values():
        cause = Message("It has none of the indicators that can be used: {codes}.", codes=tuple(SERIES))
        raise table.sheet.error(cause, column=table.names[code])
    for row in (row for row in series if series[row] in SERIES):
        indicator, sex, per = SERIES[series[row]]
        for column, time in years.items():
            if not math.isnan(value := table.number(row, column)):
                yield DownloadedFigure(table.cell(row, column), indicator, sex, time, value / per)
