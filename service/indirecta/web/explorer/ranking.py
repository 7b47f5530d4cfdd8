"""One adopted figure across areas: ranked only where their differences are believed."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from indirecta.domain.adopted import AdoptedFigure, MissingFigure
from indirecta.domain.blocks import Area
from indirecta.presentation.adopted import NAMES, Direction, against_reference, printed, rounded
from indirecta.presentation.charts import Drawing
from indirecta.presentation.scales import with_unit
from indirecta.web.explorer.headlines import remark_text
from indirecta.web.explorer.places import AreaTree
from indirecta_estimation.notices import Notice
from indirecta_estimation.synthesis.adopted.declaration import Quantity
from indirecta_estimation.synthesis.adopted.remarks import GRAVE
from indirecta_reports.charts import Dot, DotPlot, Link
from indirecta_reports.language import Language


@dataclass(frozen=True)
class AdoptedRow:
    area: Area
    address: str
    figure: AdoptedFigure | None
    missing: MissingFigure | None
    rank: int | None
    against_parent: Direction


def adopted_rows(
    areas: Sequence[Area],
    figures: Mapping[str, AdoptedFigure],
    missing: Mapping[str, MissingFigure],
    addresses: Mapping[str, str],
) -> list[AdoptedRow]:
    """The mappings are by area code. Figures that print the same share a rank."""
    own = [figures[area.code] for area in areas if area.code in figures]
    values = {one.place.area: rounded(one).value for one in own if one.is_rankable}
    ranks: dict[float, int] = {}
    for rank, value in enumerate(sorted(values.values(), reverse=True), 1):
        ranks.setdefault(value, rank)

    def row(area: Area) -> AdoptedRow:
        figure, parent = figures.get(area.code), figures.get(area.parent)
        rank = ranks[values[area.code]] if area.code in values and len(values) > 1 else None
        direction = against_reference(figure, parent) if figure and parent else ""
        return AdoptedRow(area, addresses[area.code], figure, missing.get(area.code), rank, direction)

    return [row(area) for area in areas]


def why_unranked(
    figures: Iterable[AdoptedFigure], _: Language, doubts: Sequence[Notice] = GRAVE
) -> Counter[str]:
    """Each reason, with the number of areas of which it is said."""
    kinds = {notice.kind for notice in doubts}
    said = (warning for figure in figures for warning in figure.warnings)
    return Counter(remark_text(warning, _) for warning in said if warning.kind in kinds)


def why_missing(rows: Sequence[AdoptedRow], _: Language) -> Counter[str]:
    return Counter(remark_text(row.missing.reason, _) for row in rows if row.missing)


def dot_chart(
    rows: Sequence[AdoptedRow], reference: AdoptedRow, quantity: Quantity, tree: AreaTree, _: Language
) -> Drawing | None:
    def dot(row: AdoptedRow) -> Dot | None:
        if not row.figure:
            return None
        name, text, (value, low, high, __) = tree.name(row.area), printed(row.figure, _), rounded(row.figure)
        return Dot(name, value, low, high, Link(row.address, f"{name}: {text.value} {text.unit}"))

    unit = with_unit(NAMES[quantity].template, quantity.indicator, _)
    dots, notes = [one for one in map(dot, rows) if one], [_("The bar is the 90% range.")]
    return Drawing(unit, DotPlot(dots, unit, dot(reference)), notes) if dots else None
