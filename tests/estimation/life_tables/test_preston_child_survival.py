"""Each source of Preston's survival to age 5, against simulated truth."""

import numpy as np
import pandas as pd
import pytest

import indirecta
from indirecta_estimation.ages import age_groups, open_at
from simulation import ABRIDGED
from tests.estimation.life_tables import simulated
from tests.estimation.life_tables.simulated import census_of, children, kinds, population, table
from tests.tidy import census

METHOD = "preston-integrated"
FALLING = 13, 20
SOURCES = {
    *("p5-estimated", "p5-of-earlier-census", "p5-of-both-censuses"),
    *("p5-of-deaths", "p5-of-outside", "child-mortality-assumed"),
}


def tables(people, year, asked="", groups=ABRIDGED, sex="both"):
    taken = census_of(people, year)
    measures = ["population", "deaths"] if "deaths" in asked else ["population"]
    return [table(taken, measures, groups, sex), *([children(taken)] if "children" in asked else [])]


def estimate(people, later="", earlier="", **how):
    return simulated.run(METHOD, tables(people, 2000, later, **how), tables(people, 1990, earlier, **how))


def source(found):
    (kind,) = SOURCES & set(found.warnings.kind)
    return kind


@pytest.mark.parametrize(
    ("level", "later", "earlier", "expected", "out_of_date"),
    [
        (FALLING, "children", "children", "p5-of-both-censuses", False),
        (FALLING, "children deaths", "deaths", "p5-estimated", False),
        (15, "deaths", "children", "p5-of-earlier-census", True),
        (FALLING, "deaths", "deaths", "p5-of-deaths", False),
        (15, "deaths", "", "p5-of-deaths", True),
        (15, "", "deaths", "p5-of-deaths", True),
    ],
)
def test_the_first_source_that_there_is_recovers_the_truth(level, later, earlier, expected, out_of_date):
    people = population(level)
    found = estimate(people, later, earlier)
    assert source(found) == expected
    assert ("p5-out-of-date" in kinds(found)) == out_of_date
    assert found.value("lx", "5") == pytest.approx(1 - people.u5mr(1995), abs=0.005)
    assert found.value("birth_rate") == pytest.approx(people.birth_rate(1995), abs=0.001)
    assert found.value("ex", "0") == pytest.approx(people.ex(0, 1995), abs=1)


def test_deaths_in_one_group_under_5_serve():
    """In a population that hardly grows. Growth crowds the group with infants, and raises its rate."""
    people = population(tfr=2.6)
    found = estimate(people, "deaths", "deaths", groups=open_at(85), sex="female")
    assert found.value("lx", "5") == pytest.approx(1 - people.u5mr(1995, "female"), abs=0.005)


def test_deaths_of_both_sexes_are_converted():
    people = population()
    found = simulated.run(
        METHOD,
        *(tables(people, year, "deaths") + tables(people, year, sex="female") for year in (2000, 1990)),
    )
    l5 = found.estimates.query("sex == 'female' and indicator == 'lx' and age == '5'").value.item()
    assert l5 == pytest.approx(1 - people.u5mr(1995, "female"), abs=0.003)
    assert "p5-of-both-sexes" in kinds(found, "note")


def test_timely_children_of_both_sexes_come_before_this_sexs_of_long_ago():
    people, ages = population(FALLING), age_groups(15, 50)
    earlier = census_of(people, 1990)
    girls = table(earlier, ["children_born", "children_surviving"], ages, "female", "child_sex")
    found = simulated.run(
        METHOD,
        tables(people, 2000, "children", sex="female"),
        [*tables(people, 1990, sex="female"), table(earlier, ["women"], ages), girls],
    )
    assert found.value("lx", "5") == pytest.approx(1 - people.u5mr(1995, "female"), abs=0.005)


def test_an_area_with_no_death_under_5_goes_on_to_the_next_source():
    later = simulated.repeated(tables(population(), 2000, "deaths")[0], 2)
    later["deaths"][1, :2] = 0
    found = simulated.run(METHOD, later, simulated.repeated(tables(population(), 1990)[0], 2))
    assert [SOURCES & kinds(found, area=area) for area in (0, 1)] == [
        {"p5-of-deaths"},
        {"child-mortality-assumed"},
    ]


def test_with_emigration_the_assumed_mortality_errs_less_than_equation_6_and_both_are_doubted():
    people = population(18, migration=-0.01)
    assumed = estimate(people)
    sixth = simulated.run(METHOD, tables(people, 2000), tables(people, 1990), child_mortality=False)
    errors = [abs(found.value("ex", "0") - people.ex(0, 1995)) for found in (assumed, sixth)]
    assert 5 < errors[0] < errors[1]
    assert {"child-mortality-assumed", "unlikely-life-table"} <= kinds(assumed)
    assert "equation-6" in kinds(sixth)


def test_nothing_is_assumed_for_an_early_census():
    later, earlier = (tables(population(), year) for year in (2000, 1990))
    found = indirecta.calculate(
        METHOD, later, previous=earlier, date="1797-01-01", previous_date="1787-01-01"
    )
    assert found.estimates.empty and kinds(found, "refusal") == {"no-child-mortality"}


@pytest.fixture
def country(database, tmp_path):
    """Loads two simulated censuses of ages alone. Returns a function that adds outside estimates."""
    for year in (1990, 2000):
        counts = pd.concat(
            pd.DataFrame(tables(population(FALLING), year, sex=s)[0]) for s in ("female", "male")
        )
        text = counts.to_csv(index=False)
        indirecta.load(census(tmp_path / str(year), f"sim-{year}", "SIM", f"{year}-01-01", people=text))

    def add(name, indicator, values, **how):
        path = tmp_path / f"{name}.csv"
        pd.DataFrame({"indicator": indicator, "time": values.keys(), "value": values.values()}).to_csv(
            path, index=False
        )
        indirecta.add_estimates(name, path, country="SIM", citation="Simulated", **how)

    return add


def stored_l5(sex):
    found = indirecta.query(census="sim-2000", method=METHOD, indicator="lx")
    return found.query("age == '5' and sex == @sex").iloc[0]


@pytest.mark.parametrize("indicator", ["u5mr", "imr"])
def test_outside_estimates_give_the_middle_of_the_interval(country, indicator):
    people = population(FALLING)
    country("survey", indicator, {year: getattr(people, indicator)(year) for year in (1972, 1992, 1999)})
    indirecta.estimate("sim-2000", [METHOD], intervals=False)
    for sex in ("both", "female"):
        assert stored_l5(sex).value == pytest.approx(1 - people.u5mr(1995, sex), abs=0.003)


def test_a_run_keeps_the_outside_estimates_that_it_read(country, command):
    country("survey", "u5mr", {1995: 0.1})
    indirecta.estimate("sim-2000", [METHOD])
    first = stored_l5("both")
    assert first.value == pytest.approx(0.9) and not first.stale

    country("survey", "u5mr", {1995: 0.08})
    assert stored_l5("both").stale
    assert "is reproduced" in str(command("verify"))
    indirecta.estimate("sim-2000", [METHOD], intervals=False)
    assert stored_l5("both").value == pytest.approx(0.92) and not stored_l5("both").stale


def test_a_run_goes_stale_only_if_it_could_read_the_new_outside_estimates(country, sql):
    indirecta.estimate("sim-2000", [METHOD], intervals=False)
    indirecta.estimate("sim-2000", [METHOD], settings={f"{METHOD}.p5": 0.9}, intervals=False)
    country("survey", "u5mr", {1995: 0.1})
    assert sql("SELECT run, reason FROM stale_inputs") == [(1, "The outside estimates have changed")]


def test_outside_estimates_of_long_ago_are_not_used(country):
    country("survey", "u5mr", {1970: 0.3})
    indirecta.estimate("sim-2000", [METHOD], intervals=False)
    assert not np.isclose(stored_l5("both").value, 0.7, atol=0.1)
