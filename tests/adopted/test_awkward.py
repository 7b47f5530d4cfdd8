"""Decisions in a tree of several levels, and tables that were withdrawn, disagree or hold shares."""

import numpy as np
import pytest

import indirecta
from indirecta.api.connecting import transaction
from indirecta.api.showing import look_up
from indirecta.domain.runs import RunOptions
from indirecta.presentation.adopted import against_reference, over_ten_years
from indirecta.runs import completing, planning, storing
from tests import tidy
from tests.places import CASES

CENSUS, METHODS = "test-1973", ["trussell", "adopted"]
HEADER = "area,area_name,parent,group"
DISTRICTS = [("a,a,N,", 1.3), ("b,b,N,", 1.1), ("c,c,S,", 0.7), ("d,d,S,", 0.9)]
DISTRICTS += [
    ("N,N,TST,primary", 1.3),
    ("S,S,TST,primary", 0.9),
]  # these rows also put N and S in the country
GROUPS = [("a,a,N,urban", 1), ("a,a,N,rural", 1.6)]


def estimated(folder, *areas, **options):
    indirecta.load(tidy.census(folder, children=tidy.children(*areas, header=HEADER)))
    indirecta.estimate(CENSUS, METHODS, intervals=False, **options)


def figures(indicator, sex="both", census=CENSUS):
    """By area and group, written together."""
    found = look_up(census, indicators=indicator).adopted.figures
    return {"".join(one.place): one for one in found if one.sex == sex}


def reasons(census, indicator):
    return {one.place.area: one.reason.message for one in look_up(census, (), indicator).adopted.missing}


def kinds(figure):
    return {warning.kind for warning in figure.warnings}


def test_a_national_decision_reaches_every_level_whatever_its_year(database, tmp_path):
    estimated(tmp_path, *DISTRICTS, *GROUPS)
    for time in (1966.5, 1973.2):
        indirecta.adopt(CENSUS, "u5mr", value=0.1, time=time, reason="A survey.")
        found = figures("u5mr")
        assert {one.time for one in found.values()} == {time}
        assert np.mean([found[code].value for code in "abcd"]) == pytest.approx(0.1)
        assert found["aurban"].value < found["a"].value < found["arural"].value
        assert "following a decision" in found["aurban"].basis
        assert max(one.time for one in figures("ex", "male").values()) <= time

    with pytest.raises(indirecta.InputError, match="must be below under-five"):
        indirecta.adopt(CENSUS, "imr", value=0.12, reason="A slip.")
    with pytest.raises(indirecta.InputError, match="consensus has not been run"):
        indirecta.adopt(CENSUS, "imr", method="consensus", reason="Why.")


def test_a_life_expectancy_decided_for_the_census_s_year_has_a_life_table_and_moves_the_areas(
    database, tmp_path
):
    estimated(tmp_path, *DISTRICTS)
    before = figures("ex", "female")
    indirecta.adopt(CENSUS, "ex", sex="female", value=62, time=1973, reason="The projections.")
    now = figures("ex", "female")
    assert now["TST"].low < now["TST"].value == 62 < now["TST"].high and not now["TST"].warnings
    assert all(now[code].value > before[code].value for code in "abcd")


def test_taking_a_method_s_figures_does_not_make_doubtful_areas_rankable(database, tmp_path):
    # The more children women have in an area, the fewer of them die.
    rows = [
        f"{i},{i},TST,,{age},{20 * women},{round(20 * size * born)},"
        f"{round(20 * size * (born - (born - alive) / size**2))}"
        for i, size in enumerate(np.linspace(0.85, 1.2, 8))
        for age, women, born, alive in zip(tidy.FERTILE, tidy.WOMEN, tidy.BORN, tidy.SURVIVING, strict=True)
    ]
    table = "\n".join([f"{HEADER},age,women,children_born,children_surviving", *rows])
    indirecta.load(tidy.census(tmp_path, children=table))
    indirecta.estimate(CENSUS, METHODS, intervals=False)
    indirecta.adopt(CENSUS, "u5mr", method="trussell", reason="As in the last bulletin.")
    indirecta.adopt(CENSUS, "u5mr", area="1", value=0.15, reason="A survey.")
    found = figures("u5mr")
    assert found["0"].decision and not found["0"].is_rankable and found["0"].grade == "poor"
    assert not figures("imr")["0"].is_rankable and found["1"].is_rankable


def test_a_value_with_no_evidence_claims_no_difference_from_its_uncertain_parent(database, tmp_path):
    estimated(tmp_path, *DISTRICTS)
    indirecta.adopt(CENSUS, "tfr", value=5, low=3.5, high=7, reason="A guess.")
    indirecta.adopt(CENSUS, "tfr", area="N", value=5.5, low=5.4, high=5.6, reason="The registers.")
    found = figures("tfr", "female")
    assert against_reference(found["N"], found["TST"]) == over_ten_years(found["N"]) == ""


def test_a_decision_keeps_the_design_effect(database, tmp_path):
    estimated(tmp_path, *DISTRICTS)
    plain = figures("u5mr")["a"]
    indirecta.estimate(CENSUS, "adopted", intervals=False, design_effect=20)
    wide = figures("u5mr")["a"]
    indirecta.adopt(CENSUS, "tfr", value=5, reason="The registers.")
    assert figures("u5mr")["a"].high == wide.high != plain.high


@pytest.mark.parametrize("methods", [["adopted"], ["timaeus-orphanhood", "brass-hill-orphanhood", "adopted"]])
def test_a_withdrawn_table_gives_no_evidence_to_later_runs(command, methods):
    indirecta.load(CASES / "gtm-1970")
    indirecta.estimate("gtm-1970", methods, intervals=False)
    assert figures("adult_mortality", "female", "gtm-1970")
    assert command("withdraw", "gtm-1970", "orphanhood", "--reason", "Another census's.").code == 0
    indirecta.estimate("gtm-1970", methods, intervals=False)
    indirecta.adopt("gtm-1970", "tfr", method="mortara", reason="As in the last bulletin.")
    shown = indirecta.show("gtm-1970")
    assert "orphanhood" not in " ".join(shown["basis"]) and not shown["stale"].any()
    assert "lifetime-parity" in kinds(figures("tfr", "female", "gtm-1970")["GTM"])


def test_tables_that_disagree_are_named_as_the_cause_and_a_preference_lasts(command, tmp_path):
    one, other = (tidy.children(*DISTRICTS[1:], ("a,a,N,", deaths), header=HEADER) for deaths in (1.3, 1))
    indirecta.load(tidy.census(tmp_path, one=one, other=other))
    indirecta.estimate(CENSUS, METHODS, intervals=False)
    assert "refused its tables" in reasons(CENSUS, "u5mr")["a"]
    assert "It needs the population" in reasons(CENSUS, "tfr")["a"]

    indirecta.estimate(CENSUS, METHODS, intervals=False, prefer="other")
    preferred = figures("u5mr")["a"]
    indirecta.estimate(CENSUS, "adopted", intervals=False)
    assert figures("u5mr")["a"].high == preferred.high

    indirecta.estimate(CENSUS, METHODS, intervals=False, prefer="other")
    command("withdraw", CENSUS, "other", "--reason", "A draft.")
    indirecta.adopt(CENSUS, "tfr", value=5, reason="The registers.")
    assert figures("tfr", "female")["TST"].value == 5


def test_deaths_and_people_that_are_each_per_million_give_no_mortality(database):
    indirecta.load(CASES / "mex-1950")
    indirecta.estimate("mex-1950", "adopted", intervals=False)
    assert indirecta.show("mex-1950").empty


def test_decisions_are_the_same_in_sql_in_batches_and_after_a_restore(command, sql, new_database, tmp_path):
    estimated(tmp_path / "census", *DISTRICTS, *GROUPS)
    indirecta.estimate(CENSUS, "consensus", intervals=False)
    for indicator, decision in [
        ("u5mr", {"method": "consensus"}),
        ("imr", {"area": "b", "withhold": True}),
        ("ex", {"area": "a", "group": "urban", "sex": "male", "value": 55}),
        ("tfr", {"value": 5}),
    ]:
        indirecta.adopt(CENSUS, indicator, reason='="{value}" isn\'t %s', **decision)

    def shown(history=False):
        frame = indirecta.show(CENSUS, history=history).drop(columns=["run", "stale"])
        return frame.astype(object).where(frame.notna(), None)

    def rows(frame):
        return set(frame.itertuples(index=False))

    before = shown(history=True)
    names = ", ".join(f'"{name}"' for name in before)
    assert set(sql(f"SELECT {names} FROM adopted_estimates")) == rows(shown())
    assert set(sql(f"SELECT {names} FROM adopted_history WHERE is_latest AND variant = 'history'")) == rows(
        before
    )

    with transaction() as connection:
        plan = planning.begin(connection, CENSUS, RunOptions(METHODS, intervals=False), {}, batches=3)
        for batch in range(3):
            storing.store_batch(connection, plan, batch)
        completing.complete(connection, plan)
    assert command("backup", tmp_path / "backup.zip").code == 0
    with new_database():
        assert command("restore", tmp_path / "backup.zip").code == 0
        assert set(indirecta.show(CENSUS)["run"]) == {plan.run}
        assert shown(history=True).equals(before)
        assert command("verify", plan.run).code == 0
