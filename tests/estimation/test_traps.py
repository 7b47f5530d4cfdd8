"""Inputs that have misled other programs, tried on every method."""

from functools import cache

import pytest

from indirecta.api.calculating import outcomes_of
from indirecta.bundled_references import references
from indirecta.counts.table_selection import CensusCounts
from indirecta.domain.blocks import as_arrays
from indirecta.loading import Options, read
from indirecta_estimation.ages import Age, open_at
from indirecta_estimation.catalogue import methods
from simulation import Population, coale_trussell, take_census
from simulation.running import as_counts

ORDERS = {
    "by age": lambda table: table,
    "reversed": lambda table: table[::-1],
    "as text": lambda table: table.sort_values("age"),
}
OF_WIDER_GROUPS = [name for name in methods() if name not in ("age-heaping", "bilogistic", "life-table")]


@cache
def censuses():
    late_and_low = Population(coale_trussell(1.8, a0=17, k=1.1, m=1.2))
    return [take_census(late_and_low, date, registered_years=15) for date in (2000.5, 1990.5)]


@cache
def given(groups):
    return [as_counts(census, groups) for census in censuses()]


@pytest.fixture(scope="module")
def loaded(tmp_path_factory):
    def load(census, order):
        folder, groups = tmp_path_factory.mktemp("census"), open_at(80, width=1)
        census.write(folder, groups=groups)
        for name, table in census.tables(groups).items():
            order(table).to_csv(folder / f"{name}.csv", index=False)
        (delivery,) = read([folder], Options())
        return CensusCounts(delivery.census, list(map(as_arrays, delivery.tabulations)))

    return {name: [load(census, order) for census in censuses()] for name, order in ORDERS.items()}


def figures(name, counts):
    return {
        (one.sex, figure.variant, figure.indicator, figure.age, i): figure.value
        for one in outcomes_of(name, counts, {}, references())
        for i, figure in enumerate(one.figures)
    }


def warnings(name):
    found = outcomes_of(name, given(open_at(85)), {}, references())
    return {remark.kind for one in found for remark in one.remarks if remark.level != "note"}


@pytest.mark.parametrize("name", [name for name in methods() if name != "el-badry"])  # no parities written
def test_the_order_of_a_files_rows_never_matters(name, loaded):
    expected, *others = (figures(name, counts) for counts in loaded.values())
    assert expected
    assert others == [pytest.approx(expected, rel=1e-9)] * 2


@pytest.mark.parametrize("name", OF_WIDER_GROUPS)
def test_the_groups_0_1_and_2_4_are_the_group_0_4(name):
    expected = figures(name, given(open_at(85)))
    assert expected
    assert figures(name, given((Age(0, 2), Age(2, 5), *open_at(85, first=5)))) == pytest.approx(expected)


def test_the_bilogistic_does_not_take_0_1_for_the_infants():
    assert not figures("bilogistic", given((Age(0, 2), Age(2, 5), *open_at(85, first=5))))


@pytest.mark.parametrize("name", ["mortara", "coale-trussell", "brass-tfr"])
def test_constant_fertility_that_starts_late_draws_no_warning(name):
    """Nor does the register's last year, which brass-tfr leaves aside for the census's births."""
    assert not warnings(name)
