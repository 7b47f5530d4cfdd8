"""Five-year groups split into single years, by Sprague's or Beers's multipliers."""

import numpy as np

from indirecta_estimation.ages import Floats
from indirecta_estimation.notices import N_, SettingError
from indirecta_estimation.references import Multipliers

SPAN = 5  # groups read for each group that is split, and so the fewest that can be split


def single_years(groups: Floats, table: Multipliers) -> Floats:
    """Five values for each of five or more successive closed groups, on the last axis.

    `table` is sprague, beers-ordinary or beers-modified; the last smooths, and the others keep each group's
    total. A year is a weighted sum of the five nearest groups, so it can come out negative where they are
    small or uneven. Siegel and Swanson (2004), appendix C.
    """
    count = groups.shape[-1]
    if count < SPAN:
        raise ValueError(f"Splitting needs {SPAN} groups or more, not {count}")
    names = ["first", "second", *["middle"] * (count - 4), "next-to-last", "last"]
    panels = {name: _panel(table, name) for name in set(names)}
    starts = np.clip(np.arange(count) - 2, 0, count - SPAN)
    years = [groups[..., i : i + SPAN] @ panels[name] for i, name in zip(starts, names, strict=True)]
    return np.concatenate(years, axis=-1)


def _panel(table: Multipliers, name: str) -> Floats:
    """(group, year)."""
    rows = table.where(panel=name)
    if sorted(rows["year"]) != [1, 2, 3, 4, 5]:
        raise SettingError(
            N_("The table {table} needs the years 1 to 5, once each, in the panel {panel}"),
            table=table.name,
            panel=name,
        )
    return np.array([rows[f"g{i + 1}"][np.argsort(rows["year"])] for i in range(SPAN)])
