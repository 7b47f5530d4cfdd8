"""The adopted estimates of censuses that are in memory, as a default run makes them."""

from collections.abc import Mapping, Sequence
from typing import Any

from indirecta.counts.table_selection import CensusCounts, decimal_year
from indirecta.domain.adopted import AdoptedFigure
from indirecta.domain.packing import PackedResult, pack
from indirecta.runs.settings import with_dependencies
from indirecta.runs.synthesis.evidence_base import WANTED, sizes_of, tree_of, whole_families
from indirecta.runs.synthesis.gathering import Gathering
from indirecta.runs.tasks import requirements_by_sex
from indirecta_estimation.catalogue import methods
from indirecta_estimation.references import Library, Reference
from indirecta_estimation.synthesis.adopted.evidence_base import EvidenceBase
from indirecta_estimation.synthesis.adopted.results import adopted
from indirecta_estimation.synthesis.consensus import ConsensusSettings
from simulation.population import Population

SETTINGS = ConsensusSettings()
Results = Mapping[str, Sequence[PackedResult]]  # by census


def evidence_results(
    censuses: Sequence[CensusCounts],
    references: Sequence[Reference],
    only: str = "",
    but: str = "",
    settings: Mapping[str, Mapping[str, Any]] | None = None,
) -> list[PackedResult]:
    """Of the methods that give evidence. `censuses` is a census and then the earlier ones."""
    names = [
        name for name, method in methods().items() if method.evidence and only in ("", name) and name != but
    ]
    chosen = with_dependencies(names, settings or {})
    return [
        pack(task.run(references).result, name, task.sex, task.places)
        for name in names
        for requirements in requirements_by_sex(name, chosen, censuses[:2])
        for task in requirements.tasks(10_000)
    ]


def evidence_base(censuses: Sequence[CensusCounts], results: Results) -> EvidenceBase:
    geography = censuses[0].geography
    gathering, places = Gathering(geography.places, SETTINGS, WANTED, zeros=True), geography.places
    for counts in censuses:
        for packed in results[counts.census.id]:
            gathering.add_results(counts.census.id, decimal_year(counts.census.date), packed)
    return EvidenceBase(
        decimal_year(censuses[0].census.date),
        tree_of(places, geography.areas),
        gathering.points(),
        {counts.census.id: sizes_of(counts, places, 1) for counts in censuses},
        whole_families(places),
        refused=gathering.refused[censuses[0].census.id],
    )


def adopted_results(
    censuses: Sequence[CensusCounts], results: Results, references: Sequence[Reference]
) -> list[PackedResult]:
    """One for each sex."""
    found = adopted(evidence_base(censuses, results), Library(references), SETTINGS.bend)
    return [
        pack(result, "adopted", sex, censuses[0].geography.places, bounds) for sex, result, bounds in found
    ]


def true_value(population: Population, figure: AdoptedFigure) -> float:
    if figure.indicator == "tfr":
        return population.tfr(figure.time)
    if figure.indicator == "ex":
        return population.ex(0, figure.time, figure.sex)
    return getattr(population, figure.indicator)(figure.time, figure.sex)
