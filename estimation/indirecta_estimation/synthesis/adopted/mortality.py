"""One life table for each place, sex and year, from which every figure of mortality is read.

It is the log-quadratic table with that year's under-five and adult mortality. Where a census gives only one
of the two, the other is what it implies, and the range of life expectancy is wider.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from indirecta_estimation.ages import Floats, Mask
from indirecta_estimation.life_tables.assumed_mortality import U5MR_LIMITS, decades, regression
from indirecta_estimation.method import Sex
from indirecta_estimation.references import Library
from indirecta_estimation.synthesis.adopted import remarks
from indirecta_estimation.synthesis.adopted.decisions import is_current
from indirecta_estimation.synthesis.adopted.declaration import (
    ADULT_MORTALITY,
    BIRTH_RATE,
    SEXES,
    U5MR,
    Quantity,
)
from indirecta_estimation.synthesis.adopted.mortality_model import HIGHEST, MortalityModel
from indirecta_estimation.synthesis.adopted.yearly import ERRORS, Yearly

OTHER_SEX: dict[Sex, Sex] = {"female": "male", "male": "female"}
MEMORY = 20  # years in which a departure from the expected mortality falls to a third
CORRELATION = 0.5  # assumed between the errors of child and adult mortality
STEP = 0.01  # of a logarithm, for slopes


@dataclass
class Completed:
    """A series at every year: the evidence where there is some, and elsewhere what is expected."""

    series: Yearly
    departure: Floats  # the logarithm of its ratio to what the regression or the model gives


def completed_u5mr(
    library: Library, observed: Mapping[Quantity, Yearly], years: Floats, inherited: Floats
) -> Completed:
    """Outside its evidence, under-five mortality follows the date, adult mortality and the birth rate.

    `inherited` is the reference place's departure from that, which a place with no evidence shares.
    """
    expected, error = np.full((2, *inherited.shape), np.nan)
    birth_rate = np.log(_held(observed[BIRTH_RATE]))
    for sex in SEXES:
        known = {"decade": decades(years), "adult_mortality": np.log(_held(observed[ADULT_MORTALITY[sex]]))}
        for assumed in (
            regression(library, "u5mr", sex, "adults and births", birth_rate=birth_rate, **known),
            regression(library, "u5mr", sex, "adults", **known),
        ):
            lacking = np.isnan(expected)
            expected[lacking], error[lacking] = np.exp(assumed.log[lacking]).clip(*U5MR_LIMITS), assumed.error
    completed = _complete(observed[U5MR], expected, inherited, error, years)
    completed.departure = np.nan_to_num(completed.departure)
    # With no adult mortality to follow, its own curve goes on: life expectancy may be decided for then.
    own_curve = np.isnan(expected) & ~observed[U5MR].supported & observed[U5MR].exists[:, None]
    for name in ("value", *ERRORS):
        getattr(completed.series, name)[own_curve] = getattr(observed[U5MR], name)[own_curve]
    return completed


def completed_adults(
    model: MortalityModel,
    observed: Mapping[Quantity, Yearly],
    children: Yearly,
    u5mr: Mapping[Sex, Floats],
    years: Floats,
    inherited: Mapping[Sex, Floats],
) -> dict[Sex, Completed]:
    """Outside its evidence, adult mortality follows child mortality and the other sex's."""

    def complete(sex: Sex, departure: Floats, error: Floats | float) -> Completed:
        expected = model.implied_adults(sex, u5mr[sex])
        if_higher = model.implied_adults(sex, u5mr[sex] * np.exp(np.nan_to_num(children.error)))
        error = np.hypot(error, np.log(if_higher / expected))
        return _complete(observed[ADULT_MORTALITY[sex]], expected, departure, error, years)

    alone, departures = {}, {}
    for sex in SEXES:
        usual = regression(model.library, "adult_mortality", sex, "children")
        departures[sex] = np.where(np.isnan(inherited[sex]), usual.log, inherited[sex])
        alone[sex] = complete(sex, departures[sex], usual.error)
    completed = dict(alone)
    for sex, other in OTHER_SEX.items():
        lacking = ~observed[ADULT_MORTALITY[sex]].exists & observed[ADULT_MORTALITY[other]].exists
        if lacking.any():
            excess = alone[other].departure - departures[other]
            moved = regression(model.library, "adult_mortality", sex, "other sex", other_sex=excess)
            guided = complete(
                sex, departures[sex] + moved.log, np.hypot(moved.error, alone[other].series.error)
            )
            rows = np.flatnonzero(lacking)
            completed[sex].series.put(rows, guided.series.take(rows))
            completed[sex].departure[rows] = guided.departure[rows]
    return completed


def infant_mortality(under_five: Yearly, values: Floats, if_higher: Floats, model_error: float) -> Yearly:
    """`values` are the 1q0 of its 5q0, and `if_higher` those of a 5q0 that is STEP higher."""
    series, slope = under_five.take(np.arange(len(values))), np.log(if_higher / values) / STEP
    series.value = values
    series.error = np.hypot(slope * series.error, model_error)
    series.own_error, series.change_error = slope * series.own_error, slope * series.change_error
    series.say(remarks.FROM_MODEL)
    return series


def life_expectancy(
    model: MortalityModel,
    sex: Sex,
    u5mr: Floats,
    parts: tuple[Yearly, Yearly],
    supported: Mask,
    model_error: float,
) -> Yearly:
    """From this sex's 5q0, and the completed series of children and of adults, whose errors it takes on."""
    children, adults = parts
    under_five, adult = np.where(supported, u5mr, np.nan), adults.value
    ex = model.life_expectancy(sex, under_five, adult)
    by_children = np.log(ex / model.life_expectancy(sex, under_five * np.exp(STEP), adult)) / STEP
    by_adults = np.log(model.life_expectancy(sex, under_five, adult * np.exp(-STEP)) / ex) / STEP
    errors = []
    for name in ERRORS:
        one, other = by_children * getattr(children, name), by_adults * getattr(adults, name)
        errors.append(np.sqrt(one**2 + other**2 + 2 * CORRELATION * one * other))
    error, own_error, change_error = errors
    time = np.minimum(np.floor(children.time) + 0.5, children.time)  # never later than a decided figure
    return Yearly(
        ex, np.hypot(error, model_error), own_error, change_error, supported & np.isfinite(ex), time
    )


def years_of_life_table(observed: Mapping[Quantity, Yearly], sex: Sex, years: Floats, date: float) -> Mask:
    """From the first year with any evidence, to the last that all the current evidence reaches."""
    children, adults, others = (
        observed[q] for q in (U5MR, ADULT_MORTALITY[sex], ADULT_MORTALITY[OTHER_SEX[sex]])
    )
    own_adults = is_current(adults, "adult_mortality", date)
    current = [
        is_current(children, "u5mr", date),
        own_adults,
        is_current(others, "adult_mortality", date) & ~own_adults,
    ]
    lasts = np.array([np.floor(one.latest(one.time)) + 0.5 for one in (children, adults, others)])
    last: Floats = np.fmin.reduce(np.where(current, lasts, np.nan))
    last = np.asarray(np.where(np.isnan(last), np.fmax.reduce(lasts), last))
    begun = np.logical_or.accumulate(children.supported | adults.supported | others.supported, axis=-1)
    return np.asarray(begun & (years <= last[:, None]))


def _held(series: Yearly) -> Floats:
    """Its values, held level before its first year and after its last."""
    values = np.take_along_axis(series.value, series.nearest_supported(), axis=-1)
    return np.where(series.exists[:, None], values, np.nan)


def _complete(observed: Yearly, expected: Floats, usual: Floats, error: Floats, years: Floats) -> Completed:
    """Beyond its first and last years, a series returns slowly to the `usual` departure from `expected`."""
    nearest, exists = observed.nearest_supported(), observed.exists[:, None]

    def at_nearest(cells: Floats) -> Floats:
        return np.where(exists, np.take_along_axis(cells, nearest, axis=-1), 0)

    kept = exists * np.exp(-np.abs(years - years[nearest]) / MEMORY)
    departure = usual + kept * at_nearest(np.log(observed.value / expected) - usual)
    value = np.where(observed.supported, observed.value, (expected * np.exp(departure)).clip(max=HIGHEST))
    guessed = np.where(observed.supported, 0, np.sqrt(1 - kept**2) * error)
    # A change over ten years is a guess if either of its ends is.
    earlier = np.hstack([np.repeat(guessed[:, :1], 10, axis=-1), guessed])[:, : len(years)]
    series = Yearly(
        value,
        np.hypot(kept * at_nearest(observed.error), guessed),
        np.hypot(kept * at_nearest(observed.own_error), guessed / 2),
        np.hypot(kept * at_nearest(observed.change_error), np.fmax(guessed, earlier)),
        np.isfinite(value),
        observed.time.copy(),
    )
    return Completed(series, departure)
