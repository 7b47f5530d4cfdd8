"""The digits and the claims that a range supports."""

import math
from dataclasses import replace
from types import SimpleNamespace

import pytest

from indirecta.domain.adopted import AdoptedErrors, AdoptedFigure
from indirecta.domain.blocks import Place
from indirecta.presentation.adopted import against_reference, between_any, over_ten_years, printed
from indirecta_reports.language import Language


def figure(indicator, sex, value, low, high, time=2015.5, **errors):
    return AdoptedFigure(
        Place("A"), sex, indicator, time, value, low, high, "good", "", (), None, AdoptedErrors(**errors)
    )


@pytest.mark.parametrize(
    ("one", "value", "range"),
    [
        (figure("tfr", "female", 1.338, 1.216, 1.472), "1,3", "1,2 a 1,5"),
        (figure("tfr", "female", 1.338, 1.301, 1.372), "1,34", "1,30 a 1,38"),
        (figure("tfr", "female", 6.4, 5.1, 7.9), "6,4", "5,1 a 7,9"),
        (figure("u5mr", "both", 0.0254, 0.0147, 0.0612), "25", "14 a 62"),
        (figure("u5mr", "both", 0.148, 0.119, 0.201), "150", "110 a 210"),
        (figure("birth_rate", "both", 0.00962, 0.0089, 0.0106), "9,6", "8,9 a 10,6"),
        (figure("imr", "both", 0.0004, 0.0001, 0.0032), "0,4", "0,1 a 3,2"),
        (figure("ex", "male", 57.8, 50.3, 66.4), "58", "50 a 67"),
        (figure("ex", "male", 57.83, math.nan, math.nan), "58", ""),
    ],
)
def test_only_the_digits_that_the_range_supports_are_printed(one, value, range):
    text = printed(one, Language("es"))
    assert (text.value, text.range, text.year) == (value, range, "2015")


@pytest.mark.parametrize(
    ("set_to", "value", "range"), [(6, "6,0", "4,7 a 7,5"), (6.05, "6,05", "4,77 a 7,43")]
)
def test_a_value_that_was_set_keeps_its_digits_and_gains_none(set_to, value, range):
    one = replace(
        figure("tfr", "female", set_to, 4.772, 7.423), decision=SimpleNamespace(values={"method": ""})
    )
    text = printed(one, Language("es"))
    assert (text.value, text.range) == (value, range)


def test_the_error_that_an_area_shares_with_its_parent_does_not_hide_a_difference():
    whole = figure("tfr", "female", 3.0, 2.5, 3.6)
    part = figure("tfr", "female", 3.4, 2.8, 4.1, own_error=0.05)
    assert (against_reference(part, whole), between_any(part, whole)) == ("above", "")
    assert against_reference(figure("tfr", "female", 3.4, 2.8, 4.1, own_error=0.1), whole) == ""
    assert against_reference(figure("tfr", "female", 3.4, 2.8, 4.1, 2012.5, own_error=0.05), whole) == ""


def test_a_trend_is_claimed_only_beyond_its_own_error():
    changes = [(0.8, 0.1), (0.8, 0.15), (1.3, 0.1), (math.nan, math.nan)]
    found = [over_ten_years(figure("tfr", "female", 3, 2, 4, change=c, change_error=e)) for c, e in changes]
    assert found == ["below", "", "above", ""]
