import numpy as np
import pytest

from indirecta.domain.errors import InputError
from indirecta_estimation.adult_mortality.lines import sd_ratio, wald
from indirecta_estimation.ages import open_at
from simulation import SINGLE_YEARS
from tests.cases import run_case
from tests.estimation.adult_mortality.helpers import (
    REGISTERED,
    census,
    column,
    population,
    rows,
    run,
    said,
    table,
)

FORMS = [f"form-{number}" for number in range(1, 7)]


def deaths(name="usual", **options):
    return table(census(name), "population", "deaths", sex="female", **options)


def balance(counts, **settings):
    return run("growth-balance", counts, settings)


def by_form(found, indicator):
    return [found.value(indicator, variant=form) for form in FORMS]


@pytest.mark.parametrize(
    ("name", "fit", "numerics"),
    [
        *[(name, "wald", "groups") for name in ("high", "usual", "low")],
        *[("usual", fit, "multipliers") for fit in ("wald", "ols", "sd-ratio")],
        ("low", "wald", "geometric"),
    ],
)
def test_every_form_finds_the_truth_of_a_stable_population(name, fit, numerics):
    found, truth = balance(deaths(name), fit=fit, numerics=numerics), population(name)
    assert by_form(found, "completeness") == pytest.approx([REGISTERED] * 6, abs=0.03)
    assert by_form(found, "growth_rate") == pytest.approx([truth.growth_rate(2000)] * 6, abs=0.001)
    assert by_form(found, "birth_rate") == pytest.approx([truth.birth_rate(2000, "female")] * 6, abs=0.001)


@pytest.mark.parametrize("fit", ["wald", "ols"])
def test_the_forms_agree_in_pairs(fit):
    found = run_case("chl-1970", "growth-balance", f"growth-balance.fit={fit}", "I")
    betas = by_form(found, "beta")
    assert betas[0::2] == pytest.approx(betas[1::2])


def test_the_printed_points_of_region_i():
    found = run_case("chl-1970", "growth-balance", "growth-balance.first_age=5", "I")
    for form, age, x, y in [("form-1", "25-29", 1.624, 36.527), ("form-5", "40-44", 19.05, 53.28)]:
        points = [1000 * column(found, axis, variant=form)[age] for axis in "xy"]
        assert points == pytest.approx([x, y], abs=0.005)


def test_wald_ranks_by_x_drops_the_middle_and_passes_through_the_mean_of_all():
    line = wald(np.array([[5.0, 1, np.nan, 3, 2, 4]]), np.array([[11.0, 3, 7, 17, 5, 9]]))
    assert (line.slope[0], line.intercept[0]) == pytest.approx((2, 9 - 2 * 3))


def test_sd_ratio_falls_when_the_points_do():
    assert sd_ratio(np.array([1.0, 2, 3]), np.array([6.0, 4, 2])).slope == pytest.approx(-2)


def test_the_geometric_mean_changes_only_the_cumulative_forms():
    counts = deaths()
    found, people = balance(counts, numerics="geometric"), counts["population"]
    assert found.value("point_y", "20-24", variant="form-5") == pytest.approx(
        np.sqrt(people[3] * people[4]) / 5 / people[4:].sum()
    )
    assert by_form(found, "beta")[:4] == by_form(balance(counts), "beta")[:4]


@pytest.mark.parametrize(
    ("open_age", "numerics", "local", "cumulative"),
    [
        (100, "groups", 75, 75),
        (85, "groups", 75, 75),
        (80, "groups", 70, 75),
        (85, "multipliers", 65, 65),
        (80, "multipliers", 60, 60),
    ],
)
def test_by_default_only_closed_groups_are_read(open_age, numerics, local, cumulative):
    found = balance(deaths(groups=open_at(open_age)), numerics=numerics)
    ends = [list(column(found, "x", variant=form))[-1] for form in ("form-1", "form-5")]
    assert ends == [f"{age}-{age + 4}" for age in (local, cumulative)]
    assert "open-group-as-closed" not in said(found)


def test_one_group_further_warns_and_two_refuse_only_that_form():
    found = balance(deaths(groups=open_at(80)), last_age=80)
    assert list(np.isnan(by_form(found, "beta"))) == [True] * 4 + [False] * 2
    assert "no later than 75" in said(found, variant="form-1")["ages-beyond-table"]
    assert "open-group-as-closed" in said(found, variant="form-5")


@pytest.mark.parametrize("settings", [{"last_age": 25}, {"first_age": 70}, {"first_age": 100}])
def test_fewer_than_four_points_are_refused(settings):
    found = balance(deaths(), **settings)
    assert found.estimates.empty
    assert set(said(found, "refusal")) == {"few-points"}


@pytest.mark.parametrize(
    "settings", [{"first_age": 0}, {"first_age": 12}, {"last_age": 10}, {"fit": "median"}]
)
def test_impossible_settings_are_errors(settings):
    with pytest.raises(InputError, match=next(iter(settings))):
        balance(deaths(), **settings)


def test_the_assumptions_are_always_stated_and_the_band_only_when_left():
    counts = deaths()
    complete = balance(counts | {"deaths": counts["deaths"] / REGISTERED})
    assert set(said(complete)) == {"assumes-stable", "child-deaths"}
    assert "deaths are missed" in said(balance(counts), variant="form-5")["unequal-coverage"]
    assert (
        "non-residents" in said(run_case("sfe-1787", "growth-balance"), variant="form-5")["unequal-coverage"]
    )


@pytest.mark.parametrize("name", ["falling", "migrants"])
def test_the_forms_differ_where_the_population_is_not_stable_and_closed(name):
    assert "forms-differ" in said(balance(deaths(name), numerics="multipliers"))


def test_tables_of_shares_give_rates_but_no_completeness():
    found = run_case("mex-1950", "growth-balance")
    assert set(found.estimates["indicator"]) == {
        "growth_rate",
        "death_rate",
        "birth_rate",
        "point_x",
        "point_y",
    }
    assert "shares-not-counts" in said(found)
    assert "unequal-coverage" not in said(found)


def test_ten_years_of_deaths_give_a_figure_and_a_warning():
    counts = deaths()
    found = balance(counts | {"deaths": 10 * counts["deaths"]})
    assert found.value("completeness", variant="form-5") == pytest.approx(10 * REGISTERED, abs=0.3)
    assert "implausible-completeness" in said(found, variant="form-5")


def test_a_group_with_no_deaths_is_left_out_only_where_it_divides():
    counts = deaths()
    counts["deaths"][4] = 0
    found = balance(counts)
    assert [column(found, "used", variant=form)["20-24"] for form in FORMS] == [1, 1, 0, 0, 1, 1]
    assert "20-24" in said(found, variant="form-4")["point-left-out"]
    assert found.value("completeness", variant="form-4") == pytest.approx(REGISTERED, abs=0.03)


def test_a_falling_line_gives_only_beta_and_growth():
    counts = deaths()
    found = balance(counts | {"deaths": counts["population"] * np.linspace(0.02, 0.001, 18)})
    assert set(found.estimates.query("variant == 'form-5' and age == ''")["indicator"]) == {
        "beta",
        "growth_rate",
    }
    assert "beta-not-positive" in said(found, variant="form-5")


@pytest.mark.parametrize(("rate", "reason"), [(0, "no-deaths"), (0.01, "no-spread")])
def test_deaths_that_give_no_line_are_refused(rate, reason):
    counts = deaths()
    found = balance(counts | {"deaths": rate * counts["population"]})
    assert found.estimates.empty
    assert set(said(found, "refusal")) == {reason}


def test_a_table_of_adults_gives_completeness_but_no_crude_rates():
    found = balance(rows(deaths(), range(2, 18)))
    assert found.value("beta", variant="form-5") == balance(deaths()).value("beta", variant="form-5")
    assert np.isnan(by_form(found, "death_rate")).all()
    assert set(said(found, "refusal")) == {"no-totals"}


def test_a_table_with_no_open_group_is_refused():
    assert set(said(balance(rows(deaths(), range(16))))) == {"no-open-group"}


def test_single_years_in_text_order_give_the_same_figures():
    singles = deaths(groups=SINGLE_YEARS)
    found = balance(rows(singles, np.argsort(singles["age"])))
    assert by_form(found, "beta") == pytest.approx(by_form(balance(deaths()), "beta"))


def test_unknown_ages_are_spread():
    counts = deaths()
    stated = {
        "age": [*counts["age"], "unknown"],
        "population": [*counts["population"], 0],
        "deaths": [*0.8 * counts["deaths"], 0.2 * counts["deaths"].sum()],
    }
    assert by_form(balance(counts | stated), "beta") == pytest.approx(by_form(balance(counts), "beta"))


@pytest.mark.parametrize("fit", ["ols", "sd-ratio"])
@pytest.mark.parametrize("name", ["high", "usual", "low"])
def test_other_fits_of_groups_find_the_truth_or_say_that_they_run_high(name, fit):
    found = balance(deaths(name), fit=fit)
    completeness = by_form(found, "completeness")
    assert completeness[2:] == pytest.approx([REGISTERED] * 4, abs=0.03)
    assert all(1 < figure / REGISTERED < 1.05 for figure in completeness[:2])
    assert ["coarse-numerics" in said(found, variant=form) for form in FORMS] == [True] * 2 + [False] * 4
