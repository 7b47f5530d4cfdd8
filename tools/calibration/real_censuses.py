"""Real censuses with their benchmarks and their adopted estimates, with no database."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from indirecta import loading
from indirecta.bundled_references import references
from indirecta.counts.table_selection import CensusCounts, decimal_year
from indirecta.domain.adopted import adopted_figures
from indirecta.domain.blocks import as_arrays
from indirecta.domain.progress import no_progress
from indirecta.presentation.adopted import over_ten_years
from indirecta_estimation.references import Multipliers, Reference
from simulation.adopting import adopted_results, evidence_results

NEAR = 2.6  # years beyond the ends of a series for which its end still stands


class RealCensuses:
    def __init__(self, folder: Path) -> None:
        self.folder, self.by_country = folder, defaultdict(list)
        for path in sorted(folder.glob("*/census.toml")):
            (read,) = loading.read([path.parent], loading.Options(), lambda id: None, no_progress)
            counts = CensusCounts(read.census, [as_arrays(table) for table in read.tabulations])
            self.by_country[read.census.country].append(counts)
        for censuses in self.by_country.values():
            censuses.sort(key=lambda counts: counts.census.date)
        self.benchmarks = pd.read_csv(folder / "benchmarks.csv", dtype={"area": str}).sort_values("year")
        keys = ["country", "area", "indicator", "sex"]
        self._series = {
            k: (own.year.to_numpy(), np.log(own.value.to_numpy())) for k, own in self.benchmarks.groupby(keys)
        }

    def benchmark(self, country: str, indicator: str, sex: str, time: float, area: str = "") -> float:
        """NaN where there is none."""
        years, logs = self._series.get((country, area or country, indicator, sex), ([np.nan], [np.nan]))
        return (
            float(np.exp(np.interp(time, years, logs)))
            if years[0] - NEAR <= time <= years[-1] + NEAR
            else np.nan
        )

    def observations(self, indicator: str) -> pd.DataFrame:
        """Estimates that others made from censuses, beside the final series."""
        return pd.read_csv(self.folder / f"observations-{indicator}.csv")

    def each(self, countries: Sequence[str]) -> Iterator[tuple[str, float, list[CensusCounts]]]:
        """Each census's country and date, and the census followed by the earlier ones."""
        for country in countries:
            for i, counts in enumerate(self.by_country[country]):
                yield country, decimal_year(counts.census.date), self.by_country[country][i::-1]

    @cached_property
    def results(self) -> dict[str, list]:
        """By census, those of the methods that read no fitted table, and so are computed only once."""
        return {
            censuses[0].census.id: evidence_results(censuses, references(), but="reverse-survival")
            for _, _, censuses in self.each(list(self.by_country))
        }

    def scored(self, countries: Sequence[str], tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
        """The latest adopted figures of these countries' censuses, each with its benchmark."""
        library, results, rows = with_tables(tables), {}, []
        for country, _, censuses in self.each(countries):
            id = censuses[0].census.id
            results[id] = self.results[id] + evidence_results(censuses, library, only="reverse-survival")
            for figure in adopted_figures(adopted_results(censuses, results, library)).figures:
                then, now = (
                    self.benchmark(country, figure.indicator, figure.sex, time, figure.place.area)
                    for time in (figure.time - 10, figure.time)
                )
                row = {"country": country, "census": id, "area": figure.place.area, "benchmark": now}
                row |= {"trend": over_ten_years(figure), "benchmark_change": now / then}
                rows.append(
                    row
                    | {name: getattr(figure, name) for name in ("indicator", "value", "low", "high", "grade")}
                )
        return pd.DataFrame(rows)


def with_tables(tables: dict[str, pd.DataFrame]) -> list[Reference]:
    """The bundled references, with these in place of those of the same name."""
    own = [
        Multipliers(name, "", "", "", {key: _as_stored(column) for key, column in table.items()})
        for name, table in tables.items()
    ]
    return [*(table for table in references() if table.name not in tables), *own]


def _as_stored(column: pd.Series) -> np.ndarray:
    return (
        column.to_numpy(float) if pd.api.types.is_numeric_dtype(column) else column.fillna("").to_numpy(str)
    )
