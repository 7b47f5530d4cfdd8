"""The fertility methods against their formulas, on made-up counts. Equations are those of Feeney's survey."""

import math
from statistics import correlation, linear_regression, mean

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import poisson

from indirecta_estimation.ages import age_groups
from indirecta_estimation.counts import Counts
from tests.estimation.by_hand import (
    DATE,
    Calculated,
    coefficients,
    exactly,
    gompertz_ex,
    groups,
    made_up_lx,
    up_to_open,
)
from tests.estimation.fertility.running import column, over_time, run

STARTS = range(15, 50, 5)
PARITY = [0.25, 1.4, 2.9, 4.4, 5.5, 6.2, 6.4]
RATES = [0.09, 0.25, 0.24, 0.22, 0.17, 0.08, 0.02]


def per_thousand_women(ages=None, **measures):
    ages = ages or groups(15, 50)
    counts = {name: [1000 * value for value in values] for name, values in measures.items()}
    return {"age": ages, "women": [1000] * len(ages), **counts}


REPORTS = per_thousand_women(
    children_born=PARITY,
    births_last_year=RATES,
    mothers=[0.18, 0.6, 0.8, 0.9, 0.92, 0.93, 0.93],
    first_births=[0.07, 0.06, 0.02, 0.005, 0, 0, 0],
)


def group_means(by_age):
    return [mean(by_age(x) for x in range(start, start + 5)) for start in STARTS]


def parity_from(rate):
    """The parity of women aged x under constant rates: all the younger ages, and half of their own."""
    return lambda x: sum(rate(age) for age in range(10, x)) + rate(x) / 2


def between_ages(by_age, x):
    whole = math.floor(x)
    return by_age(whole) + (x - whole) * (by_age(whole + 1) - by_age(whole))


def polynomial_rate(x, start, tfr=1):
    """Equation 2.2 over the year of age x: c (a - s)(s + 33 - a)², with TFR = 98826.75 c."""
    low, high = (min(max(age - start, 0), 33) for age in (x, x + 1))
    return tfr / 98826.75 * quad(lambda years: years * (33 - years) ** 2, low, high)[0]


def smooth_rate(x, level, tilt):
    """The outline (a - 13)(50 - a)² times a line: the schedules that graduation gives back exactly."""
    age = x + 0.5
    return max(age - 13, 0) * (50 - age) ** 2 * (level + tilt * age) / 25_000


@pytest.mark.parametrize(
    "method", ["brass-pf", "brass-pf-first-births", "brass-tfr", "manual-x-pf", "relational-gompertz"]
)
def test_last_years_births_belong_to_half_a_year_before_the_census(method):
    assert set(Calculated(method, REPORTS).times("tfr")) == {DATE - 0.5}


def test_the_pf_ratio_of_manual_x():
    f, total = RATES, 5 * sum(RATES)
    neighbours = [*f[1:], f[5]]
    cumulated = [
        5 * sum(f[:i]) + row["a"] * f[i] + row["b"] * neighbours[i] + row["c"] * total
        for i, row in enumerate(coefficients("pf-interpolation", timing="at-survey"))
    ]
    correction = mean(PARITY[i] / cumulated[i] for i in (1, 2, 3))
    table = coefficients("pf-weights")
    w = [0, *(row["x"] + (row["y"] * f[i] + row["z"] * f[i + 1]) / total for i, row in enumerate(table)), 0]
    shifted = [(1 - w[i]) * f[i] + w[i + 1] * neighbours[i] for i in range(7)]

    found = Calculated("manual-x-pf", REPORTS)
    assert found.cells("cumulated") == exactly(cumulated)
    assert found.values("asfr") == exactly([correction * rate for rate in shifted])
    assert found.value("tfr") == exactly(correction * total)


def test_the_relational_gompertz_model():
    parity = [0.4, 1.9, 3.4, 4.6, 5.4, 5.8, 5.9]  # earlier than the standard, so that beta is not 1
    cumulated = [5 * sum(RATES[: i + 1]) for i in range(7)]
    points, standard = [], {}
    for series, values in {"parity": parity, "current-shifted": cumulated}.items():
        standard[series] = coefficients("gompertz-points", series=series)[1:]  # from 15-19
        for i, row in enumerate(standard[series][:4]):
            points.append((row["g"], -math.log(-math.log(values[i] / values[i + 1])) - row["e"], row["c"]))
    g, z_less_e, c = zip(*points, strict=True)
    beta, intercept = linear_regression(g, z_less_e)
    alpha = intercept - mean(c) * (beta - 1) ** 2 / 2

    def reached(y):
        return math.exp(-math.exp(-alpha - beta * y))

    totals = [p / reached(row["y"]) for p, row in zip(parity, standard["parity"], strict=True)]
    level = mean(totals[:4])
    gompits = [*(coefficients("gompertz-standard", age=age)[0]["y"] for age in STARTS), 15]
    rates = [level * (reached(gompits[i + 1]) - reached(gompits[i])) / 5 for i in range(7)]

    found = Calculated(
        "relational-gompertz", per_thousand_women(children_born=parity, births_last_year=RATES)
    )
    assert [found.value("alpha"), found.value("beta")] == exactly([alpha, beta])
    assert found.values("asfr") == found.cells("asfr") == exactly(rates)
    assert found.cells("tfr") == exactly(totals)
    assert found.cells("fitted_parity") == exactly([level * reached(row["y"]) for row in standard["parity"]])


@pytest.mark.parametrize(("a0", "k", "m"), [(14.2, 0.55, 0.4), (11.0, 1.1, 1.6), (17.3, 0.3, -0.2)])
def test_coale_and_trussells_schedule_is_read_back_from_its_parities(a0, k, m):
    def first_marriages(age):
        z = (age - a0) / k - 6.06
        return 0.19465 / k * math.exp(-0.174 * z - math.exp(-0.2881 * z))

    rate = dict.fromkeys(range(10, 50), 0)
    for row in coefficients("coale-trussell-single"):
        married = quad(first_marriages, a0, max(row["age"] + 0.5, a0))[0]
        rate[row["age"]] = 0.45 * married * row["n"] * math.exp(m * row["v"])
    parity = group_means(parity_from(rate.get))

    found = Calculated("coale-trussell", per_thousand_women(children_born=parity))
    assert [found.value(name) for name in ("a0", "k", "m")] == pytest.approx([a0, k, m], abs=0.01)
    assert found.value("tfr") == pytest.approx(sum(rate.values()), rel=1e-4)
    assert found.values("asfr") == pytest.approx(group_means(rate.get), abs=1e-4)
    assert found.cells("fitted_parity") == pytest.approx(parity, rel=1e-4)


@pytest.mark.parametrize("mean_age", [22.0, 28.2, 32.0])
def test_brasss_polynomial_is_read_back_from_its_parities(mean_age):
    start = mean_age - 13.2

    def parity_at(age):
        years = min(max(age - start, 0), 33)
        return 6 / 98826.75 * (33**2 * years**2 / 2 - 66 * years**3 / 3 + years**4 / 4)

    parity = [quad(parity_at, age, age + 5)[0] / 5 for age in STARTS]
    found = Calculated("brass-polynomial", per_thousand_women(children_born=parity))
    assert found.values("mean_age") == pytest.approx([mean_age] * 4, abs=1e-5)
    assert found.values("tfr") == pytest.approx([6] * 8, rel=1e-5)


@pytest.mark.parametrize("start", [13.0, 15.5, 17.0])
def test_five_year_births_are_split_by_the_polynomial_with_the_same_f1_over_f2(start):
    def rate(x):
        return polynomial_rate(x, start, tfr=5)

    # Last year's rates by age at the census end at the middle of each age.
    reached = group_means(lambda x: sum(rate(age) for age in range(10, x + 1)) / 5)
    counts = per_thousand_women(children_born=PARITY, births_last_year=group_means(rate))
    assert Calculated("brass-tfr", counts).cells("share") == pytest.approx(reached, rel=1e-6)


def test_the_split_of_births_is_tilted_towards_the_neighbouring_groups():
    levels = [5, 5, 6, 4, 3, 2, 2]  # of each group's rate over the polynomial's
    shape = {x: polynomial_rate(x, start=15.5) for x in range(15, 50)}
    rates = np.multiply(levels, group_means(shape.get))
    tilted = {x: shape[x] * np.interp(x, range(17, 47, 5), levels[:6]) for x in shape}
    factors = rates / group_means(tilted.get)
    single = [tilted[x] * factors[(x - 15) // 5] for x in tilted]
    reached = group_means(lambda x: sum(single[: x - 14]) / sum(single))
    counts = per_thousand_women(children_born=PARITY, births_last_year=rates)
    assert Calculated("brass-tfr", counts).cells("share") == pytest.approx(reached, rel=1e-6)


def test_births_before_15_count_at_age_14():
    births = per_thousand_women(groups(10, 50, 1), births_last_year=[0, 0, 0.01, 0.01, 0.03] + [0.1] * 35)
    births["women"][4] = 500
    births["children_born"] = [2 * count for count in births["women"]]
    # 50 births over 500 women is a rate of 0.1, as at every later age: 36 equal years from age 14.
    assert Calculated("brass-tfr", births).cells("share") == exactly([(x + 3 - 14) / 36 for x in STARTS])


@pytest.mark.parametrize("width", [1, 5])
def test_mortaras_rates_are_the_rise_in_parity(width):
    parity = parity_from(lambda x: smooth_rate(x, 1, 0))
    reported = group_means(parity) if width == 5 else [parity(x) for x in range(15, 50)]
    at_birthdays = [*((parity(x - 1) + parity(x)) / 2 for x in STARTS), parity(49)]

    found = Calculated("mortara", per_thousand_women(groups(15, 50, width), children_born=reported))
    assert found.cells("increment") == pytest.approx([parity(x) - parity(x - 1) for x in range(15, 50)])
    assert found.values("asfr") == pytest.approx(np.diff(at_birthdays) / 5)
    assert found.value("tfr") == pytest.approx(parity(49))


def test_parity_increments_by_single_year():
    def earlier(x):
        return 0.2 * max(x - 15, 0)

    def later(x):
        return 0.15 * max(x - 15, 0) + 0.001 * max(x - 15, 0) ** 2

    def in_year(x, year):
        return earlier(x) + year / 10 * (later(x) - earlier(x))

    def coale(x):  # the rates of the middle year, b(x, t) - b(x - 1, t - 1), cumulated
        return sum(in_year(age, 5.5) - in_year(age - 1, 4.5) for age in range(15, x + 1))

    def chain(x):  # equation 5.6, summed over the cohorts aged x, x - 10, x - 20...
        return sum(later(age) - earlier(age - 10) for age in range(x, 14, -10))

    this, previous = (
        per_thousand_women(groups(15, 50, 1), children_born=map(parity, range(15, 50)))
        for parity in (later, earlier)
    )
    found = Calculated("parity-increments", this, previous)
    assert found.value("tfr", variant="coale") == exactly(coale(49))
    assert found.cells("hypothetical_parity", variant="coale") == exactly(group_means(coale))
    increments = group_means(lambda x: later(x) - earlier(x - 10))
    assert found.cells("increment", variant="coale") == exactly(increments)
    totals = [chain(x) + coale(49) - coale(x) for x in range(40, 50)]
    assert found.value("tfr", variant="cohort-sums") == exactly(mean(totals))
    assert set(found.times("tfr")) == {DATE - 5}


def test_arretx_takes_increments_at_the_ages_where_mean_parities_are_reached():
    earlier = parity_from(lambda x: smooth_rate(x, 1.3, -0.005))
    later = parity_from(lambda x: smooth_rate(x, 1.4, -0.015))

    def chain(x):
        return sum(later(age) - earlier(age - 10) for age in range(x, 9, -10))

    reached = []  # in completed years: half a year less than the exact age
    for parity in group_means(later):
        x = max(x for x in range(15, 50) if later(x) <= parity)
        reached.append(x + (parity - later(x)) / (later(x + 1) - later(x)))

    this, previous = (per_thousand_women(children_born=group_means(parity)) for parity in (later, earlier))
    found = Calculated("parity-increments", this, previous)
    assert found.cells("exact_age", variant="arretx") == pytest.approx([x + 0.5 for x in reached])
    hypothetical = [between_ages(chain, x) for x in reached]
    assert found.cells("hypothetical_parity", variant="arretx") == pytest.approx(hypothetical)


def women_aged(x):
    return 2000 - 15 * x


def registered_rate(x, t):
    """At age x, in the year t before the census."""
    return (50 - x) * (0.006 + 0.0001 * t) if 15 <= x < 50 else 0


def cohort_sum(weight):
    """Σ weight(t) m'(t) by age group. Women aged x spent half of year t at x - t, half at x - t + 1."""

    def children(x):
        years = range(1, 36)
        rates = [(registered_rate(x - t, t) + registered_rate(x - t + 1, t)) / 2 for t in years]
        return women_aged(x) * sum(weight(t) * rate for t, rate in zip(years, rates, strict=True))

    return np.divide(group_means(children), group_means(women_aged))


def macura(parity, date=2000.0):
    """The births registered from 1965 to 1999, and the women of 1 January 2000."""
    years = range(1965, 2000)
    # In the middle of a year, the women aged x were those whom the census found aged x + t - ½.
    births = [
        [registered_rate(x, 2000 - year) * women_aged(x + 2000 - year - 0.5) for x in range(10, 50)]
        for year in years
    ]
    counts = {
        "parities": Counts(age_groups(15, 50), {"women": np.ones((1, 7)), "children_born": parity[None]}),
        "women": Counts(age_groups(10, 90, 1), {"women": women_aged(np.arange(10.0, 90))[None]}),
        "births": Counts(
            age_groups(10, 50, 1), {"registered_births": np.array([births])}, tuple(map(str, years))
        ),
    }
    return run("macura", counts, date)


def test_macuras_correction_is_u_in_the_last_year_and_rises_by_r_for_each_year_back():
    def correction(t):  # equation 6.2
        return 1.2 + 0.02 * (t - 1)

    result, back = macura(cohort_sum(correction)), range(35, 0, -1)
    assert [*result["correction"], *result["correction_trend"]] == exactly([1.2, 0.02])
    assert over_time(result, "correction")[0] == [1999.5]
    completeness = [1 / correction(t) for t in back]
    tfr = [correction(t) * sum(registered_rate(x, t) for x in range(15, 50)) for t in back]
    for name, expected in {"completeness": completeness, "tfr": tfr}.items():
        times, values = over_time(result, name)
        assert times == exactly([2000.5 - t for t in back])
        assert values == exactly(expected)
        assert column(result, "years", name) == exactly(expected)


def test_macuras_equations_are_weighted_by_the_women_of_each_group():
    sums = np.column_stack([cohort_sum(lambda t: 1), cohort_sum(lambda t: t - 1)])  # equation 6.4
    parity = sums @ [1.2, 0.02] + [0.05, -0.1, 0.1, 0, -0.2, 0.1, 0.3]
    roots = np.sqrt(group_means(women_aged))
    u, r = np.linalg.lstsq(sums * roots[:, None], parity * roots)[0]
    result = macura(parity)
    assert [*result["correction"], *result["correction_trend"]] == exactly([u, r])
    assert column(result, "cohorts", "registered_parity") == exactly(sums[:, 0])


@pytest.mark.parametrize(("date", "last_year"), [(1999.9, 1998), (1999.95, 1999), (2000.5, 1999)])
def test_macura_reads_the_years_that_end_no_later_than_a_month_after_the_census(date, last_year):
    times, _ = over_time(macura(cohort_sum(lambda t: 1.2), date), "completeness")
    assert times[-1] == last_year + 0.5


def by_parity(classes):
    return [{"age": groups(15, 50), "parity": parity, "women": women} for parity, women in classes.items()]


def test_el_badrys_line():
    childless, unknown = [500, 300, 150, 100, 60, 50, 40], [260, 190, 95, 80, 45, 50, 35]
    mothers = [1000 - z - u for z, u in zip(childless, unknown, strict=True)]
    assert correlation(childless, unknown) > 0.9
    slope, intercept = linear_regression(childless, unknown)

    counts = by_parity({"0": childless, "1-4": mothers, "unknown": unknown})
    found = Calculated("el-badry", counts)
    assert found.value("unknown_share") == exactly(intercept / 1000)
    assert found.cells("slope") == exactly([slope])
    assert found.values("parity") == exactly([2.5 * count / (1000 - intercept) for count in mothers])
    stated = [2.5 * count / (count + z) for count, z in zip(mothers, childless, strict=True)]
    assert found.cells("stated_parity") == exactly(stated)


def test_parities_above_the_limit_of_each_age_count_as_unknown():
    limits = [5, 8, 12, 15, 18, 22, 25]  # Moultrie and others (2013)
    found = Calculated("el-badry", by_parity({str(parity): [10] * 7 for parity in range(30)}))
    assert found.cells("unknown") == exactly([(29 - limit) / 30 for limit in limits])


def test_an_open_class_of_parity_has_the_mean_of_a_poisson_tail():
    means = np.array([0.8, 1.5, 2.5, 3.5, 4.5, 5.5, 6.5])
    women = {str(parity): 1000 * poisson.pmf(parity, means) for parity in range(5)}
    women["5+"] = 1000 * poisson.sf(4, means)
    # Women with fewer than half as many children as the open class do not bear on its mean.
    women["0"] += 300
    women["1"] += 200
    found = Calculated("el-badry", by_parity(women))
    assert found.cells("stated_parity") == pytest.approx((1000 * means + 200) / 1500, rel=1e-5)


def people_aged(x):
    """Survivors of the made-up life table, from births that grow by 10 a year to 1,000."""
    return (1000 - 10 * x) * made_up_lx(x + 0.5)


def reverse_survived(width, females=None):
    single = [people_aged(x) for x in range(80)]
    people = [*np.reshape(single, (-1, width)).sum(axis=1), 100]
    table = {"age": up_to_open(80, width), "population": people}
    counts = [table | {"population": np.multiply(2, people)}, (females or table) | {"sex": "female"}]
    return Calculated("reverse-survival", counts, standard="made-up", u5mr=1 - made_up_lx(5))


@pytest.mark.parametrize("width", [1, 5])
def test_births_are_the_children_over_the_years_that_a_birth_lives_at_their_ages(width):
    ages = range(0, 15, width)
    births = [
        2 * sum(map(people_aged, range(x, x + width))) / quad(made_up_lx, x, x + width)[0] for x in ages
    ]
    found = reverse_survived(width)
    assert found.cells("births", sex="both") == pytest.approx(births, rel=1e-3)  # it sums by trapezoids
    assert found.cells("u5mr", sex="both") == exactly([1 - made_up_lx(5)] * len(ages))


def test_reverse_survived_births_are_set_against_reverse_survived_people():
    found = reverse_survived(1)
    births, ago = np.array(found.cells("births", sex="both")), np.arange(15) + 0.5

    def years_above(age):
        return quad(made_up_lx, age, 100)[0] + made_up_lx(100) * gompertz_ex(made_up_lx(95), made_up_lx(100))

    def total(years):
        closed = sum(
            sum(map(people_aged, range(x, x + 5))) * made_up_lx(x + 2.5 - years) / made_up_lx(x + 2.5)
            for x in range(years, 80, 5)
        )
        return 2 * (closed + 100 * years_above(80 - years) / years_above(80))

    population = np.exp(np.interp(ago, [0, 5, 10, 15], [math.log(total(years)) for years in (0, 5, 10, 15)]))
    assert found.cells("population") == pytest.approx(population, rel=1e-4)
    assert found.values("birth_rate")[::-1] == found.cells("birth_rate")
    assert found.cells("birth_rate") == exactly(births / found.cells("population"))

    pattern = {x: polynomial_rate(x, start=28 - 13.2) for x in range(10, 50)}
    women = [sum((1000 - 10 * (x + t)) * made_up_lx(x + 0.5) * pattern[x] for x in pattern) for t in ago]
    assert found.values("tfr")[::-1] == exactly(births / women)
    assert found.times("tfr")[::-1] == found.times("birth_rate")[::-1] == exactly(DATE - ago)


def test_women_whom_a_table_lacks_continue_the_change_from_group_to_group():
    def tfr(start, end):
        females = {
            "age": groups(start, end),
            "population": [5000 * 0.9 ** (x / 5) for x in range(start, end, 5)],
        }
        return reverse_survived(5, females).values("tfr")

    assert len(tfr(10, 65)) == 3
    assert tfr(15, 50) == exactly(tfr(10, 65))


@pytest.mark.parametrize(("standard", "family"), [("cd-north", "north"), ("un-general", "west")])
def test_a_cohort_of_children_takes_the_mortality_of_the_years_around_its_first_birthday(standard, family):
    dead = [0.1, 0.09, 0.11, 0.13, 0.16, 0.19, 0.22]
    surviving = [parity * (1 - share) for parity, share in zip(PARITY, dead, strict=True)]
    children = per_thousand_women(children_born=PARITY, children_surviving=surviving)
    trussell = Calculated("trussell", children)
    times, u5mr = trussell.times("u5mr", variant=family)[1:], trussell.values("u5mr", variant=family)[1:]
    expected = []
    for birthday in (DATE - 1.5, DATE - 6.5, DATE - 11.5):
        weights = [max(1 - abs(time - birthday) / 5, 0) + 0.01 for time in times]
        expected.append(np.average(u5mr, weights=weights))

    people = {"age": up_to_open(80), "population": [5000 - 250 * i for i in range(17)]}
    found = Calculated("reverse-survival", [children, people, people | {"sex": "female"}], standard=standard)
    assert found.cells("u5mr", sex="both") == exactly(expected)
