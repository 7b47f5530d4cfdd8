"""Running a fertility method on simulated or typed counts."""

from functools import cache

import numpy as np

from indirecta.bundled_references import references
from indirecta_estimation.ages import FERTILE_AGES
from indirecta_estimation.catalogue import methods
from indirecta_estimation.counts import Counts
from indirecta_estimation.evaluation import evaluate
from indirecta_estimation.method import Data
from indirecta_estimation.references import Library
from simulation import Errors, Population, brass_polynomial, coale_trussell, gompertz, take_census

DATE = 2000.5
SCHEDULES = {
    "polynomial": brass_polynomial(6.0, 15.0),
    "early-polynomial": brass_polynomial(7.0, 13.5),
    "late-polynomial": brass_polynomial(3.0, 17.0),
    "coale-trussell": coale_trussell(6.0, 14.0, 0.6, 0.3),
    "controlled": coale_trussell(2.5, 15.0, 0.5, 1.5),
    "gompertz": gompertz(5.0, -0.1, 1.1),
    "falling": brass_polynomial({1975: 7.0, 2005: 3.5}, 15.0),
}
GUATEMALA = {
    "women": [1046, 845, 623, 505, 537, 441, 360],
    "children_born": [239, 1199, 1817, 2241, 2972, 2768, 2251],
    "births_last_year": [93, 212, 139, 107, 83, 28, 4],
    "mothers": [181, 528, 525, 462, 502, 425, 337],
    "first_births": [66, 52, 16, 1, 4, 0, 0],
}


@cache
def population(schedule):
    return Population(SCHEDULES[schedule])


@cache
def census(schedule, date=DATE, registered_years=0, **errors):
    return take_census(population(schedule), date, Errors(**errors), registered_years=registered_years)


def run(name, counts, date=DATE, previous_date=np.nan, sex="female", **settings):
    """`counts` is by input, or is one table that serves every input whose measures it has."""
    method = methods()[name]
    if isinstance(counts, Counts):
        counts = {
            key: counts for key, need in method.inputs.items() if set(need.measures) <= set(counts.values)
        }
    rows = len(next(iter(next(iter(counts.values())).values.values())))
    data = Data(rows, counts, Library(references()), sex, date, previous_date)
    return evaluate(method, data, method.settings(**settings))


def reports(census, groups):
    return census.counts(*GUATEMALA, groups=groups)


def typed(*rows, ages=FERTILE_AGES):
    """One area for each row, which is Guatemala's table with some measures replaced."""
    tables = [GUATEMALA | row for row in rows or [{}]]
    return Counts(
        ages, {name: np.array([table[name] for table in tables], dtype=float) for name in GUATEMALA}
    )


def kinds(result, level, row=0):
    return {raised.notice.kind for raised in result.notices if raised.level == level and raised.rows[row]}


def column(result, worksheet, name):
    sheet = next(s for s in result.worksheets if (s.name, s.variant) == (worksheet, result.variant))
    return next(cells[0] for key, cells in (*sheet.columns.items(), *sheet.foot.items()) if key.name == name)


def over_time(result, indicator):
    """The first row's times and values."""
    series = next(series for series in result.series if series.indicator == indicator)
    return series.time[0], series.values[0]
