"""The diagnostics that methods declare, in words: what a method's own figures say about the data."""

import math
from collections.abc import Iterable
from itertools import pairwise
from statistics import fmean

from indirecta.domain.outcomes import Figure
from indirecta.presentation.outcome_view import OutcomeView
from indirecta.presentation.prose import amount, in_words, joined, side
from indirecta.presentation.scales import calendar_year, scale_of
from indirecta_estimation import display
from indirecta_estimation.ages import Age
from indirecta_reports.language import Language

CLEAR_CHANGE = 0.10  # over time; a smaller one may well be the method's own error
SLIGHT_CHANGE = 0.05  # with age, which the methods do not warn of


def comments(diagnostics: Iterable[display.Diagnostic], view: OutcomeView, _: Language) -> str:
    """The sentences of those that apply to these figures."""
    return joined(*(_comment(one, view, _) for one in diagnostics))


def _comment(diagnostic: display.Diagnostic, view: OutcomeView, _: Language) -> str:
    match diagnostic:
        case display.Classification():
            return _classification(diagnostic, view, _)
        case display.Trend():
            return _trend(diagnostic, view, _)
        case display.VariantRange():
            return _variant_range(diagnostic, view, _)
        case display.AgeGradient():
            return _age_gradient(diagnostic, view, _)
        case display.Quotation():
            return _quotation(diagnostic, view, _)
        case display.ColumnTotal(indicator, sheet, column, text):
            cells = view.column(sheet, column).values()
            total = 5 * sum(cells)
            return (
                _(text, amount=scale_of(indicator).amount(total, _)) if cells and math.isfinite(total) else ""
            )
        case display.AtExactAges(indicator, sheet, ages, text):
            reached = view.column(sheet, "x")
            amounts = [
                _("{amount} by age {age:.0f}", amount=amount(figure, _, interval=False), age=reached[group])
                for group, figure in view.by_age(indicator).items()
                if reached.get(group) in ages
            ]
            return _(text, amounts=_.join(amounts)) if amounts else ""


def _classification(scale: display.Classification, view: OutcomeView, _: Language) -> str:
    rows = next((len(sheet.rows) for sheet in view.sheets()), 0)
    if view.says(scale.unless) or rows < scale.fewest_rows:
        return ""
    return next((_(text) for bound, text in scale.classes.items() if view.value(scale.indicator) < bound), "")


def _trend(trend: display.Trend, view: OutcomeView, _: Language) -> str:
    figures = view.overall(trend.indicator)
    if trend.youngest is not None:
        figures = _dated(view, trend.indicator, 0 if view.says("by-duration") else trend.youngest)
    if len(figures) < 2:
        return ""
    first, last = figures[0], figures[-1]
    span = _(
        "{indicator} comes out at {first} for {start}, and at {last} for {end}.",
        indicator=_(trend.subject),
        first=amount(first, _, interval=False),
        start=calendar_year(first.time),
        last=scale_of(last.indicator).text(last.value, _),
        end=calendar_year(last.time),
    )
    verdict = trend.verdicts.get(side(last, first, CLEAR_CHANGE), "")
    return joined(span, _(verdict)) if trend.verdict_sex in ("", view.sex) else span


def _dated(view: OutcomeView, indicator: str, youngest: int) -> list[Figure]:
    sound = [
        figure
        for age, figure in view.by_age(indicator).items()
        if youngest <= Age.parse(age).start < 50 and view.is_dated(figure)
        if not view.says("impossible", "beyond-formulas", "doubtful-date", of=figure)
    ]
    return sorted(sound, key=lambda figure: figure.time)


def _variant_range(spread: display.VariantRange, view: OutcomeView, _: Language) -> str:
    values = [one.value(spread.indicator, spread.age) for one in view.variants()]
    values = [value for value in values if math.isfinite(value)]
    if len(values) < 2:
        return ""
    scale = scale_of(spread.indicator)
    low, high = scale.text(min(values), _), scale.amount(max(values), _)
    return _(spread.text, count=in_words(len(values), _), low=low, high=high)


def _age_gradient(gradient: display.AgeGradient, view: OutcomeView, _: Language) -> str:
    figures = view.by_age(gradient.indicator)
    if not {gradient.young, *gradient.old} <= set(figures):
        return ""
    young, old = figures[gradient.young], [figures[age] for age in gradient.old]
    values = {"young": young.value, "old": fmean(figure.value for figure in old)}
    for kind, text in gradient.by_notice.items():
        if view.says(kind):
            return _(text, **values)
    sides = {side(figure, young, SLIGHT_CHANGE) for figure in old}
    return joined(_(gradient.text, **values), _(gradient.verdicts[sides.pop() if len(sides) == 1 else ""]))


def _quotation(quotation: display.Quotation, view: OutcomeView, _: Language) -> str:
    values: list[float] = []
    printed: dict[str, str | float] = {}
    for key, (name, age, sheet, how) in quotation.values.items():
        value = view.column(sheet, name).get(age, math.nan) if sheet else view.value(name, age)
        values.append(value)
        scale = scale_of(name)
        forms: dict[str, str | float] = {
            "on scale": scale.text(value, _),
            "with unit": scale.amount(value, _),
        }
        printed[key] = forms.get(how, value)
    if any(map(math.isnan, values)) or (quotation.notice and not view.says(quotation.notice)):
        return ""
    if quotation.descending and any(before <= after for before, after in pairwise(values)):
        return ""
    return _(quotation.text, **printed)
