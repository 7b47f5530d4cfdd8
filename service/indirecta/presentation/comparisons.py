"""What an outside source gives beside an adopted figure, in print."""

from indirecta.domain.comparisons import ComparedFigure, ComparisonSeries
from indirecta.presentation.adopted import Direction, printed, rounded
from indirecta.presentation.scales import calendar_year, scale_of
from indirecta_reports.language import N_, Language

SENTENCES = {
    "above": N_("{source} gives {amount} for {year}, above the adopted 90% range of {range}."),
    "below": N_("{source} gives {amount} for {year}, below the adopted 90% range of {range}."),
    "": N_("{source} gives {amount} for {year}, within the adopted 90% range of {range}."),
}


def gap(compared: ComparedFigure) -> Direction:
    """Where the source lies against the adopted range. Both are as printed, so a reader can check it."""
    scale, adopted = scale_of(compared.figure.indicator), rounded(compared.figure)
    value = round(compared.point.value * scale.factor, scale.decimals)
    return "above" if value > adopted.high + 1e-9 else "below" if value < adopted.low - 1e-9 else ""


def comparison_value(compared: ComparedFigure, _: Language) -> str:
    """In the adopted figure's unit, and with its own year if that differs: "16.5" or "16.5 (2019)"."""
    value = scale_of(compared.figure.indicator).text(compared.point.value, _)
    year = calendar_year(compared.point.time)
    return value if year == calendar_year(compared.figure.time) else f"{value} ({year})"


def comparison_sentence(compared: ComparedFigure, _: Language) -> str:
    """It does not name the indicator, as it stands beside the figure."""
    adopted = printed(compared.figure, _)
    values = {
        "source": compared.source.name,
        "amount": scale_of(compared.figure.indicator).amount(compared.point.value, _),
        "year": calendar_year(compared.point.time),
    }
    if not adopted.range:
        return _("{source} gives {amount} for {year}.", **values)
    return _(SENTENCES[gap(compared)], range=adopted.range, **values)


def comparison_source(source: ComparisonSeries, _: Language) -> str:
    """For a note or a list of sources."""
    return _(
        "Only to compare: {name}, revision {revision}. {citation}",
        name=source.name,
        revision=source.revision,
        citation=source.citation,
    )
