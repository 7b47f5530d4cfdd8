"""How often the 95% intervals of 1,000 small areas hold the figure of all those areas taken together.

python -m benchmarks.coverage [PEOPLE]
"""

import sys
import time
from collections.abc import Sequence

import numpy as np

from indirecta.bundled_references import references
from indirecta.counts.table_selection import CensusCounts
from indirecta.domain.packing import pack
from indirecta.runs.intervals import bounds
from indirecta_estimation.ages import Floats
from indirecta_estimation.catalogue import methods
from indirecta_estimation.method import Method
from simulation import Population, brass_polynomial, coale_demeny, draw_areas
from simulation.running import as_counts, tasks

ESTIMATES = {
    *("tfr", "asfr", "parity", "birth_rate"),
    *("qx", "imr", "u5mr", "imr_level", "survival_ratio", "adult_mortality", "ex", "completeness"),
}


class World:
    """Two censuses, ten years apart, of areas that differ only by chance."""

    def __init__(self, people: float, areas: int = 1000) -> None:
        population = Population(brass_polynomial(5), coale_demeny({1970: 14, 2010: 19}), size=people)
        drawn = [
            draw_areas(population, date, [population.size(date)] * areas, seed=date, registered_years=15)
            for date in (2000, 1990)
        ]
        self.areas = [as_counts(census) for census in drawn]
        self.together = [as_counts(census.pooled()) for census in drawn]

    def coverage(self, method: Method) -> dict[str, Floats]:
        """By indicator, the share covered for each age or year, in the method's first variant."""
        sex = "both" if "both" in method.sexes and method.topic != "fertility" else "female"

        def figures(censuses: Sequence[CensusCounts]):
            (task,) = tasks(method.name, censuses, sex)
            found = task.run(references())
            return pack(
                found.result, task.method.name, sex, task.places, bounds(task, found, references(), 1)
            )

        small, truth = figures(self.areas), figures(self.together).values
        # Chance has no part in a figure that is fixed, such as q = 1 in the open group.
        counted = np.isfinite(small.values + truth) & (truth != 1)
        if "base_age" in small.layout.indicators:  # a ratio from another base age is another quantity
            base = [small.layout.indicators.index("base_age")]
            counted &= small.values[:, base] == truth[:, base]
        covered = (counted & (small.low <= truth) & (truth <= small.high)).sum(axis=0)
        shown = counted.any(axis=0) & (np.array(small.layout.variants) == (*method.variants, "")[0])
        columns = {
            name: shown & (np.array(small.layout.indicators) == name) for name in small.layout.indicators
        }
        return {
            name: covered[own] / counted.sum(axis=0)[own]
            for name, own in columns.items()
            if name in ESTIMATES and own.any()
        }


def main(people: float = 5000) -> None:
    world, start = World(people), time.process_time()
    print("| method | per cent covered: mean (range over ages or years) |\n| --- | --- |")
    by_topic: dict[str, list[float]] = {}
    for method in (method for method in methods().values() if method.topic != "age_quality"):
        found = {name: 100 * shares for name, shares in world.coverage(method).items()}
        cells = [
            f"`{name}` {own.mean():.1f}" + f" ({own.min():.0f}-{own.max():.0f})" * (len(own) > 1)
            for name, own in found.items()
        ]
        print(f"| `{method.name}` | {', '.join(cells)} |")
        by_topic.setdefault(method.topic, []).append(np.mean([own.mean() for own in found.values()]))
    print(*(f"\n{topic}: {np.mean(shares):.1f}" for topic, shares in by_topic.items()))
    print(f"{time.process_time() - start:.0f} CPU seconds")


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))
