"""Any method on simulated censuses, with no files and no database."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest
from typing import Any

from indirecta.counts.table_selection import CensusCounts
from indirecta.domain.blocks import Area, Block, Facet, Place, TabulationArrays
from indirecta.domain.tabulation import Census as Described
from indirecta.runs.settings import with_dependencies
from indirecta.runs.tasks import Requirements, Task
from indirecta_estimation.ages import Age, Floats
from indirecta_estimation.method import Sex
from simulation.census import ABRIDGED, OF_CHILDREN, OF_WOMEN, PARITIES, Census


def as_counts(census: Census, groups: Sequence[Age] = ABRIDGED, parents: Sequence[str] = ()) -> CensusCounts:
    """As if it had been loaded. Areas are coded 0001, 0002 and so on; `parents` make up the country SIM."""
    described, table = as_tables(census, groups, parents)
    return CensusCounts(described, [table])


def as_tables(
    census: Census, groups: Sequence[Age], parents: Sequence[str]
) -> tuple[Described, TabulationArrays]:
    places = [Place(f"{row + 1:04}") for row in range(census.rows)]
    fertile = [age for age in groups if 10 <= age.start < 75]

    def block(facet: Facet, ages: Sequence[Age], counts: Floats) -> Block:
        return Block(facet, tuple(map(str, ages)), places, counts)

    blocks = []
    for measure, sex in census.cells:
        ages = fertile if measure in OF_WOMEN + OF_CHILDREN else groups
        whose = {} if measure in OF_WOMEN else {"child_sex" if measure in OF_CHILDREN else "sex": sex}
        blocks.append(block(Facet(measure, **whose), ages, census.get(measure, ages, sex)))
    registered, women = census.get("registered_births", fertile), census.get("women_by_parity", fertile)
    for i, year in enumerate(census.years):
        blocks.append(block(Facet("registered_births", year=str(year)), fertile, registered[:, i]))
    for i, parity in enumerate(PARITIES):
        blocks.append(block(Facet("women", parity=parity), fertile, women[:, i]))
    year = int(census.date)
    day = datetime.date(year, 1, 1) + datetime.timedelta(days=int(365 * (census.date - year)))
    areas = [Area(place.area, "", parent) for place, parent in zip_longest(places, parents, fillvalue="")]
    table = TabulationArrays("simulated", blocks, areas + [Area(code, "", "SIM") for code in set(parents)])
    return Described(f"sim-{year}", "SIM", day), table


def tasks(
    method: str,
    censuses: Sequence[CensusCounts],
    sex: Sex,
    settings: Mapping[str, Mapping[str, Any]] | None = None,
) -> Iterator[Task]:
    """`censuses` is a census and then the one before it. Nothing comes if the method can't use them."""
    chosen = with_dependencies([method], settings or {})
    return Requirements(method, sex, chosen, censuses, censuses[0].geography.places).tasks(10_000)
