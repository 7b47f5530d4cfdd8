"""From an error to a 90% range, and from a range to a grade, by the table `adopted-ranges`."""

import numpy as np

from indirecta_estimation.ages import Floats
from indirecta_estimation.method import Indicator
from indirecta_estimation.notices import N_, Notice
from indirecta_estimation.references import Library
from indirecta_estimation.result import Result
from indirecta_estimation.synthesis.adopted import remarks
from indirecta_estimation.synthesis.adopted.yearly import Yearly

TABLE = "adopted-ranges"
Z90 = 1.644854  # standard errors to each side of a normal 90% range
GRADES = N_("good"), N_("rough"), N_("poor")
GRADING = Notice(
    "grading",
    N_(
        "The grade is good if the range reaches no more than {good:.0%} to either side, rough up to "
        "{rough:.0%}, and otherwise poor. Doubts lower it here by {lowered}."
    ),
)


def model_error(library: Library, indicator: str) -> float:
    """What the model life table adds to an indicator that is read from it."""
    return float(library.multipliers(TABLE).where(indicator=indicator)["model"][0])


def limits(library: Library, indicator: Indicator, values: Floats, errors: Floats) -> Floats:
    """Low and high, on a new first axis: so many errors below the logarithm, and so many above."""
    row = library.multipliers(TABLE).where(indicator=indicator.name)
    low, high = (
        values * np.exp(-np.abs(row["below"][0]) * errors),
        values * np.exp(np.abs(row["above"][0]) * errors),
    )
    return np.array([low, np.maximum(high.clip(max=indicator.unit.most), values)])


def note_grading(library: Library, indicator: str, series: Yearly, result: Result) -> None:
    """Store the rule beside the figures, so that `grade` gives the same answer years later."""
    row = library.multipliers(TABLE).where(indicator=indicator)
    doubted = np.any([series.says(notice) for notice in remarks.DOUBTS], axis=0)
    lowered = np.where(np.any([series.says(notice) for notice in remarks.GRAVE], axis=0), 2, doubted)
    for steps in range(len(GRADES)):
        where = series.exists & (lowered == steps)
        result.note(
            GRADING, where, indicators=(indicator,), good=row["good"][0], rough=row["rough"][0], lowered=steps
        )


def grade(value: float, low: float, high: float, good: float, rough: float, lowered: int) -> str:
    """By half the range as a share of the value, and then lowered. With no range it is poor."""
    half = (high - low) / (2 * value)
    by_range = 0 if half <= good else 1 if half <= rough else 2
    return GRADES[min(by_range + lowered, 2)]
