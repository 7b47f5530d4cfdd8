import numpy as np
import pytest
from pydantic import ValidationError

from indirecta.bundled_references import references
from indirecta_estimation.ages import FERTILE_AGES
from indirecta_estimation.counts import Counts
from indirecta_estimation.fertility import polynomial
from indirecta_estimation.references import Library
from simulation import FIVE_YEARS, SINGLE_YEARS
from tests.estimation.fertility.running import (
    GUATEMALA,
    census,
    column,
    kinds,
    population,
    reports,
    run,
    typed,
)

PF_METHODS = ["brass-pf", "brass-pf-first-births", "manual-x-pf", "relational-gompertz", "brass-tfr"]


def test_farnos_cuadro_1():
    result = run("brass-pf", typed(), mean_age=29.13)
    printed = [2.021, 2.850, 3.015, 3.110, 3.233, 3.480, 4.297]
    assert column(result, "ratios", "multiplier") == pytest.approx(printed, abs=0.008)
    printed = [0.180, 1.157, 2.367, 3.469, 4.371, 4.864, 5.007]
    assert column(result, "ratios", "cumulated") == pytest.approx(printed, abs=0.008)
    printed = [0.109, 0.305, 0.272, 0.259, 0.189, 0.077, 0.013]  # cuadro 3, with its factor of 1.22
    rates = result.by_age("asfr").values[0] * 1.22 / result["correction"]
    assert rates == pytest.approx(printed, abs=0.0015)
    assert not kinds(result, "warning")


def test_farnos_cuadro_2():
    result = run("brass-pf-first-births", typed(), mean_age=21.42)
    # The paper rounds the rates first. Its 3.4095 at 25-29 is 3.4295 by its own table.
    printed = [2.6777, 3.1786, 3.4295, 4.0409, 0, 0, 0]
    assert column(result, "ratios", "multiplier") == pytest.approx(printed, abs=0.012)
    printed = [0.169, 0.512, 0.714, 0.763, 0.765, 0.800, 0.800]
    assert column(result, "ratios", "cumulated") == pytest.approx(printed, abs=0.004)
    assert run("brass-pf-first-births", typed())["mean_age"] == pytest.approx(21.42 - 0.5, abs=0.03)


@pytest.mark.parametrize(("timing", "lag"), [("at-survey", 0.5), ("at-birth", 0)])
def test_brass_tables_are_those_of_his_polynomial(timing, lag):
    table = Library(references()).multipliers(f"brass-pf-{timing}")
    # Brass counts births before 15 in the first group.
    cumulated = polynomial.cumulated_share(table["mean_age"] + lag, np.array([0.0, *range(20, 55, 5)]))
    rates = np.diff(cumulated) / 5
    assert rates[:, 0] / rates[:, 1] == pytest.approx(table["rate_ratio"], abs=0.002)
    within = polynomial.mean_parities(table["mean_age"], FERTILE_AGES) - cumulated[:, :-1]
    for i, age in enumerate(FERTILE_AGES[:6]):
        assert within[:, i] / rates[:, i] == pytest.approx(table[str(age)], abs=0.012)


def test_births_by_age_at_the_birth_take_the_other_table_and_no_shift():
    rates = 6 * polynomial.rates(np.array(28.2), FERTILE_AGES)
    parity = 6 * polynomial.mean_parities(np.array(28.2), FERTILE_AGES)
    counts = typed({"women": [1] * 7, "children_born": parity, "births_last_year": 0.8 * rates})
    result = run("brass-pf", counts, timing="at-birth")
    assert result["correction"] == pytest.approx(1.25, abs=0.002)
    assert result["mean_age"] == pytest.approx(28.2, abs=0.1)
    with pytest.raises(ValidationError, match="not for timing=at-survey"):
        run("brass-pf", counts, multipliers="brass-pf-at-birth")


@pytest.mark.parametrize("groups", [FIVE_YEARS, SINGLE_YEARS], ids=["five", "single"])
@pytest.mark.parametrize(
    ("method", "schedule"),
    [("brass-pf", "polynomial"), ("brass-pf", "late-polynomial"), ("relational-gompertz", "gompertz")]
    + [(m, s) for m in ("manual-x-pf", "brass-tfr") for s in ("early-polynomial", "controlled", "gompertz")],
)
def test_total_fertility_is_recovered_when_a_fifth_of_births_go_unreported(method, schedule, groups):
    result = run(method, reports(census(schedule, births_reported=0.8), groups))
    assert result["tfr"] == pytest.approx(population(schedule).tfr(2000), rel=0.015)
    assert not kinds(result, "warning")


def test_rates_are_moved_to_ages_at_the_birth():
    for method, schedule in (("manual-x-pf", "coale-trussell"), ("relational-gompertz", "gompertz")):
        rates = run(method, reports(census(schedule), FIVE_YEARS)).by_age("asfr").values[0]
        assert rates == pytest.approx(population(schedule).asfr(2000), abs=0.007)


def test_the_gompertz_parameters_are_recovered():
    result = run("relational-gompertz", reports(census("gompertz"), FIVE_YEARS))
    assert [result["alpha"][0], result["beta"][0]] == pytest.approx([-0.1, 1.1], abs=0.02)


def test_first_births_give_the_error_in_the_reference_period():
    result = run("brass-pf-first-births", reports(census("polynomial", births_reported=0.8), FIVE_YEARS))
    assert result["correction"] == pytest.approx(1.25, rel=0.05)


@pytest.mark.parametrize("groups", [FIVE_YEARS, SINGLE_YEARS], ids=["five", "single"])
def test_brass_tfr_takes_its_pattern_from_a_register(groups):
    taken = census("coale-trussell", registered_years=1, birth_registration=0.6)
    births = {
        "women": taken.get("women", groups),
        "registered_births": taken.get("registered_births", groups)[:, 0],
    }
    counts = {"parities": reports(taken, groups), "register": Counts(groups, births)}
    assert run("brass-tfr", counts)["tfr"] == pytest.approx(6, rel=0.015)
    assert kinds(run("brass-tfr", counts, births="census"), "refusal") == {"no-births"}


@pytest.mark.parametrize("method", ["brass-pf", "manual-x-pf", "brass-tfr", "relational-gompertz"])
def test_falling_fertility_is_pointed_out(method):
    result = run(method, reports(census("falling"), FIVE_YEARS))
    assert kinds(result, "warning") & {"fertility-falling", "series-diverge"}


def test_omitted_children_are_pointed_out():
    result = run("manual-x-pf", reports(census("polynomial", omitted_children=0.25), FIVE_YEARS))
    assert kinds(result, "warning") == {"children-omitted"}


@pytest.mark.parametrize("first", [1, 300])
def test_a_rate_ratio_beyond_the_table_is_not_clamped_in_silence(first):
    result = run("brass-pf", typed({"births_last_year": [first, *GUATEMALA["births_last_year"][1:]]}))
    assert np.isfinite(result["tfr"][0])
    assert [r.constants["index"] for r in result.notices if r.notice.kind == "outside-table"] == ["f1/f2"]


def test_a_mean_age_below_the_table_names_the_lower_limit():
    (raised,) = run("brass-pf", typed(), mean_age=22.6).notices
    message = raised.notice.text.format(value=raised.value[0], **raised.constants)
    assert message.startswith("M is 22.600, outside the table of multipliers (24.7 to 31.7)")


@pytest.mark.parametrize("method", PF_METHODS)
def test_an_area_with_no_births_or_a_missing_group_gets_a_reason(method):
    gap = [93, 212, np.nan, 107, 83, 28, 4]
    nothing = {"children_born": [0] * 7, "mothers": [0] * 7}
    result = run(method, typed({}, {"births_last_year": [0] * 7}, {"births_last_year": gap}, nothing))
    assert result.estimated.tolist() == [True, False, False, False]
    assert all(kinds(result, "refusal", row) == {"missing-counts"} for row in (1, 2, 3))


def test_a_gompertz_point_with_no_rise_is_left_out_and_named():
    result = run("relational-gompertz", typed({"children_born": [239, 1199, 1817, 2241, 2000, 2768, 2251]}))
    assert [raised.age for raised in result.notices if raised.notice.kind == "point-left-out"] == ["30-34"]
    assert column(result, "parity_points", "used").tolist() == [1, 1, 1, 0, 0, 0]


@pytest.mark.parametrize("settings", [{"first_age": 35}, {"last_age": 45}, {"last_age": 32}])
def test_impossible_age_ranges_are_refused(settings):
    with pytest.raises(ValidationError):
        run("relational-gompertz", typed(), **settings)
