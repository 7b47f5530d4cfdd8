import numpy as np
import pytest

from indirecta import calculate
from indirecta.bundled_references import references
from indirecta_estimation.ages import FERTILE_AGES
from indirecta_estimation.child_mortality.feeney import SOUND_MEAN_AGES, SOUND_SHARES, mean_ages
from indirecta_estimation.references import Library
from simulation import Errors, take_census
from tests.cases import run_case
from tests.estimation.child_mortality.samples import (
    DATE,
    GILBERT_1973,
    REPORTS,
    column,
    feeneys_world,
    gilbert,
    reports_of,
    run,
    said,
)

AGES = {"age": list(map(str, FERTILE_AGES))}


def with_share_dead(share):
    counts = gilbert()
    counts.values["children_surviving"][:] = (1 - share) * counts.values["children_born"]
    return counts


def test_the_worksheet_is_cuadro_2():
    result = run("feeney", gilbert())
    nan = np.nan
    assert column(result, "parity") == pytest.approx(
        [0.156, 1.067, 2.445, 3.988, 5.152, 5.908, 6.172], abs=5e-4
    )
    assert column(result, "mean_age") == pytest.approx([29, 29, 30, nan, nan, nan, nan], nan_ok=True)
    years = [nan, 2.3, 4.1, 6.2, 8.7, 11.7, 15.0]  # 8.7 is misprinted as 8.5
    assert column(result, "years_before") == pytest.approx(years, abs=0.06, nan_ok=True)
    assert not said(result, "warning")


@pytest.mark.parametrize(
    ("ratios", "expected"),
    [
        ([0.1104, 0.4614, 0.7284], [30, 29, 27]),
        ([0.1106, 0.4616, 0.7286], [29, 28, np.nan]),
        ([0.05, 0.3, 0.55], [np.nan, 31, 32]),
    ],
)
def test_display_1_is_entered_with_three_decimals(ratios, expected):
    table = Library(references()).multipliers("feeney-mean-age")
    assert mean_ages(np.array([ratios]), table)[0] == pytest.approx(expected, nan_ok=True)


def test_only_the_first_three_ratios_give_the_mean_age():
    """P2/P3 and P3/P4 give 29 and 30. P4/P5, at 0.696, would give 33."""
    assert run("feeney", gilbert(women={0: 29800, 4: 1335}))["mean_age"] == pytest.approx([29.5])


def test_a_ratio_outside_the_display_is_left_out_and_none_inside_is_refused():
    result = run("feeney", gilbert(women={0: 29800}))
    assert result["mean_age"] == pytest.approx([29.5])
    assert ("ratio-left-out", "") in said(result, "note")
    flat = gilbert(women=dict(enumerate(GILBERT_1973["children_born"])))
    assert said(run("feeney", flat), "refusal") == {("no-mean-age", "")}
    assert run("feeney", flat, mean_age=28).estimated.all()


def test_a_steady_decline_is_recovered():
    population = feeneys_world(0.06, 0.002)
    rates = run("feeney", reports_of(population)).by_age("imr")
    assert rates.values[0] == pytest.approx(list(map(population.imr, rates.time[0])), rel=0.01)


@pytest.mark.parametrize("mean_age", SOUND_MEAN_AGES)
@pytest.mark.parametrize("share", SOUND_SHARES)
def test_where_no_warning_is_given_the_formulas_are_within_a_tenth_of_the_equation(share, mean_age):
    formulas, exact = (
        run(name, with_share_dead(share), mean_age=mean_age) for name in ("feeney", "feeney-exact")
    )
    assert column(formulas, "imr")[1:] == pytest.approx(column(exact, "imr")[1:], rel=0.1)


def test_low_mortality_is_warned_of_and_never_negative():
    result = run("feeney", with_share_dead(0.01))
    assert ("beyond-formulas", "20-24") in said(result, "warning")
    assert ("below-formulas", "45-49") in said(result, "refusal")
    assert np.nanmin(result.by_age("imr").values) > 0


def test_no_rate_is_dated_after_the_census():
    result = run("feeney", gilbert(), mean_age=37)
    assert said(result, "refusal") == {("after-census", "20-24")}
    assert ("unusual-mean-age", "") in said(result, "warning")


def two_censuses(later_errors=None, change=None):
    population = feeneys_world(0.06, 0.002)
    censuses = take_census(population, DATE - 5), take_census(population, DATE, later_errors or Errors())
    earlier, later = (AGES | {name: c.get(name, FERTILE_AGES)[0] for name in REPORTS} for c in censuses)
    if change:
        later["children_surviving"][change] = np.nan
    return calculate("feeney-trend", later, date="2000-01-01", previous=earlier, previous_date="1995-01-01")


def test_two_censuses_give_the_true_level_and_decline():
    found = two_censuses()
    level = found.estimates.query("indicator == 'imr_level'").iloc[0]
    assert level["value"] == pytest.approx(feeneys_world(0.06, 0.002).imr(level["time"]), rel=0.01)
    assert found.value("imr_decline") == pytest.approx(0.002, rel=0.05)
    assert found.warnings.empty


def test_the_islands_censuses_agree_where_they_overlap_as_feeney_found():
    cells = run_case("gel-1973", "feeney-trend").worksheets.groupby("column")["value"].apply(list)
    assert cells["overlap_ratio"] == pytest.approx([124 / 123], abs=0.03)
    assert cells["used"] == [0, 1, 1, 1, 1, 0]


def test_a_census_that_omits_dead_children_is_found_out():
    assert "censuses-disagree" in set(two_censuses(Errors(omitted_dead_children=0.25)).warnings["kind"])


def test_a_group_that_one_census_lacks_is_left_out_of_both():
    found = two_censuses(change=[6])
    assert found.value("imr_decline") == pytest.approx(0.002, rel=0.05)
    assert found.warnings.query("kind == 'unpaired-group'")["age"].tolist() == ["45-49"]
    assert two_censuses(change=[2, 3, 4, 5]).warnings["kind"].tolist() == ["no-paired-groups"]


def test_censuses_months_apart_give_a_level_but_no_decline():
    counts = AGES | GILBERT_1973
    found = calculate("feeney-trend", counts, date="1973-12-08", previous=counts, previous_date="1973-06-01")
    assert found.estimates["indicator"].tolist() == ["imr_level"]
    assert "dates-too-close" in set(found.warnings["kind"])


def test_an_earlier_census_in_other_groups_gives_a_reason():
    earlier = {"age": ["15-49"], "women": [100], "children_born": [300], "children_surviving": [250]}
    later = AGES | GILBERT_1973
    found = calculate("feeney-trend", later, date="1973-12-08", previous=earlier, previous_date="1968-12-05")
    assert found.warnings["kind"].tolist() == ["upstream-failed"]
