"""A small simulated country, with one municipality of each odd kind, through every method."""

from collections import Counter

import pytest

import indirecta
from benchmarks.country import Country
from indirecta.api.connecting import transaction
from indirecta.api.estimating import warnings_by_kind
from indirecta.runs import reading
from indirecta.store import history

COUNTRY = Country(28)


@pytest.fixture(scope="module")
def told():
    return []


@pytest.fixture(scope="module")
def run(new_database, tmp_path_factory, told):
    with new_database():
        indirecta.load(*COUNTRY.write(tmp_path_factory.mktemp("country")), parent="SIM")
        yield indirecta.estimate("sim-2010", intervals=False, progress=lambda *said: told.append(said))


@pytest.fixture(scope="module")
def outcomes(run):
    with transaction() as connection:
        chosen = history.choose(connection, run=run.id)
        return reading.outcomes(connection, chosen, COUNTRY.codes.tolist(), worksheets=False)


def test_every_municipality_gets_a_figure_or_a_reason_from_every_method(run, outcomes):
    answered = {(one.method, one.area) for one in outcomes}
    assert answered == {(method, area) for method in run.figures for area in COUNTRY.codes.tolist()}
    for one in outcomes:
        assert one.figures or any(remark.level == "refusal" for remark in one.remarks), (one.method, one.area)


@pytest.mark.parametrize(
    ("kind", "methods"),
    [
        ("no women", {"brass-pf", "trussell", "relational-gompertz"}),
        ("no deaths", {"ggb", "seg", "life-table"}),
        ("no births", {"brass-pf", "relational-gompertz"}),
        ("new", {"ggb", "seg", "preston-integrated"}),
    ],
)
def test_an_odd_municipality_gets_no_figure_that_needs_what_it_lacks(outcomes, kind, methods):
    estimated = {one.method for one in outcomes if one.area in COUNTRY.odd(kind) and one.figures}
    assert estimated and not estimated & methods


def test_an_empty_municipality_gets_only_its_state_s_figures(outcomes):
    own = [one for one in outcomes if one.area in COUNTRY.odd("empty")]
    assert {one.method for one in own if one.figures} == {"small-area", "adopted"}
    adopted = [(f.indicator, f.value) for one in own if one.method == "adopted" for f in one.figures]
    assert set(adopted) == {("sources", 0)}


def test_a_warning_that_many_methods_give_is_said_once(run):
    lines = warnings_by_kind(run.id)
    (young,) = [line for line in lines if ": young-mothers in " in line]
    assert {"trussell", "brass-child"} <= set(young.partition(":")[0].split(", "))
    named = Counter(method for line in lines for method in line.partition(":")[0].split(", "))
    # Those of the adopted estimates are printed beside their figures.
    assert named == {name: len(warnings) for name, warnings in run.warnings.items() if name != "adopted"}


def test_progress_names_every_method_and_never_goes_back(run, told):
    names, shares = zip(*told, strict=True)
    assert set(run.figures) <= set(names)
    assert (shares[0], shares[-1], list(shares)) == (0, 1, sorted(shares))
