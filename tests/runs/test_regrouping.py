"""The parents into which counts are summed may come from a tabulation that the method never reads."""

import pytest

import indirecta
from indirecta.api.connecting import transaction
from indirecta.bulletins.snapshot import Snapshot
from indirecta.runs.differences import between
from tests.tidy import census, children


def people(*links):
    return "area,parent,age,population\n" + "".join(f"{link},0+,10\n" for link in links)


@pytest.mark.parametrize(
    ("links", "stale"),
    [
        (["01,A", "02,B", "03,B"], True),
        (["01,A", "02,A", "03,B", "04,B"], True),
        (["01,A", "02,A", "03,B", "031,03"], False),
    ],
    ids=["moved", "a sibling", "divided"],
)
def test_a_change_of_parents_that_moves_a_sum_makes_figures_stale(database, tmp_path, links, stale):
    kids = children(("01", 1), ("02", 0.5), ("03", 0.75), header="area")
    indirecta.load(census(tmp_path, kids=kids, people=people("01,A", "02,A", "03,B")))
    old = indirecta.estimate("test-1973", "feeney", intervals=False)
    indirecta.load(census(tmp_path, people=people(*links)))
    assert set(indirecta.query()["stale"]) == {stale}

    new = indirecta.estimate("test-1973", "feeney", intervals=False)
    with transaction() as connection:
        difference = between(connection, old.id, new.id)
    assert difference.figures.empty != stale
    assert difference.changes[0].startswith("Parents that changed")


@pytest.mark.parametrize(("second", "left_out"), [("02,B", ["feeney"]), ("02,A", [])])
def test_a_bulletin_leaves_out_sums_of_the_old_parents_but_not_counts_saved_again(
    database, tmp_path, second, left_out
):
    kids = children(("01", 1), ("02", 0.5), header="area")
    indirecta.load(census(tmp_path, kids=kids, people=people("01,A", "02,A")))
    indirecta.estimate("test-1973", "feeney", intervals=False)
    indirecta.load(census(tmp_path, kids=kids + "\n", people=people("01,A", second)))
    indirecta.estimate("test-1973", "mortara", intervals=False)
    with transaction() as connection:
        assert [one.method for one in Snapshot(connection, "test-1973", None).outdated] == left_out


def test_codes_that_lost_their_zeros_bring_a_warning(database, tmp_path):
    kids, _ = indirecta.load(census(tmp_path, kids=children(("1", 1), header="area"), people=people("01,A")))
    assert "The area 1 is 01 in another tabulation" in kids.warnings[0]
