"""One quantity for thousands of areas, without the hundreds of other figures that each area has."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np

from indirecta.bulletins.snapshot import Snapshot
from indirecta.domain.packing import Layout, PackedResult
from indirecta.presentation.outcome_view import OutcomeView
from indirecta.presentation.quantities import DURATIONS, Quantity
from indirecta.store import results
from indirecta.store.history import ChosenMethod


def read_quantity(
    snapshot: Snapshot,
    chosen: Sequence[ChosenMethod],
    quantity: Quantity,
    areas: Collection[str],
    group: str | None,
) -> Iterator[OutcomeView]:
    """Views with only the figures and remarks that a estimate of the quantity can use, and no worksheet."""
    for run, method, census, _ in chosen:
        about = snapshot.record(run, method).declaration
        if quantity.topic not in ("", about["topic"]):
            continue
        indicator, ages = quantity.figures_of(method)
        found = results.read(
            snapshot.connection, [(run, method)], areas=list(areas), group=group, indicator=indicator
        )
        for one in [one for one in found if one.sex in quantity.sexes] or found:
            packed = _narrowed(one, indicator, {*ages, *DURATIONS, ""})
            for row in range(len(packed.places)):
                yield OutcomeView.of(packed.outcome(row, census, worksheets=False), about)


def _narrowed(packed: PackedResult, indicator: str, ages: Collection[str]) -> PackedResult:
    layout = packed.layout
    kept = np.flatnonzero(layout.named(indicator=indicator) & np.isin(layout.ages, list(ages)))
    said = [i for i, notice in enumerate(layout.notices) if notice["age"] in ages]
    variants, indicators, own_ages = (
        [names[i] for i in kept] for names in (layout.variants, layout.indicators, layout.ages)
    )
    return replace(
        packed,
        layout=Layout(variants, indicators, own_ages, [], [layout.notices[i] for i in said]),
        values=packed.values[:, kept],
        times=packed.times[:, kept],
        low=None if packed.low is None else packed.low[:, kept],
        high=None if packed.high is None else packed.high[:, kept],
        raised=packed.raised[:, said],
        raised_values=packed.raised_values[:, said],
    )
