"""`explain` on adopted figures: what went in, with what weight, and what was left out."""

import re

import pandas as pd
import pytest

import indirecta
from simulation import Population, draw_areas
from tests.commands import Command
from tests.places import CASES
from tests.web.live import live


@pytest.fixture(scope="module")
def run(new_database, tmp_path_factory):
    """A simulated country with a fertility table alone. Its last area is empty."""
    path = tmp_path_factory.mktemp("simulated") / "fertility.csv"
    census = draw_areas(Population(), 2000, [60_000, 50_000, 400, 0], mortality=[1.3, 0.7, 1, 1])
    census.tables()["fertility"].query("child_sex.isna()").assign(parent="SIM").to_csv(path, index=False)
    with new_database():
        indirecta.load(path, census="sim-2000", country="SIM", date="2000-01-01")
        indirecta.estimate("sim-2000", "trussell", intervals=False)
        indirecta.exclude("sim-2000", age="45-49", reason="Ages {overstated}")
        yield indirecta.estimate("sim-2000", ["trussell", "adopted"], intervals=False).id


@pytest.fixture
def command(run, capfd):
    return Command(capfd)


@pytest.fixture
def explain(run, command):
    def printed(*options, run=run):
        done = command("explain", run, "--method", "adopted", *options)
        assert done.code == 0, done.err
        return done.out

    return printed


def rows_under(heading, text):
    """The cells of the table's rows."""
    table = re.search(rf"{re.escape(heading)}.*\n((?:    .*\n)+)", text)[1]
    return [re.split(r"\s{2,}", line.strip()) for line in table.splitlines()[1:]]


def percent(cell):
    return float(cell.removesuffix("%").replace("\N{MINUS SIGN}", "-"))


def test_a_figure_is_the_one_shown_and_every_point_is_weighed_or_left_out_in_words(run, explain, command):
    text = explain("--indicator", "u5mr")
    shown = command("show", "sim-2000", "--run", run, "--area", "SIM", "--indicator", "u5mr").out
    value, ends, year, grade = re.search(
        r"mortality +(\d+) +per thousand +(.+?)  +(\d+) +(\w+)", shown
    ).groups()
    assert f"Under-five mortality: {value} per thousand in {year}\n  90% range: {ends}\n" in text
    assert f"Grade: {grade}. Unrounded, half the range is" in text

    used = rows_under("Points used (per thousand)", text)
    assert sum(percent(row[7]) for row in used) == pytest.approx(100, abs=0.05 * len(used))
    used = [row for row in used if row[1] == "trussell"]
    assert [row[2] for row in used] == ["25-29", "30-34", "35-39", "40-44"]
    own = indirecta.query(run=run, method="trussell", variant="west", indicator="u5mr", area="SIM")
    own = own.query("sex == 'both'").set_index("age")["value"]
    assert [float(row[4]) for row in used] == pytest.approx([1000 * own[row[2]] for row in used], abs=0.05)
    young = rows_under("Left out: children of mothers under 25 die more than others.", text)
    assert {row[2] for row in young} == {"15-19", "20-24"}
    assert {row[2] for row in rows_under("Left out by an analyst: Ages {overstated}", text)} == {"45-49"}
    assert "Read: error-model, revision 1" in text
    for unrelated in ("Total fertility", "brass-pf", "past decades", "Every year", "life table,"):
        assert unrelated not in text


def test_the_history_is_printed_only_on_request(run, explain):
    years = rows_under("Every year", explain("--indicator", "u5mr", "--variant", "history"))
    stored = indirecta.query(run=run, method="adopted", variant="history", indicator="u5mr", area="SIM")
    assert [int(row[0]) for row in years] == sorted(stored.query("sex == 'both'")["time"] // 1)
    assert len(years) > 5 and "Every year" not in explain()


def test_an_area_is_its_parent_times_a_level(run, explain):
    text = explain("--indicator", "u5mr", "--area", "0001")
    assert "the parent area, SIM, times the adopted level" in text
    latest = indirecta.query(run=run, method="adopted", variant="latest", indicator="u5mr", sex="both")
    latest = latest.set_index("area")["value"]
    level = float(re.search(r"Adopted level +(\S+)", text)[1])
    assert level == pytest.approx(latest["0001"] / latest["SIM"], abs=0.005) and level > 1.1
    own_weight = float(re.search(r"Weight of the area's own figure +(\S+)", text)[1])
    assert sum(percent(row[-1]) for row in rows_under("Points used", text)) == pytest.approx(
        100 * own_weight, abs=0.7
    )
    empty = explain("--indicator", "u5mr", "--area", "0004")
    assert "Under-five mortality: no figure" in empty and "level" not in empty and "Points used" not in empty


def test_life_expectancy_shows_what_it_rests_on_and_its_life_table(explain):
    own, rests_on = explain("--indicator", "ex", "--sex", "female").split("What it rests on:")
    assert "Under-five mortality:" in rests_on and "trussell" in rests_on
    assert "Women's mortality from 15 to 60: no figure" in rests_on
    ex = float(re.search(r"Women's life expectancy: (\d+) years", own)[1])
    assert float(rows_under("Women's life table", rests_on)[0][-1]) == pytest.approx(ex, abs=0.5)
    assert "Men's life" not in own + rests_on and "Total fertility" not in own + rests_on


def test_a_missing_figure_names_the_table_that_would_give_it(explain):
    assert "Birth rate: no figure\n  It needs the population by sex and age." in explain(
        "--indicator", "birth_rate"
    )


def test_by_http_the_adopted_figure_comes_first_and_is_narrowed_alike(run):
    with live(worker=False) as service, service.client("admin") as client:
        first, other = client.get(f"/api/v1/runs/{run}/explanations?indicator=imr").json()
    assert (first["method"], other["method"], first.keys()) == ("adopted", "trussell", other.keys())
    by_sex = {outcome["sex"]: outcome for outcome in first["outcomes"]}
    assert [(f["variant"], f["indicator"]) for f in by_sex["both"]["figures"]] == [("latest", "imr")]
    assert [sheet["name"] for sheet in by_sex["female"]["worksheets"]] == ["life-table"]
    sheets = {sheet["name"]: sheet for sheet in by_sex["both"]["worksheets"]}
    assert (set(sheets), sheets["errors"]["rows"]) == ({"u5mr", "levels", "errors"}, ["imr", "u5mr"])
    assert set(sheets["u5mr"]["columns"]) == {"time", "value", "rule", "factor", "error", "weight"}
    said = " ".join(remark["message"] for outcome in first["outcomes"] for remark in outcome["remarks"])
    assert "under 25" in said and "past decades" not in said and "P/F" not in said


@pytest.mark.parametrize(("code", "left_out"), [("es", "Excluido: los hijos"), ("pt", "Excluído: os filhos")])
def test_it_is_translated(explain, code, left_out):
    text = explain("--lang", code, "--area", "0001", "--variant", "history").partition("\nCita")[0]
    assert left_out in text
    assert not re.findall(r"\b(?:the|of|and|is|range|weight|year|poor|rough|good)\b", text)


def test_consensus_points_lists_those_of_the_adopted_estimates(run, command):
    rows = pd.DataFrame(command("consensus", "points", "sim-2000", "--run", run, "--format", "csv").rows)
    used = rows.query("left_out == ''").astype({"weight": float, "factor": float})
    assert used.groupby(["indicator", "sex"])["weight"].sum().to_dict() == pytest.approx(
        {("tfr", "female"): 1, ("u5mr", "both"): 1}
    )
    assert "past decades" in rows.set_index("method")["left_out"]["mortara"]


def test_decisions_are_told_with_their_author_and_reason(explain):
    indirecta.load(CASES / "gel-1973")
    indirecta.estimate("gel-1973", ["trussell", "adopted"], intervals=False)
    indirecta.adopt("gel-1973", "tfr", value=4.5, reason="From the register")
    run = indirecta.adopt("gel-1973", "u5mr", withhold=True, reason="Under review").id
    text = explain(run=run)
    assert "Total fertility: 4.5 children per woman in 1973\n  Grade: poor, as it has no range." in text
    assert re.search(r"Decision 1, by \S+ on .*: set the figure. From the register", text)
    assert re.search(r"Under-five mortality: no figure\n  Decision 2, .*: give no figure. Under review", text)
