import math

import numpy as np
import pytest

from indirecta import InputError, calculate
from indirecta_estimation.ages import FERTILE_AGES
from simulation import Population, coale_demeny, coale_trussell
from tests.estimation.child_mortality.samples import (
    DATE,
    GILBERT_1973,
    column,
    gilbert,
    reports_of,
    run,
    said,
)

P1, P2, P3 = 464 / 2980, 2819 / 2643, 4575 / 1871


def test_a_group_worked_by_hand_with_the_whole_logit():
    dead, parity = 1 - 5862 / 6935, 6935 / 1739
    logit = -0.1034484 + 0.9679322 * math.log(dead / (1 - dead)) + 0.0180773 * parity
    logit += -0.0029778 * P1 / P2 - 0.0033048 * P2 / P3
    found = run("rajaratnam", gilbert()).by_age("u5mr").at(["30-34"])
    assert found[0, 0] == pytest.approx(math.exp(logit) / (1 + math.exp(logit)))


def test_the_share_dead_is_per_thousand_in_the_date():
    """As a proportion it would date this group half a year too early."""
    per_thousand, parity = 1000 * (1 - 5924 / 7657), 7657 / 1296
    years = 15.48549 - 0.002121 * per_thousand - 0.5497375 * parity + 3.027917 * P1 / P2 + 3.965783 * P2 / P3
    assert run("rajaratnam", gilbert()).by_age("u5mr").time[0, 5] == pytest.approx(DATE - years)


@pytest.mark.parametrize("level", [13, {1950: 10, 2001: 17}], ids=["constant", "falling"])
def test_simulated_mortality_is_recovered_within_a_tenth_from_age_25(level):
    """The regressions come from surveys, in which young mothers lose more children than simulated ones do."""
    population = Population(coale_trussell(), coale_demeny(level))
    series = run("rajaratnam", reports_of(population)).by_age("u5mr")
    assert series.values[0, 2:] == pytest.approx([population.u5mr(t) for t in series.time[0, 2:]], rel=0.1)
    assert (np.diff(series.time[0]) < 0).all()


def test_a_countrys_effect_moves_the_logit_and_no_date():
    plain, own = run("rajaratnam", gilbert()), run("rajaratnam", gilbert(), country="ARM")
    assert (column(own, "logit") - column(plain, "logit"))[:3] == pytest.approx([-0.0740474, 0.0226273, 0])
    assert (own.by_age("u5mr").time == plain.by_age("u5mr").time).all()
    assert ("country-effect", "") in said(own, "note") - said(plain, "note")


def test_a_country_with_no_published_effect_is_an_error():
    counts = {"age": list(map(str, FERTILE_AGES)), **GILBERT_1973}
    with pytest.raises(InputError, match=r"No effect is published for 'XXX'.*ARM, AZE"):
        calculate("rajaratnam", counts, date="1973-12-08", settings={"country": "XXX"})


@pytest.mark.parametrize("surviving", [0, 4575])
def test_a_group_in_which_all_or_none_died_has_a_reason_and_no_figure(surviving):
    result = run("rajaratnam", gilbert(children_surviving={2: surviving}))
    assert said(result, "refusal") == {("no-logit", "25-29")}
    assert np.flatnonzero(np.isnan(result.by_age("u5mr").values[0])).tolist() == [2]


def test_a_date_after_the_census_is_refused():
    result = run("rajaratnam", gilbert(women={3: 100}))
    assert said(result, "refusal") == {("regression-breaks-down", "30-34")}
