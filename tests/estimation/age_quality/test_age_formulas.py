"""The measures of the age report against their formulas, on made-up counts."""

from math import exp, log

import pytest

from tests.estimation.by_hand import Calculated, exactly, up_to_open


def test_the_ratios_and_scores_of_the_age_sex_index():
    males, females = [105, 99, 76, 77, 500], [100, 90, 80, 70, 600]
    tables = [
        {"age": up_to_open(20), "sex": sex, "population": people}
        for sex, people in {"male": males, "female": females}.items()
    ]
    found = Calculated("un-age-sex", tables)
    assert found.cells("sex_ratio", sex="both") == exactly([105, 110, 95, 110])
    sex_score = (5 + 15 + 15) / 3
    male_score = ((200 * 99 / (105 + 76) - 100) + (100 - 200 * 76 / (99 + 77))) / 2
    assert found.value("accuracy_index") == exactly(3 * sex_score + male_score + 0)


@pytest.mark.parametrize(("form", "b", "c", "last"), [("form-1", 0.02, None, 10), ("form-2", 0.6, 1.04, 15)])
def test_a_bilogistic_curve_is_read_back_from_its_pivots(form, b, c, last):
    def above(x):  # Bocaz, A.19 and A.20
        return 1e6 / (1 + exp(0.5 + b * (c**x if c else x) + 0.95 * log(x / (110 - x)))) if x else 1e6

    people = [
        above(0) - above(1),
        above(1) - above(5),
        above(5) - above(10),
        above(10) - above(15),
        above(15),
    ]
    found = Calculated("bilogistic", {"age": ["0", "1-4", "5-9", "10-14", "15+"], "population": people})
    assert [found.value(name, variant=form) for name in "abm"] == pytest.approx([0.5, b, 0.95])
    assert found.values("population", variant=form) == pytest.approx(
        [above(x) - above(x + 1) for x in range(last)]
    )
    density = [(above(x - 1e-4) - above(x + 1e-4)) / 2e-4 for x in range(1, last + 1)]
    assert found.values("density", variant=form) == pytest.approx(density)
    assert found.cells("density", variant=form)[-last:] == pytest.approx(density)
