"""The settings of `preston-integrated`, and the survival to age 5 that it takes from child mortality."""

from typing import Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from indirecta_estimation.ages import Age, Ages, Floats, age_groups, overlap
from indirecta_estimation.life_tables.preston_equations import LineFit
from indirecta_estimation.life_tables.standards import OwnLevel, StandardName, family_of, telling_sexes_apart
from indirecta_estimation.method import Data, Settings, Upstream
from indirecta_estimation.notices import N_, Notice, SettingError
from indirecta_estimation.numerics import least_squares
from indirecta_estimation.result import Result

MOTHERS = age_groups(20, 45)  # the youngest are unlike other mothers, and the oldest forget
MARRIAGES = age_groups(0, 25)  # their like, in a table by duration of marriage
FAMILIES = {f"cd-{name}": name for name in ("north", "south", "east", "west")}
REACH = 3  # years beyond the dates of child mortality that still pass without a warning

P5_GIVEN = Notice("p5-given", N_("Survival to age 5 is set to {value:.4f} for every area and sex."))
P5_ESTIMATED = Notice(
    "p5-estimated",
    N_("Survival to age 5, {value:.4f}, comes from Trussell's method, for the middle of the interval."),
)
P5_OF_BOTH_SEXES = Notice(
    "p5-of-both-sexes", N_("Child mortality of both sexes is converted to this sex with the standard.")
)
P5_OUT_OF_DATE = Notice(
    "p5-out-of-date", N_("Child mortality refers to {value:.0f} years from the middle of the interval.")
)
NO_P5 = Notice(
    "no-child-mortality",
    N_(
        "With no estimate of child mortality, equation 6 infers it from that of adults. Migration or a "
        "change in coverage then biases the birth rate too."
    ),
)


def rates_by_age(text: str) -> dict[Age, float]:
    """Read "15-29:0.004,30+:0.001"."""
    pairs = [part.partition(":") for part in text.split(",") if part.strip()]
    try:
        rates = [(Age.parse(age.strip()), float(rate)) for age, _, rate in pairs]
    except ValueError:
        raise SettingError(N_("write it as 15-29:0.004,30+:0.001")) from None
    if overlap(age for age, _ in rates):
        raise SettingError(N_("the age groups overlap"))
    if not all(abs(rate) <= 0.2 for _, rate in rates):
        raise SettingError(N_("rates are per person and year, from -0.2 to 0.2"))
    return dict(rates)


class PrestonSettings(Settings):
    standard: StandardName = "cd-west"
    level: OwnLevel = None
    p5: float | None = Field(
        None,
        ge=0.3,
        lt=1,
        description="Probability of surviving to age 5 between the censuses. By default, from trussell.",
    )
    child_mortality: bool = Field(
        True, description="Use survival to age 5 where it is known (equation 7). False forces equation 6."
    )
    beta: float = Field(1.0, ge=0.3, le=3, description="The slope B of the logit transform.")
    fit: LineFit = Field(
        "means", description="Join the means of the six youngest and six oldest points, or least squares."
    )
    last_age: int = Field(
        70, ge=40, le=80, multiple_of=5, description="Age of the last point fitted, if the tables reach it."
    )
    growth_adjustment: float = Field(
        0.0, ge=-0.1, le=0.1, description="Added to every growth rate, to allow for a change in coverage."
    )
    emigration: str = Field(
        "",
        description="Net emigration per person and year, by age, as in 15-29:0.004,30+:0.001. "
        "Immigration is negative.",
    )

    @field_validator("emigration")
    @classmethod
    def _readable(cls, text: str) -> str:
        rates_by_age(text)
        return text

    @model_validator(mode="after")
    def _one_equation(self) -> Self:
        if self.p5 is not None and not self.child_mortality:
            raise SettingError(N_("p5 has no effect when child_mortality is false"))
        return self

    @property
    def estimates_p5(self) -> bool:
        return self.child_mortality and self.p5 is None

    def added_growth(self, groups: Ages) -> Floats:
        """What migration and coverage add to each group's growth rate. An open group counts as five years."""
        years = np.array([group.start for group in groups])[:, None] + np.arange(5)
        added = np.full(len(groups), self.growth_adjustment)
        for age, rate in rates_by_age(self.emigration).items():
            added += rate * ((age.start <= years) & (years < age.end)).mean(axis=-1)
        return added


def under_five_mortality(children: Upstream | None, variant: str, date: float) -> tuple[Floats, Floats]:
    """q(5) on the line through Trussell's estimates, and how far `date` lies from the years they cover."""
    if children is None or not children.result.estimated.any():
        return np.full(1, np.nan), np.full(1, np.nan)
    series = children.result.of_variant(variant).by_age("u5mr")
    groups = [Age.parse(age) for age in series.ages]
    wanted = MARRIAGES if groups[0].start < 15 else MOTHERS
    kept = [i for i, group in enumerate(groups) if group in wanted]
    q5 = series.values[:, kept]
    times = np.where(np.isnan(q5), np.nan, series.time[:, kept]) - date
    first, last = np.fmin.reduce(times, axis=-1, initial=np.nan), np.fmax.reduce(times, -1, initial=np.nan)
    nearest = np.clip(0, first, last)
    estimate = least_squares(times, q5)(nearest[:, None])[:, 0]
    return np.where((estimate > 0) & (estimate < 1), estimate, np.nan), np.abs(nearest)


def survival_to_five(data: Data, settings: PrestonSettings, result: Result) -> Floats:
    """p(5) for each row, or NaN. A sex's own children come before those of both sexes."""
    if not settings.estimates_p5:
        result.note(P5_GIVEN, settings.p5 is not None, settings.p5 or np.nan)
        return np.full(data.rows, settings.p5 or np.nan)
    variant, middle = FAMILIES.get(settings.standard, "west"), (data.date + data.previous_date) / 2
    q5, away = under_five_mortality(data.upstream.get("children"), variant, middle)
    if data.sex != "both" and "all children" in data.upstream:
        of_both, both_away = under_five_mortality(data.upstream["all children"], variant, middle)
        standard = telling_sexes_apart(data.library, settings.standard, result)
        tables = family_of(standard, "both").matching(of_both, 5)
        converted = 1 - tables.of(family_of(standard, data.sex)).lx(5)
        result.note(P5_OF_BOTH_SEXES, np.isnan(q5) & np.isfinite(converted))
        q5, away = np.where(np.isnan(q5), converted, q5), np.where(np.isnan(q5), both_away, away)
    result.note(P5_ESTIMATED, np.isfinite(q5), 1 - q5)
    result.warn(P5_OUT_OF_DATE, np.isfinite(q5) & (away > REACH), away)
    result.warn(NO_P5, np.isnan(q5))
    return np.broadcast_to(1 - q5, data.rows)
