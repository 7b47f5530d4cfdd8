"""The error of small-area estimates beside that of each area's own figure.

python -m benchmarks.small_areas
"""

from dataclasses import dataclass

import numpy as np

from indirecta.bundled_references import references
from indirecta.domain.runs import RunOptions
from indirecta.runs.settings import with_dependencies
from indirecta.runs.synthesis.small_areas import estimates
from indirecta_estimation.ages import Floats
from simulation import Population, brass_polynomial, coale_demeny, draw_areas
from simulation.running import as_counts, tasks

DATE, SMALL = 2000.0, 5000
# Total fertility, level of the West family, and standard deviations of log fertility and log mortality.
WORLDS = {
    "high rates": (5.0, 16, 0.12, 0.2),
    "low rates": (2.5, 21, 0.12, 0.2),
    "high rates, areas twice as unlike": (5.0, 16, 0.24, 0.4),
}


@dataclass(frozen=True)
class Errors:
    """Root mean squared errors, as shares of the mean rate."""

    published: float  # trussell at 30-34, or brass-pf
    own: float
    drawn: float
    covered: float


def compare(
    tfr: float, level: float, of_fertility: float, of_mortality: float, provinces: int = 20, each: int = 60
) -> dict[str, Errors]:
    """In the areas of under 5,000 people that the method gives a figure. Provinces differ as areas do."""
    random = np.random.default_rng(2000)
    population = Population(brass_polynomial(tfr), coale_demeny(level))
    province = np.repeat(np.arange(provinces), each)
    sizes = np.exp(random.uniform(np.log(500), np.log(20_000), len(province)))

    def levels(spread: float) -> Floats:
        return np.exp(
            spread * (random.standard_normal(provinces)[province] + random.standard_normal(len(sizes)))
        )

    fertility, mortality = levels(of_fertility), levels(of_mortality)
    truths = {"tfr": fertility * population.tfr(DATE), "u5mr": mortality * population.u5mr(DATE)}
    census = draw_areas(population, DATE, sizes, 1, fertility, mortality)
    counts = as_counts(census, parents=[f"P{number}" for number in province])
    found = {}
    for method, packed in estimates(
        counts, with_dependencies(["small-area"], {}), references(), RunOptions()
    ):
        (indicator,) = packed.layout.indicators
        columns = (packed.cells, packed.values, packed.low, packed.high)
        own, drawn, low, high = (column[: len(sizes), 0] for column in columns)
        (task,) = tasks(method, [counts], packed.sex)
        result = task.run(references()).result
        plain = (
            result["tfr"] if indicator == "tfr" else result.of_variant("west").by_age("u5mr").at(["30-34"])
        )
        plain = plain.ravel()[: len(sizes)]
        small = (sizes < SMALL) & np.isfinite(own + plain)
        truth = truths[indicator][small]
        errors = (np.sqrt(np.mean((one[small] - truth) ** 2)) / truth.mean() for one in (plain, own, drawn))
        found[indicator] = Errors(*errors, np.mean((low[small] <= truth) & (truth <= high[small])))
    return found


def main() -> None:
    print("| population | figure | method | own | `small-area` | cut: method, own | intervals cover |")
    print("| --- | --- |" + " --: |" * 5)
    for name, world in WORLDS.items():
        for indicator, one in compare(*world).items():
            errors = " | ".join(f"{error:.1%}" for error in (one.published, one.own, one.drawn))
            cuts = ", ".join(f"{1 - one.drawn / error:.0%}" for error in (one.published, one.own))
            print(f"| {name} | `{indicator}` | {errors} | {cuts} | {one.covered:.0%} |")


if __name__ == "__main__":
    main()
