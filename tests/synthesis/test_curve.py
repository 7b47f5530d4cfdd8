"""The consensus of made-up points whose true curve is known."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.consensus import FIRST_SEED, compare
from indirecta.domain.blocks import Place
from indirecta.domain.packing import pack
from indirecta.runs.synthesis.reading import points_of
from indirecta_estimation.evidence import CHILDREN_SURVIVING
from indirecta_estimation.synthesis.consensus import consensus
from indirecta_estimation.synthesis.points import Point

YEARS_BEFORE = {"25-29": 4, "30-34": 6.5, "35-39": 9, "40-44": 12, "45-49": 15}


def truth(year):
    return 0.2 * np.exp(-0.03 * (year - 1970))


def census(date, factor=1.0, method="trussell", error=0.01, ages=YEARS_BEFORE):
    def point(age, time):
        value, time, chance = np.array([[factor * truth(time)], [time], [error]], dtype=float)
        about = f"census {date}", date, method, CHILDREN_SURVIVING, "u5mr", "both"
        return Point(*about, age, None, value, time, chance)

    return [point(age, date - years) for age, years in ages.items()]


def drawn(points, row=0):
    result, band = consensus(points, max(point.date for point in points), bend=0.03)
    return pack(result, "consensus", "both", [Place("")] * result.rows, band).outcome(row, "")


def series(points, row=0):
    """Years, values, lows and highs."""
    return np.array([(f.time, f.value, f.low, f.high) for f in drawn(points, row).figures]).T


def test_a_steady_fall_is_recovered_year_by_year_with_a_band_that_widens_beyond_the_points():
    years, values, low, high = series(census(1990) + census(2000))
    assert years.tolist() == [year + 0.5 for year in range(1975, 2001)]
    assert values == pytest.approx(truth(years), rel=0.025)
    assert ((low < truth(years)) & (truth(years) < high)).all()
    assert (np.diff(high / low)[-4:] > 0).all()


def test_methods_that_repeat_a_table_add_nothing_and_another_census_does():
    one = series(census(2000))
    assert series(census(2000) + census(2000, method="feeney-exact")) == pytest.approx(one)
    other = [replace(point, source="another census") for point in census(2000)]
    two = series(census(2000) + other)
    assert (two[3] / two[2] < one[3] / one[2]).all()


def test_three_methods_on_one_table_do_not_outvote_one_on_another():
    methods = ("trussell", "feeney-exact", "palloni-heligman")
    high = [replace(point, source="high") for name in methods for point in census(2000, 1.1, name)]
    years, values, *_ = series(high + census(2000, 1 / 1.1))
    assert values[:-4] == pytest.approx(truth(years[:-4]), rel=0.01)


def test_a_stray_point_and_a_stray_census_lose_their_pull():
    points = census(1990) + census(1995) + census(2000)
    points[7] = replace(points[7], value=3 * points[7].value)
    years, values, *_ = series(points)
    assert values == pytest.approx(truth(years), rel=0.03)
    assert points_of(drawn(points))[7].weight < 0.02

    years, values, *_ = series(census(1990) + census(1995, 0.5) + census(2000))
    assert values == pytest.approx(truth(years), rel=0.06)


def test_chance_error_widens_the_band_and_few_events_are_warned_of():
    precise, rough = series(census(2000)), series(census(2000, error=0.4))
    assert (rough[3] / rough[2] > 1.2 * precise[3] / precise[2]).all()
    assert "few-events" in {remark.kind for remark in drawn(census(2000, error=0.4)).remarks}
    assert "no-intervals" in {remark.kind for remark in drawn(census(2000, error=np.nan)).remarks}


def test_known_biases_and_exclusions_are_left_out_with_their_reasons():
    young, old, doubted = census(2000, 2, ages={"15-19": 1, "50-54": 18, "30-34": 6})
    old.remarks["old-mothers"] = np.ones(1, bool)
    doubted = replace(doubted, method="feeney-exact", excluded=[("a {misprint}", np.ones(1, bool))])
    points = [*census(2000), young, old, doubted]
    assert series(points) == pytest.approx(series(census(2000)))
    reasons = [point.left_out.message for point in points_of(drawn(points)) if point.left_out]
    assert [
        any(word in reason for reason in reasons) for word in ("under 25", "50 and over", "a {misprint}")
    ] == [True] * 3


def test_years_of_marriage_are_not_taken_for_young_mothers():
    (point,) = census(2000, ages={"15-19": 8})
    point.remarks["by-duration"] = np.ones(1, bool)
    assert points_of(drawn([point]))[0].left_out is None


def test_an_area_has_the_same_series_beside_others_and_one_with_no_points_is_refused():
    def in_three_areas(point):
        present = np.array([point.date == 2000 or np.nan, 1, np.nan], dtype=float)
        return replace(
            point, value=point.value * present, time=point.time.repeat(3), error=point.error.repeat(3)
        )

    points = [in_three_areas(point) for point in census(1970, 1.3) + census(2000)]
    assert series(points) == pytest.approx(series(census(2000)))
    assert "long-gap" in {remark.kind for remark in drawn(points, 1).remarks}
    assert [(r.level, r.kind) for r in drawn(points, 2).remarks] == [("refusal", "no-points")]


@pytest.mark.long
def test_on_faulty_censuses_it_is_nearer_the_truth_than_the_median_method():
    rows = [row for seed in range(10) for row in compare(FIRST_SEED + seed)]
    assert np.mean([row["consensus"] for row in rows]) < np.mean([row["median method"] for row in rows])
