"""The counts that a method is given, for each case in docs/methods.md."""

import numpy as np
import pytest

from indirecta.counts.method_inputs import MethodInput
from indirecta.counts.table_selection import CensusCounts
from indirecta.domain.blocks import Place, as_arrays
from indirecta.loading import Options, read
from indirecta_estimation.ages import Age
from indirecta_estimation.method import Input
from tests.tidy import census

PARITIES = Input(("women", "children_born"))
TWENTIES = [Age(20, 25)]


@pytest.fixture
def given(tmp_path):
    """The country's counts for an input, and the kinds of what was remarks about them."""

    def cut(needed, prefer=(), sex="both", **tables):
        (delivery,) = read([census(tmp_path, **tables)], Options())
        source = CensusCounts(delivery.census, [as_arrays(table) for table in delivery.tabulations], prefer)
        counts, _ = MethodInput(needed, sex, source, source.geography.rows([Place("TST")])).cut(np.array([0]))
        return counts, {raised.notice.kind for raised in counts.notices if raised.rows.any()}

    return cut


def test_a_ratio_takes_both_terms_from_the_table_that_has_both(given):
    counts, remarks = given(
        PARITIES, all_women="age,women\n20-24,120\n", asked="age,women,children_born\n20-24,100,150\n"
    )
    assert (counts.ratio("children_born", "women", TWENTIES).item(), remarks) == (1.5, set())


def test_terms_from_two_tables_are_reported(given):
    counts, remarks = given(
        PARITIES,
        born="age,children_born\n20-24,150\n",
        people="sex,age,population\nfemale,20-24,100\nmale,20-24,90\n",
    )
    assert counts.ratio("children_born", "women", TWENTIES).item() == 1.5
    assert remarks == {"two-tabulations", "women-from-population"}


def test_single_years_and_groups_that_agree_are_not_added(given):
    single = "age,women,children_born\n" + "".join(f"{age},20,30\n" for age in range(20, 25))
    counts, remarks = given(PARITIES, single=single, grouped="age,women,children_born\n20-24,100,150\n")
    assert (counts.grouped("women", TWENTIES).item(), len(counts.ages), remarks) == (100, 5, set())


def test_sexes_are_summed_with_the_unknown(given):
    counts, _ = given(
        Input(("population",)), people="sex,age,population\nfemale,20-24,10\nmale,20-24,8\nunknown,20-24,1\n"
    )
    assert counts.grouped("population", TWENTIES).item() == 19


@pytest.mark.parametrize(("treatment", "expected"), [("leave-out", 30), ("spread", 33)])
def test_unknown_ages_are_treated_as_the_method_says(given, treatment, expected):
    needed = Input(("population",), unknown_age=treatment)
    counts, remarks = given(needed, people="age,population\n0-19,70\n20-24,30\nunknown,10\n")
    assert (counts.grouped("population", TWENTIES).item(), remarks) == (
        pytest.approx(expected),
        {"unknown-age"},
    )


def test_women_of_unknown_parity_are_left_out_of_the_mean(given):
    rows = "20-24,0,40\n20-24,1,30\n20-24,2,30\n20-24,unknown,25\n"
    counts, remarks = given(PARITIES, women=f"age,parity,women\n{rows}")
    assert counts.ratio("children_born", "women", TWENTIES).item() == 0.9
    assert remarks == {"unknown-parity", "many-unknown-parities"}


def test_parities_omitted_at_young_ages_hold_nobody_but_other_gaps_are_missing(given):
    rows = "20-24,0,50\n20-24,1,50\n25-29,0,20\n25-29,1,30\n25-29,2,50\n30-34,0,10\n30-34,1,\n30-34,2,60\n"
    counts, remarks = given(PARITIES, women=f"age,parity,women\n{rows}")
    np.testing.assert_equal(counts.values["children_born"], [[50, 130, np.nan]])
    assert "omitted-parities" in remarks


def test_deaths_of_another_year_bring_a_warning(given):
    counts, remarks = given(Input(("deaths",)), deaths="year,age,deaths\n1965,20-24,5\n1971,20-24,7\n")
    assert (counts.grouped("deaths", TWENTIES).item(), remarks) == (7, {"other-year"})


def test_a_parent_keeps_the_unknown_that_only_some_of_its_areas_have(given):
    women = "a,p,20-24,0,40\na,p,20-24,1,60\na,p,20-24,unknown,25\nb,p,20-24,0,50\nb,p,20-24,1,50\n"
    counts, remarks = given(
        PARITIES,
        women="area,parent,age,parity,women,children_born\n"
        + women.replace("\n", ",\n")
        + "a,p,20-24,,125,60\nb,p,20-24,,100,50\np,TST,,,,\n",
    )
    assert (counts.grouped("women", TWENTIES).item(), "unknown-parity" in remarks) == (200, True)


def test_a_parent_keeps_those_of_unknown_sex_that_one_of_its_areas_has(given):
    people = "".join(f"{area},TST,{sex},20-24,10\n" for area in "cd" for sex in ("female", "male"))
    counts, _ = given(
        Input(("population",)), people=f"area,parent,sex,age,population\n{people}c,TST,unknown,20-24,3\n"
    )
    assert counts.grouped("population", TWENTIES).item() == 43


@pytest.mark.parametrize("own_rows", ["", "TST,,20-24,0,100\nTST,,20-24,1,80\n"])
def test_a_parent_keeps_a_high_parity_that_one_of_its_areas_omits(given, own_rows):
    older = "".join(f"{area},25-29,{n},10\n" for area in ("a,TST", "b,TST") for n in range(3))
    young = "a,TST,20-24,0,50\na,TST,20-24,1,30\na,TST,20-24,2,20\nb,TST,20-24,0,50\nb,TST,20-24,1,50\n"
    own_rows += "".join(f"TST,,25-29,{n},20\n" for n in range(3) if own_rows)
    counts, _ = given(PARITIES, women=f"area,parent,age,parity,women\n{young}{older}{own_rows}")
    assert counts.ratio("children_born", "women", TWENTIES).item() == 120 / 200


def test_a_preferred_table_wins_though_its_children_must_be_summed(given):
    tables = {
        "totals": "age,women,children_born\n20-24,100,150\n",
        "classes": "age,parity,women\n20-24,0,50\n20-24,1,50\n20-24,2+,0\n",
    }
    counts, _ = given(PARITIES, ["classes"], **tables)
    assert counts.ratio("children_born", "women", TWENTIES).item() == 0.5


def test_the_living_and_the_dead_mothers_are_those_of_the_same_respondents(given):
    rows = "female,20-24,90,10\nmale,20-24,80,\n"
    counts, remarks = given(
        Input(("parent_alive", "parent_dead")),
        sex="female",
        answers=f"sex,age,mother_alive,mother_dead\n{rows}",
    )
    assert (counts.ratio("parent_dead", "parent_alive", TWENTIES).item(), remarks) == (
        1 / 9,
        {"one-sex-answered"},
    )


@pytest.mark.parametrize(("born", "warned"), [(60, True), (600, False)])
def test_the_children_of_a_sample_over_all_women_bring_a_warning(given, born, warned):
    _, remarks = given(PARITIES, born=f"age,children_born\n45-49,{born}\n", women="age,women\n45-49,100\n")
    assert ("few-children" in remarks) == warned
