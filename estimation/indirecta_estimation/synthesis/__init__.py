"""Estimates made from other estimates: across the areas of a census, and across censuses and methods."""

from indirecta_estimation.method import Data, Settings
from indirecta_estimation.notices import N_, SettingError
from indirecta_estimation.result import Column, Result

ESTIMATE = Column("value", N_("Estimate"), digits=4)
CHANCE = Column("chance", N_("Relative standard error"))


def not_row_by_row(data: Data, settings: Settings) -> Result:
    """The function in these methods' declarations. They need all areas, or all censuses, at once."""
    raise SettingError(N_("it is drawn from stored runs, so use estimate"))
