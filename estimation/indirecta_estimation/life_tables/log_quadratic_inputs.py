"""The settings of `log-quadratic`, and the 5q0 and 45q15 that it takes from them or from other methods."""

from typing import Annotated, Any, Literal, NamedTuple

import numpy as np
from pydantic import Field, ValidationError, ValidatorFunctionWrapHandler, field_validator

from indirecta_estimation.adult_mortality.orphanhood import NO_DATE
from indirecta_estimation.ages import Ages, Floats, Mask, age_groups
from indirecta_estimation.life_tables.standards import MALE_SHARE, family_of
from indirecta_estimation.method import Data, Settings, Upstream, Uses
from indirecta_estimation.notices import N_, UPSTREAM_WARNED, Notice
from indirecta_estimation.numerics import mean_of_known
from indirecta_estimation.result import Result

MOTHERS = age_groups(25, 35)
MARRIAGES = age_groups(5, 15)  # the durations that give the same q(3) and q(5)
# The oldest two are used: young orphans pass for their foster parents', and from 25 they tell of long ago.
RESPONDENTS = age_groups(5, 25)

U5MR_GIVEN = Notice("u5mr-given", N_("5q0 is set to {value:.4f} for every area and sex, at the census."))
ADULT_GIVEN = Notice("adult-given", N_("45q15 is set to {value:.3f} for every area and sex, at the census."))
U5MR_OF_DEATHS = Notice("u5mr-of-deaths", N_("5q0 comes from the life table of the deaths."))
ADULT_OF_DEATHS = Notice("adult-of-deaths", N_("45q15 comes from the life table of the deaths."))
U5MR_ESTIMATED = Notice(
    "u5mr-estimated", N_("5q0 comes from Trussell's method with the West family, and refers to {value:.1f}.")
)
ADULT_ESTIMATED = Notice(
    "adult-estimated", N_("45q15 comes from Timæus's orphanhood method, and refers to {value:.1f}.")
)
U5MR_OF_BOTH_SEXES = Notice(
    "u5mr-of-both-sexes", N_("Child mortality of both sexes is converted to this sex with the West family.")
)
ONE_GROUP = Notice(
    "one-group", N_("Only one of the two age groups that {method} should supply gives a figure.")
)
OTHER_SEX_ONLY = Notice(
    "other-sex-only",
    N_("Adult mortality is known for one sex only, so the tables of the two sexes cannot be compared."),
)

Source = Annotated[float, Field(gt=0, lt=1)] | Literal["life-table"] | None


class LogQuadraticSettings(Settings):
    u5mr: Source = Field(
        None,
        description="Probability of dying before age 5, or life-table to take that method's. By default, "
        "from trussell at ages 25-34.",
    )
    adult_mortality: Source = Field(
        None,
        description="Probability of dying from 15 to 60, or life-table to take that method's. By default, "
        "from timaeus-orphanhood at ages 15-24, or else what child mortality implies.",
    )

    @field_validator("u5mr", "adult_mortality", mode="wrap")
    @classmethod
    def _number_or_method(cls, value: Any, handler: ValidatorFunctionWrapHandler) -> Any:
        try:
            return handler(value)
        except ValidationError:
            raise ValueError(N_("give a probability between 0 and 1, such as 0.05, or life-table")) from None


def _if_unset(setting: str, method: str, **how: Any) -> Uses:
    """Which of these serves depends on the row and the sex, so `_mean_at` passes their warnings on."""
    return Uses(method, settings_only=True, when=lambda settings: getattr(settings, setting) is None, **how)


USES = {
    "all children": _if_unset("u5mr", "trussell", sex="both"),
    "children": _if_unset("u5mr", "trussell", optional=True),
    "mothers": _if_unset("adult_mortality", "timaeus-orphanhood", sex="female", optional=True),
    "fathers": _if_unset("adult_mortality", "timaeus-orphanhood", sex="male", optional=True),
    "deaths": Uses(
        "life-table", when=lambda settings: "life-table" in (settings.u5mr, settings.adult_mortality)
    ),
}


class DatedProbability(NamedTuple):
    """A probability of dying and the decimal year that it refers to, one a row. NaN where there is none."""

    value: Floats
    time: Floats

    @property
    def known(self) -> Mask:
        return np.isfinite(self.value + self.time)


class GroupMean(NamedTuple):
    """Another method's figure as the mean of two age groups, and the rows in which to doubt it."""

    probability: DatedProbability
    one_group: Mask
    warned: Mask


def under_five_mortality(data: Data, settings: LogQuadraticSettings, result: Result) -> DatedProbability:
    """5q0. A sex's own children come before those of both sexes."""
    if settings.u5mr == "life-table":
        result.note(U5MR_OF_DEATHS)
        return _of_life_table(data, 0, 5)
    if settings.u5mr is not None:
        result.note(U5MR_GIVEN, value=settings.u5mr)
        return _constant(data, settings.u5mr, data.date)
    own, both = (
        _mean_at(data, key, "west", "u5mr", MOTHERS, MARRIAGES) for key in ("children", "all children")
    )
    found, borrowed = own.probability, ~own.probability.known & both.probability.known
    if data.sex != "both":
        west = data.library.standard("cd-west")
        tables = family_of(west, "both").matching(both.probability.value, 5).of(family_of(west, data.sex))
        converted = 1 - tables.lx(5), both.probability.time
        found = DatedProbability(*np.where(borrowed, converted, found))
    result.note(U5MR_ESTIMATED, found.known, found.time)
    result.note(U5MR_OF_BOTH_SEXES, borrowed)
    _pass_on(result, "trussell", (own, own.probability.known), (both, borrowed))
    return found


def adult_mortality(data: Data, settings: LogQuadraticSettings, result: Result) -> DatedProbability:
    """45q15. That of both sexes needs mothers and fathers, who are weighted as at birth."""
    if settings.adult_mortality == "life-table":
        result.note(ADULT_OF_DEATHS)
        return _of_life_table(data, 15, 60)
    if settings.adult_mortality is not None:
        result.note(ADULT_GIVEN, value=settings.adult_mortality)
        return _constant(data, settings.adult_mortality, data.date)
    women, men = (_mean_at(data, key, "", "adult_mortality", RESPONDENTS) for key in ("mothers", "fathers"))
    weighted = {
        "female": [(women, 1.0)],
        "male": [(men, 1.0)],
        "both": [(women, 1 - MALE_SHARE), (men, MALE_SHARE)],
    }[data.sex]
    found = DatedProbability(
        *np.sum([weight * np.array(one.probability) for one, weight in weighted], axis=0)
    )
    result.note(ADULT_ESTIMATED, found.known, found.time)
    result.warn(OTHER_SEX_ONLY, ~found.known & (women.probability.known | men.probability.known))
    _pass_on(result, "timaeus-orphanhood", *((one, found.known) for one, _ in weighted))
    return found


def _constant(data: Data, value: float, time: float) -> DatedProbability:
    return DatedProbability(np.full(data.rows, value), np.full(data.rows, time))


def _of_life_table(data: Data, start: int, end: int) -> DatedProbability:
    """1 - l(end) / l(start)."""
    if not (table := data.upstream["deaths"].result).series:
        return _constant(data, np.nan, np.nan)
    first, last = table.by_age("lx").at([start, end]).T
    return DatedProbability(1 - last / first, table.by_age("lx").time[:, 0])


def _mean_at(
    data: Data, key: str, variant: str, indicator: str, ages: Ages, durations: Ages = ()
) -> GroupMean:
    """The mean of the last two of `ages` that are tabulated, or of `durations` in a table by duration."""
    upstream, nowhere = data.upstream.get(key), np.zeros(data.rows, dtype=bool)
    if upstream is None or not upstream.result.series:
        return GroupMean(_constant(data, np.nan, np.nan), nowhere, nowhere)
    series = upstream.result.of_variant(variant).by_age(indicator)
    groups = durations if _by_duration(upstream) else ages
    wanted = [str(group) for group in groups if str(group) in series.ages][-2:]
    used = np.isin(series.ages, wanted) & np.isfinite(series.values + series.time)
    value, time = (mean_of_known(np.where(used, cells, np.nan)) for cells in (series.values, series.time))
    warnings = [
        raised.rows
        for raised in upstream.result.notices
        if raised.level == "warning"
        and raised.variant in ("", variant)
        and raised.age in ("", *wanted)
        and raised.notice is not NO_DATE  # an undated group is never used
    ]
    return GroupMean(
        DatedProbability(value, time), used.sum(axis=-1) == 1, np.any([nowhere, *warnings], axis=0)
    )


def _by_duration(upstream: Upstream) -> bool:
    return "children_by_duration" in set(upstream.data.counts) - upstream.result.unused


def _pass_on(result: Result, method: str, *sources: tuple[GroupMean, Mask]) -> None:
    """Warn of the doubts about each source, in the rows where it was used."""
    result.warn(ONE_GROUP, np.any([one.one_group & used for one, used in sources], axis=0), method=method)
    result.warn(UPSTREAM_WARNED, np.any([one.warned & used for one, used in sources], axis=0), method=method)
