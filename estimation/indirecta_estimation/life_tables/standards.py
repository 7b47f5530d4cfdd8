"""Look-ups in a life-table standard, be it a family of model tables or a single table.

Between two levels of a family, l(x) is interpolated linearly, as in Manual X. Beyond its ends, and around a
single table, the logit of l(x) is shifted by a constant.
"""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from indirecta_estimation.ages import Floats, Mask
from indirecta_estimation.life_tables.survival import at_ages, remaining_life
from indirecta_estimation.method import Settings
from indirecta_estimation.notices import N_, Notice, SettingError, Unsuitable
from indirecta_estimation.references import Library, ModelTable, Standard
from indirecta_estimation.result import Labels, Result

MALE_SHARE = 0.5122  # of births: 105 boys for 100 girls
USUAL_E0 = 60  # of women, in the table taken when no level is given
OLD_AGE = 70  # a table that ends sooner gives no life expectancy

EXTENDED = Notice(
    "beyond-standard",
    N_("Mortality lies beyond the tables of {standard}: the nearest one is extended by the logit transform."),
)
SHIFTED = Notice(
    "shifted-standard", N_("The standard {standard} is brought to this mortality by the logit transform.")
)
EITHER_SEX = Notice("standard-of-both-sexes", N_("The standard {standard} has one table for both sexes."))
SEX_RATIO_OF_WEST = Notice(
    "sex-ratio-of-west",
    N_("The standard {standard} lacks a table for each sex: their ratio of mortality is the West family's."),
)
LACKS_SEX = Notice("standard-lacks-sex", N_("The standard {standard} has no table for this sex."))
LACKS_AGES = Notice(
    "standard-lacks-ages", N_("The standard {standard} does not give survivors of this sex at ages {ages}.")
)

StandardName = Annotated[
    str, Field(description="Life-table standard: a model family, brass-general, or one of your own.")
]
Level = Annotated[
    float | None,
    Field(
        description="Level in the family: 1 to 25 for Coale-Demeny, life expectancy from 35 to 75 for the "
        "United Nations patterns. By default, where women's life expectancy is 60."
    ),
]
OwnLevel = Annotated[
    float | None,
    Field(description="Level of the standard in its family. By default, that of each area's own mortality."),
]


class StandardSettings(Settings):
    standard: StandardName = "cd-west"
    level: Level = None


@dataclass(frozen=True, eq=False)
class Family:
    """The tables of one sex, from the highest mortality to the lowest. A single table is a family of one."""

    name: str
    levels: Floats
    e0: Floats
    ages: Floats
    survivors: Floats  # (level, age)
    usual_level: float
    borrowed: bool  # one sex was asked for, and the standard does not tell them apart

    @property
    def is_single(self) -> bool:
        return len(self.levels) == 1

    def lx(self, ages: ArrayLike) -> Floats:
        """(level, age) at any exact ages; NaN where the standard does not reach."""
        return at_ages(self.ages, self.survivors, np.asarray(ages, dtype=float))

    def require(self, ages: ArrayLike) -> None:
        """Give up, naming them, if the standard does not reach all these ages."""
        wanted = np.unique(np.asarray(ages, dtype=float))
        if missing := [f"{age:g}" for age in wanted[np.isnan(self.lx(wanted)).any(axis=0)]]:
            listed = ", ".join(missing[:8]) + (", ..." if missing[8:] else "")
            raise Unsuitable(LACKS_AGES, standard=self.name, ages=listed)

    def at_level(self, level: ArrayLike | None = None) -> "Tables":
        """The table at a level, or one for each of several. With none, the usual or the only table."""
        if self.is_single:
            if level is not None:
                raise SettingError(
                    N_("The standard {standard} is a single table: it takes no level"), standard=self.name
                )
            return Tables(self, np.zeros(()), np.ones(()))
        wanted = np.asarray(self.usual_level if level is None else level, dtype=float)
        low, high = self.levels[0], self.levels[-1]
        if (wrong := wanted[(wanted < low) | (wanted > high)]).size:
            raise SettingError(
                N_("The levels of {standard} run from {low:g} to {high:g}, not {level:g}"),
                standard=self.name,
                low=float(low),
                high=float(high),
                level=float(wrong[0]),
            )
        return Tables(self, _position(wanted, self.levels), np.ones(wanted.shape))

    def at_e0(self, e0: ArrayLike) -> "Tables":
        """The tables with these life expectancies at birth; NaN for one that no shift reaches."""
        wanted = np.asarray(e0, dtype=float)
        shifts = np.linspace(4, -6, 501)  # logarithms of the odds
        odds = np.ones(wanted.shape)
        for end, beyond in ((0, ~(wanted >= self.e0[0])), (len(self.e0) - 1, wanted > self.e0[-1])):
            if beyond.any():
                reached = Tables(self, np.full(len(shifts), float(end)), np.exp(shifts)).ex(0)
                if not self.is_single:  # join the family's own figure, which was summed another way
                    reached += self.e0[end] - np.interp(0, -shifts, reached)
                odds = np.where(beyond, np.exp(np.interp(wanted, reached, shifts, np.nan, np.nan)), odds)
        return Tables(self, np.zeros(wanted.shape) if self.is_single else _position(wanted, self.e0), odds)

    def matching(self, q: ArrayLike, age: ArrayLike, base: ArrayLike = 0) -> "Tables":
        """The tables in which 1 - l(age) / l(base) is `q`; NaN where none is, as for q = 0.

        `age` and `base` are numbers, or have one entry for each column on the last axis of `q`.
        """
        p = np.asarray(1 - np.asarray(q, dtype=float))
        ends, starts = np.broadcast_arrays(np.atleast_1d(age), np.atleast_1d(base))
        columns = p.reshape(-1, len(ends)).T
        with np.errstate(divide="ignore", invalid="ignore"):
            found = np.array(list(map(_match, columns, self.lx(ends).T, self.lx(starts).T)))
        return Tables(self, found[:, 0].T.reshape(p.shape), found[:, 1].T.reshape(p.shape))


@dataclass(frozen=True, eq=False)
class Tables:
    """Life tables picked from a family, in an array of any shape."""

    family: Family
    position: Floats  # among the family's tables, from 0
    odds: Floats  # the factor on the odds of having died, exp(2 alpha): 1 within the family

    @property
    def extended(self) -> Mask:
        """Where the logit transform was needed."""
        return np.asarray(np.abs(self.odds - 1) > 1e-9)

    @property
    def level(self) -> Floats:
        """NaN beyond the family."""
        levels = self.family.levels
        return np.where(np.abs(self.odds - 1) <= 1e-9, self._between(levels[:, None])[..., 0], np.nan)

    def nearest(self) -> "Tables":
        """The family's own tables, with no shift: the usual one where none was found."""
        position = np.where(np.isnan(self.position), self.family.at_level().position, self.position)
        return Tables(self.family, position, np.ones(position.shape))

    def of(self, family: Family) -> "Tables":
        """The same levels and shifts in another sex's family of the same standard."""
        return replace(self, family=family)

    def lx(self, ages: ArrayLike) -> Floats:
        """Survivors at these exact ages, on a new last axis. A single number adds no axis."""
        lx = self._between(self.family.lx(np.atleast_1d(ages)))
        lx = lx / (lx + self.odds[..., None] * (1 - lx))
        return np.asarray(lx if np.ndim(ages) else lx[..., 0])

    def ex(self, age: float) -> Floats:
        """Life expectancy at an exact age."""
        last = max(self.family.ages[(self.family.survivors > 0).all(axis=0)][-1], age, OLD_AGE)
        steps = np.concatenate([[0.1, 0.4, 1, 2, 3], np.arange(5, last, 2.5)])
        ages = np.array([age, *steps[steps > age], last])
        self.family.require([age, last - 5, last, *ages[ages % 5 == 0], max(age, 1)])
        lx = self.lx(ages)
        beyond = lx[..., -1] * remaining_life(self.lx(last - 5), lx[..., -1])
        return np.asarray((np.trapezoid(lx, ages, axis=-1) + beyond) / lx[..., 0])

    def report(self, result: Result, ages: Labels | None = None, indicators: tuple[str, ...] = ()) -> None:
        """Say what was done to the standard. There is one table, one a row or, with `ages`, (row, age)."""
        name = self.family.name
        result.note(EITHER_SEX, self.family.borrowed, standard=name)
        if not self.family.is_single:
            result.warn(EXTENDED, self.extended, ages=ages, indicators=indicators, standard=name)
        else:
            result.note(SHIFTED, self.extended if ages is None else self.extended.any(axis=-1), standard=name)

    def _between(self, rows: Floats) -> Floats:
        below = np.where(np.isnan(self.position), 0, self.position).astype(int)
        steps = np.diff(rows, axis=0, append=rows[-1:])
        return np.asarray(rows.take(below, 0) + (self.position - below)[..., None] * steps.take(below, 0))


def family_of(standard: Standard, sex: str) -> Family:
    """A standard's tables for `female`, `male` or `both`. One sex never stands in for the other."""
    return _family(standard, sex, id(standard))  # two revisions of a standard compare equal, by name


@lru_cache(maxsize=64)
def _family(standard: Standard, sex: str, identity: int) -> Family:
    by_sex = {
        name: sorted((table for table in standard.tables if table.sex == name), key=lambda t: t.level or 0)
        for name in ("female", "male", "both")
    }
    tables = by_sex[sex] or by_sex["both"]
    if not tables and sex == "both":
        tables = list(map(_both_sexes, by_sex["female"], by_sex["male"]))
    if not tables:
        raise Unsuitable(LACKS_SEX, standard=standard.name)
    women = np.array([(table.e0, table.level) for table in by_sex["female"] or tables], dtype=float)
    ages = np.union1d(0, tables[0].ages)
    return Family(
        standard.name,
        levels=np.array([table.level for table in tables], dtype=float),
        e0=np.array([table.e0 for table in tables], dtype=float),
        ages=ages,
        survivors=np.array([_survivors(table, ages) for table in tables]),
        usual_level=float(np.interp(USUAL_E0, women[:, 0], women[:, 1])),
        borrowed=tables[0].sex != sex,
    )


def telling_sexes_apart(library: Library, name: str, result: Result) -> Standard:
    """The standard that gives the sex ratio of mortality: this one, if it has a table for each sex."""
    standard = library.standard(name)
    if {"female", "male"} <= {table.sex for table in standard.tables}:
        return standard
    result.note(SEX_RATIO_OF_WEST, standard=name)
    return library.standard("cd-west")


def _survivors(table: ModelTable, wanted: Floats) -> Floats:
    born = table.ages > 0
    lx = np.append(1, table.lx[born] / (1 if born.all() else table.lx[0]))
    if not (born.any() and (np.diff(lx) <= 0).all() and lx[-1] >= 0):
        raise SettingError(
            N_("A standard's survivors must start from 1, or from l(0), and never rise with age")
        )
    return at_ages(np.append(0, table.ages[born]), lx, wanted)


def _both_sexes(female: ModelTable, male: ModelTable) -> ModelTable:
    ages = np.union1d(female.ages, male.ages)
    lx = MALE_SHARE * _survivors(male, ages) + (1 - MALE_SHARE) * _survivors(female, ages)
    e0 = MALE_SHARE * male.e0 + (1 - MALE_SHARE) * female.e0 if male.e0 and female.e0 else None
    return ModelTable("both", female.level, e0, ages[np.isfinite(lx)], lx[np.isfinite(lx)])


def _position(wanted: Floats, rising: Floats) -> Floats:
    return np.asarray(np.interp(wanted, rising, np.arange(len(rising))))


def _match(p: Floats, at_end: Floats, at_start: Floats) -> tuple[Floats, Floats]:
    """The position and odds at which l(end) / l(start) is p, given both l at each level."""
    ratios = at_end / at_start
    below = np.clip(np.searchsorted(ratios, p, side="right") - 1, 0, len(ratios) - 1)
    above = np.minimum(below + 1, len(ratios) - 1)
    inside = (ratios[0] <= p) & (p < ratios[-1])
    short, over = p * at_start[below] - at_end[below], p * at_start[above] - at_end[above]
    position = below + np.where(inside, short / (short - over), 0)
    # Beyond the family, multiply the end table's odds of dying by the factor that gives p.
    odds_at_end, odds_at_start = 1 / at_end[below] - 1, 1 / at_start[below] - 1
    odds = np.where(inside, 1, (1 - p) / (p * odds_at_end - odds_at_start))
    fits = (p > 0) & (p < 1) & (odds > 0) & np.isfinite(odds)
    return np.where(fits, position, np.nan), np.where(fits, odds, np.nan)
