import math

import numpy as np
import pytest

from indirecta import InputError
from indirecta.bundled_references import references
from indirecta_estimation.ages import age_groups
from indirecta_estimation.life_tables.log_quadratic_model import AGES, model_life_table, table_at
from indirecta_estimation.references import Library
from tests.estimation.life_tables.simulated import (
    LATER,
    assert_coherent,
    census_of,
    children,
    orphans,
    population,
    run,
    table,
)

SEXES = "female", "male", "both"
COEFFICIENTS = Library(references()).multipliers("log-quadratic")
ANYONE = {"age": ["0-4"], "sex": "female", "population": [100]}


def fathers(census):
    return table(census, ("father_alive", "father_dead"), age_groups(5, 55))


def figure(found, indicator, sex, age=""):
    (row,) = found.estimates.query("indicator == @indicator and sex == @sex and age == @age").itertuples()
    return row


def said(found, sex, level="warning"):
    return set(found.warnings.query("sex == @sex and level == @level").kind)


def foot(found, sex):
    cells = found.worksheets.query("sex == @sex and row == ''")
    return dict(zip(cells.column, cells.value, strict=True))


def test_the_coefficients_are_the_papers_and_not_a_refit():
    assert COEFFICIENTS.where(sex="female", age=60)["v"] == pytest.approx([0.081], abs=0.0005)


def test_a_table_worked_by_hand():
    """q(0) takes a(0), not a(1-4). From age 5 the force is constant, so a is not n/2."""
    h, found = math.log(0.05), table_at(COEFFICIENTS, "female", 0.05, 1)
    m0 = math.exp(-0.66186281 + 0.76837546 * h - 0.02765266 * h * h)
    q0 = m0 / (1 + (1 - 0.053 - 2.8 * m0) * m0)
    q1 = 1 - 0.95 / (1 - q0)
    m80 = math.exp(-1.73079993 - 0.00639782 * h - 0.0347173 * h * h + 0.00325924)
    assert found.qx[[0, 1, AGES.index(80), -1]] == pytest.approx([q0, q1, 1 - math.exp(-5 * m80), 1])
    assert found.mx[1] == pytest.approx(q1 / (4 - (4 - 1.522 + 1.518 * m0) * q1))


@pytest.mark.parametrize(
    ("sex", "a0", "a1"), [("male", 0.33, 1.352), ("female", 0.35, 1.361), ("both", 0.34, 1.3565)]
)
def test_at_high_mortality_the_years_lived_by_dead_children_are_constant(sex, a0, a1):
    found = model_life_table(COEFFICIENTS, sex, 0.3)
    lived = (found.person_years[:2] - [1, 4] * found.lx[1:3]) / -np.diff(found.lx[:3])
    assert lived == pytest.approx([a0, a1])


@pytest.mark.parametrize("sex", SEXES)
def test_the_table_has_the_probabilities_that_it_was_given(sex):
    u5mr, k = np.meshgrid(np.geomspace(0.001, 0.5, 15), np.linspace(-9.9, 8, 15))
    adults = table_at(COEFFICIENTS, sex, u5mr, k).adult_mortality
    found = model_life_table(COEFFICIENTS, sex, u5mr, adults)
    np.testing.assert_allclose(found.k, k, atol=1e-8)
    np.testing.assert_allclose(1 - found.lx[..., 2], u5mr)


def test_unknown_adult_mortality_is_k_zero_and_impossible_inputs_give_nothing():
    u5mr, adults = [0.05, np.nan, 0, 1, 0.05, 0.05, 0.05], [np.nan, np.nan, 0.2, 0.2, 0, 1, 0.001]
    found = model_life_table(COEFFICIENTS, "male", u5mr, adults)
    assert found.k[0] == 0
    assert all(np.isfinite(column[0]).all() and np.isnan(column[1:]).all() for column in found)


@pytest.mark.parametrize("level", [9, 15, 19, (12, 18)])
def test_simulated_life_expectancy_is_recovered_within_two_years_at_its_date(level):
    people = population(level)
    census = census_of(people)
    found = run("log-quadratic", [children(census), orphans(census), fathers(census)])
    for sex in SEXES:
        e0 = figure(found, "ex", sex, "0")
        assert e0.value == pytest.approx(people.ex(0, e0.time, sex), abs=2)
        assert e0.time == pytest.approx((foot(found, sex)["u5mr_time"] + foot(found, sex)["adult_time"]) / 2)
        assert {"u5mr-estimated", "adult-estimated"} <= said(found, sex, "note")
        assert not {"child-mortality-only", "unusual-k"} & said(found, sex)
        gap = foot(found, sex)["u5mr_time"] - foot(found, sex)["adult_time"]
        assert ("dates-differ" in said(found, sex)) == (gap > 5)


def test_children_of_both_sexes_alone_give_each_sex_a_table_and_a_warning():
    people = population()
    counts = children(census_of(people))
    found, trussell = run("log-quadratic", counts), run("trussell", counts).estimates
    used = trussell.query("variant == 'west' and indicator == 'u5mr' and age in ('25-29', '30-34')")
    assert foot(found, "both")["u5mr"] == pytest.approx(used.value.mean())
    for sex in SEXES:
        e0 = figure(found, "ex", sex, "0")
        assert (figure(found, "k", sex).value, e0.time) == (0, pytest.approx(used.time.mean()))
        assert foot(found, sex)["u5mr"] == pytest.approx(people.u5mr(LATER, sex), rel=0.02)
        assert e0.value == pytest.approx(people.ex(0, LATER, sex), abs=2)
        assert said(found, sex) == {"child-mortality-only"}
        assert ("u5mr-of-both-sexes" in said(found, sex, "note")) == (sex != "both")


def test_a_sexs_own_children_come_first():
    census = census_of(population())
    measures, mothers = ("children_born", "children_surviving"), age_groups(15, 65)
    girls = table(census, measures, mothers, "female", "child_sex")
    girls["children_surviving"] = 0.7 * girls["children_born"]
    found = run("log-quadratic", [children(census), girls])
    assert foot(found, "female")["u5mr"] == pytest.approx(0.3, rel=0.1)
    assert "u5mr-of-both-sexes" not in said(found, "female", "note")


def test_with_mothers_alone_the_other_tables_say_that_they_lack_adults():
    census = census_of(population())
    found = run("log-quadratic", [children(census), orphans(census)])
    assert figure(found, "k", "female").value != 0
    assert not said(found, "female")
    assert said(found, "male") == said(found, "both") == {"child-mortality-only", "other-sex-only"}


@pytest.mark.parametrize(("end", "used"), [(55, ["15-19", "20-24"]), (20, ["10-14", "15-19"])])
def test_orphanhood_comes_from_the_two_oldest_groups_under_25(end, used):
    census = census_of(population((12, 18)))
    counts = [children(census), table(census, ("mother_alive", "mother_dead"), age_groups(5, end))]
    timaeus = run("timaeus-orphanhood", counts).estimates
    wanted = timaeus[(timaeus.indicator == "adult_mortality") & timaeus.age.isin(used)].value.mean()
    assert foot(run("log-quadratic", counts), "female")["adult_mortality"] == pytest.approx(wanted)


def test_a_table_by_duration_of_marriage_gives_its_groups_5_to_14():
    counts = children(census_of(population())) | {"duration": list(map(str, age_groups(0, 50)))}
    del counts["age"], counts["births_last_year"]
    trussell = run("trussell", counts).estimates
    used = trussell.query("variant == 'west' and indicator == 'u5mr' and age in ('5-9', '10-14')")
    assert foot(run("log-quadratic", counts), "both")["u5mr"] == pytest.approx(used.value.mean())


def test_a_group_with_no_dead_child_is_warned_of_and_two_give_no_table():
    counts = children(census_of(population()))
    for spared, level, kind in (([2], "warning", "one-group"), ([2, 3], "refusal", "no-child-mortality")):
        surviving = counts["children_surviving"].copy()
        surviving[spared] = counts["children_born"][spared]
        assert kind in said(run("log-quadratic", counts | {"children_surviving": surviving}), "both", level)


def test_the_life_table_of_deaths_can_give_both_probabilities():
    people = population()
    deaths = table(census_of(people), ("population", "deaths"), sex="female")
    found = run("log-quadratic", deaths, u5mr="life-table", adult_mortality="life-table")
    assert_coherent(found)
    assert foot(found, "female")["u5mr"] == pytest.approx(people.u5mr(LATER, "female"), rel=0.02)
    assert foot(found, "female")["adult_mortality"] == pytest.approx(
        people.adult_mortality(LATER, "female"), rel=0.02
    )
    assert "upstream-warned" in said(found, "female")


def test_todays_child_mortality_with_past_orphanhood_is_warned_of():
    assert "dates-differ" in said(run("log-quadratic", orphans(census_of(population())), u5mr=0.1), "female")


@pytest.mark.parametrize(
    ("u5mr", "adults", "level", "kind"),
    [
        (0.05, 0.5, "warning", "unusual-k"),
        (0.001, 0.04, "warning", "unusual-u5mr"),
        (0.45, 0.55, "warning", "unusual-u5mr"),
        (0.05, 0.001, "refusal", "outside-model"),
    ],
)
def test_inputs_beyond_the_model_are_never_silent(u5mr, adults, level, kind):
    found = run("log-quadratic", ANYONE, u5mr=u5mr, adult_mortality=adults)
    assert said(found, "female", level) == {kind}
    assert found.estimates.empty == (level == "refusal")


@pytest.mark.parametrize("wrong", [0, 1, 50, "trussell"])
def test_a_setting_that_is_no_probability_is_an_error(wrong):
    with pytest.raises(InputError, match="between 0 and 1"):
        run("log-quadratic", ANYONE, u5mr=wrong)


def test_without_children_it_names_what_it_needs():
    with pytest.raises(InputError, match="children_surviving"):
        run("log-quadratic", [ANYONE, orphans(census_of(population()))])
