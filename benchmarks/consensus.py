"""The error of the consensus beside those of the single methods, on simulated histories with faulty censuses.

python -m benchmarks.consensus [HISTORIES]
"""

import sys
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from indirecta.bundled_references import references
from indirecta.domain.blocks import Place
from indirecta.domain.packing import pack
from indirecta.runs.intervals import bounds
from indirecta.runs.synthesis.gathering import Gathering
from indirecta.runs.synthesis.inputs import giving_points
from indirecta_estimation.catalogue import methods
from indirecta_estimation.evidence import CHILDREN_SURVIVING
from indirecta_estimation.synthesis.consensus import ConsensusSettings, consensus
from indirecta_estimation.synthesis.points import Point, known_biases
from simulation import Census, Errors, Population, coale_demeny, coale_trussell, take_census
from simulation.running import as_counts, tasks

DATES = 1980.5, 1990.5, 2000.5
FIRST_SEED = 1000  # the errors that the consensus assumes were chosen on the histories 0 to 29
SETTINGS = ConsensusSettings()


def history(random: np.random.Generator) -> Population:
    """Rates fall at an uneven pace, and may stall or rise. Mortality follows any of the four families."""
    decades = np.arange(1950, 2011, 10)
    levels = random.uniform(8, 13) + random.uniform(-0.3, 3, len(decades)).cumsum()
    tfr = random.uniform(5.5, 7.5) * np.exp(
        -(random.uniform(-0.03, 0.3, len(decades)) * (decades > 1960)).cumsum()
    )
    return Population(
        coale_trussell(dict(zip(decades, tfr, strict=True)), m={1960: 0.2, 2010: random.uniform(0.4, 1.4)}),
        coale_demeny(
            dict(zip(decades, levels.clip(max=23), strict=True)),
            random.choice(["west", "north", "south", "east"]),
        ),
        migration=random.normal(0, 0.003),
        size=np.exp(random.uniform(np.log(100_000), np.log(5_000_000))),
    )


def faulty_census(population: Population, date: float, random: np.random.Generator) -> Census:
    """Each has faults of its own, and one in six misses a third of the dead children."""
    errors = Errors(
        omitted_children=random.uniform(0, 0.1),
        omitted_dead_children=0.33 if random.random() < 1 / 6 else random.uniform(0, 0.1),
        births_reported=random.uniform(0.7, 1.1),
        coverage=random.uniform(0.92, 1),
        heaping=random.uniform(0, 0.25),
        missed_under_five=random.uniform(0, 0.12),
        young_mothers_excess=random.uniform(0.1, 0.5),
    )
    census = take_census(population, date, errors)
    cells = {key: random.poisson(counts.clip(0)).astype(float) for key, counts in census.cells.items()}
    for sex in ("female", "male"):
        born, surviving = (census.cells[name, sex] for name in ("children_born", "children_surviving"))
        alive = (surviving / born.clip(1e-300)).clip(0, 1)
        cells["children_surviving", sex] = 1.0 * random.binomial(
            cells["children_born", sex].astype(int), alive
        )
    cells |= {(name, "female"): census.cells[name, "female"] for name in ("women", "mothers")}
    return replace(census, cells=cells)


def points_of(censuses: list[Census]) -> list[Point]:
    gathering, counts = Gathering([Place("0001")], SETTINGS), [as_counts(census) for census in censuses]
    for i in range(len(counts)):
        for method in giving_points(["consensus"]):
            sex = "both" if methods()[method].evidence == CHILDREN_SURVIVING else "female"
            for task in tasks(method, counts[i::-1][:2], sex):
                found = task.run(references())
                packed = pack(
                    found.result, task.method.name, sex, task.places, bounds(task, found, references(), 1)
                )
                gathering.add_results(task.census, task.date, packed)
    return gathering.points()


def compare(seed: int) -> Iterator[dict[str, float | str]]:
    """Mean absolute errors of the logarithm: the consensus's over all years, a method's at its times."""
    random = np.random.default_rng(seed)
    population = history(random)
    points = points_of([faulty_census(population, date, random) for date in DATES])
    result, (low, high) = consensus(points, DATES[-1], SETTINGS.bend)
    start = 0
    for series in result.series:
        truth = getattr(population, series.indicator)
        every, kept = defaultdict(list), defaultdict(list)
        for point in (p for p in points if p.indicator == series.indicator and p.value[0] > 0):
            every[point.method].append(error := abs(np.log(point.value[0] / truth(point.time[0]))))
            if not any(np.any(where) for where in known_biases(point).values()):
                kept[point.method].append(error)
        true, band = (
            np.array([truth(year) for year in series.time[0]]),
            slice(start, start := start + len(series.ages)),
        )
        yield {
            "figure": series.indicator,
            "consensus": np.abs(np.log(series.values[0] / true)).mean(),
            "median method": np.median([np.mean(errors) for errors in every.values()]),
            "median method, points kept": np.median([np.mean(errors) for errors in kept.values()]),
            "best method in hindsight": min(np.mean(errors) for errors in kept.values()),
            "band covers": np.mean((low[0, band] <= true) & (true <= high[0, band])),
        }


def main(histories: int = 100) -> None:
    rows = pd.DataFrame([row for seed in range(FIRST_SEED, FIRST_SEED + histories) for row in compare(seed)])
    for rival in ("median method", "median method, points kept"):
        rows[f"beats {rival}"] = rows["consensus"] < rows[rival]
    print((100 * rows.groupby("figure").mean()).round(1).T.to_string())


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
