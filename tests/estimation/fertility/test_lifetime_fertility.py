"""The methods that read fertility from children ever born alone."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import minimize

from indirecta.bundled_references import references
from indirecta_estimation.ages import FERTILE_AGES, age_groups
from indirecta_estimation.counts import Counts
from indirecta_estimation.fertility import coale_trussell, polynomial, single_years
from indirecta_estimation.references import Library
from simulation import FIVE_YEARS, SINGLE_YEARS
from tests.estimation.fertility.running import (
    DATE,
    GUATEMALA,
    census,
    column,
    kinds,
    population,
    reports,
    run,
    typed,
)

LAYOUTS = pytest.mark.parametrize("groups", [FIVE_YEARS, SINGLE_YEARS], ids=["five", "single"])
ONE_CENSUS = ["mortara", "brass-polynomial", "coale-trussell"]
STEADY = ["polynomial", "early-polynomial", "late-polynomial", "coale-trussell", "controlled", "gompertz"]


def test_the_polynomial_has_the_printed_total_and_mean():
    def rate(age):
        return (age - 14) * (14 + 33 - age) ** 2 / 98826.75

    def parity(age):
        return quad(rate, 14, min(age, 47))[0]

    mean_age = np.array(14 + 13.2)
    assert polynomial.cumulated_share(mean_age, np.array([13, 26.0, 47])) == pytest.approx([0, parity(26), 1])
    means = [quad(parity, age.start, age.end)[0] / 5 for age in FERTILE_AGES]
    assert polynomial.mean_parities(mean_age, FERTILE_AGES) == pytest.approx(means, abs=1e-6)
    ratios = np.array([means[0] / means[1], 0, 0.9, np.nan])
    found = polynomial.mean_age_from_ratio(ratios, *FERTILE_AGES[:2])
    assert found == pytest.approx([27.2, np.nan, np.nan, np.nan], abs=1e-4, nan_ok=True)


def test_graduation_keeps_the_means_of_the_groups():
    parity = np.divide([GUATEMALA["children_born"]], GUATEMALA["women"])
    assert single_years.sum_by_group(single_years.graduate_parities(parity)) / 5 == pytest.approx(parity)


@LAYOUTS
@pytest.mark.parametrize("schedule", STEADY)
def test_mortara_recovers_any_constant_schedule(schedule, groups):
    result = run("mortara", reports(census(schedule), groups))
    assert result["tfr"] == pytest.approx(population(schedule).tfr(DATE), rel=0.015)
    assert result.by_age("asfr").values[0] == pytest.approx(population(schedule).asfr(DATE), abs=0.015)
    assert ("graduated" in kinds(result, "note")) == (groups == FIVE_YEARS)


def test_mortara_takes_plain_differences_and_graduates_only_the_area_with_an_empty_age():
    women, parity = np.full((2, 35), 100.0), np.linspace(0.1, 5.2, 35)
    women[1, -2] = 0
    result = run("mortara", Counts(age_groups(15, 50, 1), {"women": women, "children_born": women * parity}))
    assert column(result, "single_years", "increment")[1:] == pytest.approx(0.15)
    assert result["tfr"] == pytest.approx([5.2, 5.2], rel=0.05)
    assert ["graduated" in kinds(result, "note", row) for row in (0, 1)] == [False, True]


def test_a_falling_parity_is_named_beside_its_negative_rate():
    result = run("mortara", typed())
    assert {(r.notice.kind, r.age) for r in result.notices if r.level == "warning"} == {
        ("parity-falls", "45-49"),
        ("impossible", "45-49"),
    }


@LAYOUTS
@pytest.mark.parametrize("schedule", STEADY[:3])
def test_the_polynomial_is_recovered_from_every_group(schedule, groups):
    result, truth = run("brass-polynomial", reports(census(schedule), groups)), population(schedule)
    assert result["tfr"] == pytest.approx(truth.tfr(DATE), rel=0.015)
    assert result.by_age("tfr").values[0] == pytest.approx(truth.tfr(DATE), rel=0.015)
    assert result["mean_age"] == pytest.approx(truth.mean_age(DATE), abs=0.1)
    # The model spreads women evenly over a group. In a growing population they are 0.06 years younger.
    later = truth.tfr(DATE) * polynomial.rates(np.array(truth.mean_age(DATE) + 0.06), FERTILE_AGES)
    assert result.by_age("asfr").values[0] == pytest.approx(later, abs=0.004)
    assert not kinds(result, "warning")


def test_another_shape_is_a_poor_fit_of_the_polynomial():
    assert "poor-fit" in kinds(run("brass-polynomial", reports(census("controlled"), FIVE_YEARS)), "warning")


def test_a_ratio_with_no_mean_age_is_left_out_and_a_setting_replaces_all():
    counts = typed(
        {"children_born": [0, *GUATEMALA["children_born"][1:]]}, {"children_born": GUATEMALA["women"]}
    )
    result = run("brass-polynomial", counts)
    assert result["mean_age"][0] == pytest.approx(result.by_age("mean_age").values[0, 1:].mean())
    assert result.estimated.tolist() == [True, False]
    assert kinds(result, "refusal", 0) == kinds(result, "refusal", 1) == {"no-mean-age"}
    assert column(run("brass-polynomial", counts, mean_age=28), "fit", "mean_age").tolist() == [28] * 7


@LAYOUTS
@pytest.mark.parametrize("schedule", STEADY)
def test_coale_trussell_recovers_total_fertility(schedule, groups):
    result = run("coale-trussell", reports(census(schedule), groups))
    assert result["tfr"] == pytest.approx(population(schedule).tfr(DATE), rel=0.015)


@pytest.mark.parametrize(
    ("schedule", "truth"), [("coale-trussell", (14, 0.6, 0.3)), ("controlled", (15, 0.5, 1.5))]
)
def test_coale_trussell_recovers_its_own_parameters(schedule, truth):
    result = run("coale-trussell", reports(census(schedule), FIVE_YEARS))
    for name, value, tolerance in zip(("a0", "k", "m"), truth, (0.25, 0.03, 0.03), strict=True):
        assert result[name] == pytest.approx(value, abs=tolerance)


def test_the_batched_fit_is_as_good_as_a_general_optimiser_and_the_same_alone():
    model = coale_trussell.CoaleTrussellModel.published(Library(references()))
    parities = np.random.default_rng(1).poisson(GUATEMALA["children_born"], (12, 7)) / GUATEMALA["women"]

    def misfit(parameters, parity):
        fitted = model.parities(model.rates(parameters[None])[0])[0]
        return 1e4 * ((np.sqrt(fitted / fitted.sum()) - np.sqrt(parity / parity.sum())) ** 2).sum()

    bounds = list(zip(coale_trussell.LOWEST, coale_trussell.HIGHEST, strict=True))
    for parity, found in zip(parities, coale_trussell.fit(model, parities), strict=True):
        assert misfit(found, parity) <= 1.02 * minimize(misfit, [13, 0.6, 0.5], (parity,), bounds=bounds).fun
        assert coale_trussell.fit(model, parity[None])[0] == pytest.approx(found, abs=1e-9)


@pytest.mark.parametrize("method", ONE_CENSUS)
def test_last_years_births_reveal_that_fertility_has_fallen(method):
    assert "fertility-falling" in kinds(run(method, reports(census("falling"), FIVE_YEARS)), "warning")


@pytest.mark.parametrize("method", ONE_CENSUS)
def test_an_area_with_no_children_or_no_women_in_a_group_gets_a_reason(method):
    empty = {"women": [9, 8, 7, 0, 5, 4, 3], "children_born": [1, 9, 20, 0, 22, 20, 16]}
    result = run(method, typed({}, {"children_born": [0] * 7}, empty))
    assert result.estimated.tolist() == [True, False, False]
    assert kinds(result, "refusal", 1) == kinds(result, "refusal", 2) == {"missing-counts"}


def increments(schedule, interval, later, earlier, **errors):
    counts = {
        "later": reports(census(schedule, **errors), later),
        "earlier": reports(census(schedule, DATE - interval), earlier),
    }
    return run("parity-increments", counts, previous_date=DATE - interval)


@pytest.mark.parametrize(
    "layouts",
    [(FIVE_YEARS, FIVE_YEARS), (SINGLE_YEARS, SINGLE_YEARS), (SINGLE_YEARS, FIVE_YEARS)],
    ids=range(3),
)
@pytest.mark.parametrize("interval", [5, 7.3, 10, 14])
@pytest.mark.parametrize("schedule", ["controlled", "falling"])
def test_increments_give_fertility_at_the_middle_of_any_interval(schedule, interval, layouts):
    result, middle = increments(schedule, interval, *layouts), DATE - interval / 2
    for variant in map(result.of_variant, ("coale", "cohort-sums", "arretx")):
        assert variant["tfr"] == pytest.approx(population(schedule).tfr(middle), rel=0.05)
        assert variant.by_age("asfr").values[0] == pytest.approx(population(schedule).asfr(middle), abs=0.025)
        assert variant.by_age("asfr").time[0] == pytest.approx(middle)


def test_arretxs_ages_are_where_the_true_curve_reaches_each_mean():
    ages = column(
        increments("polynomial", 10, FIVE_YEARS, FIVE_YEARS).of_variant("arretx"), "increments", "exact_age"
    )
    reached = polynomial.cumulated_share(np.array(28.2), ages)
    assert reached == pytest.approx(polynomial.mean_parities(np.array(28.2), FERTILE_AGES), abs=0.003)


def test_cohorts_that_only_lose_children_give_no_total():
    counts = {"later": typed({"children_born": [1] * 7}), "earlier": typed()}
    result = run("parity-increments", counts, previous_date=DATE - 10)
    assert not result.estimated[0]
    assert kinds(result, "refusal") == {"no-positive-total"}


def test_increments_warn_of_lost_children_and_of_odd_intervals():
    lost = increments("controlled", 10, FIVE_YEARS, FIVE_YEARS, omitted_children=0.2)
    assert "cohort-loses-children" in kinds(lost, "warning")
    assert "odd-interval" in kinds(increments("controlled", 22, FIVE_YEARS, FIVE_YEARS), "warning")
    assert kinds(increments("controlled", 0.5, FIVE_YEARS, FIVE_YEARS), "refusal") == {"short-interval"}
