"""The warnings and refusals of the growth balance."""

import numpy as np

from indirecta_estimation.adult_mortality import completeness
from indirecta_estimation.ages import Ages, Floats
from indirecta_estimation.notices import N_, Notice
from indirecta_estimation.result import Result

FEWEST_POINTS = 4
EQUAL_COVERAGE = 0.95, 1.05  # Bocaz's band for beta
HIGHEST_DEATH_RATE = 0.1
CRUDE_RATES = ("death_rate", "birth_rate")

STABLE = Notice(
    "assumes-stable",
    N_(
        "A stable, closed population is assumed: falling fertility or migration alone can move these figures."
    ),
)
CHILD_DEATHS = Notice(
    "child-deaths",
    N_("The crude death and birth rates apply the correction found at the fitted ages to child deaths too."),
    passed_on=False,
)
SHARES = Notice(
    "shares-not-counts",
    N_(
        "Deaths are {value:.2f} of the population, which is implausible for one year: the tables are shares, "
        "or the deaths of several years. Completeness cannot be measured."
    ),
)
NO_TOTALS = Notice("no-totals", N_("The totals of population and deaths at all ages are not known."))
OPEN_AS_CLOSED = Notice(
    "open-group-as-closed", N_("The open group, {open_age}+, is read as if it were five years wide.")
)
FEW_POINTS = Notice("few-points", N_("The line needs four points, and there are {value:.0f}."))
LEFT_OUT = Notice("point-left-out", N_("The point of {age} is left out, as a count is missing or zero."))
NO_SPREAD = Notice("no-spread", N_("The death rate is the same at every age, so no line can be fitted."))
NOT_POSITIVE = Notice(
    "beta-not-positive", N_("The line gives no positive death rate: the deaths do not fit the population.")
)
DEATHS_MISSED = Notice(
    "unequal-coverage", N_("Beta is {value:.3f}, above 1.05: deaths are missed more than people are.")
)
PEOPLE_MISSED = Notice(
    "unequal-coverage",
    N_("Beta is {value:.3f}, below 0.95: the register is fuller than the census, or includes non-residents."),
)
COARSE_SLOPES = Notice(
    "coarse-numerics",
    N_(
        "This fit leans on the oldest groups, where differences between groups are coarse: completeness can "
        "be 5% too high. Set numerics to multipliers."
    ),
)
FORMS_DIFFER = Notice(
    "forms-differ",
    N_(
        "The death rate of Form 1 is {value:.2f} times that of Form 5. Age heaping and few deaths mislead "
        "Forms 1 to 4; omission that varies with age misleads Forms 5 and 6."
    ),
)


def check_counts(result: Result, deaths: Floats, registered: Floats) -> None:
    """Warn of what every Form assumes, and refuse what needs totals. `registered` is the crude death rate."""
    completeness.check_deaths(result, deaths)
    result.warn(STABLE)
    result.warn(CHILD_DEATHS, np.isfinite(registered), indicators=CRUDE_RATES)
    result.refuse(NO_TOTALS, ~np.isfinite(registered), indicators=(*CRUDE_RATES, "registered_death_rate"))
    of_counts = ("beta", "completeness", "registered_death_rate")
    result.refuse(SHARES, registered > HIGHEST_DEATH_RATE, registered, indicators=of_counts)


def check_line(result: Result, groups: Ages, x: Floats, beta: Floats, registered: Floats) -> None:
    """Refuse a line with too few points or no spread in `x`, and warn where `beta` is far from 1."""
    count = np.isfinite(x).sum(axis=-1)
    highest, lowest = np.fmax.reduce(x, axis=-1), np.fmin.reduce(x, axis=-1)
    result.refuse(FEW_POINTS, count < FEWEST_POINTS, count)
    result.refuse(NO_SPREAD, highest - lowest <= 1e-12 * np.abs(highest))
    result.refuse(LEFT_OUT, np.isnan(x), ages=groups)
    result.refuse(NOT_POSITIVE, beta <= 0, indicators=("completeness", "registered_death_rate", *CRUDE_RATES))
    measured = ~(registered > HIGHEST_DEATH_RATE) & (beta > 0)
    result.warn(PEOPLE_MISSED, measured & (beta < EQUAL_COVERAGE[0]), beta)
    result.warn(DEATHS_MISSED, measured & (beta > EQUAL_COVERAGE[1]), beta)
    completeness.check_plausible(result, 1 / beta, measured)


def compare_forms(result: Result, ratio: Floats) -> None:
    """`ratio` is Form 1's death rate over Form 5's."""
    result.warn(FORMS_DIFFER, np.isfinite(ratio) & (np.abs(ratio - 1) > 0.1), ratio)
