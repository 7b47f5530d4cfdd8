"""The columns of a life table, which every method here writes in the same way."""

from typing import NamedTuple

import numpy as np

from indirecta_estimation.ages import Floats
from indirecta_estimation.display import IN_YEARS, PER_THOUSAND
from indirecta_estimation.method import Indicator, Unit
from indirecta_estimation.notices import N_, Notice
from indirecta_estimation.numerics import totals_above
from indirecta_estimation.result import Column, Result
from indirecta_estimation.vocabulary import AGE

LX = Indicator("lx", N_("Survivors out of one birth"), Unit.PROBABILITY)
QX = Indicator(
    "qx", N_("Probability of dying before the next age of the table"), Unit.PROBABILITY, PER_THOUSAND
)
DX = Indicator("dx", N_("Deaths before the next age of the table"), Unit.PROBABILITY)
LIVED = Indicator("Lx", N_("Years lived before the next age of the table"), Unit.PERSON_YEARS)
TX = Indicator("Tx", N_("Years lived from this age on"), Unit.PERSON_YEARS)
EX = Indicator("ex", N_("Life expectancy"), Unit.YEARS, IN_YEARS)
INDICATORS = (LX, QX, DX, LIVED, TX, EX)
NAMES = tuple(indicator.name for indicator in INDICATORS)

COLUMNS = (
    Column("lx", N_("Survivors"), "l", digits=5),
    Column("qx", N_("Probability of dying"), "q", digits=5),
    Column("dx", N_("Deaths in the table"), "d", digits=5),
    Column("Lx", N_("Years lived"), "L", digits=4),
    Column("Tx", N_("Years to be lived"), "T", digits=4),
    Column("ex", N_("Life expectancy"), "e", digits=2),
)
USED = Column("used", N_("Used in the fit"), digits=0)
LEVEL = Column("level", N_("Level of the standard"), digits=1)

SHORTEST_LIFE, LONGEST_LIFE = 20, 90  # beyond these, a life expectancy at birth is not believable
IMPLAUSIBLE = Notice(
    "implausible-life-table",
    N_("The table gives a mean age at death of {value:.1f} years, which is not plausible."),
)
LEVEL_CHOSEN = Notice(
    "level-chosen", N_("The standard is {standard} at level {value:.1f}, the nearest to this mortality.")
)


class LifeTable(NamedTuple):
    """Survivors at exact ages and the years lived from each to the next. The last group is open."""

    ages: tuple[int, ...]
    lx: Floats
    person_years: Floats

    @property
    def dx(self) -> Floats:
        return np.asarray(np.diff(-self.lx, append=0))

    @property
    def years_left(self) -> Floats:
        return totals_above(self.person_years)

    def write(self, result: Result, first_columns: dict[Column, Floats] | None = None) -> None:
        """The six indicators and their worksheet. Ages that nobody reaches are left blank."""
        lx, dx, years_left = np.where(self.lx > 0, self.lx, np.nan), self.dx, self.years_left
        cells = [lx, dx / lx, dx, self.person_years, years_left, years_left / lx]
        cells = [np.where(np.isnan(lx), np.nan, column) for column in cells]
        for name, column in zip(NAMES, cells, strict=True):
            result.add(name, column, self.ages)
        columns = (first_columns or {}) | dict(zip(COLUMNS, cells, strict=True))
        result.worksheet("life-table", N_("Abridged life table"), AGE, self.ages, columns)
        life = self.ages[0] + cells[-1][:, 0]
        result.warn(IMPLAUSIBLE, (life < SHORTEST_LIFE) | (life > LONGEST_LIFE), life, indicators=NAMES)


def from_survivors(ages: tuple[int, ...], lx: Floats, early: Floats, last_ex: Floats) -> LifeTable:
    """The table in which deaths fall evenly in each group, but for the first and the open one.

    `early` has the years lived in the first groups by those who die in them; `last_ex` closes the table.
    """
    widths = np.diff(ages)
    lived = np.broadcast_to(widths / 2, lx[..., 1:].shape).copy()
    lived[..., : early.shape[-1]] = early
    closed = widths * lx[..., 1:] - lived * np.diff(lx)
    return LifeTable(ages, lx, np.concatenate([closed, (lx[..., -1] * last_ex)[..., None]], axis=-1))
