from functools import cache

import numpy as np
import pytest

from indirecta import calculate
from indirecta.domain.errors import InputError
from indirecta_estimation.ages import FERTILE_AGES
from indirecta_estimation.child_mortality.trussell import DURATIONS
from indirecta_estimation.counts import Counts
from simulation import Population, coale_demeny, coale_trussell, take_census
from simulation.schedules import ever_married
from tests.cases import run_case
from tests.estimation.child_mortality.samples import (
    DATE,
    GILBERT_1973,
    column,
    feeneys_world,
    gilbert,
    reports_of,
    run,
    said,
)

FAMILIES = "west", "north", "south", "east"


@cache
def falling():
    return Population(coale_trussell(), coale_demeny({1950: 10, 2001: 17}))


@pytest.mark.parametrize("family", FAMILIES)
def test_constant_mortality_is_recovered(family):
    population = Population(coale_trussell(), coale_demeny(13, family))
    trussell, sullivan = (
        run(name, reports_of(population)).of_variant(family) for name in ("trussell", "sullivan")
    )
    truth = 1 - population.lx([2, 3, 5, 10, 15, 20], DATE)
    assert column(trussell, "qx")[1:] == pytest.approx(truth, rel=0.015)
    assert column(sullivan, "qx") == pytest.approx(truth[:3], rel=0.035)
    assert said(sullivan, "warning") == {("unchecked-table", "")}
    assert ("undated", "") in said(sullivan, "note")


@pytest.mark.parametrize("sex", ["female", "male", "both"])
def test_trussell_follows_the_falling_mortality_of_each_sex_at_its_dates(sex):
    """Mortality halves in fifty years. The error is the regressions' own: 3.6% for girls at 20-24."""
    population = falling()
    result = run("trussell", reports_of(population, sex=sex), sex).of_variant("west")
    for indicator, truth in {"imr": population.imr, "u5mr": population.u5mr}.items():
        series = result.by_age(indicator)
        assert series.values[0, 1:] == pytest.approx([truth(t, sex) for t in series.time[0, 1:]], rel=0.04)


def marriages(family, level):
    """Coale and McNeil's marriages, each with Coale and Trussell's marital fertility from its start."""
    years, wedding = np.arange(0.05, 35, 0.1), np.arange(14.25, 40, 0.5)
    brides = ever_married(wedding + 0.25, 14, 0.6) - ever_married(wedding - 0.25, 14, 0.6)
    ages = np.arange(10.05, 75, 0.1)
    marital = coale_trussell(a0=0, k=0.1)(ages, np.zeros(1)).ravel()  # everyone is married
    births = 0.14 * brides @ np.interp(wedding[:, None] + years, ages, marital)
    lx = coale_demeny(level, family)(years, np.array([[DATE]]), "female").ravel()
    counts = {
        "women": np.ones(len(years)),
        "children_born": births.cumsum(),
        "children_surviving": np.convolve(births, lx)[: len(years)],
    }
    return Counts(
        DURATIONS, {name: 100 * cells.reshape(1, 7, 50).sum(axis=-1) for name, cells in counts.items()}
    )


@pytest.mark.parametrize("family", FAMILIES)
def test_trussell_by_duration_recovers_constant_mortality(family):
    result = run("trussell", marriages(family, 13), "female", key="_by_duration").of_variant(family)
    truth = 1 - coale_demeny(13, family)(np.array([2.0, 3, 5, 10, 15, 20, 25]), np.array([[DATE]]), "female")
    assert column(result, "qx") == pytest.approx(truth.ravel(), rel=0.035)
    assert (np.diff(column(result, "years_before")) > 0).all()
    assert said(result, "warning") == {("unchecked-table", "")}


def test_age_is_preferred_to_duration_unless_asked():
    by_age = {"age": list(map(str, FERTILE_AGES)), **GILBERT_1973}
    counts = {name: cells[0] for name, cells in marriages("west", 13).values.items()}
    by_duration = {"duration": list(map(str, DURATIONS)), **counts}

    def groups(tables, **settings):
        found = calculate("trussell", tables, date="2000-01-01", settings=settings)
        return found.estimates["age"].tolist()[:1] or found.warnings["kind"].tolist()

    assert groups([by_age, by_duration]) == ["15-19"]
    assert groups([by_age, by_duration], by="duration") == groups(by_duration) == ["0-4"]
    assert groups(by_age, by="duration") == ["not-by-duration"]


def test_both_sexes_lie_between_girls_and_boys():
    found = run_case("bgd-1974", "trussell")
    girls, both, boys = (
        found.value("u5mr", "20-24", variant="south", sex=s) for s in ("female", "both", "male")
    )
    assert girls < both < boys
    assert both == pytest.approx(0.248, abs=0.001)


@pytest.mark.parametrize("name", ["trussell", "sullivan", "palloni-heligman"])
def test_mortality_below_every_model_table_is_extended_and_says_so(name):
    counts = gilbert()
    counts.values["children_surviving"][:] = 0.996 * counts.values["children_born"]
    result = run(name, counts)
    result = result.of_variant(result.series[0].variant)
    assert result.by_age("u5mr").at(["30-34"]) == pytest.approx(result.by_age("qx").at(["30-34"]))
    assert ("beyond-standard", "30-34") in said(result, "warning")


def test_a_negative_multiplier_is_refused():
    result = run("trussell", gilbert(women={0: 700}))
    assert said(result, "refusal") >= {("regression-breaks-down", "15-19")}
    assert all(np.nanmin(series.values) > 0 and np.nanmax(series.time) > 0 for series in result.series)


def test_a_missing_parity_is_named():
    assert said(run("trussell", gilbert(women={0: 0})), "refusal") == {("no-parity-ratio", "")}
    assert run("sullivan", gilbert(women={0: 0})).estimated.all()


def test_palloni_heligman_takes_the_mothers_age_from_births_or_else_27():
    population = feeneys_world(0.15)
    births = take_census(population, DATE).counts("births_last_year")
    result = run("palloni-heligman", reports_of(population), births=births).of_variant("general")
    assert column(result, "mean_age") == pytest.approx(population.mean_age_of_mothers(DATE), abs=0.1)
    result = run("palloni-heligman", reports_of(population)).of_variant("general")
    assert column(result, "mean_age") == 27
    assert ("assumed-mean-age", "") in said(result, "note")
    assert ("outside-table", "") in said(run("palloni-heligman", gilbert(), mean_age=20), "warning")


def test_parities_alone_do_not_make_trussell_possible():
    counts = {"age": list(map(str, FERTILE_AGES)), **GILBERT_1973}
    del counts["children_surviving"]
    with pytest.raises(InputError, match="children_surviving"):
        calculate("trussell", counts, date="1973-12-08")
