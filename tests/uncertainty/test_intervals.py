"""Intervals against textbook formulas, and against areas drawn woman by woman."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from benchmarks.coverage import World
from indirecta.bundled_references import references
from indirecta.counts.table_selection import CensusCounts
from indirecta.domain.packing import pack
from indirecta.runs import intervals
from indirecta_estimation.ages import FERTILE_AGES, Age, age_groups
from indirecta_estimation.catalogue import methods
from indirecta_estimation.counts import Counts
from indirecta_estimation.uncertainty.deviates import Deviates
from indirecta_estimation.uncertainty.replicates import Cells, InputCells, Replicates
from indirecta_estimation.uncertainty.shares import are_shares
from simulation import ABRIDGED, SINGLE_YEARS, Population, draw_areas, take_census
from simulation.running import as_counts, tasks
from tests.cases import counts_of

ESTIMATING = [method for method in methods().values() if method.topic != "age_quality"]


def estimated(method, censuses, sex="female", design_effect=1.0, groups=ABRIDGED):
    counts = [one if isinstance(one, CensusCounts) else as_counts(one, groups) for one in censuses]
    (task,) = tasks(method, counts, sex)
    found = task.run(references())
    return pack(
        found.result,
        task.method.name,
        sex,
        task.places,
        intervals.bounds(task, found, references(), design_effect),
    )


def figure(packed, indicator, age=""):
    """Low, value and high in the first area and variant."""
    column = list(zip(packed.layout.indicators, packed.layout.ages, strict=True)).index((indicator, age))
    return [matrix[0, column] for matrix in (packed.low, packed.values, packed.high)]


def some_areas(census, rows):
    cells = {key: counts[rows] for key, counts in census.cells.items()}
    others = {name: getattr(census, name)[rows] for name in ("women_by_parity", "registered_births")}
    return replace(census, cells=cells, **others)


def changed(census, measure, ages, counts):
    cells = {key: values.copy() for key, values in census.cells.items()}
    cells[measure, "female"][:, ages] = counts
    return replace(census, cells=cells)


@pytest.fixture(scope="module")
def population():
    return Population(size=20_000)


@pytest.fixture(scope="module")
def town(population):
    return take_census(population, 2000)


@pytest.fixture(scope="module")
def odd_areas(population):
    sizes = [0, 30, 200, 1500, 40_000]
    return [draw_areas(population, date, sizes, seed=date, registered_years=15) for date in (2000, 1990)]


@pytest.fixture(scope="module")
def world():
    return World(5000)


@pytest.mark.parametrize(
    ("method", "indicator"),
    [
        ("brass-pf", "tfr"),
        ("mortara", "tfr"),
        ("feeney", "imr"),
        ("feeney-trend", "imr_level"),
        ("timaeus-orphanhood", "adult_mortality"),
        ("seg", "completeness"),
        ("life-table", "ex"),
        pytest.param("logit-life-table", "ex", marks=pytest.mark.long),
    ],
)
def test_intervals_of_a_thousand_small_areas_cover_the_large_population_figure(world, method, indicator):
    assert 0.93 <= world.coverage(methods()[method])[indicator].mean() <= 0.97


@pytest.mark.parametrize("method", ESTIMATING, ids=lambda method: method.name)
def test_an_interval_holds_its_figure_and_is_the_same_in_any_batch(method, odd_areas, monkeypatch):
    together = estimated(method.name, odd_areas)
    monkeypatch.setattr(intervals, "ROWS_AT_ONCE", 150)
    order = [4, 3]
    apart = estimated(method.name, [some_areas(census, order) for census in odd_areas])
    for one, other in ((together.low, apart.low), (together.high, apart.high)):
        np.testing.assert_allclose(one[order], other, rtol=1e-6, atol=1e-9)

    assert not (together.low > together.values).any()
    assert not (together.high < together.values).any()
    assert np.isnan(together.low[np.isnan(together.values)]).all()
    assert not np.isinf([together.low, together.high]).any()
    wanted = np.isin(together.layout.indicators, ["tfr", "asfr", "imr", "u5mr", "qx", "ex", "completeness"])
    assert np.isfinite(together.low[4, wanted & np.isfinite(together.values[4])]).all()


@pytest.mark.parametrize("deaths", [3, 10, 60])
def test_a_death_rate_has_nearly_the_interval_of_a_poisson_count(town, deaths):
    census = changed(town, "deaths", slice(20, 25), deaths / 5)
    low, value, high = figure(estimated("life-table", [census]), "mx", "20")
    jeffreys = stats.gamma.ppf([0.025, 0.975], deaths + 0.5)
    assert np.array([low, high]) / value * deaths == pytest.approx(
        jeffreys, abs=0.06 * (jeffreys[1] - deaths)
    )


def test_no_death_gives_the_rule_of_three(town):
    census = changed(town, "deaths", slice(20, 25), 0)
    women = census.get("population", [Age(20, 25)], "female").item()
    assert figure(estimated("life-table", [census]), "mx", "20") == pytest.approx([0, 0, 3 / women], rel=0.01)


def test_no_child_dead_and_no_birth_still_leave_room_above_zero(town):
    born = town.cells["children_born", "female"][:, 20:25]
    low, value, high = figure(
        estimated("brass-child", [changed(town, "children_surviving", slice(20, 25), born)]), "qx", "20-24"
    )
    assert (low, value, high) == pytest.approx((0, 0, 3 / born.sum()), rel=0.15)

    cells = town.cells | {("births_last_year", "male"): 0 * town.cells["births_last_year", "male"]}
    census = changed(replace(town, cells=cells), "births_last_year", slice(45, 50), 0)
    low, value, high = figure(estimated("brass-pf", [census]), "asfr", "45-49")
    assert low == value == 0 < high


@pytest.mark.parametrize(
    ("method", "indicator", "age"), [("brass-pf", "tfr", ""), ("trussell", "u5mr", "30-34")]
)
def test_a_design_effect_is_a_smaller_sample(town, method, indicator, age):
    quarter = replace(town, cells={key: counts / 4 for key, counts in town.cells.items()})
    quarter = replace(quarter, women_by_parity=town.women_by_parity / 4)
    plain, clustered, small = (
        figure(estimated(method, [census], design_effect=effect), indicator, age)
        for census, effect in ((town, 1), (town, 4), (quarter, 1))
    )
    assert clustered == pytest.approx(small)
    assert clustered[2] - clustered[0] == pytest.approx(2 * (plain[2] - plain[0]), rel=0.03)


def test_single_years_give_the_interval_of_their_groups(town):
    single, grouped = (estimated("manual-x-pf", [town], groups=groups) for groups in (SINGLE_YEARS, ABRIDGED))
    (low, _, high), (other_low, _, other_high) = figure(single, "tfr"), figure(grouped, "tfr")
    assert high - low == pytest.approx(other_high - other_low, rel=0.05)


def test_the_same_cells_get_the_same_draws_wherever_they_are_read(town):
    def reading(date, *measures):
        cells = {name: Cells(date, "age", "both", name) for name in measures}
        return InputCells(town.counts(*measures, groups=FERTILE_AGES), cells, Age(15, 50))

    readings = [
        reading(2000, "women", "children_born"),
        reading(2000, "children_born", "children_surviving"),
        reading(1990, "women", "children_born"),
    ]
    parities, children, earlier = (Replicates(readings).of(one, slice(1)).values for one in readings)
    assert np.array_equal(parities["children_born"], children["children_born"])
    assert (children["children_surviving"] <= children["children_born"]).all()
    assert abs(np.corrcoef(parities["children_born"][:-1, 3], earlier["children_born"][:-1, 3])[0, 1]) < 0.01


def test_the_deviates_of_five_year_groups_are_exactly_uncorrelated():
    deviates = Deviates({"one": Age(0, 100), "other": Age(15, 50)})
    drawn = np.hstack([deviates.of("one", age_groups(0, 95)), deviates.of("other", FERTILE_AGES)])
    assert drawn.T @ drawn / len(drawn) == pytest.approx(np.eye(26), abs=1e-9)
    assert drawn.mean(axis=0) == pytest.approx(0, abs=1e-9)


def test_tables_per_million_get_figures_and_no_interval():
    packed = estimated("growth-balance", [counts_of("mex-1950")])
    assert np.isfinite(packed.values).any()
    assert np.isnan([packed.low, packed.high]).all()


@pytest.mark.parametrize(
    ("values", "shares"),
    [
        ({"women": [1, 1, 1], "children_born": [0.2, 1.4, 2.9]}, True),
        ({"women": [100, 100, 100], "children_born": [20.3, 141.9, 290.0]}, True),
        ({"mother_alive": [0.9, 0.8, 0.7], "mother_dead": [0.1, 0.2, 0.3]}, True),
        ({"population": [45.5, 33.3, 21.2]}, True),
        ({"population": [45, 34, 21]}, False),
        ({"women": [1, 1, 1], "children_born": [0, 1, 3]}, False),
        ({"women": [1046.5, 845.2, 623.9], "children_born": [239.1, 1199.4, 1817.7]}, False),
    ],
)
def test_shares_are_told_from_counts(values, shares):
    counts = Counts(FERTILE_AGES[:3], {name: np.array([row], dtype=float) for name, row in values.items()})
    assert are_shares(counts).tolist() == [shares]


def test_a_figure_that_was_set_has_no_interval(town):
    (task,) = tasks("brass-pf", [as_counts(town)], "female", {"brass-pf": {"mean_age": 28}})
    found = task.run(references())
    packed = pack(
        found.result, task.method.name, "female", task.places, intervals.bounds(task, found, references(), 1)
    )
    assert np.isnan(figure(packed, "mean_age")[0])
    assert np.isfinite(figure(packed, "tfr")).all()
