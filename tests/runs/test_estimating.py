"""Runs over areas and groups, and what is stored of them."""

import numpy as np
import pandas as pd
import psycopg
import pytest

import indirecta
from indirecta.api.connecting import transaction
from indirecta.domain.runs import RunOptions
from indirecta.runs import completing, planning, reading, storing
from indirecta.store import history
from tests.cases import case_outcomes
from tests.places import CASES
from tests.tidy import census, children

AREAS = children(("01,North,TST", 1), ("02,South,TST", 0.5), ("03,Isle,02", 0.75), ("04,Cape,TST", 0))


def imr(**filters):
    found = indirecta.query(method="feeney", indicator="imr", age="20-24", **filters)
    return dict(zip(found["area"], found["value"], strict=True))


def test_a_stored_run_is_bit_for_bit_what_the_method_gave(database):
    indirecta.load(CASES / "gtm-1970")
    run = indirecta.estimate("gtm-1970", intervals=False)
    assert {"brass-pf", "logit-life-table", "trussell"} <= set(run.figures)
    assert "population" in run.skipped["growth-balance"]
    with transaction() as connection:
        stored = reading.outcomes(connection, history.choose(connection, run=run.id))
    # The adopted estimates are drawn from stored runs, and cannot be calculated directly.
    calculated = {name: case_outcomes("gtm-1970", name) for name in run.figures if name != "adopted"}
    for one in (one for one in stored if one.method != "adopted"):
        (direct,) = [own for own in calculated[one.method] if own.sex == one.sex]
        assert repr((one.figures, one.worksheets)) == repr((direct.figures, direct.worksheets))
        assert [remark.message for remark in one.remarks] == [remark.message for remark in direct.remarks]


def test_the_views_show_what_query_and_tables_do(sql):
    indirecta.load(CASES / "gtm-1970")
    indirecta.estimate("gtm-1970", ["trussell", "brass-pf"])
    columns = ["method", "variant", "indicator", "age", "time", "value", "low", "high"]
    viewed = pd.DataFrame(sql(f"SELECT {', '.join(columns)} FROM estimates WHERE is_latest"), columns=columns)
    queried = indirecta.query()[columns]
    pd.testing.assert_frame_equal(
        *(frame.sort_values(columns[:4], ignore_index=True) for frame in (viewed, queried)), check_exact=True
    )
    assert sql("SELECT value FROM tabulation_values WHERE measure = 'women' AND age = '20-24'") == [(845,)]
    assert ("15-19",) in sql("SELECT age FROM estimate_notices WHERE kind = 'young-mothers'")


def test_query_names_the_warnings_of_each_figure(database):
    indirecta.load(CASES / "gel-1973")
    indirecta.estimate("gel-1973", "brass-child", intervals=False)
    found = indirecta.query().set_index("age")["warnings"]
    assert "young-mothers" in found["15-19"]
    assert "young-mothers" not in found["20-24"]


def test_parents_are_summed_and_one_bad_area_gets_a_reason(command, tmp_path):
    indirecta.load(
        census(tmp_path, children=children(("01,North,TST", 1), ("02,South,TST", 0.5), ("03,,TST", 0)))
    )
    run = indirecta.estimate("test-1973", "feeney", intervals=False)
    found = imr()
    assert found["01"] == pytest.approx(0.088, abs=0.001)  # as Feeney prints
    assert found["TST"] == pytest.approx(found["02"])
    assert "03" not in found
    assert any("03" in warning for warning in run.warnings["feeney"])
    assert "Refusal" in command("explain", run.id, "--area", "03", "--indicator", "imr").out
    assert imr(area="South") == {"02": found["02"]}


def test_an_area_that_a_table_lacks_gets_a_reason_and_so_does_its_parent(command, tmp_path):
    others = "area,parent,sex,age,population\n02,TST,female,0-4,10\n"
    indirecta.load(census(tmp_path, children=children(("01,North,TST", 1)), population=others))
    run = indirecta.estimate("test-1973", "feeney", intervals=False)
    assert set(imr()) == {"01"}
    assert "no-counts" in command("explain", run.id, "--area", "TST").out


def test_groups_are_estimated_apart_and_never_summed(command, tmp_path):
    indirecta.load(census(tmp_path, children=children(("urban", 0.8), ("rural", 1), header="group")))
    indirecta.estimate("test-1973", "feeney", intervals=False)
    assert imr(group="urban")["TST"] < imr(group="rural")["TST"]
    assert imr(group="") == {}
    assert "no figure for everyone. Its groups: rural, urban." in command("explain", 1).err


def test_tables_that_disagree_give_no_figure_until_one_is_preferred(database, tmp_path):
    first, second = (children(("TST,,", deaths)) for deaths in (1, 0.8))
    indirecta.load(census(tmp_path, basic=first, extended=second))
    with pytest.raises(indirecta.InputError, match=r"basic and extended disagree.*--prefer"):
        indirecta.estimate("test-1973", "feeney")
    assert indirecta.history().empty
    assert set(indirecta.tables("test-1973")["tabulation"]) == {"basic", "extended"}
    indirecta.estimate("test-1973", "feeney", prefer="basic", intervals=False)
    assert imr()["TST"] == pytest.approx(0.088, abs=0.001)


def test_batches_in_any_order_or_repeated_make_the_same_run(database, tmp_path):
    indirecta.load(census(tmp_path, children=AREAS))
    whole = indirecta.estimate("test-1973", ["feeney", "brass-child"])
    with transaction() as connection:
        plan = planning.begin(connection, "test-1973", RunOptions(["feeney", "brass-child"]), {}, batches=3)
    for batch in (2, 0, 2, 1):
        assert indirecta.history()["run"].tolist() == [whole.id]
        with transaction() as connection:
            storing.store_batch(connection, plan, batch)
            assert completing.complete(connection, plan) == (batch == 1)
    one, other = (indirecta.query(run=run).drop(columns="run") for run in (whole.id, plan.run))
    pd.testing.assert_frame_equal(one, other)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"methods": "brass-fp"}, "Did you mean 'brass-pf'"),
        ({"settings": {"brass-pf.mean_aeg": 29}}, "Did you mean 'brass-pf.mean_age'"),
        ({"settings": {"brass-pf.mean_age": "old"}}, "brass-pf.mean_age cannot be 'old'"),
        ({"settings": {"brass-pf.mean_age": "nan"}}, "brass-pf.mean_age cannot be 'nan'"),
        ({"methods": "feeney", "settings": {"brass-pf.mean_age": 29}}, "not among the methods"),
        (
            {"settings": {"logit-life-table.standard": "cd-wets"}, "intervals": False},
            "Did you mean 'cd-west'",
        ),
        ({"methods": "ggb"}, "ggb: needs population by age"),
        ({"prefer": "fertilty"}, "Did you mean 'fertility'"),
        ({"design_effect": np.nan}, "design effect"),
    ],
)
def test_a_refused_run_says_why_and_stores_nothing(sql, arguments, message):
    indirecta.load(CASES / "gtm-1970")
    with pytest.raises(indirecta.InputError, match=message):
        indirecta.estimate("gtm-1970", **arguments)
    assert sql("SELECT count(*) FROM runs") == [(0,)]


def test_a_misspelt_filter_is_an_error_and_not_an_empty_table(database):
    indirecta.load(CASES / "gtm-1970")
    indirecta.estimate("gtm-1970", "feeney", intervals=False)
    for filters in (
        {"census": "gtm-197"},
        {"method": "feney"},
        {"indicator": "irm"},
        {"area": "GT"},
        {"run": 9},
    ):
        with pytest.raises(indirecta.NotFoundError):
            indirecta.query(**filters)
    assert indirecta.query(method="brass-pf").empty


def test_the_database_itself_keeps_a_run_unchanged(sql):
    indirecta.load(CASES / "gel-1973")
    indirecta.estimate("gel-1973", "feeney", intervals=False)
    for statement in (
        "UPDATE results SET value = '{1}'",
        "DELETE FROM series",
        "TRUNCATE run_completions CASCADE",
        "INSERT INTO run_batches VALUES (1, 1, '{}')",
    ):
        with pytest.raises(psycopg.errors.RestrictViolation):
            sql(statement)


def test_a_warning_names_the_group_that_it_is_about(database, tmp_path):
    indirecta.load(census(tmp_path, children=children(("01,", 1), ("01,rural", 0), header="area,group")))
    warnings = indirecta.estimate("test-1973", "feeney", intervals=False).warnings["feeney"]
    assert any(" in 01 (rural): " in warning for warning in warnings)


def test_explain_says_why_a_group_has_no_figure(command, tmp_path):
    kids, people = (
        children(("01,rural", 1), header="area,group"),
        "area,group,age,population\n02,rural,0+,9\n",
    )
    indirecta.load(census(tmp_path, kids=kids, people=people))
    run = indirecta.estimate("test-1973", "feeney", intervals=False)
    said = command("explain", run.id, "--method", "feeney", "--area", "02", "--group", "rural").err
    assert "do not give 02 (rural) all the counts" in said
