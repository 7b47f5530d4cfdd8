"""The rules that every method must keep, on simulated censuses."""

import datetime
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from indirecta.bundled_references import references
from indirecta.counts.table_selection import CensusCounts
from indirecta.domain.blocks import Area, Block, Facet, Place, TabulationArrays
from indirecta.domain.packing import pack
from indirecta.domain.tabulation import Census
from indirecta.runs.settings import with_dependencies
from indirecta.runs.tasks import requirements_by_sex
from indirecta_estimation.ages import open_at
from indirecta_estimation.catalogue import methods
from indirecta_estimation.method import Unit
from simulation.census import OF_CHILDREN, OF_WOMEN, PARITIES
from tests.simulated import censuses

AGES = open_at(90, width=1)
PLACES = [Place(code) for code in "abcd"]
COUNTED = (Unit.PERSONS,)
every_method = pytest.mark.parametrize("name", methods())


@cache
def blocks_of(which):
    census, ages = censuses()[which], tuple(map(str, AGES))
    cells = {Facet(measure): census.get(measure, AGES) for measure in OF_WOMEN}
    for measure, sex in census.cells:
        if measure not in OF_WOMEN:
            facet = Facet(measure, **{"child_sex" if measure in OF_CHILDREN else "sex": sex})
            cells[facet] = census.get(measure, AGES, sex)
    for i, parity in enumerate(PARITIES):
        cells[Facet("women", parity=parity)] = census.get("women_by_parity", AGES)[:, i]
    for i, year in enumerate(census.years):
        cells[Facet("registered_births", year=str(year))] = census.get("registered_births", AGES)[:, i]
    return [Block(facet, ages, PLACES, values) for facet, values in cells.items()]


def counts(change, rows=slice(None)):
    return [
        CensusCounts(
            Census(f"sim-{year}", "SIM", datetime.date(year, 7, 2)),
            [
                TabulationArrays(
                    "simulated",
                    [
                        replace(b, places=PLACES[rows], values=change(b.values.copy())[rows])
                        for b in blocks_of(which)
                    ],
                    [Area(place.area, "", "") for place in PLACES[rows]],
                )
            ],
        )
        for which, year in enumerate((2000, 1990))
    ]


def spoil(values):
    """Area b is empty, c has a few people with many zeros and gaps, and d has counts that make no sense."""
    random = np.random.default_rng(int(values.sum()) % 1000)
    values[1] = 0
    values[2] = np.where(random.random(values.shape[1]) < 0.01, np.nan, random.poisson(values[2] / 5000))
    values[3] = random.integers(0, 1000, values.shape[1])
    return values


@cache
def country(kind):
    return {
        "plain": lambda: counts(lambda values: values),
        "scaled": lambda: counts(lambda values: 37.5 * values),
        "alone": lambda: counts(lambda values: values, slice(2, 3)),
        "spoiled": lambda: counts(spoil),
    }[kind]()


@cache
def outcomes(name, kind):
    by_sex = requirements_by_sex(name, with_dependencies([name], {}), country(kind))
    packs = [
        pack(t.run(references()).result, t.method.name, t.sex, t.places) for d in by_sex for t in d.tasks(100)
    ]
    found = [one.outcome(row, "") for one in packs for row in range(len(one.places))]
    return sorted(found, key=lambda outcome: (outcome.area, outcome.sex))


def figures(name, kind, area, scale=1):
    return [
        (one.sex, f.variant, f.indicator, f.age, f.time, f.value / (scale if is_count(name, f) else 1))
        for one in outcomes(name, kind)
        if one.area == area
        for f in one.figures
    ]


def is_count(name, figure):
    return methods()[name].indicator(figure.indicator).unit in COUNTED


def assert_same(one, other):
    assert one
    assert [figure[:4] for figure in one] == [figure[:4] for figure in other]
    np.testing.assert_allclose([f[4:] for f in one], [f[4:] for f in other], rtol=1e-7, atol=1e-10)


@every_method
def test_scaling_all_counts_changes_no_rate(name):
    assert_same(figures(name, "plain", "a"), figures(name, "scaled", "a", scale=37.5))


@every_method
def test_an_area_alone_gives_the_same_figures_as_in_a_batch(name):
    assert_same(figures(name, "plain", "c"), figures(name, "alone", "c"))


@every_method
def test_bad_areas_do_not_touch_a_good_one(name):
    assert_same(figures(name, "plain", "a"), figures(name, "spoiled", "a"))


@every_method
def test_an_empty_area_gets_a_reason_and_no_figure(name):
    empty = [one for one in outcomes(name, "spoiled") if one.area == "b"]
    assert empty
    for one in empty:
        assert not one.figures
        assert any(remark.level == "refusal" for remark in one.remarks)


@every_method
def test_no_figure_is_impossible_or_absent_in_silence(name):
    for one in outcomes(name, "spoiled"):
        doubts = [remark for remark in one.remarks if remark.level != "note"]
        assert all(remark.message and "nan" not in remark.message.split() for remark in one.remarks)
        assert one.figures or doubts
        for figure in one.figures:
            unit = methods()[name].indicator(figure.indicator).unit
            if not unit.least - 1e-9 <= figure.value <= unit.most + 1e-9:
                assert any(d.kind == "impossible" and d.age == figure.age for d in doubts), figure


@pytest.mark.parametrize("name", [n for n, m in methods().items() if "lx" in {i.name for i in m.indicators}])
@pytest.mark.parametrize("kind", ["plain", "spoiled"])
def test_survivors_never_rise(name, kind):
    tables = [[f.value for f in one.figures if f.indicator == "lx"] for one in outcomes(name, kind)]
    assert any(tables)
    assert all((np.diff(lx) <= 1e-12).all() for lx in tables)


@every_method
def test_it_writes_what_it_declares_with_a_worksheet(name):
    method = methods()[name]
    assert all(field.description for field in method.settings.model_fields.values())
    for one in outcomes(name, "plain"):
        assert {figure.variant for figure in one.figures} <= {"", *method.variants}
    assert any(one.worksheets for one in outcomes(name, "plain"))
