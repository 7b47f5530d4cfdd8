"""The methods of child mortality against their formulas, on made-up counts."""

from statistics import linear_regression

import pytest
from scipy.integrate import quad

from indirecta.bundled_references import references
from tests.estimation.by_hand import DATE, Calculated, coefficients, exactly, groups

PARITY = [0.3, 1.5, 3.0, 4.3, 5.3, 6.0, 6.3]  # P1/P2 = 0.2 and P2/P3 = 0.5
DEAD = [0.10, 0.11, 0.12, 0.14, 0.16, 0.18, 0.20]


def reports(parity=PARITY, dead=DEAD, **axis):
    return (axis or {"age": groups(15, 50)}) | {
        "women": [1000] * len(parity),
        "children_born": [1000 * p for p in parity],
        "children_surviving": [1000 * p * (1 - d) for p, d in zip(parity, dead, strict=True)],
    }


def test_trussell_by_duration_of_marriage():
    parity = [1.0, 2.5, 4.0, 5.0, 5.8, 6.3, 6.5]
    r1, r2 = 0.4, 0.625
    # Manual X, tables 56 and 57, West: k, then t.
    west = [
        (1.2584 - 0.4683 * r1 + 0.1080 * r2, 1.0349 + 1.3714 * r1 - 0.3390 * r2),
        (1.1841 - 0.3006 * r1 - 0.0892 * r2, 1.6654 + 4.5855 * r1 + 0.0233 * r2),
        (1.2446 + 0.0131 * r1 - 0.3555 * r2, 1.2109 + 3.3291 * r1 + 5.1402 * r2),
        (1.3353 + 0.1157 * r1 - 0.5245 * r2, -0.5370 - 1.7679 * r1 + 14.6370 * r2),
        (1.3875 - 0.0193 * r1 - 0.5472 * r2, -2.4694 - 3.9194 * r1 + 23.0999 * r2),
        (1.4227 - 0.1954 * r1 - 0.5127 * r2, -2.2107 + 1.3059 * r1 + 24.4479 * r2),
        (1.4432 - 0.1977 * r1 - 0.5339 * r2, 1.7815 + 5.0415 * r1 + 20.6725 * r2),
    ]
    found = Calculated("trussell", reports(parity, duration=groups(0, 35)))
    assert found.values("qx", variant="west") == exactly(
        [k * d for (k, _), d in zip(west, DEAD, strict=True)]
    )
    assert found.times("qx", variant="west") == exactly([DATE - t for _, t in west])
    assert found.cells("x", variant="west") == [2, 3, 5, 10, 15, 20, 25]


@pytest.mark.parametrize(
    ("method", "table", "variant", "settings"),
    [
        ("trussell", "trussell-age", "family", {}),
        ("palloni-heligman", "palloni-heligman", "pattern", {"mean_age": 28}),
    ],
)
def test_every_row_of_the_regressions_by_age(method, table, variant, settings):
    found = Calculated(method, reports(), **settings)
    for row in coefficients(table):
        k = row["k_a"] + row["k_b"] * 0.2 + row["k_c"] * 0.5 + row.get("k_d", 0) * 28
        t = row["t_a"] + row["t_b"] * 0.2 + row["t_c"] * 0.5
        dead = DEAD[groups(15, 50).index(row["age"])]
        assert found.value("qx", row["age"], variant=row[variant]) == exactly(k * dead)
        assert found.times("qx", age=row["age"], variant=row[variant]) == exactly([DATE - t])


def test_sullivans_figures_bear_the_date_of_the_census():
    found = Calculated("sullivan", reports())
    for row in coefficients("sullivan-age"):
        dead = DEAD[groups(15, 50).index(row["age"])]
        assert found.value("qx", row["age"], variant=row["family"]) == exactly(
            (row["a"] + row["b"] * 0.5) * dead
        )
    assert set(found.times("qx")) == {DATE}


@pytest.mark.parametrize(
    ("ten_year_groups", "multipliers", "ages"),
    [  # Farnós, annex tables 4 and 5
        (
            False,
            [0.977, 1.010, 0.994, 1.031, 1.040, 1.021, 1.021, 1.036, 1.039, 1.034],
            [1, 2, 3, *range(5, 40, 5)],
        ),
        (True, [1.045, 1.064, 1.056, 1.080, 1.080], [2, 5, 15, 25, 35]),
    ],
)
def test_brasss_multipliers_follow_p1_over_p2_under_30_and_then_the_mean_age(
    ten_year_groups, multipliers, ages
):
    counts = reports([0.205, 1, 2, 3, 4, 5, 5, 5, 5, 5], [0.1] * 10, age=groups(15, 65))
    found = Calculated("brass-child", counts, mean_age=29.7, ten_year_groups=ten_year_groups)
    assert found.values("qx") == exactly([0.1 * k for k in multipliers])
    assert found.cells("x") == ages


def share_dead(start, imr, decline, mean_age):
    """Feeney's survey, 7.1, 7.2 and 8.2, for Brass's polynomial and general standard and a(0) = 0.3."""
    (standard,) = next(table for table in references() if table.name == "brass-general").tables
    odds = {age: 1 / lx - 1 for age, lx in zip(standard.ages, standard.lx, strict=True) if age < 60}

    def lived(x, t):
        """L(x) in the year t before the census."""
        q1 = imr + (t - 0.5) * decline
        first, last = (1 / (1 + q1 / (1 - q1) * odds[age] / odds[1]) for age in (x, x + 1))
        return 0.3 * first + 0.7 * last if x == 0 else (first + last) / 2

    def alive(t):
        share = lived(0, t)
        for x in range(1, t):
            share *= lived(x, t - x) / lived(x - 1, t - x)
        return share

    def parity(years_ago):
        def at(age):
            years = min(max(age - (mean_age - 13.2), 0), 33)
            return 33**2 * years**2 / 2 - 66 * years**3 / 3 + years**4 / 4

        return quad(at, start - years_ago, start + 5 - years_ago)[0]

    return 1 - sum((parity(t - 1) - parity(t)) * alive(t) for t in range(1, start - 5)) / parity(0)


@pytest.mark.parametrize("imr", [0.04, 0.2])
def test_each_of_feeneys_consistent_trends_gives_the_share_dead(imr):
    starts, mean_age = range(15, 50, 5), 28.25
    dead = [share_dead(start, imr, 0, mean_age) for start in starts]
    found = Calculated("feeney-exact", reports(dead=dead), mean_age=mean_age)
    assert found.values("imr") == pytest.approx([imr] * 7, rel=2e-4)  # it reads a grid of solutions
    for trend, pace in {"gentle": 1, "steep": 2}.items():
        ends, declines = found.cells(f"{trend}_imr"), found.cells(f"{trend}_decline")
        assert declines == exactly([pace * min(0.002, 0.02 * end) for end in ends])
        implied = [share_dead(*each, mean_age) for each in zip(starts, ends, declines, strict=True)]
        assert implied == pytest.approx(dead, rel=2e-4)


def test_in_a_model_family_dead_infants_live_as_long_as_coale_and_demeny_say():
    counts = reports(dead=[0.03] * 7) | {"child_sex": "female"}
    imr = Calculated("feeney-exact", counts, standard="cd-west").value("imr", "15-19")
    given = Calculated("feeney-exact", counts, standard="cd-west", separation=0.05 + 3 * imr)
    assert given.value("imr", "15-19") == pytest.approx(imr, rel=1e-4)


def test_two_censuses_are_compared_amid_the_years_that_both_cover():
    earlier_dead = [1.4 * share for share in DEAD]
    dates, rates = {}, {}
    for date, dead in {DATE - 10: earlier_dead, DATE: DEAD}.items():
        rows = list(zip(coefficients("feeney-infant-mortality"), dead[1:], strict=True))
        dates[date] = [date - (row["t_a"] + row["t_b"] * 28 + row["t_c"] * q) for row, q in rows]
        rates[date] = [((row["imr_a"] + row["imr_b"] * 28) * q + row["imr_c"]) / 1000 for row, q in rows]
    middle = (min(dates[DATE]) + max(dates[DATE - 10])) / 2
    lines = [linear_regression(dates[date], rates[date]) for date in dates]
    earlier, later = (line.intercept + line.slope * middle for line in lines)

    found = Calculated("feeney-trend", reports(), reports(dead=earlier_dead), **{"feeney.mean_age": 28})
    assert found.cells("earlier_time") == exactly(dates[DATE - 10])
    assert found.cells("earlier_imr") == exactly(rates[DATE - 10])
    assert found.cells("overlap_ratio") == exactly([later / earlier])
