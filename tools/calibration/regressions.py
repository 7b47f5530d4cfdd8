"""The table `assumed-mortality`: what mortality to expect where a census says nothing of it."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from indirecta.bundled_references import references
from indirecta.counts.method_inputs import MethodInput
from indirecta_estimation.ages import Age
from indirecta_estimation.life_tables.assumed_mortality import decades
from indirecta_estimation.method import Input
from indirecta_estimation.references import Library
from indirecta_estimation.synthesis.adopted.declaration import SEXES
from indirecta_estimation.synthesis.adopted.mortality import OTHER_SEX
from indirecta_estimation.synthesis.adopted.mortality_model import MortalityModel
from tools.calibration.real_censuses import RealCensuses

YEARS = np.arange(1967.5, 2020, 5)
PREDICTORS = ["decade", "decades_before", "share_under_15", "adult_mortality", "birth_rate", "other_sex"]
MODEL = MortalityModel(Library(references()))


def robust_line(y: pd.Series, x: pd.DataFrame, scale: float = 0.2) -> tuple[np.ndarray, pd.Series]:
    """The constant and slopes, and the residuals. Errors beyond `scale` count in proportion, not squared."""
    design = np.column_stack([np.ones(len(y)), x])
    start = np.linalg.lstsq(design, y, rcond=None)[0]
    fitted = least_squares(
        lambda b: design @ b - y.to_numpy(), start, lambda b: design, loss="soft_l1", f_scale=scale
    ).x
    return fitted, y - design @ fitted


def national_series(data: RealCensuses) -> pd.DataFrame:
    """Logarithms of each country's benchmarks every five years, and of what the model makes of them."""
    wanted = [("u5mr", "both"), ("imr", "both"), ("birth_rate", "both")]
    wanted += [(indicator, sex) for indicator in ("adult_mortality", "ex") for sex in SEXES]
    rows = pd.DataFrame(
        {"country": country, "decade": float(decades(year))}
        | {
            f"{name} {sex}".removesuffix(" both"): data.benchmark(country, name, sex, year)
            for name, sex in wanted
        }
        for country in data.by_country
        for year in YEARS
    ).dropna()
    rows["model imr"] = MODEL.imr(rows["u5mr"].to_numpy())
    for sex, u5mr in MODEL.u5mr_by_sex(rows["u5mr"].to_numpy()).items():
        adults = rows[f"adult_mortality {sex}"].to_numpy()
        rows[f"departure {sex}"] = adults / MODEL.implied_adults(sex, u5mr)
        rows[f"model ex {sex}"] = MODEL.life_expectancy(sex, u5mr, adults)
    return rows.assign(**np.log(rows.drop(columns=["country", "decade"])))


def age_structures(data: RealCensuses) -> pd.DataFrame:
    """Each census's share of people under 15, beside the benchmark's 5q0 of its three five-year cohorts."""
    rows = []
    for country, date, (counts, *_) in data.each(list(data.by_country)):
        places = [place for place in counts.geography.places if tuple(place) == (country, "")]
        people = MethodInput(Input(("population",)), "both", counts, counts.geography.rows(places))
        if people.kinds()[0] >= 0:
            young, everyone = people.cut(np.array([0]))[0].grouped(
                "population", [Age(0, 15), Age(0, np.inf)]
            )[0]
            rows += [
                {
                    "country": country,
                    "decade": float(decades(date)),
                    "decades_before": years / 10,
                    "share_under_15": np.log(young / everyone),
                    "u5mr": np.log(data.benchmark(country, "u5mr", "both", date - years)),
                }
                for years in (1.5, 6.5, 11.5)
            ]
    return pd.DataFrame(rows).dropna()


def assumed_mortality(series: pd.DataFrame, structures: pd.DataFrame) -> pd.DataFrame:
    """From the rows of `national_series` and of `age_structures` for the countries to fit on."""

    def row(key: Sequence[str], y: pd.Series, x: pd.DataFrame) -> dict[str, object]:
        (constant, *slopes), residuals = robust_line(y, x)
        named = dict(zip(("indicator", "sex", "given"), key, strict=True))
        coefficients = (
            {"constant": constant} | dict.fromkeys(PREDICTORS, 0.0) | dict(zip(x, slopes, strict=True))
        )
        return named | coefficients | {"error": np.sqrt((residuals**2).mean())}

    rows = [row(("u5mr", "both", "ages"), structures["u5mr"], structures[PREDICTORS[:3]])]
    for sex in SEXES:
        x = series[["decade", "birth_rate"]].assign(adult_mortality=series[f"adult_mortality {sex}"])
        rows.append(row(("u5mr", sex, "adults and births"), series["u5mr"], x))
        rows.append(row(("u5mr", sex, "adults"), series["u5mr"], x.drop(columns="birth_rate")))
    usual = {
        sex: row(("adult_mortality", sex, "children"), series[f"departure {sex}"], series[[]])
        for sex in SEXES
    }
    for sex, other in OTHER_SEX.items():
        own, theirs = (series[f"departure {one}"] - usual[one]["constant"] for one in (sex, other))
        rows += [usual[sex], row(("adult_mortality", sex, "other sex"), own, theirs.to_frame("other_sex"))]
    return pd.DataFrame(rows).round(4)
