"""The methods of adult mortality against their formulas, on made-up counts."""

from math import exp, log, sqrt
from statistics import linear_regression, mean, stdev

import numpy as np
import pytest
from scipy.optimize import brentq

from tests.estimation.by_hand import DATE, Calculated, coefficients, exactly, groups, made_up_lx, up_to_open

# The share with the parent alive, by the age at which the group starts.
ALIVE = dict(zip(range(5, 50, 5), [0.96, 0.93, 0.88, 0.82, 0.74, 0.64, 0.52, 0.39, 0.26], strict=True))


def answers(parent):
    alive = [1000 * share for share in ALIVE.values()]
    return {
        "age": groups(5, 50),
        f"{parent}_alive": alive,
        f"{parent}_dead": [1000 - count for count in alive],
    }


def dying_from_15_to_60(survival, base, end):
    """45q15 in the made-up table, with its odds of dying scaled until l(end) / l(base) is `survival`."""

    def lx(age, factor):
        return 1 / (1 + factor * (1 / made_up_lx(age) - 1))

    factor = brentq(lambda factor: lx(end, factor) / lx(base, factor) - survival, 1e-3, 1e3)
    return 1 - lx(60, factor) / lx(15, factor)


@pytest.mark.parametrize(("m", "base"), [(33, 32.5), (35.5, 32.5), (36, 37.5)])
@pytest.mark.parametrize("n", [10, 25])
def test_brass_and_hill_for_fathers(n, m, base):
    group = f"{n}-{n + 4}"
    weights = {row["mean_age"]: row[group] for row in coefficients("brass-hill-weights", base_age=base)}
    w = weights[m] if m in weights else weights[35] + 0.5 * (weights[35] - weights[34])
    survival = w * ALIVE[n - 5] + (1 - w) * ALIVE[n]
    z = {row["age"]: row["z"] for row in coefficients("brass-bamgboye")}
    u = (
        log((ALIVE[n - 5] + ALIVE[n]) / 2) / 3
        + np.interp(m + n, [*z], [*z.values()])
        + 0.0037 * (27 - m + 0.75)
    )

    found = Calculated("brass-hill-orphanhood", answers("father"), fathers_mean_age=m, standard="made-up")
    assert found.value("base_age") == base
    assert found.value("survival_ratio", group) == exactly(survival)
    assert found.times("survival_ratio", age=group) == exactly([DATE - (n + 0.75) * (1 - u) / 2])
    assert found.value("adult_mortality", group) == exactly(
        dying_from_15_to_60(survival, base, base + 2.5 + n)
    )


def test_timaeus_for_fathers():
    m = 33
    found = Calculated("timaeus-orphanhood", answers("father"), fathers_mean_age=m, standard="made-up")
    for row in coefficients("timaeus-orphanhood", parent="father")[:4]:
        n = int(row["n"])
        group, before, after = f"{n - 5}-{n - 1}", ALIVE[n - 5], ALIVE[n]
        survival = row["a"] + row["b"] * m + row["c"] * before + row["d"] * after
        years = (n + 0.75) / 2 * (1 - log(before * after) / 6 + log((80 - m - n) / (80 - m + 0.75)) / 3)
        assert found.value("survival_ratio", group) == exactly(survival)
        assert found.times("survival_ratio", age=group) == exactly([DATE - years])
        assert found.value("adult_mortality", group) == exactly(dying_from_15_to_60(survival, 35, 35 + n))


# By the age at which the group starts; the last is 80 and over.
STARTS = range(0, 85, 5)
EARLIER = {x: 10_000 * exp(-0.025 * x) * (1 - (x / 95) ** 2) for x in STARTS}
LATER = {x: EARLIER[x] * (1.2 + 0.002 * x) for x in STARTS}
DEATHS = {x: LATER[x] * (0.002 + 0.0003 * exp(0.075 * x)) for x in STARTS}
THIS = {"age": up_to_open(80), "sex": "female", "population": [*LATER.values()], "deaths": [*DEATHS.values()]}
PREVIOUS = {"age": up_to_open(80), "sex": "female", "population": [*EARLIER.values()]}


def above(counts, age):
    return sum(count for start, count in counts.items() if start >= age)


def test_the_points_and_lines_of_bocazs_six_forms():
    k = above(DEATHS, 0) / above(LATER, 0)
    points = {f"form-{form}": [] for form in range(1, 7)}
    for x in range(15, 65, 5):
        n, e, s = LATER[x] / 5, DEATHS[x] / 5, (LATER[x - 5] - LATER[x + 5]) / 50
        entering, people, deaths = (LATER[x - 5] + LATER[x]) / 10, above(LATER, x), above(DEATHS, x)
        points["form-1"].append((e / n, s / n))
        points["form-2"].append((e / n / k, s / n))
        points["form-3"].append((k * n / e, k * s / e))
        points["form-4"].append((n / e, s / e))
        points["form-5"].append((deaths / people, entering / people))
        points["form-6"].append((deaths / people / k, entering / people))

    found = Calculated("growth-balance", THIS, last_age=60, fit="ols")
    for form, pairs in points.items():
        x, y = zip(*pairs, strict=True)
        slope, intercept = linear_regression(x, y)
        growth, level = (slope, intercept) if form in ("form-3", "form-4") else (intercept, slope)
        beta = level / k if form in ("form-2", "form-3", "form-6") else level
        assert found.values("point_x", variant=form) == exactly(x)
        assert found.values("point_y", variant=form) == exactly(y)
        assert found.value("beta", variant=form) == exactly(beta)
        assert found.value("birth_rate", variant=form) == exactly(growth + beta * k)


def test_the_general_growth_balance_on_the_deaths_of_the_census_year():
    deaths = {x: DEATHS[x] / LATER[x] * sqrt(EARLIER[x] * LATER[x]) for x in STARTS}
    xs, ys = [], []
    for x in range(15, 60, 5):
        exposed, birthdays = sqrt(above(EARLIER, x) * above(LATER, x)), sqrt(EARLIER[x - 5] * LATER[x]) / 5
        xs.append(above(deaths, x) / exposed)
        ys.append((birthdays - (above(LATER, x) - above(EARLIER, x)) / 10) / exposed)
    b = stdev(ys) / stdev(xs)
    a = mean(ys) - b * mean(xs)

    found = Calculated("ggb", THIS, PREVIOUS, deaths_of="census-year")
    assert found.value("coverage_ratio") == exactly(exp(10 * a))
    assert found.value("completeness") == exactly(exp(-abs(a) * 10 / 2) / b)


def test_extinct_generations_closed_by_bennett_and_horiuchis_table():
    r = {x: log(LATER[x] / EARLIER[x]) / 10 for x in STARTS}
    stationary = {x: DEATHS[x] * exp(5 * sum(r[y] for y in range(0, x, 5)) + 2.5 * r[x]) for x in STARTS}
    ratio = (above(stationary, 10) - above(stationary, 40)) / (above(stationary, 40) - above(stationary, 60))
    table = coefficients("bennett-horiuchi", sex="female")[::-1]
    assert table[0]["ratio"] < ratio < table[-1]["ratio"]
    v = r[80] * np.interp(ratio, [row["ratio"] for row in table], [row["e80"] for row in table])
    n = {80: DEATHS[80] * (exp(v) - v**2 / 6)}
    for x in range(75, 10, -5):
        n[x] = n[x + 5] * exp(5 * r[x]) + DEATHS[x] * exp(2.5 * r[x])
    completeness = mean(2.5 * (n[x] + n[x + 5]) / sqrt(EARLIER[x] * LATER[x]) for x in range(15, 60, 5))

    assert Calculated("seg", THIS, PREVIOUS).value("completeness") == exactly(completeness)


def test_extinct_generations_join_the_groups_from_85_up():
    def completeness(*shares_of_the_open_group):
        def split(counts):
            *closed, last = counts.values()
            return [*closed, *(last * share for share in shares_of_the_open_group)]

        ages = {"age": up_to_open(75 + 5 * len(shares_of_the_open_group)), "sex": "female"}
        this = ages | {"population": split(LATER), "deaths": split(DEATHS)}
        return Calculated("seg", this, ages | {"population": split(EARLIER)}).value("completeness")

    assert completeness(0.6, 0.3, 0.1) == exactly(completeness(0.6, 0.4))
