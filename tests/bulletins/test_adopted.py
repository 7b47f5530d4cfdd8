"""The office's decisions, other sources and doubtful areas in bulletins. The areas are simulated."""

import pytest

import indirecta
from indirecta.api.adopting import decision_list
from indirecta.api.estimating import publish
from indirecta_reports.description import ChartBlock
from tests import tidy
from tests.bulletins.reading import described, headlines, prose, table
from tests.places import OUTSIDE, needs_outside

CENSUS, U5MR = "test-1973", "Under-five mortality"
AREAS = [("N,North,TST", 0.7), ("S,South,TST", 1.3)]


@pytest.fixture
def run(database, tmp_path):
    indirecta.load(tidy.census(tmp_path, children=tidy.children(*AREAS)))
    return indirecta.estimate(CENSUS, ["trussell", "adopted"], intervals=False).id


def test_a_decision_is_printed_and_flagged_once_its_tables_change(run, tmp_path):
    indirecta.adopt(CENSUS, "u5mr", value=0.1234, reason="The {survey} of 1972.")
    author = decision_list(CENSUS)["by"][0]
    for kind in ("national", "historical", "comparative"):
        bulletin = described(CENSUS, kind)
        assert headlines(bulletin)[U5MR].value.value == 123.4
        assert f"Decision 1, by {author} on " in prose(bulletin.summary)
        assert "set the figure. The {survey} of 1972." in prose(bulletin.summary)
    national = described(CENSUS)
    assert "Trussell's child mortality" in [one.title for one in national.chapters[2].sections]
    assert "should be reviewed" not in prose(national.summary)

    indirecta.load(tidy.census(tmp_path, children=tidy.children(AREAS[0], ("S,South,TST", 1.2))))
    indirecta.estimate(CENSUS, ["trussell", "adopted"], intervals=False)
    assert "since decision 1 was taken: it should be reviewed" in prose(described(CENSUS).summary)


def test_a_withheld_figure_comes_back_by_no_route(run):
    indirecta.adopt(CENSUS, "u5mr", area="TST", withhold=True, reason="Under review.")
    for kind in ("national", "historical", "comparative"):
        bulletin = described(CENSUS, kind)
        assert U5MR not in headlines(bulletin)
        assert "give no figure. Under review." in prose(bulletin.summary)
        titles = [one.title for one in (*bulletin.tables(), *bulletin.figures())]
        assert [one for one in titles if f"{U5MR}, adopted" in one or "Adopted life table" in one] == []
    assert [cells[0] for cells in table(bulletin, f"{U5MR}, by area")] == ["South", "North"]
    assert not any("Parent" in one for one in headlines(described(CENSUS, area="N"))[U5MR].details)


def test_the_public_sees_no_draft(run):
    publish(run)
    decided = indirecta.adopt(CENSUS, "u5mr", value=0.1234, reason="A draft.").id
    public = described(CENSUS, published=True)
    assert headlines(public)[U5MR] == headlines(described(CENSUS, run=run))[U5MR]
    assert "A draft." not in prose(public.blocks())

    publish(decided)
    publish(run, withdraw=True)
    public = described(CENSUS, published=True)
    assert headlines(public)[U5MR].value.value == 123.4
    assert [one for chapter in public.chapters for one in chapter.sections] == []
    assert [cells[1] for cells in table(public, "Methods used")] == ["adopted"]


def test_another_source_stands_beside_the_headline_and_in_its_chart(run, command, tmp_path):
    (file := tmp_path / "survey.csv").write_text("indicator,year,value\nu5mr,1964,0.02\nu5mr,1972,0.02\n")
    options = "--country", "TST", "--citation", "Invented.", "--compare-only"
    assert command("consensus", "add", "Survey", file, *options).code == 0
    bulletin = described(CENSUS)
    assert headlines(bulletin)[U5MR].details[-1] == "Survey: 20.0"
    assert "Survey gives 20.0 per thousand for 19" in prose(bulletin.summary)
    assert "below the adopted 90% range" in prose(bulletin.summary)
    (chart,) = [one for one in bulletin.chapters[2].opening if isinstance(one, ChartBlock)]
    assert [one.y for one in chart.chart.series if one.label == "Survey"] == [[20, 20]]
    assert "Invented." in chart.notes[-1]


def test_with_nothing_adopted_areas_are_listed_and_not_ranked(database, tmp_path):
    indirecta.load(tidy.census(tmp_path, children=tidy.children(*AREAS)))
    indirecta.estimate(CENSUS, "feeney", intervals=False)
    bulletin, stored = described(CENSUS, "comparative"), indirecta.query(indicator="imr", age="25-29")
    rates = stored.set_index("area")["value"]
    assert [(name, cell.value) for name, cell in table(bulletin, "by area")] == [
        ("North", pytest.approx(1000 * rates["N"])),
        ("South", pytest.approx(1000 * rates["S"])),
    ]
    assert headlines(bulletin) == {}
    assert "no headline figures or rankings" in prose(bulletin.summary)


@needs_outside
def test_mexicos_states_are_not_ranked_by_child_mortality(database):
    indirecta.load(OUTSIDE / "censuses/mex-2020")
    indirecta.estimate("mex-2020", ["trussell", "reverse-survival", "adopted"], intervals=False)
    bulletin = described("mex-2020", "comparative")
    assert [cells[0] for cells in table(bulletin, f"{U5MR}, by area")[1:3]] == [
        "Aguascalientes",
        "Baja California",
    ]
    assert table(bulletin, "Total fertility, by area")[1][0] == "Chiapas"
    assert [one.title for one in bulletin.figures() if "fertility" not in one.title] == []
    assert "Oaxaca" not in prose(bulletin.blocks())
    assert "do not rank them" in prose(bulletin.summary)
    assert "cannot be compared with the parent" in prose(described("mex-2020", area="Chiapas").summary)


def test_two_levels_down_only_the_error_that_is_not_shared_counts(database, tmp_path):
    """All the ranges overlap that of the country, which is wide for reasons that every area shares."""
    areas = [("a,A,N", 0.75), ("b,B,N", 1), ("c,C,S", 1), ("d,D,S", 1.25)]
    indirecta.load(tidy.census(tmp_path, children=tidy.children(*areas)), parent="TST")
    indirecta.estimate(CENSUS, "adopted", intervals=False)
    whole, *rows = table(described(CENSUS, "comparative", depth=2), f"{U5MR}, by area")
    assert all(cells[3].low < whole[3].high and cells[3].high > whole[3].low for cells in rows)
    assert {cells[0]: cells[6] for cells in rows} == {"D": "higher", "C": "", "B": "", "A": "lower"}
