"""The words for what the store names in code, and the scale on which each indicator is printed."""

import math
import re
from dataclasses import dataclass

from indirecta.domain.outcomes import Figure
from indirecta.domain.tabulation import Census
from indirecta_reports.description import Cell, Number, Range
from indirecta_reports.language import N_, Language

SEXES = {"both": N_("both sexes"), "female": N_("females"), "male": N_("males")}

OF_PAST_BIRTHS = N_("* From the births of past decades: current only if fertility is constant.")

VARIANTS = {
    "west": N_("West family"),
    "north": N_("North family"),
    "south": N_("South family"),
    "east": N_("East family"),
    "general": N_("General pattern"),
    "latin-american": N_("Latin American pattern"),
    "chilean": N_("Chilean pattern"),
    "south-asian": N_("South Asian pattern"),
    "far-eastern": N_("Far Eastern pattern"),
    "coale": N_("Coale's procedure"),
    "cohort-sums": N_("Sums by cohort"),
    "arretx": N_("Arretx's procedure"),
}

MEASURES = {
    "population": N_("population"),
    "deaths": N_("deaths"),
    "women": N_("women"),
    "mothers": N_("mothers"),
    "children_born": N_("children ever born"),
    "children_surviving": N_("children surviving"),
    "births_last_year": N_("births in the last year"),
    "first_births": N_("first births"),
    "registered_births": N_("registered births"),
    "mother_alive": N_("persons with a living mother"),
    "mother_dead": N_("persons whose mother has died"),
    "father_alive": N_("persons with a living father"),
    "father_dead": N_("persons whose father has died"),
    "immigrants": N_("immigrants"),
    "emigrants": N_("emigrants"),
}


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


def census_name(census: Census, _: Language) -> str:
    return census.title or _("Census of {date}", date=census.date)


def variant_name(variant: str, _: Language) -> str:
    if variant.startswith("form-"):
        return _("Form {number}", number=variant.removeprefix("form-"))
    return _(VARIANTS.get(variant, variant))


def measure_name(measure: str, _: Language) -> str:
    return _(MEASURES.get(measure, measure))


def opening(text: str) -> str:
    """With a capital first letter, unless it starts with a symbol such as k or f1/f2."""
    return text if re.match(r"[b-df-np-tv-z]\b|\S*\d", text) else text[:1].upper() + text[1:]
