"""The life tables against their formulas, on made-up counts."""

from math import exp, log, log10
from statistics import linear_regression, mean

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from indirecta.bundled_references import references
from indirecta_estimation.life_tables.standards import family_of
from indirecta_estimation.references import ModelTable, Standard
from tests.estimation.by_hand import (
    DATE,
    MADE_UP,
    Calculated,
    exactly,
    gompertz_ex,
    groups,
    made_up_lx,
    up_to_open,
)


def made_up_family(last_age=100):
    ages = [age for age in MADE_UP if age <= last_age]
    table = ModelTable("female", None, None, np.array(ages, float), np.array([MADE_UP[age] for age in ages]))
    return family_of(Standard("made-up", "", "", "", (table,)), "female")


def model_table(name, sex, level):
    return family_of(next(table for table in references() if table.name == name), sex).at_level(level)


def scaled_lx(age, factor):
    """The made-up table, with its odds of dying multiplied by a factor."""
    return 1 / (1 + factor * (1 / made_up_lx(age) - 1))


def test_survivors_between_the_ages_of_a_standard():
    ages = [0.25, 0.5, 2, 3, 4.5, 5.5, 7.5, 33, 99]
    assert made_up_family().lx(ages)[0] == exactly([made_up_lx(age) for age in ages])


def test_under_5_the_logit_is_a_line_in_the_logarithm_of_age_between_any_two_ages():
    west = model_table("cd-west", "female", 9)
    at_2, midway, at_3 = np.log(1 / west.lx([2, 6**0.5, 3]) - 1)
    assert midway == exactly((at_2 + at_3) / 2)


@pytest.mark.parametrize("factor", [0.3, 2.5])
def test_a_standard_is_shifted_to_match_survival_from_a_base_age(factor):
    table = made_up_family().matching(1 - scaled_lx(60, factor) / scaled_lx(25, factor), 60, base=25)
    assert table.lx([1, 40]) == exactly([scaled_lx(1, factor), scaled_lx(40, factor)])


@pytest.mark.parametrize("age", [0, 5, 60])
def test_life_expectancy_is_the_area_under_the_survivors(age):
    area = quad(made_up_lx, age, 100, points=[1, 5])[0] + MADE_UP[100] * gompertz_ex(
        MADE_UP[95], MADE_UP[100]
    )
    # It sums by trapezoids, and its tail by twelve points.
    assert made_up_family().at_level().ex(age) == pytest.approx(area / MADE_UP[age], abs=0.03)


def deaths_at(ages, rates):
    population = [10_000] * len(ages)
    return {"age": ages, "sex": "female", "population": population, "deaths": [10_000 * m for m in rates]}


@pytest.mark.parametrize("m0", [0.02, 0.09, 0.15])
def test_a_life_table_from_death_rates(m0):
    def lived_by_children(q0):  # Coale and Demeny, West, females
        return (0.35, 1.361) if q0 >= 0.1 else (0.05 + 3 * q0, 1.524 - 1.627 * q0)

    q0 = brentq(lambda q: m0 / (1 + (1 - lived_by_children(q)[0]) * m0) - q, 0, 1)
    rates = [m0, 0.02, *(0.002 * 1.3**i for i in range(15)), 0.2]
    widths, lived = [1, 4, *[5] * 15], [*lived_by_children(q0), *[2.5] * 15]
    lx, years = [1], []
    for m, n, a in zip(rates, widths, lived, strict=False):
        lx.append(lx[-1] * (1 - n * m / (1 + (n - a) * m)))
        years.append(n * lx[-1] + a * (lx[-2] - lx[-1]))
    years.append(lx[-1] / 0.2)

    found = Calculated("life-table", deaths_at(["0", "1-4", *up_to_open(80)[1:]], rates))
    # It finds q(0) in three rounds.
    assert found.values("lx") == pytest.approx(lx, rel=1e-6)
    assert found.values("Lx") == pytest.approx(years, rel=1e-6)
    assert found.values("ex") == pytest.approx([sum(years[i:]) / lx[i] for i in range(18)], rel=1e-6)


@pytest.mark.parametrize("level", [7, 19])
def test_the_death_rate_at_0_4_of_a_west_table_gives_back_its_survivors(level):
    west = model_table("cd-west", "female", level)
    rate = (1 - west.lx(5)) / quad(west.lx, 0, 5, points=[1, 2, 3, 4], epsrel=1e-5)[0]
    found = Calculated("life-table", deaths_at(up_to_open(80), [rate, *[0.01] * 15, 0.2]))
    assert found.value("lx", "5") == pytest.approx(west.lx(5), abs=5e-5)  # it sums by trapezoids


def children_and_mothers():
    born = [250, 1400, 2900, 4400, 5500, 6200, 6400, 6400, 6400, 6400]
    dead = [0.1, 0.12, 0.14, 0.15, 0.18, 0.2, 0.23, 0.27, 0.31, 0.35]
    surviving = [count * (1 - share) for count, share in zip(born, dead, strict=True)]
    children = {
        "age": groups(15, 65),
        "women": [1000] * 10,
        "children_born": born,
        "children_surviving": surviving,
    }
    alive = [900, 820, 740, 650, 560, 470, 380, 290, 220, 170]
    mothers = {"age": groups(5, 55), "mother_alive": alive, "mother_dead": [1000 - count for count in alive]}
    return children, mothers


def test_the_logit_life_table_joins_the_means_of_the_two_halves_of_its_points():
    children, mothers = children_and_mothers()
    q = Calculated("brass-child", children).values("qx")  # q(1), q(2), q(3), q(5), q(10)... q(35)
    ratios = Calculated("brass-orphanhood", mothers, base_age=27.5).values("survival_ratio")

    def logit(lx):
        return 0.5 * log((1 - lx) / lx)

    def survivors(line, age):
        return 1 / (1 + exp(2 * (line[0] + line[1] * logit(made_up_lx(age)))))

    def fitted(base, with_base):
        lx = {2: 1 - q[1], 3: 1 - q[2], 5: 1 - q[3], 10: 1 - q[4]} | ({27.5: base} if with_base else {})
        lx |= {35 + 5 * i: base * ratio for i, ratio in enumerate(ratios)}
        x, y = [logit(made_up_lx(age)) for age in lx], [logit(value) for value in lx.values()]
        beta = (mean(y[-7:]) - mean(y[:7])) / (mean(x[-7:]) - mean(x[:7]))
        return mean(y[:7]) - beta * mean(x[:7]), beta

    first = fitted(1 - (q[6] + q[9]) / 2, with_base=False)  # l(27.5) is midway from l(20) to l(35)
    second = fitted(survivors(first, 27.5), with_base=True)

    settings = {"standard": "made-up", "passes": 2, "brass-orphanhood.base_age": 27.5}
    found = Calculated("logit-life-table", [children, mothers], **settings)
    assert [found.value("alpha"), found.value("beta")] == exactly(second)
    assert found.cells("passes") == [2]
    assert found.cells("used") == [1] * 7 + [0] + [1] * 7
    assert found.cells("difference") == exactly(np.subtract(found.cells("y"), found.cells("x")))
    assert found.value("Lx", "0") == exactly(0.3119 + 0.6881 * survivors(second, 1))
    l80, l85 = survivors(second, 80), survivors(second, 85)
    assert found.value("ex", "85") == pytest.approx(
        max(log10(100_000 * l85), gompertz_ex(l80, l85)), rel=0.01
    )


def test_girls_die_as_both_sexes_do_times_the_ratio_in_the_standard():
    children, mothers = children_and_mothers()
    both = Calculated("brass-child", children).values("qx")[1:5]
    girls, boys = (1 - model_table("cd-south", sex, 9).lx([2, 3, 5, 10]) for sex in ("female", "male"))
    found = Calculated("logit-life-table", [children, mothers], standard="cd-south", level=9)
    assert found.cells("lx", worksheet="logits")[:4] == exactly(
        1 - both * girls / (0.5122 * boys + 0.4878 * girls)
    )
    # Farnós closes the table with L = l log10(l), on a radix of 100,000.
    assert found.value("ex", "85") == exactly(log10(100_000 * found.value("lx", "85")))


# By five-year group; the last is 85 and over.
EARLIER = [10_000 * exp(-0.025 * x) * made_up_lx(x + 2.5) ** 1.2 for x in range(0, 90, 5)]
LATER = [count * (1.25 + 0.004 * i) for i, count in enumerate(EARLIER)]
GROWTH = [log(later / earlier) / 10 for earlier, later in zip(EARLIER, LATER, strict=True)]
PEOPLE = [(later - earlier) / (10 * r) for earlier, later, r in zip(EARLIER, LATER, GROWTH, strict=True)]
P5 = 0.85


def preston(standard="made-up", p5=P5, others=(), **settings):
    this, previous = (
        {"age": up_to_open(85), "sex": "female", "population": each} for each in (LATER, EARLIER)
    )
    return Calculated("preston-integrated", [this, *others], previous, standard=standard, p5=p5, **settings)


def equation_7(people=PEOPLE, growth=GROWTH, p5=P5, beta=1, least_squares=False):
    """b and K in p(5) exp(-∫ r) / c(a) = 1 / b + K / b (q(a) / p(a))^B, at the ages 5 to 70."""
    x = [(made_up_lx(5) / made_up_lx(age) - 1) ** beta for age in range(5, 75, 5)]
    reaching = [(people[i - 1] + people[i]) / (10 * sum(people)) for i in range(1, 15)]
    y = [p5 * exp(-5 * sum(growth[:i])) / c for i, c in enumerate(reaching, start=1)]
    slope = (mean(y[8:]) - mean(y[:6])) / (mean(x[8:]) - mean(x[:6]))
    intercept = mean(y[:6]) - slope * mean(x[:6])
    if least_squares:
        slope, intercept = linear_regression(x, y)
    return 1 / intercept, slope / intercept


def test_prestons_line_and_how_it_moves_with_each_assumption():
    expected = [
        equation_7(),
        equation_7(growth=[r - 0.003 for r in GROWTH]),
        equation_7(growth=[r + 0.003 for r in GROWTH]),
        equation_7(growth=[r + 0.005 if i in (3, 4, 5) else r for i, r in enumerate(GROWTH)]),
        equation_7(people=[0.9 * PEOPLE[0], *PEOPLE[1:]]),
        equation_7(p5=0.95 * P5),
        equation_7(beta=0.85),
        equation_7(beta=1.15),
        equation_7(least_squares=True),
    ]
    found = preston()
    assert [found.value("birth_rate"), found.value("k")] == exactly(expected[0])
    assert found.times("birth_rate") == [DATE - 5]
    assert found.cells("used")[:14] == [1] * 6 + [0] * 2 + [1] * 6
    table = list(zip(found.cells("birth_rate"), found.cells("k"), strict=True))
    del table[8]  # another standard
    assert np.array(table) == exactly(np.array(expected))


def test_the_other_pattern_and_the_other_fit_in_prestons_sensitivity_table():
    found = preston(fit="ols")
    assert found.cells("k")[8:] == exactly([preston("un-south-asian", fit="ols").value("k"), equation_7()[1]])


def test_prestons_standard_is_the_model_table_with_the_same_survival_to_five():
    west = model_table("cd-west", "female", 17)
    found, l1, l5 = preston("cd-west", float(west.lx(5))), west.lx(1), west.lx(5)
    assert found.cells("level") == exactly([17])
    a0, a1 = 0.05 + 3 * (1 - l1), 1.524 - 1.627 * (1 - l1)  # Coale and Demeny, for q(0) under 0.1
    assert found.values("Lx")[:2] == exactly([l1 + a0 * (1 - l1), 4 * l5 + a1 * (l1 - l5)])


def test_prestons_survival_to_five_is_trussells_at_mid_interval_turned_into_that_of_girls():
    children, _ = children_and_mothers()
    trussell = Calculated("trussell", children)
    times, u5mr = trussell.times("u5mr", variant="west"), trussell.values("u5mr", variant="west")
    slope, intercept = linear_regression(times[1:6], u5mr[1:6])  # mothers aged 20-44

    def l5(sex, level):
        return float(model_table("cd-west", sex, level).lx(5))

    both = 1 - (intercept + slope * (DATE - 5))
    level = brentq(lambda level: 0.5122 * l5("male", level) + 0.4878 * l5("female", level) - both, 1, 25)
    assert preston("cd-west", None, [children]).cells("p5", sex="female") == exactly([l5("female", level)])


def test_prestons_life_table():
    k = equation_7()[1]
    lx = {age: P5 / (1 + k * (made_up_lx(5) / made_up_lx(age) - 1)) for age in range(5, 85, 5)}
    l1 = scaled_lx(1, brentq(lambda factor: scaled_lx(5, factor) - P5, 0.01, 100))
    assert 1 - l1 > 0.1  # so Coale and Demeny's a(0) is 0.35, and a(1-4) is 1.361
    years = [
        l1 + 0.35 * (1 - l1),
        4 * P5 + 1.361 * (l1 - P5),
        *(2.5 * (lx[x] + lx[x + 5]) for x in range(5, 80, 5)),
    ]
    # Footnote 1: e(80) is that of the model table with the same l(80) / l(5).
    factor = brentq(lambda factor: scaled_lx(80, factor) / scaled_lx(5, factor) - lx[80] / P5, 0.01, 100)
    l80, l95, l100 = (scaled_lx(age, factor) for age in (80, 95, 100))
    e80 = (quad(scaled_lx, 80, 100, args=factor)[0] + l100 * gompertz_ex(l95, l100)) / l80

    found = preston()
    assert found.values("lx") == exactly([1, l1, *lx.values()])
    assert found.values("Lx")[:-1] == exactly(years)
    assert found.value("ex", "80") == pytest.approx(e80, abs=0.03)
    assert found.cells("e5")[0] == exactly(found.value("ex", "5"))


def test_prestons_true_age_distribution_is_the_life_table_less_the_cumulated_growth():
    found = preston()
    lived, e80 = found.values("Lx"), found.value("ex", "80")
    lived[:2] = [lived[0] + lived[1]]
    r80 = log(sum(LATER[16:]) / sum(EARLIER[16:])) / 10
    shares = [lived[i] * exp(-5 * sum(GROWTH[:i]) - 2.5 * GROWTH[i]) for i in range(16)]
    shares.append(lived[16] * exp(-5 * sum(GROWTH[:16]) - e80 * r80))
    people = [*PEOPLE[:16], (sum(LATER[16:]) - sum(EARLIER[16:])) / (10 * r80)]
    true, counted = np.divide(shares, sum(shares)), np.divide(people, sum(people))

    assert found.values("age_distribution") == exactly(true)
    assert found.cells("counted") == exactly(counted)
    assert found.cells("ratio") == exactly(counted / true)


def test_a_group_that_does_not_grow_has_its_own_size_as_its_mean():
    table = {"age": up_to_open(80), "sex": "female", "population": EARLIER[:17]}
    grown = table | {"population": [2 * EARLIER[0], *EARLIER[1:17]]}
    people = [EARLIER[0] / log(2), *EARLIER[1:17]]
    found = Calculated("preston-integrated", grown, table, standard="made-up", p5=P5)
    assert found.cells("counted") == exactly(np.divide(people, sum(people)))
