"""The settings of `preston-integrated`."""

from typing import Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from indirecta_estimation.ages import Age, Ages, Floats, overlap
from indirecta_estimation.life_tables.preston_equations import LineFit
from indirecta_estimation.life_tables.standards import OwnLevel, StandardName
from indirecta_estimation.method import Settings
from indirecta_estimation.notices import N_, SettingError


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
        description="Probability of surviving to age 5 between the censuses. By default, from children "
        "surviving, deaths or outside estimates, or else assumed.",
    )
    child_mortality: bool = Field(
        True, description="Use survival to age 5 (equation 7). False forces equation 6."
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
