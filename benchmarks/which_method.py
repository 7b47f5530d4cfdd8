"""Each method's bias when one of its assumptions fails, on expected counts with no chance variation.

python -m benchmarks.which_method
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from indirecta.bundled_references import references
from indirecta.counts.table_selection import CensusCounts
from indirecta.runs.settings import with_dependencies
from indirecta_estimation.catalogue import methods
from indirecta_estimation.method import Sex
from indirecta_estimation.result import Result
from simulation import Errors, Population, coale_demeny, coale_trussell, take_census
from simulation.running import as_counts, tasks

DATE, EARLIER = 2000.0, 1990.0
REGISTERED = 0.8  # of births and of deaths
SETTINGS = {
    **{method: {"deaths_of": "census-year"} for method in ("ggb", "seg")},
    "life-table": {"completeness": "ggb-seg"},
    "macura": {"level": 15},
}
CHILD_AGES = {"25-29": 3, "30-34": 5}

Truth = Callable[[Population, float, str, Result], float]  # given the figure's time and age group


@dataclass(frozen=True)
class Figure:
    method: str
    indicator: str
    truth: Truth
    ages: tuple[str, ...] = ("",)
    variant: str = ""
    sex: Sex = "female"


def tfr(population: Population, time: float, age: str, result: Result) -> float:
    return population.tfr(time)


def imr(population: Population, time: float, age: str, result: Result) -> float:
    return population.imr(time)


def u5mr(population: Population, time: float, age: str, result: Result) -> float:
    return population.u5mr(time)


def qx(population: Population, time: float, age: str, result: Result) -> float:
    return float(1 - population.lx([CHILD_AGES[age]], time)[0])


def adult(population: Population, time: float, age: str, result: Result) -> float:
    return population.adult_mortality(time, "female")


def mothers_alive(population: Population, time: float, age: str, result: Result) -> float:
    base = result["base_age"][0]
    start, end = population.lx([base, base + int(age[:2]) + 2.5], time, "female")
    return float(end / start)


def e0(population: Population, time: float, age: str, result: Result) -> float:
    return population.ex(0, time, "female")


def birth_rate(population: Population, time: float, age: str, result: Result) -> float:
    return population.birth_rate(time, "female")


def registered(population: Population, time: float, age: str, result: Result) -> float:
    return REGISTERED


MOTHERS, RESPONDENTS = tuple(CHILD_AGES), ("20-24", "25-29", "30-34")
ONE_CENSUS = ("brass-pf", "brass-pf-first-births", "manual-x-pf", "relational-gompertz", "brass-tfr")
PARITIES_ALONE = ("mortara", "brass-polynomial", "coale-trussell")
FIGURES = [
    *(Figure(method, "tfr", tfr) for method in (*ONE_CENSUS, *PARITIES_ALONE)),
    *(Figure("parity-increments", "tfr", tfr, variant=v) for v in methods()["parity-increments"].variants),
    Figure("macura", "tfr", tfr),
    Figure("reverse-survival", "tfr", tfr),
    Figure("brass-child", "qx", qx, MOTHERS, sex="both"),
    Figure("sullivan", "u5mr", u5mr, MOTHERS, "west", "both"),
    Figure("trussell", "u5mr", u5mr, MOTHERS, "west", "both"),
    Figure("palloni-heligman", "u5mr", u5mr, MOTHERS, "general", "both"),
    Figure("feeney-exact", "u5mr", u5mr, MOTHERS, sex="both"),
    Figure("feeney", "imr", imr, MOTHERS, sex="both"),
    Figure("feeney-trend", "imr_level", imr, sex="both"),
    Figure("brass-orphanhood", "survival_ratio", mothers_alive, RESPONDENTS),
    Figure("brass-hill-orphanhood", "adult_mortality", adult, RESPONDENTS),
    Figure("timaeus-orphanhood", "adult_mortality", adult, RESPONDENTS),
    Figure("growth-balance", "completeness", registered, variant="form-5"),
    Figure("growth-balance", "completeness", registered, variant="form-1"),
    *(Figure(method, "completeness", registered) for method in ("ggb", "seg", "ggb-seg")),
    Figure("life-table", "ex", e0, ("0",)),
    Figure("logit-life-table", "ex", e0, ("0",)),
    Figure("preston-integrated", "birth_rate", birth_rate),
]


def scenarios() -> dict[str, tuple[Population, Errors]]:
    def errors(**faults: float) -> Errors:
        return Errors(birth_registration=REGISTERED, death_registration=REGISTERED, **faults)

    fertility, mortality = coale_trussell(6), coale_demeny(15)
    stable = Population(fertility, mortality)
    falling = coale_trussell({1975: 6, 2000: 3.5}, m={1975: 0.3, 2000: 1.0})
    return {
        "none": (stable, errors()),
        "falling fertility": (Population(falling, mortality), errors()),
        "falling mortality": (Population(fertility, coale_demeny({1960: 11, 2000: 19})), errors()),
        "omitted children": (stable, errors(omitted_children=0.1, omitted_dead_children=0.1)),
        "age heaping": (stable, errors(heaping=0.3)),
        "migration": (Population(fertility, mortality, migration={1979: 0, 1980: -0.01}), errors()),
    }


def bias(figure: Figure, population: Population, censuses: list[CensusCounts]) -> float:
    """The mean relative error against the truth at the time to which the method says each figure refers."""
    used = with_dependencies([figure.method], {figure.method: SETTINGS.get(figure.method, {})})
    settings = {method: SETTINGS[method] for method in used if method in SETTINGS}
    (task,) = tasks(figure.method, censuses, figure.sex, settings)
    result = task.run(references()).result
    errors = [
        value / figure.truth(population, time, age, result) - 1
        for series in result.series
        if (series.indicator, series.variant) == (figure.indicator, figure.variant)
        for age, value, time in zip(series.ages, series.values[0], series.time[0], strict=True)
        if age in figure.ages and np.isfinite(value + time)
    ]
    return float(np.mean(errors)) if errors else np.nan


def counted(population: Population, errors: Errors) -> list[CensusCounts]:
    return [as_counts(take_census(population, date, errors, registered_years=35)) for date in (DATE, EARLIER)]


def table() -> str:
    worlds = {name: (world[0], counted(*world)) for name, world in scenarios().items()}
    lines = [["method", "figure", *worlds], ["---", "---", *["--:"] * len(worlds)]]
    for figure in FIGURES:
        biases = [bias(figure, *world) for world in worlds.values()]
        cells = ["refused" if np.isnan(one) else f"{round(100 * one):+}".replace("+0", "0") for one in biases]
        lines.append([f"`{figure.method}` {figure.variant}".strip(), f"`{figure.indicator}`", *cells])
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


if __name__ == "__main__":
    print(table())
