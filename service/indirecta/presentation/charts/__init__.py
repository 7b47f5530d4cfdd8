"""The charts of bulletins and of the explorer. `indirecta_reports.charts.to_svg` draws them."""

from collections.abc import Mapping, Sequence

from indirecta.domain.outcomes import Outcome
from indirecta.presentation.charts.adopted import adopted_chart
from indirecta.presentation.charts.methods import drawings
from indirecta.presentation.charts.over_time import LABELS, over_time
from indirecta.presentation.charts.shapes import Drawing
from indirecta.presentation.outcome_view import OutcomeView
from indirecta_reports.language import Language

__all__ = ["Drawing", "adopted_chart", "charts_of", "history_charts"]


def charts_of(outcome: Outcome, language: Language, variant: str | None = None) -> list[Drawing]:
    """The charts of one outcome, stored or not, which must have its worksheets."""
    if outcome.method == "consensus":
        return list(history_charts([outcome], language).values())
    return drawings(OutcomeView.of(outcome, variant=variant), language)


def history_charts(
    outcomes: Sequence[Outcome], language: Language, names: Mapping[str, str] | None = None
) -> dict[str, Drawing]:
    """By indicator (imr, u5mr, tfr), one area's figures over time. `names` are for the censuses' ids."""
    views = [OutcomeView.of(outcome) for outcome in outcomes]
    found = {indicator: over_time(indicator, views, names or {}, language) for indicator in LABELS}
    return {indicator: drawing for indicator, drawing in found.items() if drawing}
