"""Counts for the tests of child mortality, and a way to run a method on them."""

from functools import cache

import numpy as np

from indirecta.bundled_references import references
from indirecta_estimation.ages import FERTILE_AGES
from indirecta_estimation.catalogue import methods
from indirecta_estimation.counts import Counts
from indirecta_estimation.evaluation import evaluate
from indirecta_estimation.method import Data
from indirecta_estimation.references import Library
from simulation import Population, brass_logit, brass_polynomial, take_census

DATE = 2000.0
REPORTS = "women", "children_born", "children_surviving"
# Feeney (1977), cuadro 1.
GILBERT_1973 = {
    "women": [2980, 2643, 1871, 1739, 1484, 1296, 1230],
    "children_born": [464, 2819, 4575, 6935, 7645, 7657, 7592],
    "children_surviving": [411, 2516, 4016, 5862, 6191, 5924, 5685],
}


def gilbert(groups=FERTILE_AGES, **changes):
    """The islands in 1973. A change such as women={0: 10} replaces the count of the first group."""
    values = {name: np.array([row], dtype=float) for name, row in GILBERT_1973.items()}
    for name, cells in changes.items():
        values[name][0, list(cells)] = list(cells.values())
    return Counts(groups, values)


def stacked(*areas):
    return Counts(areas[0].ages, {name: np.vstack([one.values[name] for one in areas]) for name in REPORTS})


def run(name, counts, sex="both", births=None, own=(), key="", **settings):
    inputs = {f"children{key}": counts, f"parities{key}": counts} | ({"births": births} if births else {})
    data = Data(len(counts.values["women"]), inputs, Library([*references(), *own]), sex, DATE)
    return evaluate(methods()[name], data, methods()[name].settings(**settings))


def said(result, level, row=0):
    """The kind and age of each notice of a level."""
    return {(one.notice.kind, one.age) for one in result.notices if one.level == level and one.rows[row]}


def column(result, name):
    """A column of the first area's worksheet, or a value at its foot."""
    sheet = next(sheet for sheet in result.worksheets if sheet.variant == result.variant)
    return {key.name: cells[0] for key, cells in (sheet.foot | sheet.columns).items()}[name]


@cache
def census_of(population):
    return take_census(population, DATE)


def reports_of(population, groups=FERTILE_AGES, sex="both"):
    return census_of(population).counts(*REPORTS, groups=groups, sex=sex)


@cache
def feeneys_world(imr, decline=0.0, start=15.0):
    """Brass's polynomial and general standard, with infant mortality falling in a line to `imr` at DATE."""
    trend = {DATE - 70: imr + 70 * decline, DATE + 1: imr - decline}
    return Population(brass_polynomial(start=start), brass_logit(imr=trend))
