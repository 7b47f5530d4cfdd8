"""The three tables, fitted on some of the countries."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from indirecta_estimation import evidence
from indirecta_estimation.synthesis.adopted.declaration import OLDEST, SEXES
from tools.calibration import regressions, residuals
from tools.calibration.error_model import deviation, error_model, standardised
from tools.calibration.real_censuses import RealCensuses, with_tables

# Half the range, as a share of the figure, up to which it is good and rough. These are chosen, not fitted.
GRADES = {"tfr": (0.12, 0.25), "birth_rate": (0.12, 0.25), "ex": (0.05, 0.15)}
GRADES_OF_MORTALITY = 0.25, 0.6


class Calibration:
    """What does not depend on a fitted table is computed once, for every country."""

    def __init__(self, data: RealCensuses) -> None:
        self.data = data
        self._series, self._structures = regressions.national_series(data), regressions.age_structures(data)
        self._own, self._published = residuals.of_fixed_methods(data), residuals.of_observations(data)

    def tables(self, left_out: Collection[str] = ()) -> dict[str, pd.DataFrame]:
        """Nothing of the countries `left_out` is used: neither censuses, benchmarks nor others' estimates."""
        series, structures, own, published = (
            rows[~rows.country.isin(left_out)]
            for rows in (self._series, self._structures, self._own, self._published)
        )
        countries = [country for country in self.data.by_country if country not in left_out]
        tables = {"assumed-mortality": regressions.assumed_mortality(series, structures)}
        assumed = residuals.of_assumed_mortality(self.data, countries, with_tables(tables))
        tables["error-model"] = error_model(pd.concat([own, assumed]), published)

        # With one error to each side, a range tells how many errors the benchmark lies from the figure.
        tables["adopted-ranges"] = ranges = _unit_ranges(series)
        scored = self.data.scored(countries, tables)
        scored = scored[scored.area == scored.country].dropna(subset="benchmark")
        distances = np.log(scored.benchmark / scored.value) / np.log(scored.value / scored.low)
        children = standardised(published[published.evidence == evidence.CHILDREN_SURVIVING.name])
        for i, indicator in enumerate(ranges.indicator):
            if indicator in ("imr", "u5mr"):  # too few of our censuses have it, and hundreds of others do
                ends = np.abs(children.quantile([0.05, 0.95]))
            else:  # a little further out, as these figures were used in the fit
                ends = np.abs(distances[scored.indicator == indicator].quantile([0.04, 0.96]))
            ranges.loc[i, ["below", "above"]] = np.round(ends, 2).tolist()
        return tables


def _unit_ranges(series: pd.DataFrame) -> pd.DataFrame:
    misses = {
        "imr": series["imr"] - series["model imr"],
        "ex": pd.concat([series[f"ex {sex}"] - series[f"model ex {sex}"] for sex in SEXES]),
    }
    rows = []
    for indicator in OLDEST:
        model = round(deviation(misses[indicator]), 3) if indicator in misses else 0.0
        good, rough = GRADES.get(indicator, GRADES_OF_MORTALITY)
        rows.append(
            {"indicator": indicator, "below": 1.0, "above": 1.0, "model": model, "good": good, "rough": rough}
        )
    return pd.DataFrame(rows)
