import numpy as np
import pytest

from indirecta.domain.errors import InputError
from indirecta_estimation.ages import age_groups, open_at
from simulation import SINGLE_YEARS, Population, brass_logit
from simulation.population import MIGRATION_BY_AGE
from tests.cases import run_case
from tests.estimation.life_tables import simulated
from tests.estimation.life_tables.simulated import census_of, column, kinds, population, sheet, table

METHOD = "preston-integrated"
BIRTH_RATE = 0.001  # the tolerance


def india(**settings):
    settings = {"p5": 0.776, "standard": "cd-south", "level": 13} | settings
    text = " ".join(f"{METHOD}.{key}={value}" for key, value in settings.items() if value is not None)
    return run_case("ind-1971", METHOD, text)


def counts(people, year=2000, groups=None, sex="female", **errors):
    return table(census_of(people, year, **errors), ["population"], groups or open_at(85), sex)


def estimate(people, more=(), sex="female", **settings):
    return simulated.run(METHOD, [counts(people, sex=sex), *more], counts(people, 1990, sex=sex), **settings)


def test_the_points_of_cuadro_2():
    line = sheet(india(), "line")
    points = line.loc[["5", "30", "70", "80"]]
    assert list(points.cumulated) == pytest.approx([0.0180, 0.1253, 0.3158, 0.3625], abs=5e-5)
    assert list(points.reaching) == pytest.approx([0.03016, 0.01498, 0.00227, 0.00080], abs=5e-6)
    assert list(points.y) == pytest.approx([23.515, 27.685, 70.483, 158.349], abs=0.002)
    assert {int(age) for age in line.query("used == 1").index} == {*range(5, 35, 5), *range(45, 75, 5)}
    assert [line.intercept[""], line.slope[""]] == pytest.approx([23.735, 44.992], abs=0.003)


def test_the_sensitivity_that_the_paper_reports():
    changes = sheet(india(), "sensitivity")
    for change, (birth_rate, e5) in {
        "As estimated": (0.0421, 51.0),
        "Growth rates 0.003 lower": (0.0411, 47.2),
        "South Asian pattern": (0.0414, 52.7),
        "Survival to age 5 lower by 5%": (0.0421 / 0.95, 51.0),
    }.items():
        assert changes.birth_rate[change] == pytest.approx(birth_rate, abs=0.0001)
        assert changes.e5[change] == pytest.approx(e5, abs=0.1)
    # The paper's line for this change, 23.671 + 43.701 x, leaves the smaller total out of y(5) alone.
    slip = 23.515 * 1.053 * 0.0152 / 6
    omitted = changes.loc["10% fewer children aged 0-4"]
    at_young, at_old = (1 + omitted.k * np.array([0.0514, 0.4887])) / omitted.birth_rate
    assert [at_young + slip, at_old] == pytest.approx(23.671 + 43.701 * np.array([0.0514, 0.4887]), abs=0.005)


def test_the_papers_slope_other_than_one():
    found = india(standard="un-south-asian", level=None, beta=0.841)
    assert found.value("birth_rate") == pytest.approx(0.0431, abs=0.0001)
    assert found.value("ex", "5") == pytest.approx(50.6, abs=0.1)


def test_least_squares_is_numpys_line_through_the_same_points():
    found = india(fit="ols", last_age=60)
    points = sheet(found, "line").query("used == 1")
    slope, intercept = np.polyfit(points.x, points.y, 1)
    assert len(points) == 12
    assert [found.value("birth_rate"), found.value("k")] == pytest.approx([1 / intercept, slope / intercept])


@pytest.mark.parametrize(("level", "tfr"), [(7, 7), (15, 6), (23, 2.2), ((13, 20), (6, 3))])
def test_the_truth_is_recovered_by_both_equations(level, tfr):
    people = population(level, tfr=tfr)
    with_children = estimate(people, [simulated.children(census_of(people))])
    without = estimate(people, child_mortality=False)
    assert {"p5-estimated", "p5-of-both-sexes"} <= kinds(with_children, "note")
    assert "equation-6" in kinds(without) - kinds(with_children)
    for found in (with_children, without):
        simulated.assert_coherent(found)
        assert found.value("birth_rate") == pytest.approx(people.birth_rate(1995, "female"), abs=BIRTH_RATE)
        assert found.value("ex", "0") == pytest.approx(people.ex(0, 1995, "female"), abs=1)
        assert set(found.estimates.time.round(2)) == {1995}


def test_falling_child_mortality_is_read_at_the_middle_of_the_interval():
    """q(5) falls by 0.003 a year. Trussell's own estimates lie 0.003 above the truth."""
    people = population((13, 20))
    children = simulated.children(census_of(people))
    dated = simulated.run("trussell", children).estimates.query("variant == 'west' and indicator == 'u5mr'")
    at_middle = np.interp(1995, dated.time[::-1], dated.value[::-1])
    assert estimate(people, [children], "both").value("lx", "5") == pytest.approx(1 - at_middle, abs=0.001)


def test_child_mortality_by_duration_of_marriage_serves_too():
    born = 1000 * np.array([1.0, 2.6, 3.9, 5.0, 5.7])
    married = {"duration": list(map(str, age_groups(0, 25))), "women": [1000] * 5, "children_born": born}
    married["children_surviving"] = born * [0.90, 0.87, 0.85, 0.84, 0.83]
    dated = simulated.run("trussell", married).estimates.query("variant == 'west' and indicator == 'u5mr'")
    on_line = np.polyval(np.polyfit(dated.time, dated.value, 1), 1995)
    assert estimate(population(), [married], "both").value("lx", "5") == pytest.approx(1 - on_line, abs=1e-4)


@pytest.mark.parametrize("sex", ["male", "both"])
def test_a_sex_takes_the_mortality_of_its_own_children(sex):
    people, census = population(), census_of(population())
    women = table(census, ["women"], age_groups(15, 50))
    own = table(census, ["children_born", "children_surviving"], age_groups(15, 50), sex, "child_sex")
    found = estimate(people, [women, own], sex)
    assert "p5-of-both-sexes" not in kinds(found, "note")
    assert found.value("lx", "5") == pytest.approx(1 - people.u5mr(1995, sex), abs=0.003)
    assert found.value("birth_rate") == pytest.approx(people.birth_rate(1995, sex), abs=BIRTH_RATE)


def test_equation_6_can_be_asked_for_and_takes_the_slope():
    people = Population(mortality=brass_logit(-0.4, 1.25))
    children = [simulated.children(census_of(people))]
    found = estimate(people, children, standard="brass-general", child_mortality=False, beta=1.25)
    assert found.value("birth_rate") == pytest.approx(people.birth_rate(1995, "female"), abs=BIRTH_RATE)
    assert found.value("k") == pytest.approx(np.exp(-0.8), rel=0.05)
    assert not {"no-child-mortality", "p5-estimated"} & set(found.warnings.kind)


def test_known_migration_is_allowed_for():
    people = population(migration=-0.01)
    rates = 0.01 * MIGRATION_BY_AGE.reshape(-1, 20).mean(axis=-1)
    emigration = ",".join(f"{age}:{rate}" for age, rate in zip(open_at(85), rates, strict=False))
    p5, e5 = 1 - people.u5mr(1995, "female"), people.ex(5, 1995, "female")
    found = estimate(people, p5=p5, emigration=emigration)
    assert found.value("birth_rate") == pytest.approx(people.birth_rate(1995, "female"), abs=BIRTH_RATE)
    assert found.value("ex", "5") == pytest.approx(e5, abs=0.5)
    ignored = estimate(people, p5=p5)
    assert ignored.value("ex", "5") < e5 - 10 and "far-from-standard" in kinds(ignored)


def test_the_true_age_distribution_undoes_errors_common_to_both_censuses():
    people = population(tfr=(6, 3), level=(13, 20))
    censuses = [counts(people, year, open_at(80)) for year in (2000, 1990)]
    for census in censuses:
        census["population"][0] *= 0.9
        census["population"][6:12] *= [1.1, 0.9] * 3
    found = simulated.run(METHOD, *censuses, p5=1 - people.u5mr(1995, "female"))
    true = counts(people, 1995, open_at(80))["population"]
    shares = np.array(list(column(found, "age_distribution").values()))
    assert shares.sum() == pytest.approx(1)
    assert shares[:14] == pytest.approx((true / true.sum())[:14], rel=0.04)


def test_single_years_and_different_open_ages():
    people = population()
    found = simulated.run(
        METHOD, counts(people, groups=SINGLE_YEARS), counts(people, 1990, open_at(65)), child_mortality=False
    )
    assert found.value("birth_rate") == pytest.approx(people.birth_rate(1995, "female"), abs=BIRTH_RATE)
    assert "shortened-fit" in kinds(found, "note")
    assert list(column(found, "age_distribution"))[-1] == "65+"


def test_a_table_with_no_open_group_is_refused():
    found = simulated.run(METHOD, counts(population(), groups=age_groups(0, 80)), counts(population(), 1990))
    assert kinds(found, "refusal") == {"missing-ages"}


def test_odd_areas():
    later, earlier = (simulated.repeated(counts(population(), year), 5) for year in (2000, 1990))
    earlier["population"][1, 4] = 0
    later["population"][2] *= 2
    earlier["population"][3] = later["population"][3]
    later["population"][4, -2:] = 0
    found = simulated.run(METHOD, later, earlier, p5=0.86)
    assert kinds(found, "refusal", 1) == {"missing-counts"}
    assert kinds(found, "refusal", 2) == {"no-mortality"} and np.isnan(found.value("ex", "0")[2])
    assert np.isfinite(found.value("birth_rate")[3]) and "far-from-standard" in kinds(found, area=3)
    assert found.value("birth_rate")[4] == pytest.approx(found.value("birth_rate")[0], rel=0.005)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"emigration": "young:0.01"}, "write it as"),
        ({"emigration": "15-29:0.01,20-24:0.01"}, "overlap"),
        ({"emigration": "15-29:4"}, "per person"),
        ({"emigration": "15-29:nan"}, "per person"),
        ({"p5": 0.9, "child_mortality": False}, "no effect"),
        ({"level": 26}, "from 1 to 25"),
    ],
)
def test_a_wrong_setting_is_explained(settings, message):
    with pytest.raises(InputError, match=message):
        estimate(population(), **settings)


def test_a_standard_with_no_age_1_serves():
    people, ages = population(), range(0, 85, 5)
    own = {"own": {"female": dict(zip(ages, people.lx(ages, 2000, "female"), strict=True))}}
    found = estimate(people, standards=own, standard="own", p5=1 - people.u5mr(1995, "female"))
    assert found.value("birth_rate") == pytest.approx(people.birth_rate(1995, "female"), abs=BIRTH_RATE)
    assert found.value("qx", "0") == pytest.approx(people.imr(1995, "female"), rel=0.01)
    assert found.value("ex", "0") == pytest.approx(people.ex(0, 1995, "female"), abs=1)
    assert "infants-of-west" in kinds(found, "note")


def test_immigration_that_adds_years_to_life_is_doubted():
    people = population(migration=0.004)
    found = estimate(people, p5=1 - people.u5mr(1995, "female"))
    assert found.value("ex", "5") > people.ex(5, 1995, "female") + 3
    assert "far-from-standard" in kinds(found)
