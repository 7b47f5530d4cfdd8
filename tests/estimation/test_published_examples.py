"""Every figure that a paper, a manual or another program gives for the examples."""

from collections import defaultdict

import pytest

from tests.cases import case_outcomes, matching, rows_of
from tests.places import CASES, OUTSIDE

EXPECTED = defaultdict(list)
for path in sorted([*CASES.glob("expected/*.csv"), *OUTSIDE.glob("cases/expected/*.csv")]):
    for row in rows_of(path):
        EXPECTED[row["method"], row["census"], row["settings"]].append(row)
for path in OUTSIDE.glob("later/expected/*.csv"):  # these also cover methods that are not offered
    for row in rows_of(path):
        if row["method"] in ("log-quadratic", "rajaratnam"):
            EXPECTED[row["method"], row["census"], row["settings"]].append(row)


@pytest.mark.parametrize(("method", "census", "settings"), EXPECTED)
def test_the_published_figures_are_reproduced(method, census, settings):
    outcomes = case_outcomes(census, method, settings)
    for want in EXPECTED[method, census, settings]:
        target = pytest.approx(float(want["target"]), abs=float(want["tolerance"]))
        assert matching(outcomes, want) == [target], want
