"""One indicator over time, from every census and method together."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from indirecta.domain.outcomes import Figure
from indirecta.presentation.charts.shapes import Drawing, in_time, years
from indirecta.presentation.outcome_view import OutcomeView
from indirecta.presentation.scales import with_unit
from indirecta.runs.settings import method_named
from indirecta.runs.synthesis.reading import points_of
from indirecta_estimation.synthesis.points import OUTSIDE, SEXES
from indirecta_estimation.vocabulary import IMR, TFR, U5MR
from indirecta_reports.charts import Axis, Plot, PlotSeries
from indirecta_reports.language import Language

LABELS = {indicator.name: indicator.label for indicator in (IMR, U5MR, TFR)}
BIASED = ("young-mothers", "old-mothers", "beyond-formulas", "lifetime-fertility")


class Mark(NamedTuple):
    source: str
    method: str
    figure: Figure
    doubtful: bool


def over_time(
    indicator: str, views: Sequence[OutcomeView], names: Mapping[str, str], _: Language
) -> Drawing | None:
    """With a consensus, its curve and the points that it was drawn from. `names` are the censuses'."""
    views = [one for one in views if one.sex == SEXES[indicator] and one.method != "small-area"]
    fitted = [one for one in views if one.method == "consensus" and one.figures(indicator)]
    series = [in_time(_("Consensus"), one.figures(indicator), "line", style=0) for one in fitted[-1:]]
    if fitted and fitted[-1].outcome.worksheets:
        marks = [
            Mark(p.source, p.method, Figure("", indicator, p.label, p.time, p.value), bool(p.left_out))
            for p in points_of(fitted[-1].outcome)
            if p.indicator == indicator
        ]
        note = _("Hollow points are left out of the consensus.")
    else:
        marks = _marks(indicator, [one for one in views if one.method != "consensus"])
        note = _("Hollow points have a known bias.")
    if not marks and not series:
        return None
    points, keys = _points(marks, names, first=len(series), _=_)
    plot = Plot(
        years(_), Axis(with_unit(LABELS[indicator], indicator, _), from_zero=True), series + points, keys=keys
    )
    title = _("{indicator}, from every census and method", indicator=_(LABELS[indicator]))
    if len({mark.source for mark in marks}) == 1:
        title = _("{indicator}, from every method", indicator=_(LABELS[indicator]))
    return Drawing(title, plot, [note] if any(mark.doubtful for mark in marks) else [])


def _marks(indicator: str, views: Sequence[OutcomeView]) -> list[Mark]:
    return [
        Mark(one.outcome.census, one.method, figure, one.says(*BIASED, of=figure))
        for one in views
        # Total fertility by age group is only a working.
        for figure in (one.overall(indicator) if indicator == "tfr" else one.figures(indicator))
        if one.is_dated(figure) and not one.says("impossible", of=figure)
    ]


def _points(
    marks: list[Mark], names: Mapping[str, str], first: int, _: Language
) -> tuple[list[PlotSeries], list[PlotSeries]]:
    """The series and their legend. The marker tells the method, and the line the census."""
    sources = list(dict.fromkeys(mark.source for mark in marks))
    methods = list(dict.fromkeys(mark.method for mark in marks))
    several = len(sources) > 1
    parts = defaultdict(list)
    for mark in marks:
        parts[mark.source, mark.method, mark.doubtful].append(mark.figure)

    series = []
    for (source, method, doubtful), figures in sorted(parts.items(), key=lambda part: part[0][2]):
        style = first + (sources.index(source) if several else methods.index(method))
        one = in_time("", figures, "joined", intervals=False, style=style, marker=methods.index(method))
        series.append(replace(one, draw="hollow") if doubtful else one)
    keys = [
        PlotSeries(_title(method, _), (), (), "points", style=4 if several else first + i, marker=i)
        for i, method in enumerate(methods)
    ]
    if several:
        keys[:0] = [
            PlotSeries(names.get(s, s), (), (), "line", style=first + i) for i, s in enumerate(sources)
        ]
    return series, keys


def _title(method: str, _: Language) -> str:
    return _("Outside estimates") if method == OUTSIDE else _(method_named(method).title)
