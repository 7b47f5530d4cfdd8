import numpy as np
import pytest

from indirecta.bundled_references import references
from indirecta_estimation.age_quality.splitting import single_years
from indirecta_estimation.references import Library
from simulation import ABRIDGED, SINGLE_YEARS
from tests.cases import run_case
from tests.estimation.adult_mortality.helpers import census, column, rows, run, said, table

TABLES = ["sprague", "beers-ordinary", "beers-modified"]


def split(groups, name):
    return single_years(np.asarray(groups, dtype=float), Library(references()).multipliers(name))


def people(**options):
    return table(census("usual"), "population", **options)


def by_year(found, variant=""):
    return found.estimates.query("indicator == 'population' and variant == @variant")["value"].to_numpy()


@pytest.mark.parametrize("name", TABLES)
@pytest.mark.parametrize("count", [5, 9])
def test_a_parabola_is_split_exactly(name, count):
    ages = np.arange(5 * count)
    truth = 1000 - 20 * ages + 0.15 * ages**2
    assert split(truth.reshape(-1, 5).sum(axis=-1), name) == pytest.approx(truth)


@pytest.mark.parametrize("name", TABLES)
def test_only_the_modified_formula_changes_the_totals(name):
    groups = np.array([900, 700, 850, 500, 640, 300, 420])
    kept = split(groups, name).reshape(-1, 5).sum(axis=-1) == pytest.approx(groups)
    assert kept == (name != "beers-modified")


def test_four_groups_cannot_be_split():
    with pytest.raises(ValueError, match="5 groups"):
        split([4, 3, 2, 1], "sprague")
    assert "missing-ages" in said(run("graduation", rows(people(), range(4))))


@pytest.mark.parametrize("name", TABLES)
def test_graduation_finds_the_single_years_from_age_10(name):
    graduated = by_year(run("graduation", people(groups=ABRIDGED), {"multipliers": name}))
    assert len(graduated) == 85
    assert graduated[10:75] == pytest.approx(people(groups=SINGLE_YEARS)["population"][10:75], rel=0.01)


def test_graduation_starts_where_the_table_does():
    found = run("graduation", rows(people(), range(3, 10)))
    assert list(found.estimates["age"]) == [str(age) for age in range(15, 50)]


def test_a_missing_group_blanks_only_the_ages_near_it():
    counts = people()
    counts["population"][8] = np.nan
    found = run("graduation", counts)
    assert set(range(85)) - set(map(int, found.estimates["age"])) == set(range(30, 55))
    assert said(found)


def test_a_negative_year_is_kept_and_flagged():
    counts = people()
    counts["population"][12] = 0
    found = run("graduation", counts)
    assert by_year(found).min() < 0
    assert {"negative-counts", "impossible"} <= set(said(found))


def test_the_bilogistic_gives_the_printed_columns_for_women_of_1901():
    found = run_case("usa-lt-1901", "bilogistic")
    printed = [92712, 88233, 86756, 85892, 85308, 84883, 84553, 84285, 84057, 83852]
    lived = list(column(found, "population", variant="form-2", sex="female").values())
    assert lived[:10] == pytest.approx(printed, abs=1.5)
    assert column(found, "above", variant="form-2", sex="female")["3"] == pytest.approx(5056449, abs=1.5)


@pytest.mark.parametrize("form", ["form-1", "form-2"])
def test_the_bilogistic_keeps_the_groups_and_finds_their_years(form):
    found = run("bilogistic", people(groups=ABRIDGED))
    years, truth = by_year(found, form), people(groups=SINGLE_YEARS)["population"]
    assert np.add.reduceat(years[:10], [0, 1, 5]) == pytest.approx(np.add.reduceat(truth[:10], [0, 1, 5]))
    assert years == pytest.approx(truth[: len(years)], rel=0.01)
    assert "only-interpolates" in said(found)


def test_counts_on_a_curve_of_form_1_have_no_form_2():
    ages = np.array([1, 5, 10, 15])
    above = 1e6 / (1 + np.exp(0.4 + 0.01 * ages + 0.96 * np.log(ages / (110 - ages))))
    counts = {"age": ["0", "1-4", "5-9", "10-14", "15+"], "population": -np.diff([1e6, *above, 0])}
    found = run("bilogistic", counts)
    assert [found.value(name) for name in "abm"] == pytest.approx([0.4, 0.01, 0.96])
    assert set(said(found, "refusal", variant="form-2")) == {"no-root"}


def test_uneven_groups_make_form_2_wave_and_it_says_so():
    counts = {"age": ["0", "1-4", "5-9", "10-14", "15+"], "population": [30, 110, 160, 100, 600]}
    assert "uneven-groups" in said(run("bilogistic", counts), variant="form-2")


@pytest.mark.parametrize("c", [0.9, 1.03])
def test_form_2_recovers_its_own_parameters(c):
    ages, b = np.array([1, 5, 10, 15]), 0.4 * np.sign(c - 1)
    above = 1e6 / (1 + np.exp(0.2 + b * c**ages + 0.95 * np.log(ages / (100 - ages))))
    counts = {"age": ["0", "1-4", "5-9", "10-14", "15+"], "population": -np.diff([1e6, *above, 0])}
    found = run("bilogistic", counts, {"omega": 100})
    assert [found.value(name, variant="form-2") for name in "abcm"] == pytest.approx([0.2, b, c, 0.95])


@pytest.mark.parametrize(
    ("ages", "counts", "forms", "reason"),
    [
        (["0", "1-4", "5-9", "10+"], [30, 110, 130, 730], {"form-1"}, "missing-ages"),
        (["0", "1-4", "5-9", "10-14", "15+"], [0, 110, 130, 120, 640], set(), "missing-counts"),
        (["0-1", "2-4", "5-9", "10-14", "15+"], [60, 80, 130, 120, 610], set(), "missing-ages"),
        (["0", "1-4", "5-9", "10-14"], [30, 110, 130, 120], set(), "missing-ages"),
    ],
)
def test_a_form_that_cannot_be_fitted_gives_its_reason(ages, counts, forms, reason):
    found = run("bilogistic", {"age": ages, "population": counts})
    assert set(found.estimates["variant"]) == forms
    assert set(said(found, "refusal")) == {reason}
