"""Preference for final digits in the ages that people state: the indices of Whipple, Myers and Bachi."""

import re

import numpy as np
from pydantic import Field, field_validator

from indirecta_estimation import vocabulary as common
from indirecta_estimation.age_quality.population import AS_STATED, SINGLE_YEARS, closed_groups
from indirecta_estimation.ages import Floats, age_groups
from indirecta_estimation.display import ONE_DECIMAL, Classification, ColumnsChart, Display, PrintScale
from indirecta_estimation.method import EVERY_SEX, Data, Indicator, Method, Settings, Unit
from indirecta_estimation.notices import N_, Notice, SettingError, Unsuitable
from indirecta_estimation.result import Column, Result

DIGITS = np.arange(10)
WHIPPLE_AGES, BACHI_AGES = (23, 63), (23, 78)
FEW_PEOPLE = 5000

INDICATORS = (
    Indicator("whipple", N_("Whipple's index"), Unit.INDEX, PrintScale(decimals=2)),
    Indicator("myers", N_("Myers's index"), Unit.INDEX, ONE_DECIMAL),
    Indicator("bachi", N_("Bachi's index"), Unit.INDEX, ONE_DECIMAL),
)
BLENDED = Column("myers", N_("Per cent in Myers's blended population"), digits=2)
BALANCED = Column("bachi", N_("Per cent in Bachi's ranges"), digits=2)

NOT_SINGLE_YEARS = Notice("missing-ages", N_("The indices need the population by single year of age."))
LACKS_AGES = Notice(
    "missing-ages", N_("The index {index} needs a count at each single age from {first} to {last}.")
)
MYERS_AGES = Notice("ages-used", N_("Myers's index uses the ages {first}-{last}."))
MYERS_SHORTENED = Notice(
    "ages-shortened",
    N_("Myers's index uses the ages {first}-{last}, not {asked}: it takes whole decades of single years."),
)
FEW = Notice("few-people", N_("With only {value:,.0f} people, chance alone moves the indices."))

WHIPPLE_CLASSES = {
    1.05: N_("By Whipple's index, the United Nations class the ages as highly accurate."),
    1.1: N_("By Whipple's index, the United Nations class the ages as fairly accurate."),
    1.25: N_("By Whipple's index, the United Nations class the ages as approximate."),
    1.75: N_("By Whipple's index, the United Nations class the ages as rough."),
    np.inf: N_("By Whipple's index, the United Nations class the ages as very rough."),
}


class HeapingSettings(Settings):
    myers_ages: str = Field("10-89", description="The ages for Myers's index, in whole decades.")

    @field_validator("myers_ages")
    @classmethod
    def _two_decades(cls, ages: str) -> str:
        found = re.fullmatch(r"(\d{1,2})-(\d{2,3})", ages)
        if not found or int(found[2]) - int(found[1]) < 19:
            raise SettingError(N_("give a range of twenty years or more, such as 10-89"))
        return ages


def whipple(people: Floats) -> Floats:
    """5 (persons aged 25, 30, ..., 60) / (persons aged 23-62), from those ages. No heaping gives 1."""
    return np.asarray(5 * people[..., 2::5].sum(axis=-1) / people.sum(axis=-1))


def myers_shares(people: Floats, first: int) -> Floats:
    """Per cent at each final digit in ten spans, each a year after the last, from whole decades."""
    position = np.arange(people.shape[-1])
    spans = np.minimum(np.minimum(position + 1, position[::-1]), 10)
    blended = (people * spans) @ ((first + position[:, None]) % 10 == DIGITS)
    return np.asarray(100 * blended / blended.sum(axis=-1, keepdims=True))


def bachi_shares(people: Floats) -> Floats:
    """Per cent at each final digit, in the two ranges of fifty years nearest centred on it, from 23-77."""
    ages = np.arange(*BACHI_AGES)[:, None]
    shares = []
    for start in (23 + (DIGITS - 3) % 5 + later for later in (0, 1)):
        within = (start <= ages) & (ages < start + 50)
        shares.append(100 * (people @ (within & (ages % 10 == DIGITS))) / (people @ within))
    return np.asarray(np.mean(shares, axis=0))


def preference(shares: Floats) -> Floats:
    """Half the sum of |per cent - 10|: the least per cent who stated a wrong digit, from 0 to 90."""
    return np.asarray(np.abs(shares - 10).sum(axis=-1) / 2)


def age_heaping(data: Data, settings: HeapingSettings) -> Result:
    """The indices of Whipple, Myers and Bachi.

    Inputs: population by single year of age, as stated.
    Formula: `whipple` is 5 × those aged 25, 30, ..., 60 over those aged 23-62. The others are half the sum of
        |per cent - 10| over the final digits, in `myers_shares` and `bachi_shares`.
    Units: with no heaping, Whipple's index is 1 and the others, which run up to 90, are 0.
    Source: Siegel and Swanson (2004).
    """
    counts = data.counts["population"]
    singles = [age for age in counts.ages if age.width == 1]
    if len(singles) < 20:
        raise Unsuitable(NOT_SINGLE_YEARS)
    first, last = map(int, settings.myers_ages.split("-"))
    decades = min(len(closed_groups(first, counts, width=1)), last + 1 - first) // 10
    ranges = {"whipple": WHIPPLE_AGES, "myers": (first, first + 10 * max(decades, 2)), "bachi": BACHI_AGES}
    people = {name: counts.grouped("population", age_groups(*ages, 1)) for name, ages in ranges.items()}
    blended, balanced = myers_shares(people["myers"], first), bachi_shares(people["bachi"])
    found = {
        "whipple": whipple(people["whipple"]),
        "myers": preference(blended),
        "bachi": preference(balanced),
    }
    result = Result(data.rows, time=data.date)

    for name, (start, end) in ranges.items():
        result.refuse(
            LACKS_AGES, np.isnan(found[name]), indicators=(name,), index=name, first=start, last=end - 1
        )
        result.add(name, found[name])
    computed, used = np.isfinite(found["myers"]), ranges["myers"][1] - 1
    if used == last:
        result.note(MYERS_AGES, computed, first=first, last=used)
    else:
        result.warn(
            MYERS_SHORTENED,
            computed,
            indicators=("myers",),
            first=first,
            last=used,
            asked=settings.myers_ages,
        )
    by_age = counts.grouped("population", singles)
    total = np.nansum(by_age, axis=-1)
    result.warn(FEW, (total > 0) & (total < FEW_PEOPLE), total)
    result.worksheet(
        "digits",
        N_("Preference for the final digit of age"),
        N_("Final digit"),
        range(10),
        {BLENDED: blended, BALANCED: balanced},
        foot={Column(index.name, index.label): found[index.name] for index in INDICATORS},
    )
    result.worksheet("single-years", SINGLE_YEARS.label, common.AGE, singles, {common.POPULATION: by_age})
    return result


METHOD = Method(
    name="age-heaping",
    version=1,
    topic="age_quality",
    title=N_("Age heaping"),
    assumes=N_("The true population falls smoothly with age, so that every final digit is equally common."),
    citation="Whipple, Myers and Bachi, in Siegel, J. and Swanson, D. (2004). The Methods and Materials of "
    "Demography.",
    function=age_heaping,
    sexes=EVERY_SEX,
    inputs={"population": AS_STATED},
    indicators=INDICATORS,
    settings=HeapingSettings,
    display=Display(
        explanation=N_(
            "People who do not know their age tend to give one that ends in 0 or 5. With no such preference, "
            "Whipple's index is 1, and Myers's and Bachi's are 0."
        ),
        results=N_("Whipple's index is {whipple}, Myers's {myers} and Bachi's {bachi}."),
        diagnostics=(Classification("whipple", WHIPPLE_CLASSES, unless=FEW.kind),),
        charts=(
            ColumnsChart(
                N_("Preference for each final digit of age"), "digits", ("myers", "bachi"), N_("Per cent"), 10
            ),
        ),
        setting_labels={"myers_ages": N_("Ages")},
    ),
)
