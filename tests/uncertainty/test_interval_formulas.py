"""The parts of an interval against their formulas, on made-up counts."""

from math import log, sqrt

import numpy as np
import pytest

from indirecta_estimation.ages import Age, age_groups, open_at
from indirecta_estimation.counts import Counts
from indirecta_estimation.method import Unit
from indirecta_estimation.uncertainty import chance
from indirecta_estimation.uncertainty.deviates import Deviates
from indirecta_estimation.uncertainty.limits import limits, relative_error
from indirecta_estimation.uncertainty.replicates import Cells, InputCells, Replicates

Z = 1.959964
SIGNS = np.array([-1, 1] * 8)


@pytest.mark.parametrize("deviate", [-2, 0, 1.5])
def test_a_count_varies_as_wilson_and_hilfertys_cube(deviate):
    # The cube root has a standard error of √(4 / 100) / 3 = 1 / 15, and the cube a mean of 1 + 3 / 15².
    assert chance.events(np.array(100.0), deviate, 4) == pytest.approx(
        100 * (1 + deviate / 15) ** 3 / (1 + 3 / 225)
    )


def test_a_share_varies_by_its_rarer_outcome():
    spread = sqrt(2 * 0.8 / 20) / 3  # of 20 in 100, with twice the binomial variance
    rare = 0.2 * (1 + spread) ** 3 / (1 + 3 * spread**2)
    assert chance.share(np.array([20, 80]), np.array(100), np.array([1, -1]), 2) == pytest.approx(
        [rare, 1 - rare]
    )


def test_an_outcome_never_seen_may_be_as_common_as_leaves_it_unseen_one_time_in_twenty():
    limit = 1 - 0.05 ** (2 / 50)
    assert chance.share_unseen(np.array([0, 10, 50]), np.array(50), 2) == pytest.approx(
        [limit, 0.2, 1 - limit]
    )


def interval(value, replicates, unit):
    return np.ravel(limits(np.array([value]), np.array([replicates], dtype=float), np.array([value]), unit))


def test_an_interval_is_1_96_standard_errors_each_way():
    assert interval(60.0, 60 + 2 * SIGNS, Unit.YEARS) == pytest.approx([60 - 2 * Z, 60 + 2 * Z])


def test_the_interval_of_a_rate_is_taken_on_cube_roots():
    low, high = interval(0.008, (0.2 + 0.01 * SIGNS) ** 3, Unit.RATE)
    assert [low, high] == pytest.approx([(0.2 - 0.01 * Z) ** 3, (0.2 + 0.01 * Z) ** 3])
    assert relative_error(np.array(0.008), high) == pytest.approx(3 * 0.01 / 0.2)


def test_the_interval_of_a_probability_is_measured_from_its_nearer_limit():
    replicates, ends = (0.7 + 0.01 * SIGNS) ** 3, np.array([0.7 - 0.01 * Z, 0.7 + 0.01 * Z]) ** 3
    assert interval(0.343, replicates, Unit.PROBABILITY) == pytest.approx(ends)
    assert interval(0.657, 1 - replicates, Unit.PROBABILITY) == pytest.approx(1 - ends[::-1])


def test_a_rate_whose_replicates_fall_below_zero_has_a_plain_interval_cut_at_zero():
    assert interval(0.01, 0.01 + 0.02 * SIGNS, Unit.RATE) == pytest.approx([0, 0.01 + 0.02 * Z])


def test_a_wild_replicate_counts_as_three_times_the_upper_quartile():
    deviations = [1, 1, 1, 1, 1, 1, 2, 1000]
    error = sqrt((6 * 1 + 2**2 + 6**2) / 8)
    assert interval(0.0, deviations, Unit.NUMBER) == pytest.approx([-Z * error, Z * error])


def test_an_interval_needs_four_replicates_that_gave_a_figure():
    assert interval(0.0, [1, -1, 1, -1, np.nan], Unit.NUMBER) == pytest.approx([-Z, Z])
    assert np.isnan(interval(0.0, [1, -1, 1, np.nan, np.nan], Unit.NUMBER)).all()


def replicated(ages, design_effect=1.0, **counts):
    """Each measure's replicates as (replicate, age), and its probe."""
    table = Counts(ages, {name: np.array([values], dtype=float) for name, values in counts.items()})
    reading = InputCells(table, {name: Cells(2000.0, "age", "both", name) for name in counts}, Age(0, np.inf))
    values = Replicates([reading], design_effect).of(reading, slice(None)).values
    return {name: each[:-1] for name, each in values.items()}, {
        name: each[-1] for name, each in values.items()
    }


# With so many people a replicate is linear in its deviate, and the balanced deviates give exact moments.
MANY = 1e10


def test_the_variances_of_children_born_and_surviving():
    parity, dead = np.array([2, 8, 12, 16]), np.array([0.1, 0.2, 0.6, 0.2])
    born = MANY * parity
    drawn, _ = replicated(
        age_groups(30, 50), 2.0, women=[MANY] * 4, children_born=born, children_surviving=born * (1 - dead)
    )
    # Variance over mean is a fifth of the parity, from 1.1 to 2.
    assert drawn["children_born"].var(axis=0) / born == pytest.approx(
        2 * np.array([1.1, 1.6, 2, 2]), rel=1e-3
    )
    # 1 + ρ s, with ρ a quarter of the odds of dying (at most 1), and s siblings (at most 15).
    clustering = np.array([1 + 0.25 / 9 * 2, 1 + 0.25 / 4 * 8, 1 + 0.25 * 12, 1 + 0.25 / 4 * 15])
    variance = (drawn["children_surviving"] / drawn["children_born"]).var(axis=0)
    assert variance * born == pytest.approx(2 * clustering * dead * (1 - dead), rel=1e-3)


@pytest.mark.parametrize(
    ("whole", "part", "correlation"),
    [
        ("children_born", "births_last_year", sqrt(0.1 / 0.4)),
        ("mothers", "first_births", sqrt(0.1 / 0.4 * (1 - 0.4))),
    ],
)
def test_a_count_moves_with_the_counts_that_it_includes(whole, part, correlation):
    drawn, _ = replicated(age_groups(20, 25), women=[MANY], **{whole: [0.4 * MANY], part: [0.1 * MANY]})
    assert np.corrcoef(drawn[whole].T, drawn[part].T)[0, 1] == pytest.approx(correlation, rel=1e-3)


def test_a_death_rate_varies_by_its_deaths_alone():
    drawn, _ = replicated(age_groups(60, 65), population=[MANY], deaths=[0.2 * MANY])
    assert drawn["population"].var() == pytest.approx(MANY, rel=1e-3)
    assert (drawn["deaths"] / drawn["population"]).var() * MANY == pytest.approx(0.2, rel=1e-3)


def test_no_death_is_probed_with_three_but_with_no_more_than_half_of_the_people():
    _, probe = replicated(age_groups(5, 25), 2.0, population=[1000, 4, 0, 1000], deaths=[0, 0, 0, 7])
    assert probe["deaths"] == pytest.approx([2 * log(20), 2, 0, 7])
    assert probe["population"] == pytest.approx([1000, 4, 0, 1000])


def test_the_open_group_keeps_two_thirds_of_its_few_deaths():
    drawn, _ = replicated(open_at(80, first=70), 2.0, deaths=[1, 1, 1.5])
    assert drawn["deaths"][:, 2].min() == pytest.approx(2 / 3 * 1.5)
    assert drawn["deaths"][:, :2].min(axis=0).max() < 0.5


def test_the_deviates_of_single_years_are_standard_and_nearly_unrelated():
    deviates = Deviates({"deaths": Age(5, 95)}).of("deaths", age_groups(5, 95, 1))
    assert deviates.mean(axis=0) == pytest.approx(0, abs=1e-12)
    assert deviates.var(axis=0) == pytest.approx(1)
    # The five years of a group add up to a variance of 5, as independent years would.
    assert deviates.reshape(-1, 18, 5).sum(axis=-1).var(axis=0).mean() == pytest.approx(5, rel=0.1)
