from functools import cache

import numpy as np
import pytest

from indirecta.api.calculating import calculate
from indirecta.domain.errors import InputError
from indirecta_estimation.ages import age_groups, open_at
from simulation import ABRIDGED, SINGLE_YEARS, Population, coale_demeny, take_census
from tests.estimation.fertility.running import DATE, SCHEDULES

REPORTS = ("women", "children_born", "children_surviving", "births_last_year")
MORTALITY = {"steady": coale_demeny(12), "falling": coale_demeny({1970: 13, 2000: 19})}


@cache
def truth(mortality):
    return Population(SCHEDULES["falling"], MORTALITY[mortality])


def tables(mortality="steady", groups=ABRIDGED, measures=REPORTS):
    taken, ages = take_census(truth(mortality), DATE), {"age": list(map(str, groups))}
    people = [
        ages | {"sex": sex, "population": taken.get("population", groups, sex)[0]}
        for sex in ("female", "male")
    ]
    return people + ([ages | {name: taken.get(name, groups)[0] for name in measures}] if measures else [])


def estimate(parts, **settings):
    return calculate("reverse-survival", parts, date="2000-07-01", settings=settings)


def assert_recovered(found, population, periods, within=0.015):
    tfr, rate = (found.estimates.query(f"indicator == '{name}'") for name in ("tfr", "birth_rate"))
    assert tfr.time.tolist() == pytest.approx(DATE - 15 + 15 * (np.arange(periods) + 0.5) / periods, abs=0.01)
    assert tfr.value.tolist() == pytest.approx([population.tfr(time) for time in tfr.time], rel=within)
    assert rate.value.tolist() == pytest.approx([population.birth_rate(t) for t in rate.time], abs=0.001)
    assert (set(tfr.sex), set(rate.sex)) == ({"female"}, {"both"})


@pytest.mark.parametrize(("groups", "periods"), [(ABRIDGED, 3), (SINGLE_YEARS, 15), (open_at(65), 3)])
def test_falling_fertility_is_recovered_with_the_censuss_own_child_mortality(groups, periods):
    assert_recovered(estimate(tables("steady", groups)), truth("steady"), periods)


def test_each_cohort_takes_the_mortality_of_its_own_time():
    assert_recovered(estimate(tables("falling", SINGLE_YEARS)), truth("falling"), 15, within=0.025)


def test_a_population_table_is_enough_when_mortality_is_given():
    parts = tables(measures=())
    for found in (estimate(parts, level=12), estimate(parts, u5mr=truth("steady").u5mr(DATE))):
        assert_recovered(found, truth("steady"), 3)
        assert "pattern-assumed" in set(found.warnings.kind)
    with pytest.raises(InputError, match="not both"):
        estimate(parts, level=12, u5mr=0.2)


def test_with_no_open_group_there_is_no_birth_rate():
    found = estimate(tables(groups=age_groups(0, 65)))
    assert set(found.estimates.indicator) == {"tfr"}
    assert "no-total" in set(found.warnings.kind)


def test_an_undercount_of_young_children_is_pointed_out():
    parts = tables()
    assert "few-young-children" not in set(estimate(parts).warnings.kind)
    for part in parts[:2]:
        part["population"][:2] *= 0.85
    assert "few-young-children" in set(estimate(parts).warnings.kind)


@pytest.mark.parametrize(("moved", "warned"), [(0, False), (0.1, True)])
def test_heaped_ages_of_children_are_pointed_out(moved, warned):
    parts = tables(groups=SINGLE_YEARS)
    for people in (part["population"] for part in parts[:2]):
        people[9:11] += moved * people[9] * np.array([-1, 1])
    assert ("uneven-years" in set(estimate(parts).warnings["kind"])) == warned


def ages_alone(groups=ABRIDGED):
    return tables(groups=groups, measures=())


def kinds(found, level="warning"):
    return set(found.warnings.kind[found.warnings.level == level])


def test_on_ages_alone_the_error_is_no_more_than_the_warning_says():
    found, population = estimate(ages_alone()), truth("steady")
    assert kinds(found) == {"child-mortality-assumed", "pattern-assumed"}
    assumed = found.worksheets.query("column == 'u5mr' and sex == 'both'").value.to_numpy()[::-1]
    tfr = found.estimates.query("indicator == 'tfr'")
    true = np.array([population.tfr(time) for time in tfr.time])
    missed = population.u5mr(DATE) - assumed
    raised = true / tfr.value.to_numpy() - 1
    assert raised == pytest.approx(missed, abs=0.025)  # each 50 per thousand, about 5%


def test_children_surviving_come_before_the_mortality_assumed():
    assert "child-mortality-assumed" not in kinds(estimate(tables()))


def test_no_mortality_is_assumed_for_an_early_census():
    found = calculate("reverse-survival", ages_alone(), date="1787-07-01")
    assert found.estimates.empty and kinds(found, "refusal") == {"no-child-mortality"}


def test_no_mortality_is_assumed_from_a_table_that_stops_at_50():
    found = estimate(ages_alone(age_groups(0, 50)))
    assert found.estimates.empty and kinds(found, "refusal") == {"no-child-mortality"}


def test_one_sex_is_not_taken_for_the_population():
    with pytest.raises(InputError, match="needs population by age"):
        estimate(ages_alone()[:1])


def test_shares_of_the_whole_population_serve_as_counts():
    parts = ages_alone()
    total = sum(part["population"].sum() for part in parts)
    shares = [part | {"population": part["population"] / total} for part in parts]
    assert_recovered(estimate(shares, level=12), truth("steady"), 3)


def test_columns_that_each_add_up_to_100_give_no_total_fertility():
    women, men = ages_alone()
    both = women | {"sex": "both", "population": women["population"] + men["population"]}
    found = estimate(
        [p | {"population": 100 * p["population"] / p["population"].sum()} for p in (both, women)]
    )
    assert set(found.estimates.indicator) == {"birth_rate"} and kinds(found, "refusal") == {"mostly-female"}


@pytest.mark.parametrize(
    ("emptied", "expected"),
    [(slice(11, None), {"nobody-old"}), (slice(3, 4), {"implausible-tfr", "implausible-birth-rate"})],
)
def test_zeros_in_place_of_missing_ages_are_pointed_out(emptied, expected):
    parts = ages_alone()
    for part in parts:
        part["population"][emptied] = 0
    assert expected <= kinds(estimate(parts))


def test_a_low_open_age_is_pointed_out():
    assert "low-open-age" in kinds(estimate(ages_alone(open_at(50))))
