"""`verify`, on sound runs and on rows that were changed behind the triggers."""

import gzip
from dataclasses import replace

import psycopg
import pytest

import indirecta
from benchmarks.country import Country
from indirecta.api.connecting import transaction
from indirecta.domain.runs import RunOptions
from indirecta.runs import completing, planning, storing, verifying
from indirecta.runs.settings import method_named
from tests.places import CASES
from tests.tidy import copy_of, edit

FIGURE = "1 of the figures differs. GTM female pf_ratio 15-19 is stored as"


@pytest.fixture
def tamper(command, sql):
    """Changes a run as its database's owner could, and returns what `verify` then says."""
    indirecta.load(CASES / "gtm-1970")
    indirecta.estimate("gtm-1970", ["brass-pf", "brass-child"])

    def change(statement, *parameters):
        with pytest.raises(psycopg.errors.RestrictViolation):
            sql(statement, *parameters)
        for table in ("results", "series", "source_files", "multiplier_columns"):
            sql(f"ALTER TABLE {table} DISABLE TRIGGER USER")
        sql(statement, *parameters)
        done = command("verify")
        assert (done.code, done.err) == (1, "0 of 1 runs are reproduced.\n")
        return done.out

    return change


@pytest.mark.parametrize(
    ("statement", "report"),
    [
        ("UPDATE results SET value[1] = value[1] * 1.000001", FIGURE),
        ("UPDATE results SET value[1] = 'NaN'", f"{FIGURE} absent"),
        ("UPDATE results SET times[1] = 1960", "of the times differ"),
        ("UPDATE results SET low[2] = 0", "1 of the lower bounds differs"),
        ("UPDATE results SET low = NULL, high = NULL", "of the upper bounds differ"),
        ("UPDATE results SET workings[1] = 9", "GTM female ratios women 15-19 is stored as 9 "),
        ("UPDATE results SET raised = ~raised", "of the warnings differ"),
        ("UPDATE results SET value = value[1:2]", "brass-pf: its stored results are damaged"),
        ("DELETE FROM results", "GTM female pf_ratio 15-19 is stored as absent"),
        ("UPDATE series SET counts[2] = counts[2] + 1", "The counts of fertility of gtm-1970 are not those"),
        ("UPDATE series SET counts = counts[1:3]", "The counts of fertility of gtm-1970 are not those"),
        (
            "UPDATE source_files SET gzipped = substr(gzipped, 1, 40)",
            "The stored copy of fertility.csv",
        ),
        ("UPDATE multiplier_columns SET numbers[5] = 2.5 WHERE labels IS NULL", "brass-pf"),
    ],
)
def test_tampering_is_reported(tamper, statement, report):
    assert report in tamper(statement)


def test_another_file_in_place_of_the_one_loaded_is_reported(tamper):
    said = tamper("UPDATE source_files SET gzipped = %s", gzip.compress(b"age,women\n"))
    assert "The stored copy of fertility.csv is not the file that was loaded" in said
    assert "brass-pf" not in said


def test_runs_are_reproduced_after_their_inputs_have_changed(command, tmp_path):
    folder = copy_of("gel-1973", tmp_path)
    indirecta.load(CASES / "gel-1968", folder)
    indirecta.estimate("gel-1973", ["feeney-trend", "trussell"], design_effect=2)
    indirecta.estimate("gel-1973", "consensus", intervals=False)
    edit(folder / "children.csv", "2516", "2416")
    indirecta.load(folder, date="1973-06-30", amend=True)
    indirecta.exclude("gel-1968", reason="a test")
    command("withdraw", "gel-1968", "children")
    runs = indirecta.history()
    assert runs["stale"].all()
    done = command("verify")
    assert (done.code, done.out.count("is reproduced")) == (0, len(runs))
    assert "There is no run 99" in command("verify", 99).err


@pytest.mark.parametrize("methods", [["small-area", "ggb"], pytest.param([], marks=pytest.mark.long)])
def test_a_run_made_in_batches_is_reproduced(command, tmp_path, methods):
    indirecta.load(*Country(28).write(tmp_path), parent="SIM")
    with transaction() as connection:
        plan = planning.begin(connection, "sim-2010", RunOptions(methods, intervals=False), {}, batches=2)
        for batch in range(2):
            storing.store_batch(connection, plan, batch)
        assert completing.complete(connection, plan)
    assert command("verify", plan.run).out == f"Run {plan.run} is reproduced.\n"


def test_a_new_version_of_a_method_is_named(tamper, monkeypatch):
    monkeypatch.setattr(verifying, "method_named", lambda name: replace(method_named(name), version=99))
    said = tamper("UPDATE results SET value[1] = 0, workings[1] = 0")
    assert "and is now at version 99." in said
    assert "worksheets" not in said
