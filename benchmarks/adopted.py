"""The error of the latest adopted figures on the simulated histories of `benchmarks.consensus`.

python -m benchmarks.adopted [HISTORIES]
"""

import sys
from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchmarks.consensus import DATES, FIRST_SEED, faulty_census, history
from indirecta.bundled_references import references
from indirecta.domain.adopted import adopted_figures
from simulation.adopting import adopted_results, evidence_results, true_value
from simulation.running import as_counts


def compare(seed: int) -> Iterator[dict[str, float | str]]:
    random = np.random.default_rng(seed)
    population = history(random)
    censuses = [as_counts(faulty_census(population, date, random)) for date in DATES][::-1]
    results = {one.census.id: evidence_results(censuses[i:], references()) for i, one in enumerate(censuses)}
    for figure in adopted_figures(adopted_results(censuses, results, references())).figures:
        true = true_value(population, figure)
        yield {
            "figure": f"{figure.indicator} {figure.sex}",
            "mean error": abs(np.log(figure.value / true)),
            "bias": np.log(figure.value / true),
            "range holds": figure.low <= true <= figure.high,
        }


def main(histories: int = 100) -> None:
    rows = pd.DataFrame([row for seed in range(FIRST_SEED, FIRST_SEED + histories) for row in compare(seed)])
    print((100 * rows.groupby("figure", sort=False).mean()).round(1).to_string())


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
