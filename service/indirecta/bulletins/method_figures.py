"""One figure of each method, for the tables that list them all. No method is preferred to another."""

from collections.abc import Sequence
from typing import NamedTuple

from indirecta.domain.outcomes import Figure
from indirecta.presentation.labels import SEXES, variant_name
from indirecta.presentation.outcome_view import OutcomeView
from indirecta.presentation.scales import scale_of, with_unit
from indirecta_estimation import vocabulary as common
from indirecta_reports.description import Cell, Number, TableColumn
from indirecta_reports.language import N_, Language

LABELS = {
    "tfr": common.TFR.label,
    "birth_rate": common.BIRTH_RATE.label,
    "imr": common.IMR.label,
    "u5mr": common.U5MR.label,
    "adult_mortality": N_("Probability of dying from 15 to 60"),
    "completeness": N_("Completeness of death registration"),
    "ex": N_("Life expectancy at birth"),
}
BY_SEX = ("tfr", "adult_mortality", "ex")  # the others are listed by sex only for want of both together
# The group whose answers are listed. Mothers under 25 overstate child mortality, and young orphans are
# often reported as their foster parents' children.
MOTHERS = ("25-29", "30-34", "35-39", "20-24", "40-44", "45-49")
AGES = {
    "imr": MOTHERS,
    "u5mr": MOTHERS,
    "adult_mortality": ("20-24", "25-29", "15-19", "30-34"),
    "ex": ("0",),
}
DURATIONS = ("5-9", "10-14", "15-19")


class MethodFigure(NamedTuple):
    view: OutcomeView
    figure: Figure

    def heading(self, _: Language) -> str:
        indicator, sex = self.figure.indicator, self.view.sex
        text = with_unit(LABELS[indicator], indicator, _)
        return text if sex == "both" or indicator == "tfr" else f"{text}, {_(SEXES[sex])}"

    @property
    def is_of_past_births(self) -> bool:
        return self.view.says("lifetime-fertility")

    @property
    def time(self) -> float | None:
        """None for a figure that blends many years, though it is stored under the census's date."""
        blended = self.view.says("lifetime-fertility", "past-mortality")
        return self.figure.time if self.view.is_dated(self.figure) and not blended else None

    def name(self, _: Language) -> str:
        """The method, its variant and the group that answered."""
        age = "" if self.figure.indicator == "ex" else self.figure.age
        parts = _(self.view.title), variant_name(self.view.variant, _), age
        return ", ".join(filter(None, parts)) + " *" * self.is_of_past_births

    def cells(self) -> list[Cell]:
        """The estimate and its interval."""
        scale = scale_of(self.figure.indicator)
        return [scale.number(self.figure), scale.interval(self.figure)]

    def date(self) -> Number:
        return Number(self.time, 1, is_year=True)

    def among(self, views: Sequence[OutcomeView]) -> "MethodFigure | None":
        """The figure of the same method, sex, variant and age in another area."""
        for other in views:
            if (other.method, other.sex) == (self.view.method, self.view.sex):
                other = OutcomeView(other.outcome, other.about, self.view.variant)
                if other.says("by-duration") == self.view.says("by-duration"):
                    return _figure(other, self.figure.indicator, [self.figure.age])
        return None


def method_figures(indicator: str, views: Sequence[OutcomeView]) -> list[list[MethodFigure]]:
    """For each sex that is listed, every method's figure. Those that combine other methods are left out."""
    by_sex: dict[str, list[MethodFigure]] = {sex: [] for sex in SEXES}
    for view in (view for view in views if view.about["topic"] != "synthesis"):
        ages = DURATIONS if view.says("by-duration") else AGES.get(indicator, ())
        if found := _figure(view, indicator, (*ages, "")):
            by_sex[view.sex].append(found)
    together, *apart = by_sex.values()
    preferred = apart if indicator in BY_SEX else [together]
    return list(filter(None, preferred)) or list(filter(None, by_sex.values()))


def figure_columns(_: Language, over: str = "") -> list[TableColumn]:
    return [TableColumn(_("Method's figure"), over), TableColumn(_("95% interval, chance alone"), over)]


def _figure(view: OutcomeView, indicator: str, ages: Sequence[str]) -> MethodFigure | None:
    by_age = {figure.age: figure for figure in view.overall(indicator)} | view.by_age(indicator)
    return next((MethodFigure(view, by_age[age]) for age in ages if age in by_age), None)
