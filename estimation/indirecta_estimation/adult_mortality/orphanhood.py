"""What the orphanhood methods share: the answers, the parents' mean age, and the date of an estimate."""

from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from indirecta_estimation.ages import FERTILE_AGES, Age, Ages, Floats, Mask, midpoints
from indirecta_estimation.counts import Counts
from indirecta_estimation.display import IN_YEARS
from indirecta_estimation.method import Data, Indicator, Input, Unit
from indirecta_estimation.notices import N_, Notice
from indirecta_estimation.numerics import weighted_mean
from indirecta_estimation.result import Column, Result

USUAL_MEAN_AGE = 27

INPUTS = {
    "answers": Input(("parent_alive", "parent_dead"), span=Age(5, 65)),
    "births": Input(("births_last_year",), span=Age(15, 50), optional=True),
}
MothersAge = Annotated[
    float | None,
    Field(
        ge=15,
        le=45,
        description="Mothers' mean age at the births; by default that of last year's births, or else 27.",
    ),
]

SURVIVAL_RATIO = Indicator("survival_ratio", N_("Survival from the base age"), Unit.PROBABILITY)
BASE_AGE = Indicator("base_age", N_("Base age of the survival ratios"), Unit.YEARS, IN_YEARS)
PARENTS_AGE = Indicator("mean_age", N_("Parents' mean age at the births"), Unit.YEARS, IN_YEARS)

AGE_OF_RESPONDENTS = N_("Age of respondents")
ANSWERED = Column("answered", N_("Persons who answered"), digits=0)
ALIVE = Column("parent_alive", N_("With the parent alive"), digits=0)
SHARE_ALIVE = Column("share_alive", N_("Share with the parent alive"), "S", digits=5)
END_AGE = Column("end_age", N_("Age survived to"), "x", digits=1)
SURVIVAL = Column("survival_ratio", SURVIVAL_RATIO.label, "l(x)/l(B)", digits=5)
DATE = Column("time", N_("Reference date"), digits=1)
BASE = Column("base_age", BASE_AGE.label, "B", digits=1)
MEAN_AGE_USED = Column("mean_age", PARENTS_AGE.label, "M", digits=2)

ASSUMED_MEAN_AGE = Notice(
    "assumed-mean-age",
    N_("Last year's births at 15-49 are missing or zero, so the mothers' mean age is taken as {value:g}."),
)
NO_ANSWERS = Notice("no-answers", N_("No answers on the parent's survival are tabulated at the ages needed."))
NO_ANSWERS_AT_AGE = Notice("no-answers", N_("The figures for {age} need answers that are missing."))
NO_ORPHANS = Notice(
    "no-orphans", N_("Nobody aged {age} is an orphan, so the figure shows only that mortality is low.")
)
FEWER_ORPHANS = Notice(
    "fewer-orphans-with-age",
    N_("The share of orphans is lower at {age} than in the group before: ages or answers are unreliable."),
)
NO_DATE = Notice(
    "no-date",
    N_("Respondents from age {value:.0f} on give figures that cannot be dated and are less reliable."),
)


class Respondents(NamedTuple):
    """Respondents in some age groups, leaving out those who did not know."""

    groups: Ages
    alive: Floats
    total: Floats

    @classmethod
    def of(cls, counts: Counts, groups: Ages) -> "Respondents":
        """Summed into these groups. Those who answered have the parent alive or dead."""
        alive = counts.grouped("parent_alive", groups)
        return cls(groups, alive, alive + counts.grouped("parent_dead", groups))

    @property
    def share(self) -> Floats:
        return self.alive / self.total

    @property
    def columns(self) -> dict[Column, Floats]:
        return {ANSWERED: self.total, ALIVE: self.alive, SHARE_ALIVE: self.share}

    def check(self, result: Result, usable: Mask) -> None:
        """Give the reason for each group that is not `usable`, and warn of answers that look wrong."""
        result.refuse(NO_ANSWERS, ~usable.any(axis=-1))
        result.refuse(NO_ANSWERS_AT_AGE, ~usable, ages=self.groups)
        result.warn(NO_ORPHANS, usable & (self.share == 1), ages=self.groups)
        result.warn(FEWER_ORPHANS, np.diff(self.share) > 0, ages=self.groups[1:])


def shifted(groups: Ages, years: int) -> Ages:
    """The groups that are so many years older."""
    return tuple(Age(group.start + years, group.end + years) for group in groups)


def tabulated(counts: Counts, groups: Ages, neighbour: int = 0) -> Ages:
    """Those of `groups` that the table gives, each with the group `neighbour` years older."""
    found = tuple(group for group in groups if counts.covers((group, *shifted((group,), neighbour))))
    if not found:
        counts.require(sorted({*groups, *shifted(groups, neighbour)}))
    return found


def mean_age_of_mothers(births: Floats) -> Floats:
    """From last year's births at 15-19 to 45-49, when the women were half a year younger.

    Farnós (1972), note 13, which leaves out the half year.
    """
    return weighted_mean(midpoints(FERTILE_AGES), births) - 0.5


def mothers_age(data: Data, given: float | None, result: Result) -> Floats:
    """M in years, for each row: as given, or from last year's births, or else 27 with a warning."""
    if given is not None:
        return np.full(data.rows, given)
    found = np.full(data.rows, np.nan)
    if "births" in data.counts:
        found = mean_age_of_mothers(data.counts["births"].grouped("births_last_year", FERTILE_AGES))
    result.warn(ASSUMED_MEAN_AGE, np.isnan(found), USUAL_MEAN_AGE)
    return np.where(np.isnan(found), USUAL_MEAN_AGE, found)


def years_before(share: Floats, exposure: Floats, start_age: Floats) -> Floats:
    """How long ago the period table had this survival: (N/2) [1 - ln(S)/3 + ln((80 - M - N) / (80 - M)) / 3].

    A share S of the parents lived the N years from their mean age M. Mortality is taken to change steadily.
    Brass and Bamgboye (1981), in the form of Moultrie and others (2013).
    """
    remaining = (80 - start_age - exposure) / (80 - start_age)
    return np.asarray(exposure / 2 * (1 - np.log(share) / 3 + np.log(remaining) / 3))


def while_rising(years: Floats) -> Floats:
    """NaN from the age at which the formula turns back towards the census, since it has then broken down."""
    years = np.where(np.isfinite(years), years, np.nan)
    turned = np.logical_or.accumulate(years < np.fmax.accumulate(years, axis=-1), axis=-1)
    return np.where(turned | (years <= 0), np.nan, years)


def undated(groups: Ages, survival: Floats, dates: Floats) -> tuple[Mask, Floats]:
    """The rows that have a figure with no date, and the age at which the first such group starts."""
    lacking = np.isfinite(survival) & ~np.isfinite(dates)
    starts = np.array([group.start for group in groups], dtype=float)
    return np.asarray(lacking.any(axis=-1)), starts[lacking.argmax(axis=-1)]
