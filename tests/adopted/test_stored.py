"""The adopted estimates as a user makes, reads and decides them."""

import json

import numpy as np
import pandas as pd
import pytest

import indirecta
from tests import tidy
from tests.places import CASES

COLUMNS = [
    "census",
    "country",
    "area",
    "area_name",
    "group",
    "sex",
    "indicator",
    "time",
    "value",
    "low",
    "high",
    "grade",
    "basis",
    "run",
]
METHODS = ["trussell", "adopted"]
AREAS = [("N,North,TST,", 1.2), ("S,South,TST,", 0.8)]
GROUPS = [("N,North,TST,urban", 1), ("N,North,TST,rural", 1.4)]


@pytest.fixture
def guatemala(database):
    indirecta.load(CASES / "gtm-1970")
    return indirecta.estimate("gtm-1970", "adopted", intervals=False).id


@pytest.fixture
def islands(database, tmp_path):
    """Simulated areas, made of the Gilbert and Ellice Islands' counts."""
    folder = tidy.census(
        tmp_path, children=tidy.children(*AREAS, *GROUPS, header="area,area_name,parent,group")
    )
    indirecta.load(folder)
    indirecta.estimate("test-1973", METHODS, intervals=False)
    return folder


def figures(census, **filters):
    return indirecta.show(census, **filters).set_index(["area", "group", "indicator", "sex"])


def one(census, indicator, sex="both", area=None, group=""):
    return figures(census).loc[area or census[:3].upper().replace("TES", "TST"), group, indicator, sex]


def test_a_default_run_adopts_and_the_command_python_and_sql_agree(command, sql):
    indirecta.load(CASES / "gtm-1970")
    done = command("estimate", "gtm-1970")
    assert "Adopted estimates of gtm-1970" in done.out and "No figure (Birth rate)" in done.out

    frame, rows = indirecta.show("gtm-1970"), command("show", "gtm-1970", "--format", "csv").rows
    assert list(frame.columns)[:14] == list(rows[0])[:14] == COLUMNS
    assert [float(row["value"]) for row in rows] == frame["value"].tolist()
    names = ", ".join(f'"{name}"' for name in [*COLUMNS, "warnings"])
    for history, view in {
        False: "adopted_estimates",
        True: "adopted_history WHERE variant = 'history'",
    }.items():
        expected = indirecta.show("gtm-1970", history=history)[[*COLUMNS, "warnings"]]
        assert sorted(sql(f"SELECT {names} FROM {view}")) == sorted(expected.itertuples(index=False))
    assert command("verify").code == 0


def test_the_figures_do_not_depend_on_the_methods_intervals(guatemala):
    before = indirecta.show("gtm-1970").drop(columns="run")
    indirecta.estimate("gtm-1970")
    pd.testing.assert_frame_equal(indirecta.show("gtm-1970").drop(columns="run"), before)


def test_a_later_census_changes_no_figure_of_an_earlier_one(database):
    indirecta.load(CASES / "gel-1968")
    indirecta.estimate("gel-1968", "adopted", intervals=False)
    before = indirecta.show("gel-1968", history=True).drop(columns="run")
    indirecta.load(CASES / "gel-1973")
    for census in ("gel-1973", "gel-1968"):
        indirecta.estimate(census, "adopted", intervals=False)
    pd.testing.assert_frame_equal(indirecta.show("gel-1968", history=True).drop(columns="run"), before)
    assert indirecta.show("gel-1973", history=True)["time"].min() <= before["time"].min()


def test_areas_and_groups_are_chosen_by_code_or_name(command, islands):
    rows = command(
        "show", "test-1973", "--area", "North", "--area", "S", "--indicator", "imr", "--format", "csv"
    ).rows
    assert [(row["area"], row["group"]) for row in rows] == [
        ("N", ""),
        ("N", "rural"),
        ("N", "urban"),
        ("S", ""),
    ]
    north, rural, urban, south = (float(row["value"]) for row in rows)
    assert south < urban < north < rural
    for arguments, cause in [
        (("--indicator", "e0"), "Unknown indicator"),
        (("--area", "Nort"), "Did you mean 'North'"),
        (("--group", "urbana"), "has the group 'urbana'"),
        (("--run", 99), "no run 99"),
    ]:
        done = command("show", "test-1973", *arguments)
        assert done.code == 1 and cause in done.err


def test_a_census_with_nothing_adopted_says_what_to_do(command):
    indirecta.load(CASES / "gtm-1970")
    indirecta.estimate("gtm-1970", "brass-pf", intervals=False)
    assert "`indirecta estimate gtm-1970` makes them" in command("show", "gtm-1970").err


def test_a_correction_makes_the_figures_stale(command, islands):
    tidy.edit(islands / "children.csv", "S,South,TST,,15-19,2980", "S,South,TST,,15-19,2981")
    indirecta.load(islands)
    assert indirecta.show("test-1973")["stale"].all()
    assert "stale" in command("show", "test-1973").err


def test_an_office_replaces_the_error_model_and_no_method_s_figure_moves(command, guatemala, tmp_path):
    before, methods = one("gtm-1970", "tfr", "female"), indirecta.query(method="brass-pf")["value"]
    path = tmp_path / "model.csv"
    command("multipliers", "show", "error-model", "--out", path)
    pd.read_csv(path).assign(factor=lambda rows: rows["factor"] * 1.1).to_csv(path, index=False)
    assert command("multipliers", "add", "error-model", path, "--citation", "Our own.").code == 0
    assert indirecta.show("gtm-1970")["stale"].all()
    indirecta.estimate("gtm-1970", "adopted", intervals=False)
    assert one("gtm-1970", "tfr", "female")["value"] == pytest.approx(1.1 * before["value"])
    assert indirecta.query(method="brass-pf")["value"].equals(methods)
    assert command("verify", guatemala).code == 0


def test_a_method_s_figure_is_taken_carried_over_and_undone(command, guatemala):
    before, (pf,) = figures("gtm-1970"), indirecta.query(method="brass-pf", indicator="tfr").itertuples()
    done = command(
        "adopt", "gtm-1970", "--indicator", "tfr", "--method", "brass-pf", "--reason", "As {Farnós} did."
    )
    assert "take the figure of brass-pf. As {Farnós} did." in " ".join(done.out.split())
    for _ in range(2):
        tfr = one("gtm-1970", "tfr", "female")
        assert (tfr["value"], tfr["time"], tfr["basis"]) == (pf.value, pf.time, "decision of the office")
        assert tfr["low"] < before.loc["GTM", "", "tfr", "female"]["value"] < tfr["high"] and not tfr["stale"]
        assert one("gtm-1970", "u5mr")["value"] == before.loc["GTM", "", "u5mr", "both"]["value"]
        indirecta.estimate("gtm-1970", ["brass-pf", "adopted"], intervals=False)

    last = indirecta.adopt("gtm-1970", "tfr", undo=True, reason="Reviewed.").id
    assert figures("gtm-1970")["value"].equals(before["value"])
    assert figures("gtm-1970", run=guatemala)["value"].equals(before["value"])
    assert [row["action"] for row in command("decisions", "gtm-1970", "--format", "csv").rows] == [
        "method",
        "undo",
    ]
    assert "no longer applies" in " ".join(
        json.loads(command("diff", last - 1, last, "--json").out)["changes"]
    )
    assert command("verify").code == 0


def test_the_areas_and_the_life_table_follow_a_decided_value(islands):
    before = figures("test-1973")["value"]
    indirecta.adopt("test-1973", "u5mr", value=0.1, low=0.09, high=0.11, time=1972, reason="A survey.")
    country, now = one("test-1973", "u5mr"), figures("test-1973")["value"]
    assert country[["time", "value", "low", "high", "grade"]].tolist() == [1972.5, 0.1, 0.09, 0.11, "good"]
    assert np.mean([now["N", "", "u5mr", "both"], now["S", "", "u5mr", "both"]]) == pytest.approx(0.1)
    assert now["TST", "", "imr", "both"] < 0.1 < before["TST", "", "imr", "both"]
    assert now["N", "", "ex", "male"] > before["N", "", "ex", "male"]


def test_decided_infant_mortality_and_life_expectancy_are_those_of_the_life_table(guatemala):
    indirecta.adopt("gtm-1970", "imr", value=0.09, reason="The registers.")
    indirecta.adopt("gtm-1970", "ex", sex="female", value=58, reason="The projections.")
    now = figures("gtm-1970")
    assert now["value"]["GTM", "", "imr", "both"] == 0.09 < now["value"]["GTM", "", "u5mr", "both"] < 0.14
    assert now["value"]["GTM", "", "ex", "female"] == 58 and "not-one-life-table" not in "".join(
        now["warnings"]
    )
    mortality = {
        key: now["value"]["GTM", "", key, sex]
        for key, sex in [("u5mr", "both"), ("adult_mortality", "female")]
    }
    assert mortality["adult_mortality"] > 0.22  # with fewer child deaths, 58 years need more adult ones

    indirecta.adopt("gtm-1970", "u5mr", value=0.2, reason="Another source.")
    assert "not-one-life-table" in one("gtm-1970", "imr")["warnings"]


def test_a_withheld_figure_is_gone_everywhere_until_the_decision_is_undone(command, islands, sql):
    indirecta.adopt("test-1973", "imr", area="North", withhold=True, reason="The count failed there.")
    assert set(indirecta.show("test-1973", indicator="imr", history=True)["area"]) == {"TST", "S"}
    assert "give no figure. The count failed there." in " ".join(command("show", "test-1973").out.split())
    for indicator in ("imr", "u5mr", "ex"):
        indirecta.adopt("test-1973", indicator, withhold=True, reason="Under review.")
    assert indirecta.show("test-1973").empty and sql("SELECT * FROM adopted_estimates") == []
    indirecta.adopt("test-1973", "imr", undo=True, reason="Reviewed.")
    assert set(indirecta.show("test-1973")["area"]) == {"TST", "S"}


def test_a_decision_is_flagged_when_its_tables_change(islands):
    indirecta.adopt("test-1973", "u5mr", area="S", value=0.12, reason="A survey.")
    assert one("test-1973", "u5mr", area="S")["warnings"] == ""
    tidy.edit(islands / "children.csv", "S,South,TST,,15-19,2980", "S,South,TST,,15-19,2981")
    indirecta.load(islands)
    indirecta.estimate("test-1973", METHODS, intervals=False)
    assert one("test-1973", "u5mr", area="S")[["value", "warnings"]].tolist() == [0.12, "decision-outdated"]


def test_a_value_can_be_set_where_there_is_no_evidence(islands):
    indirecta.adopt("test-1973", "tfr", value=4.4, reason="The registers.")
    tfr = one("test-1973", "tfr", "female")
    assert (tfr["value"], tfr["time"], tfr["grade"]) == (4.4, 1973.5, "poor") and np.isnan(tfr["low"])
    assert len(indirecta.show("test-1973", indicator="tfr", history=True)) == 1


def test_a_bad_decision_is_refused_and_leaves_nothing(islands, sql):
    for indicator, given, cause in [
        ("u5mr", {"value": 88}, "0.088, not 88"),
        ("u5mr", {"value": float("nan")}, "must be from"),
        ("u5mr", {"value": 0.1, "low": 0.09}, "both ends"),
        ("u5mr", {"value": 0.1, "time": 1950}, "at most 8 years"),
        ("u5mr", {"value": 0.1, "withhold": True}, "Give one decision"),
        ("u5mr", {"value": 0.1, "sex": "male"}, "is for: both"),
        ("u5mr", {"value": 0.1, "area": "West"}, "Unknown area"),
        ("u5mr", {"value": 0.1, "area": "S", "group": "urban"}, "Unknown group"),
        ("u5mr", {"withhold": True, "low": 0.1}, "takes no low"),
        ("u5mr", {"method": "trussell", "age": "45-49"}, "no such figure"),
        ("u5mr", {"method": "trussell", "variant": "wast"}, "Did you mean 'west'"),
        ("u5mr", {"undo": True}, "No such decision"),
        ("tfr", {"method": "brass-pf"}, "no such figure"),
        ("ex", {"value": 60}, "female or male"),
        ("e0", {"value": 60}, "Unknown indicator"),
        ("u5mr", {"withhold": True, "reason": " "}, "reason"),
    ]:
        with pytest.raises(indirecta.InputError, match=cause):
            indirecta.adopt("test-1973", indicator, **{"reason": "Why."} | given)
    assert sql("SELECT * FROM decisions") == []


def survey(tmp_path, *rows):
    (path := tmp_path / "survey.csv").write_text("\n".join(["area,indicator,year,value,low,high", *rows]))
    indirecta.add_estimates("Simulated survey", path, country="TST", citation="Made up.")
    indirecta.estimate("test-1973", "adopted", intervals=False)
    return figures("test-1973")


def test_a_survey_s_infant_mortality_counts_only_if_it_gives_no_under_five_mortality(islands, tmp_path):
    under_five, infants, key = (
        ",u5mr,1970,0.14,0.13,0.15",
        ",imr,1970,0.06,0.055,0.065",
        ("TST", "", "u5mr", "both"),
    )
    alone = survey(tmp_path, under_five)["value"][key]
    assert survey(tmp_path, under_five, infants)["value"][key] == alone
    assert survey(tmp_path, infants)["value"][key] < 0.9 * alone


def test_an_area_s_own_survey_narrows_its_range_and_a_national_one_dates_every_area(islands, tmp_path):
    def width(figure):
        return figure["high"] / figure["low"]

    before = one("test-1973", "u5mr", area="S")
    value, year = before["value"], int(before["time"])
    after = survey(tmp_path, f"S,u5mr,{year},{value:.3f},{0.97 * value:.3f},{1.03 * value:.3f}")
    assert width(after.loc["S", "", "u5mr", "both"]) < width(before)
    times = survey(tmp_path, f",u5mr,{year + 2},0.14,0.13,0.15").query("indicator == 'u5mr'")["time"]
    assert set(times) == {year + 2.5}
