"""Reading the adopted figures of a census from the store."""

from collections.abc import Sequence
from dataclasses import dataclass

from indirecta.domain.adopted import AdoptedFigure, MissingFigure, adopted_figures
from indirecta.domain.blocks import Area
from indirecta.store import history, results
from indirecta.store.database import Connection
from indirecta.store.history import ChosenMethod


@dataclass(frozen=True)
class AdoptedRun:
    """The adopted figures of one run, for some areas. `areas` has all of the run's."""

    chosen: ChosenMethod
    areas: dict[str, Area]
    figures: list[AdoptedFigure]
    missing: list[MissingFigure]


def read_adopted(
    connection: Connection,
    chosen: ChosenMethod,
    areas: Sequence[str] | None = None,
    group: str | None = None,
    *,
    every_year: bool = False,
    workings: bool = True,
) -> AdoptedRun:
    """None is every area, or every group. Without `workings`, warnings quote no value and errors are NaN."""
    stored = results.read(connection, [chosen[:2]], areas=areas, group=group, workings=workings)
    found = adopted_figures(stored, every_year)
    return AdoptedRun(
        chosen, history.areas(connection, [chosen.run])[chosen.run], found.figures, found.missing
    )
