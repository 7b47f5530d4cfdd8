"""How far each point of the real censuses, and each published estimate, lies from its benchmark.

A row has the names of the error model's row, the `country` and `census`, the `level` of the census's points,
the `decades` that the point lies before the table's middle, and `residual`: log(benchmark / point).
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from indirecta.bundled_references import references
from indirecta_estimation import evidence
from indirecta_estimation.references import Reference
from indirecta_estimation.synthesis.adopted.declaration import OBSERVED
from indirecta_estimation.synthesis.adopted.error_model import MIDDLE_OF_A_TABLE
from indirecta_estimation.synthesis.adopted.evidence_base import by_table
from indirecta_estimation.synthesis.adopted.rules import grounds
from indirecta_estimation.synthesis.points import is_used
from simulation.adopting import evidence_base, evidence_results
from tools.calibration.real_censuses import RealCensuses

ONLY = "reverse-survival"


def of_fixed_methods(data: RealCensuses) -> pd.DataFrame:
    """All but reverse survival with an assumed mortality. It is given the benchmark's, cohort by cohort."""
    rows = []
    for country, date, (counts, *_) in data.each(list(data.by_country)):
        rows += _residuals(data, counts, data.results[counts.census.id])
        for first in (0, 5, 10):
            if (u5mr := data.benchmark(country, "u5mr", "both", date - first - 1.5)) > 0:
                results = evidence_results([counts], references(), ONLY, settings={ONLY: {"u5mr": u5mr}})
                rows += [
                    row for row in _residuals(data, counts, results) if row["first_age"] // 5 * 5 == first
                ]
    return _with_levels(pd.DataFrame(rows))


def of_assumed_mortality(
    data: RealCensuses, countries: Sequence[str], library: Sequence[Reference]
) -> pd.DataFrame:
    rows = [
        row
        for _, _, (counts, *_) in data.each(countries)
        for row in _residuals(data, counts, evidence_results([counts], library, ONLY))
        if row["when"]
    ]
    return _with_levels(pd.DataFrame(rows))


def of_observations(data: RealCensuses) -> pd.DataFrame:
    """Under-five mortality from mothers of 25 and over and from households' deaths; and total fertility."""
    deaths, births = data.observations("u5mr"), data.observations("tfr")
    deaths = deaths[(deaths.method == "household-deaths") | (deaths.group >= "25")]
    deaths = deaths.assign(
        indicator="u5mr", census=deaths.country + deaths.series, date=deaths.census_year + 0.5
    )
    births = births.assign(indicator="tfr", census=births.index.astype(str), date=births.year)
    rows = pd.concat([deaths, births], ignore_index=True)
    names = {
        "age-of-mother": evidence.CHILDREN_SURVIVING.name,
        "household-deaths": evidence.DEATHS_REPORTED.name,
        "direct": evidence.BIRTHS_REPORTED.name,
        "indirect": "indirect fertility",
    }
    rows = rows.assign(evidence=rows.method.map(names), sex="", ages="", when="")
    rows = rows.assign(
        residual=np.log(rows.final / rows.value), decades=(rows.date - MIDDLE_OF_A_TABLE - rows.year) / 10
    )
    return _with_levels(rows)


def _residuals(data: RealCensuses, counts, results) -> list[dict[str, object]]:
    """Of the points that the rules keep for the whole country."""
    country, base = counts.census.country, evidence_base([counts], {counts.census.id: results})
    nation, rows = np.array([counts.geography.places.index((country, ""))]), []
    for quantity in OBSERVED:
        points = [point for point in base.points if (point.indicator, point.sex) == quantity]
        used = np.array([is_used(point, grounds(base, point)) for point in points]).T
        for table in by_table(points, used, nation) if points else ():
            for (i, *_), time, value in zip(table.columns, table.time[0], table.value[0], strict=True):
                point = points[i]
                rows.append(
                    {
                        "evidence": point.evidence.name,
                        "indicator": point.indicator,
                        "sex": point.sex if point.evidence == evidence.ORPHANHOOD else "",
                        "when": evidence.ASSUMED_MORTALITY
                        * bool(point.has(evidence.ASSUMED_MORTALITY)[nation]),
                        "ages": _age_group(point),
                        "first_age": point.ages and point.ages.start,
                        "country": country,
                        "census": f"{counts.census.id} {point.sex}",
                        "value": value,
                        "decades": (base.date - MIDDLE_OF_A_TABLE - time) / 10,
                        "residual": np.log(data.benchmark(country, *quantity, time) / value),
                    }
                )
    return rows


def _age_group(point) -> str:
    """That of the model's row. Single years are fitted together: 2-4, 5-9 and 10-14."""
    if point.evidence not in (evidence.CHILDREN_COUNTED, evidence.ORPHANHOOD):
        return ""
    first = point.ages.start // 5 * 5
    return "2-4" if first == 0 and point.ages.width == 1 else f"{first}-{first + 4}"


def _with_levels(rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows[np.isfinite(rows.residual)]
    return rows.assign(level=rows.groupby(["evidence", "indicator", "census"]).value.transform("median"))
