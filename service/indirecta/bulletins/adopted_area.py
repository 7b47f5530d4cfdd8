"""The adopted estimates of the place that a bulletin is about."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from indirecta.bulletins.snapshot import Snapshot
from indirecta.domain.adopted import AdoptedFigure, MissingFigure, adopted_figures
from indirecta.domain.comparisons import Comparisons, ComparisonSeries
from indirecta.presentation.outcome_view import OutcomeView
from indirecta.runs.synthesis.reading import StoredPoint, points_of
from indirecta.store import results
from indirecta.store.comparisons import read_comparisons
from indirecta_estimation.synthesis.adopted.declaration import HEADLINES, Quantity


@dataclass
class AdoptedArea:
    """Each mapping is in the order of the headlines. All are empty if the snapshot adopts nothing."""

    figures: dict[Quantity, AdoptedFigure] = field(default_factory=dict)
    missing: dict[Quantity, MissingFigure] = field(default_factory=dict)
    series: dict[Quantity, list[AdoptedFigure]] = field(default_factory=dict)  # every year
    views: dict[str, OutcomeView] = field(default_factory=dict)  # by sex, for the worksheets
    comparisons: Comparisons = field(default_factory=Comparisons)

    def compared_series(self, quantity: Quantity) -> Sequence[ComparisonSeries]:
        series = self.series.get(quantity)
        return self.comparisons.series(series[0].place, *quantity) if series else ()

    def points(self, quantity: Quantity) -> list[StoredPoint]:
        """The evidence for it. A withheld figure has none to show."""
        missing, view = self.missing.get(quantity), self.views.get(quantity.sex)
        if not view or (missing and missing.is_withheld):
            return []
        return [point for point in points_of(view.outcome) if point.indicator == quantity.indicator]


def headline_of(figure: AdoptedFigure | MissingFigure) -> Quantity | None:
    """None for girls' and boys' child mortality, which only the workbook has."""
    return _HEADLINES.get((figure.indicator, figure.sex))


_HEADLINES: dict[tuple[str, str], Quantity] = {quantity: quantity for quantity in HEADLINES}


def read_area(snapshot: Snapshot, code: str) -> AdoptedArea:
    if not (chosen := snapshot.adopted):
        return AdoptedArea()
    stored = results.read(snapshot.connection, [chosen[:2]], areas=[code], group="")
    latest, about = adopted_figures(stored), snapshot.record(*chosen[:2]).declaration
    found = AdoptedArea(
        {quantity: one for one in latest.figures if (quantity := headline_of(one))},
        {quantity: one for one in latest.missing if (quantity := headline_of(one))},
        views={one.sex: OutcomeView.of(one.outcome(0, chosen.census, True), about) for one in stored},
        comparisons=read_comparisons(snapshot.connection, chosen, [code], public=snapshot.published),
    )
    for one in adopted_figures(stored, history=True).figures:
        if quantity := headline_of(one):
            found.series.setdefault(quantity, []).append(one)
    return found
