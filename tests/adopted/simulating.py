"""The adopted estimates of simulated censuses, with no database."""

from dataclasses import replace

from indirecta.bundled_references import references
from indirecta.counts.table_selection import CensusCounts
from indirecta.domain.adopted import adopted_figures
from indirecta.domain.blocks import TabulationArrays
from simulation import ABRIDGED
from simulation.adopting import adopted_results, evidence_results
from simulation.running import as_tables

AGES = ("population",)
CHILDREN = ("women", "children_born", "children_surviving")
BIRTHS = ("women", "children_born", "births_last_year")
ORPHANS = ("mother_alive", "mother_dead", "father_alive", "father_dead")
DEATHS = ("population", "deaths")


def counts_of(census, measures=None, groups=ABRIDGED, parents=()):
    """With only these measures."""
    described, table = as_tables(census, groups, parents)
    blocks = [
        b for b in table.blocks if (measures is None or b.facet.measure in measures) and not b.facet.parity
    ]
    return CensusCounts(described, [TabulationArrays(table.name, blocks, table.areas)])


class Adopted:
    """`censuses` is a census and then the earlier ones."""

    def __init__(self, *censuses, settings=None, tables=None):
        tables = tables or references()
        results = {
            counts.census.id: evidence_results(censuses[i:], tables, settings=settings)
            for i, counts in enumerate(censuses)
        }
        self.results = adopted_results(censuses, results, tables)
        self.latest, self.years = adopted_figures(self.results), adopted_figures(self.results, history=True)

    def __call__(self, indicator, sex=None, area="0001"):
        """The latest figure, or None."""
        return next(self._matching(self.latest.figures, indicator, sex, area), None)

    def history(self, indicator, sex=None, area="0001"):
        return list(self._matching(self.years.figures, indicator, sex, area))

    def why_not(self, indicator, sex=None, area="0001"):
        return next(self._matching(self.latest.missing, indicator, sex, area)).reason.message

    def outcome(self, sex, area="0001"):
        (packed,) = (one for one in self.results if one.sex == sex)
        return packed.outcome(packed.places.index((area, "")), "")

    @staticmethod
    def _matching(figures, indicator, sex, area):
        sex = sex or ("female" if indicator == "tfr" else "both")
        return (one for one in figures if (one.place, one.indicator, one.sex) == ((area, ""), indicator, sex))


def warnings(figure):
    return {warning.kind for warning in figure.warnings}


def scaled(census, measure, factor):
    return replace(
        census,
        cells={key: cells * factor if key[0] == measure else cells for key, cells in census.cells.items()},
    )
