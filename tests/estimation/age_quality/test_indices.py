import numpy as np
import pytest

from indirecta.domain.errors import InputError
from simulation import SINGLE_YEARS, Errors, take_census
from tests.estimation.adult_mortality.helpers import column, population, rows, run, said, table

INDICES = ["whipple", "myers", "bachi"]


def single_years(people):
    """The last count is that of the open group."""
    return {"age": [*map(str, range(len(people) - 1)), f"{len(people) - 1}+"], "population": people}


def indices(counts, **settings):
    found = run("age-heaping", counts, settings)
    return [found.value(name) for name in INDICES], found


def by_sex(males, females):
    def of(sex, people):
        ages = [f"{5 * i}-{5 * i + 4}" for i in range(len(people) - 1)]
        return {"age": [*ages, f"{5 * len(ages)}+"], "sex": sex, "population": people}

    return [of("male", males), of("female", females)]


@pytest.mark.parametrize("myers_ages", ["10-89", "13-62"])
def test_the_same_count_at_every_age_shows_no_heaping(myers_ages):
    values, found = indices(single_years([500] * 100), myers_ages=myers_ages)
    assert values == pytest.approx([1, 0, 0])
    assert not said(found)


def test_everyone_at_a_round_age_gives_the_highest_values():
    values, found = indices(single_years([500 * (age % 10 == 0) for age in range(100)]), myers_ages="13-62")
    assert values == pytest.approx([5, 90, 90])
    assert column(found, "myers")["0"] == column(found, "bachi")["0"] == pytest.approx(100)


@pytest.mark.parametrize("share", [0, 0.25])
def test_the_share_who_round_their_age_is_recovered(share):
    """Four fifths of those who round to a multiple of five state a wrong digit."""
    taken = take_census(population("low"), 2000, Errors(heaping=share))
    (whipple, myers, bachi), _ = indices(table(taken, "population", groups=SINGLE_YEARS))
    assert whipple == pytest.approx(1 + 4 * share, abs=0.01)
    assert [myers, bachi] == pytest.approx([80 * share] * 2, abs=0.5)


def test_no_index_reads_the_open_group():
    (whipple, myers, bachi), found = indices(single_years([500] * 70 + [9000]))
    assert (whipple, myers) == pytest.approx((1, 0))
    assert np.isnan(bachi)
    assert "10-69, not 10-89" in said(found)["ages-shortened"]
    assert "23 to 77" in said(found)["missing-ages"]


def test_myers_reports_the_whole_decades_that_it_used():
    counts = single_years(list(range(900, 800, -1)))
    values, found = indices(counts, myers_ages="10-90")
    assert values == indices(counts)[0]
    assert "10-89, not 10-90" in said(found)["ages-shortened"]


@pytest.mark.parametrize("ages", ["10-19", "89-10", "ten", "10+"])
def test_a_bad_range_for_myers_is_an_error(ages):
    with pytest.raises(InputError, match="myers_ages"):
        indices(single_years([500] * 100), myers_ages=ages)


def test_a_missing_age_stops_only_the_indices_that_read_it():
    people = np.full(100, 500.0)
    people[15] = np.nan
    assert indices(single_years(people))[0] == pytest.approx([1, np.nan, 0], nan_ok=True)


def test_five_year_groups_are_refused_and_few_people_warned_of():
    assert "single year" in said(run("age-heaping", by_sex([9] * 18, [9] * 18)))["missing-ages"]
    assert "few-people" in said(indices(single_years([5] * 100))[1])


def test_the_accuracy_index_by_hand_leaves_out_the_open_group():
    tables = by_sex([100, 120, 100, 80, 7777], [100, 100, 100, 100, 1])
    found = run("un-age-sex", [rows(counts, range(5)[::-1]) for counts in tables])
    assert found.value("age_ratio_score", sex="male") == pytest.approx((20 + 0) / 2)
    assert found.value("age_ratio_score", sex="female") == 0
    assert found.value("sex_ratio_score") == pytest.approx(20)
    assert found.value("accuracy_index") == pytest.approx(3 * 20 + 10)


def test_an_empty_group_shortens_the_scores_in_old_age_and_refuses_them_before():
    males = np.full((3, 21), 100.0)
    males[1, 18], males[2, 6] = 0, 0
    ages = by_sex(males[0], males[0])
    found = run(
        "un-age-sex", [ages[0] | {"population": males}, ages[1] | {"population": np.full((3, 21), 90)}]
    )
    assert list(found.value("accuracy_index")) == pytest.approx([0, 0, np.nan], nan_ok=True)
    assert "90" in said(found, area=1, sex="both")["ages-shortened"]
    assert "missing-counts" in said(found, area=2, sex="both")


def test_without_sexes_there_is_only_the_age_ratio_score():
    found = run("un-age-sex", by_sex([100, 120, 100, 5], [])[0] | {"sex": "both"})
    assert found.estimates[["indicator", "value"]].to_numpy().tolist() == [["age_ratio_score", 20]]
    assert "sexes-not-apart" in said(found, "note")
