import runpy

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from indirecta.bundled_references import as_standard
from indirecta_estimation.life_tables.standards import family_of
from indirecta_estimation.notices import SettingError, Unsuitable
from indirecta_estimation.references import Library
from indirecta_estimation.result import Result
from indirecta_migrations.seeding import SEEDS
from tests.cases import reference_tables, rows_of
from tests.places import OUTSIDE, ROOT, needs_outside

COALE_DEMENY = [f"cd-{name}" for name in ("north", "south", "east", "west")]
UN = [f"un-{name}" for name in ("latin-american", "chilean", "south-asian", "far-eastern", "general")]
SEXES = ("female", "male")
# The copy of the printed tables has these mistyped, mostly by swapping two digits.
SLIPS = {
    ("south", "female", 7, 15),
    ("south", "female", 18, 3),
    ("south", "male", 14, 5),
    ("south", "male", 14, 20),
    ("west", "female", 1, 20),
    ("west", "female", 7, 3),
    ("west", "female", 22, 2),
}


def family(name="cd-west", sex="female"):
    return family_of(Library(reference_tables()).standard(name), sex)


def own(ages, lx):
    table = {"sex": "both", "level": None, "e0": None, "ages": ages, "lx": lx}
    return family_of(as_standard({"name": "own", "citation": "", "grade": "", "note": ""}, [table]), "both")


def test_the_seeds_are_what_the_coefficients_give(tmp_path):
    runpy.run_path(str(ROOT / "tools/generate_standards.py"))["write"](tmp_path)
    seeds = sorted((SEEDS / "0002/standards").glob("*.csv"))
    assert {seed.stem for seed in seeds} == {*COALE_DEMENY, *UN, "brass-general"}
    for seed in seeds:
        pd.testing.assert_frame_equal(pd.read_csv(seed), pd.read_csv(tmp_path / seed.name), atol=2e-7)


def test_coale_and_demenys_printed_values():
    for row in rows_of(ROOT / "tests/estimation/life_tables/coale-demeny-printed.csv"):
        table = family(f"cd-{row['family']}", row["sex"]).at_level(float(row["level"]))
        assert table.lx(float(row["age"])) == pytest.approx(float(row["lx"]), abs=2e-5), row


def test_the_adult_values_that_preston_prints():
    """Cuadro 1 and column 5 of cuadros 2 and 3."""
    ages = np.array([5, 20, 40, 60, 80])
    for e0, printed in {35: [1, 0.888, 0.683, 0.435, 0.075], 65: [1, 0.979, 0.924, 0.787, 0.305]}.items():
        lx = family().at_e0(e0).lx(ages)
        assert lx / lx[0] == pytest.approx(printed, abs=0.0011)
    for name, level, printed in [
        ("cd-south", 13, [0, 0.0561, 0.1795, 0.4478, 4.1223]),
        ("cd-west", 19, [0, 0.0207, 0.0817, 0.2709, 2.2769]),
    ]:
        lx = family(name).at_level(level).lx(ages)
        assert lx[0] / lx - 1 == pytest.approx(printed, abs=0.0003)


def test_brasss_standard_has_its_published_values():
    assert family("brass-general", "both").at_level().lx([1, 2, 5]) == pytest.approx(
        [0.8499, 0.8070, 0.7691], abs=5e-5
    )


@needs_outside
def test_every_printed_probability_of_dying_in_childhood():
    printed = pd.read_csv(OUTSIDE / "model-life-tables/coale-demeny-child-mortality.csv")
    ages, differing = [1, 2, 3, 5, 10, 15, 20], set()
    for (name, sex), rows in printed[printed.sex.isin(SEXES)].groupby(["family", "sex"]):
        tables = family(f"cd-{name}", sex)
        assert list(rows.level) == list(tables.levels) == list(range(1, 26))
        assert tables.e0[:24] == pytest.approx(rows.e0[:24], abs=0.052)
        errors = np.abs(1 - tables.lx(ages) - rows[[f"q{age}" for age in ages]].to_numpy())
        differing |= {(name, sex, level + 1, ages[i]) for level, i in np.argwhere(errors > 2.6e-5)}
    assert differing == SLIPS


@needs_outside
def test_against_the_extended_tables_of_the_united_nations():
    """They are a later recomputation, so the agreement is looser."""
    extended = pd.read_csv(OUTSIDE / "model-life-tables/un-extended-model-life-tables.csv")
    names = {name.replace("-", "").removeprefix("un"): name for name in COALE_DEMENY + UN}
    groups = extended.query("1 <= age <= 80").groupby(["family", "sex"])
    assert len(groups) == 18
    for (label, sex), rows in groups:
        name = names[label.lower().replace("_", "").removeprefix("un")]
        theirs = rows.pivot(index="e0", columns="age", values="lx") / 100_000
        if name in UN:
            for oldest, tolerance in {60: 0.00085, 70: 0.002, 75: 0.011}.items():
                ours = family(name, sex).at_e0(theirs.loc[35:oldest].index).lx(theirs.columns)
                assert np.abs(ours - theirs.loc[35:oldest]).max(axis=None) < tolerance, name
        else:
            theirs = theirs.loc[22.5:72.5]
            errors = np.abs(family(name, sex).matching(1 - theirs[1], 1).lx(theirs.columns) - theirs)
            assert errors.loc[:, :55].max(axis=None) < 0.002 and errors.max(axis=None) < 0.01, name


@pytest.mark.parametrize("name", COALE_DEMENY + UN)
def test_each_level_has_lower_mortality_than_the_last_and_its_stated_e0(name):
    for sex in (*SEXES, "both"):
        tables = family(name, sex)
        assert (np.diff(tables.survivors[:, 1:], axis=0) > 0).all()
        assert tables.at_level(tables.levels).ex(0) == pytest.approx(tables.e0, abs=0.15)


def test_a_fractional_level_is_interpolated_and_found_again():
    table = family().at_level(13.25)
    assert table.lx(5) == pytest.approx(family().at_level([13, 14]).lx(5) @ [0.75, 0.25])
    assert family().at_e0(50.625).level == pytest.approx(13.25)
    assert family().matching(1 - table.lx(2), 2).level == pytest.approx(13.25)
    assert family().matching(1 - table.lx(60) / table.lx(15), 60, base=15).level == pytest.approx(13.25)


def test_both_sexes_lie_between_the_two():
    male, both, female = (family("cd-south", sex).at_level(11).lx(5) for sex in ("male", "both", "female"))
    assert male < both < female
    assert both == pytest.approx(0.5122 * male + 0.4878 * female)


def test_mortality_beyond_the_family_is_reached_by_the_logit_with_a_warning():
    tables, result = family().matching([0.003, 0.1, 0.7], 5), Result(3)
    tables.report(result)
    assert 1 - tables.lx(5) == pytest.approx([0.003, 0.1, 0.7])
    assert [(r.level, list(r.rows)) for r in result.notices] == [("warning", [True, False, True])]
    odds = (1 / tables.lx([1, 30, 70])[0] - 1) / (1 / family().at_level(25).lx([1, 30, 70]) - 1)
    assert odds == pytest.approx(odds[0])
    assert family().at_e0([15, 86]).ex(0) == pytest.approx([15, 86], abs=0.05)


def test_no_table_matches_no_deaths_or_no_survivors():
    assert np.isnan(family().matching([0, 1, np.nan, -0.1], 5).lx(1)).all()


@settings(derandomize=True, deadline=None, max_examples=80)
@given(
    st.sampled_from([*COALE_DEMENY, *UN, "brass-general"]),
    st.sampled_from([*SEXES, "both"]),
    st.floats(1e-4, 0.95),
    st.floats(0.5, 80),
)
def test_a_matched_table_has_that_mortality_and_its_survivors_never_rise(name, sex, q, age):
    table = family(name, sex).matching(q, age)
    assert 1 - table.lx(age) == pytest.approx(q)
    assert (np.diff(table.lx(np.arange(0, 100, 0.25))) < 0).all()


def test_a_users_table_is_never_stretched_over_what_it_lacks():
    adults = family("iussp-adult")
    assert adults.matching(0.3, 60, base=15).extended
    with pytest.raises(Unsuitable, match="at ages 1, 5, 90"):
        adults.require([1, 5, 15, 17.5, 90])
    with pytest.raises(Unsuitable, match="no table for this sex"):
        family("iussp-adult", "male")


def test_a_wrong_level_is_named():
    with pytest.raises(SettingError, match=r"from 35 to 75, not 17$"):
        family("un-general").at_level([17, 17])
    with pytest.raises(SettingError, match="takes no level"):
        family("brass-general").at_level(17)


def test_two_revisions_of_a_standard_are_told_apart():
    assert [own([0, 1], [1, l1]).at_level().lx(1) for l1 in (0.9, 0.8)] == [0.9, 0.8]


def test_a_table_may_have_any_radix_but_may_not_rise():
    assert own([0, 1, 5], [100_000, 90_000, 85_000]).at_level().lx(5) == 0.85
    with pytest.raises(SettingError, match="never rise"):
        own([0, 1, 5], [1, 0.9, 0.95])
