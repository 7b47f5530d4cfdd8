"""The scale on which each indicator is printed."""

import math
from dataclasses import dataclass

from indirecta.domain.outcomes import Figure
from indirecta_reports.description import Cell, Number, Range
from indirecta_reports.language import N_, Language


@dataclass(frozen=True)
class Scale:
    """How an indicator is printed outside its worksheet."""

    factor: float
    decimals: int
    unit: str = ""

    def number(self, figure: Figure | None) -> Number:
        return Number(figure.value * self.factor if figure else None, self.decimals)

    def interval(self, figure: Figure | None) -> Cell:
        if not figure or not has_interval(figure):
            return Number(None)
        return Range(figure.low * self.factor, figure.high * self.factor, self.decimals)

    def text(self, value: float, _: Language) -> str:
        return _.number(value * self.factor, self.decimals)

    def amount(self, value: float, _: Language) -> str:
        """As in "88.2 per thousand"."""
        return f"{self.text(value, _)} {_(self.unit)}".strip()


PER_THOUSAND = Scale(1000, 1, N_("per thousand"))
PER_CENT = Scale(100, 1, N_("per cent"))
CHILDREN = Scale(1, 2, N_("children per woman"))
YEARS = Scale(1, 1, N_("years"))
_SCALES = {
    PER_THOUSAND: "imr u5mr qx imr_level adult_mortality asfr birth_rate death_rate registered_death_rate",
    Scale(1000, 2, N_("per thousand")): "imr_decline",
    PER_CENT: "completeness unknown_share age_distribution",
    Scale(100, 2, N_("per cent")): "growth_rate",
    CHILDREN: "tfr parity",
    YEARS: "ex mean_age base_age a0",
    Scale(1, 2): "whipple",
    Scale(1, 1): "myers bachi accuracy_index sex_ratio_score age_ratio_score",
    Scale(1, 0): "population density",
}


def scale_of(indicator: str) -> Scale:
    return next((scale for scale, names in _SCALES.items() if indicator in names.split()), Scale(1, 3))


def has_interval(figure: Figure) -> bool:
    return math.isfinite(figure.low) and math.isfinite(figure.high)


def with_unit(label: str, indicator: str, _: Language) -> str:
    unit = scale_of(indicator).unit
    return f"{_(label)} ({_(unit)})" if unit else _(label)


def calendar_year(time: float) -> str:
    """For prose, where a decimal year would read as one more figure."""
    return str(math.floor(time))
