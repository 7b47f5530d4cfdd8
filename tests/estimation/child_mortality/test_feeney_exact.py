import numpy as np
import pytest
from scipy.optimize import brentq

from indirecta.bundled_references import references
from indirecta_estimation.ages import FERTILE_AGES, Age, age_groups
from indirecta_estimation.child_mortality import consistent_trends as trends
from indirecta_estimation.life_tables.standards import family_of
from indirecta_estimation.references import Library, ModelTable, Standard
from simulation import Population, brass_logit, brass_polynomial, coale_demeny
from tests.cases import run_case
from tests.estimation.child_mortality.samples import (
    column,
    feeneys_world,
    gilbert,
    reports_of,
    run,
    said,
)

GENERAL = Library(references()).standard("brass-general")


def test_north_borneos_trends_are_those_of_the_paper():
    cells = (
        run_case("nbo-1960", "feeney-exact").worksheets.query("row == '15-19'").set_index("column")["value"]
    )
    assert cells[["gentle_decline", "steep_decline"]].tolist() == [0.002, 0.004]
    assert cells[["imr", "gentle_imr", "steep_imr"]].tolist() == pytest.approx(
        [0.1972, 0.1950, 0.1927], abs=1e-4
    )
    births = trends.birth_shares(np.array(cells["mean_age"]), Age(15, 20), 6)
    assert births == pytest.approx([0.501, 0.302, 0.148, 0.046, 0.003, 0], abs=0.001)


@pytest.mark.parametrize(("imr", "decline"), [(0.15, 0.0), (0.06, 0.002), (0.015, 0.0008), (0.12, -0.001)])
def test_the_true_rate_at_its_own_date_is_recovered_within_one_per_cent(imr, decline):
    population = feeneys_world(imr, decline)
    result = run("feeney-exact", reports_of(population, age_groups(15, 65)))
    for indicator, truth in {"imr": population.imr, "u5mr": population.u5mr}.items():
        series = result.by_age(indicator)
        assert series.values[0, 1:] == pytest.approx(list(map(truth, series.time[0, 1:])), rel=0.01)


@pytest.mark.parametrize("separation", [0.3, 0.1])
def test_the_youngest_group_is_recovered_where_deaths_fall_in_the_year_as_the_model_says(separation):
    def imr(years_before):
        return 0.08 + 0.003 * years_before

    def lived(age, year):
        lx = brass_logit(imr=imr(year - 0.5))(
            np.array([max(age, 1e-9), age + 1]), np.zeros(1), "both"
        ).ravel()
        return lx.mean() if age else separation + (1 - separation) * lx[1]

    def alive(t):
        return lived(0, t) * np.prod([lived(x, t - x) / lived(x - 1, t - x) for x in range(1, t)])

    ages, fertility = np.arange(15.05, 20, 0.1)[:, None] - np.arange(0.05, 1, 0.1), brass_polynomial()
    births = [fertility(ages.ravel() - back, np.zeros(1)).sum() for back in range(5)]
    counts = gilbert(
        children_surviving={0: 464 * np.average([alive(t) for t in range(1, 6)], weights=births)}
    )
    result = run("feeney-exact", counts, mean_age=28.2, separation=separation)
    assert column(result, "imr")[0] == pytest.approx(imr(column(result, "years_before")[0]), rel=0.001)


@pytest.mark.parametrize(("family", "sex"), [("north", "female"), ("east", "both")])
def test_any_family_serves(family, sex):
    population = Population(mortality=coale_demeny({1950: 9, 2001: 16}, family))
    rates = run("feeney-exact", reports_of(population, sex=sex), sex, standard=f"cd-{family}").by_age("imr")
    truth = [population.imr(time, sex) for time in rates.time[0, 1:]]
    assert rates.values[0, 1:] == pytest.approx(truth, rel=0.01)


@pytest.mark.parametrize("share_dead", [0.004, 0.09, 0.4])
def test_the_grid_agrees_with_solving_equation_8_1_directly(share_dead):
    family, group, mean_age = family_of(GENERAL, "both"), FERTILE_AGES[3], 27.345
    births, early = trends.birth_shares(np.array(mean_age), group, 25), trends.Separation(0.3)

    def excess(imr, pace):
        rate = np.array([imr])
        return (
            1
            - births @ trends.survival(family, rate, pace * trends.gentle_decline(rate), 25, early)[0]
            - share_dead
        )

    read = trends.rates_at_census(family, (group,), np.array([[mean_age]]), np.array([[share_dead]]), early)
    solved = [brentq(excess, 1e-4, 0.6, args=(pace,)) for pace in trends.PACES]
    assert read.ravel() == pytest.approx(solved, rel=2e-4)


@pytest.mark.parametrize("imr", [0.15, 0.015])
def test_the_worksheets_three_lines_meet_and_stay_above_zero(imr):
    """Feeney found them to meet within a half to one per cent."""
    result = run("feeney-exact", reports_of(feeneys_world(imr, 0.0008)))
    for trend in ("gentle", "steep"):
        at_census, decline = column(result, f"{trend}_imr"), column(result, f"{trend}_decline")
        assert at_census + decline * column(result, "years_before") == pytest.approx(
            column(result, "imr"), rel=0.01
        )
        assert (at_census > 0).all()


def test_a_ratio_with_no_solution_takes_the_mean_of_the_others():
    result = run("feeney-exact", gilbert(women={0: 470}))
    first, second, third, *older = column(result, "mean_age")
    assert [first, *older] == pytest.approx([(second + third) / 2] * 5)
    assert ("ratio-unsolved", "15-19") in said(result, "note")


def test_late_childbearing_leaves_the_youngest_group_with_a_reason():
    assert said(run("feeney-exact", gilbert(), mean_age=34), "refusal") == {
        ("childbearing-too-late", "15-19")
    }


def test_a_users_standard_is_used_and_one_too_short_is_refused():
    table = GENERAL.tables[0]

    def own(last_age):
        kept = table.ages <= last_age
        return [
            Standard("own", "", "", "", (ModelTable("both", None, None, table.ages[kept], table.lx[kept]),))
        ]

    result = run("feeney-exact", gilbert(), own=own(50), standard="own")
    assert column(result, "imr") == pytest.approx(column(run("feeney-exact", gilbert()), "imr"))
    short = run("feeney-exact", gilbert(), own=own(5), standard="own")
    assert said(short, "refusal") == {("standard-lacks-ages", "")}


def test_low_mortality_is_recovered_in_its_family_and_doubted_in_brasss_standard():
    population = Population(brass_polynomial(2.5), coale_demeny(23))
    counts, truth = reports_of(population), population.imr(1990)
    result = run("feeney-exact", counts, standard="cd-west")
    assert column(result, "imr") == pytest.approx([truth] * 7, rel=0.01)
    assert said(result, "warning") == {("young-mothers", "15-19")}
    result = run("feeney-exact", counts)
    assert column(result, "imr")[3] < 0.75 * truth
    assert ("beyond-formulas", "30-34") in said(result, "warning")
