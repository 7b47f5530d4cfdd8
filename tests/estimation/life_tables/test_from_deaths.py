import math

import numpy as np
import pytest

from indirecta.domain.errors import InputError
from indirecta_estimation.ages import Age, age_groups, open_at
from simulation import ABRIDGED, SINGLE_YEARS
from tests.estimation.life_tables import simulated
from tests.estimation.life_tables.simulated import census_of, column, kinds, population, table

METHOD = "life-table"
MEASURES = ("population", "deaths")


def counts(groups=ABRIDGED, sex="female", people=None):
    return table(census_of(people or population()), MEASURES, groups, sex)


def with_rate(age, rate):
    changed, i = counts(), ABRIDGED.index(Age.parse(age))
    changed["deaths"][i] = rate * changed["population"][i]
    return simulated.run(METHOD, changed)


@pytest.mark.parametrize("sex", ["female", "male", "both"])
@pytest.mark.parametrize(("level", "tfr"), [(7, 7), (23, 2.2)])
def test_the_true_table_is_recovered(level, tfr, sex):
    people = population(level, tfr=tfr)
    found = simulated.run(METHOD, counts(sex=sex, people=people))
    simulated.assert_coherent(found)
    assert found.value("ex", "0") == pytest.approx(people.ex(0, 2000, sex), abs=0.25)
    assert found.value("qx", "0") == pytest.approx(people.imr(2000, sex), rel=0.01)
    assert found.value("ex", "85") == pytest.approx(1 / found.value("mx", "85"))
    assert (found.value("Lx", "0") - found.value("lx", "1")) / found.value("dx", "0") < 0.36
    assert kinds(found) == {"deaths-as-given"}


def test_deaths_said_to_be_complete_are_not_doubted():
    assert not kinds(simulated.run(METHOD, counts(), completeness=1))


@pytest.mark.parametrize(
    "groups",
    [
        SINGLE_YEARS,
        open_at(85),
        (Age(0, 2), Age(2, 5), *open_at(85, first=5)),
        (*ABRIDGED[:2], *open_at(85, first=5, width=10)),
        (Age(0, 1), Age(1, 6), Age(6, 10), *open_at(85, first=10)),
    ],
)
def test_any_grouping_is_taken_at_its_true_widths(groups):
    found = simulated.run(METHOD, counts(groups))
    simulated.assert_coherent(found)
    assert found.value("ex", "0") == pytest.approx(population().ex(0, 2000, "female"), abs=0.4)
    if groups != SINGLE_YEARS:
        assert list(column(found, "lx")) == [str(group.start) for group in groups]


def test_the_order_of_the_rows_does_not_matter():
    reversed_ = {key: value if key == "sex" else value[::-1] for key, value in counts().items()}
    assert column(simulated.run(METHOD, reversed_), "ex") == column(simulated.run(METHOD, counts()), "ex")


def test_a_group_with_no_deaths():
    found = with_rate("10-14", 0)
    simulated.assert_coherent(found)
    assert found.value("qx", "10") == 0


def test_a_very_high_rate_keeps_q_below_one():
    found = with_rate("80-84", 0.6)
    simulated.assert_coherent(found)
    assert found.value("qx", "80") == pytest.approx(-math.expm1(-5 * 0.6), abs=0.01)
    assert "steep-mortality" in kinds(found, "note")


def test_deaths_only_from_age_20():
    adults = open_at(85, first=20)
    found = simulated.run(METHOD, counts(adults))
    assert found.value("lx", "20") == 1 and "late-start" in kinds(found, "note")
    assert found.value("ex", "20") == pytest.approx(population().ex(20, 2000, "female"), abs=0.1)
    gaps = counts()
    gaps["deaths"][:5] = np.nan
    assert kinds(simulated.run(METHOD, gaps), "refusal") == {"missing-counts"}


@pytest.mark.parametrize(
    ("groups", "reason"),
    [(age_groups(0, 80), "no-open-group"), (ABRIDGED[:4] + ABRIDGED[5:], "missing-ages")],
)
def test_an_incomplete_table_is_refused(groups, reason):
    assert kinds(simulated.run(METHOD, counts(groups)), "refusal") == {reason}


def test_a_small_area_is_closed_where_its_people_and_deaths_end():
    areas = simulated.repeated(counts(), 4)
    areas["deaths"][1, -1] = 0
    areas["deaths"][2, -2] = areas["population"][2, -2] = 0
    areas["deaths"][3] = 0
    found = simulated.run(METHOD, areas)
    for area, age in {1: 80, 2: 75}.items():
        simulated.assert_coherent(found, area)
        deaths, people = (areas[measure][area, age // 5 + 1 :].sum() for measure in MEASURES[::-1])
        assert list(column(found, "ex", area).items())[-1] == (str(age), pytest.approx(people / deaths))
        assert "closed-early" in kinds(found, area=area)
    assert kinds(found, "refusal", 3) == {"no-closure"}


@pytest.mark.parametrize("factor", [10, 0.1])
def test_ten_years_deaths_or_a_tenth_of_them_are_doubted(factor):
    wrong = counts()
    wrong["deaths"] *= factor
    assert "implausible-life-table" in kinds(simulated.run(METHOD, wrong))


@pytest.mark.parametrize("completeness", ["0.7", "growth-balance"])
def test_deaths_are_corrected_at_one_census(completeness):
    registered = table(census_of(population(), death_registration=0.7), MEASURES, sex="female")
    found = simulated.run(METHOD, registered, completeness=completeness)
    assert found.value("ex", "0") == pytest.approx(population().ex(0, 2000, "female"), abs=0.4)


@pytest.mark.parametrize("deaths_of", ["interval", "census-year", "both-censuses"])
@pytest.mark.parametrize(
    ("method", "coverage"), [("seg", (1, 1)), ("ggb", (0.93, 1)), ("ggb", (1, 0.93)), ("ggb-seg", (0.93, 1))]
)
def test_deaths_are_corrected_against_the_population_that_the_method_used(method, coverage, deaths_of):
    """The population grows by 3% a year, so the later census alone would add two years to life expectancy."""
    since = 1990 if deaths_of == "interval" else None
    earlier, later = (
        table(census_of(population(), year, start, death_registration=0.7), MEASURES, sex="female")
        for year, start in ((1990, None), (2000, since))
    )
    earlier["population"] *= coverage[0]
    later["population"] *= coverage[1]
    settings = {f"{name}.deaths_of": deaths_of for name in method.split("-")}
    found = simulated.run(METHOD, later, earlier, completeness=method, **settings)
    assert found.value("ex", "0") == pytest.approx(population().ex(0, 2000, "female"), abs=0.3)
    assert set(found.estimates.time.round(2)) == {2000 if deaths_of == "census-year" else 1995}


@pytest.mark.parametrize("completeness", ["brass", 0, 85, "nan"])
def test_a_wrong_completeness_is_explained(completeness):
    with pytest.raises(InputError, match=r"a share such as 0\.85, or one of ggb"):
        simulated.run(METHOD, counts(), completeness=completeness)
