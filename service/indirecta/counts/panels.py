"""Counts by place and age, and arithmetic on them when their age groups differ."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from indirecta.counts.geography import Geography
from indirecta.domain.blocks import Block
from indirecta_estimation.ages import Age, Ages, Floats, Mask, common_groups, overlap
from indirecta_estimation.notices import Level, Notice, Raised


@dataclass(frozen=True)
class CountPanel:
    """A row for every place of the census, NaN where there is no count.

    Places may be tabulated differently, one to 80+ and one to 85+, so `ages` can overlap. `values` is
    (place, age), or (place, column, age) when there are `columns`.
    """

    ages: Ages
    values: Floats
    unknown_age: Floats
    all_ages: Floats  # a count that was given with no age
    columns: tuple[str, ...] = ()
    notices: tuple[Raised, ...] = ()

    def known(self) -> Mask:
        """(place, age): whether there is a count."""
        has_count = ~np.isnan(self.values)
        return np.asarray(has_count.any(axis=1)) if self.columns else has_count

    def present(self) -> Mask:
        return np.asarray(self.known().any(axis=-1) | ~np.isnan(self.all_ages))

    def on(self, ages: Ages) -> Floats:
        """The counts of any age groups, each taken as it is or summed from a place's finer groups."""
        if ages == self.ages and not overlap(ages):
            return self.values
        values = np.full((*self.values.shape[:-1], len(ages)), np.nan)
        for i, group in enumerate(ages):
            up_to: dict[float, Floats] = {group.start: np.zeros(self.values.shape[:-1])}
            for j, age in enumerate(self.ages):
                if age.start in up_to and age.end <= group.end:
                    total = up_to[age.start] + self.values[..., j]
                    other = up_to.get(age.end, total)
                    up_to[age.end] = np.where(np.isnan(other), total, other)
            values[..., i] = up_to.get(group.end, np.nan)
        return values

    def finest(self) -> Mask:
        """(place, age): the counts that are not sums of others."""
        known = self.known()
        if not overlap(self.ages):
            return known
        finest = np.zeros_like(known)
        for i in sorted(range(len(self.ages)), key=lambda i: (self.ages[i].width, -self.ages[i].start)):
            crossing = [j for j, other in enumerate(self.ages) if overlap((self.ages[i], other))]
            finest[:, i] = known[:, i] & ~finest[:, crossing].any(axis=-1)
        return finest

    def with_notice(
        self,
        notice: Notice,
        level: Level,
        where: Mask | bool = True,
        value: Floats | None = None,
        **constants: str,
    ) -> "CountPanel":
        rows = self.present() & where
        values = np.full(len(rows), np.nan) if value is None else value
        raised = Raised(notice, level, rows, values, constants=dict(constants))
        return replace(self, notices=(*self.notices, raised)) if rows.any() else self


def shared_ages(panels: Sequence[CountPanel]) -> Ages:
    """Every group that one of the panels has, and those that all can be summed into."""
    layouts = [panel.ages for panel in panels]
    return tuple(sorted({age for layout in (*layouts, common_groups(layouts)) for age in layout}))


def from_block(block: Block, geography: Geography) -> CountPanel:
    """The block's counts, with the parents that have none summed from their children."""
    values = np.full((len(geography), len(block.ages) + 1), np.nan)  # the last column stays empty
    rows = geography.rows(block.places)
    values[rows, :-1] = block.values
    position = {label: i for i, label in enumerate(block.ages)}
    numbered = [label for label in block.ages if label[:1].isdigit()]
    panel = CountPanel(
        tuple(map(Age.parse, numbered)),
        values[:, : len(numbered)],
        np.nan_to_num(values[:, position.get("unknown", -1)]),
        values[:, position.get("", -1)].copy(),
    )
    ages = shared_ages([panel])
    panel = replace(panel, ages=ages, values=panel.on(ages))
    summed = np.ones(len(geography), dtype=bool)
    summed[rows] = False
    for counts in (panel.values, panel.unknown_age, panel.all_ages):
        geography.sum_parents(counts, summed)
    return panel


def add(panels: Sequence[CountPanel], weights: Sequence[float] | None = None) -> CountPanel:
    ages = shared_ages(panels)
    terms = list(zip(panels, weights or [1] * len(panels), strict=True))
    return CountPanel(
        ages,
        np.asarray(sum(weight * panel.on(ages) for panel, weight in terms)),
        np.asarray(sum(weight * panel.unknown_age for panel, weight in terms)),
        np.asarray(sum(weight * panel.all_ages for panel, weight in terms)),
        panels[0].columns,
        tuple(raised for panel in panels for raised in panel.notices),
    )


def or_zero(panel: CountPanel, beside: CountPanel, geography: Geography) -> CountPanel:
    """A count of the unknown, which tables leave out where there is none, as zero at those cells.

    A parent keeps those of the children that have any.
    """
    ages = shared_ages([panel, beside])
    values, finest = panel.on(ages), replace(panel, ages=ages, values=panel.on(ages)).finest()
    crossing = np.array([[overlap((one, other)) for other in ages] for one in ages]).reshape(
        len(ages), len(ages)
    )
    untouched = ~(finest @ crossing)
    gaps = np.broadcast_to(untouched[:, None] if panel.columns else untouched, values.shape)
    panel = replace(
        panel, ages=ages, values=np.where(gaps, 0, values), all_ages=np.nan_to_num(panel.all_ages)
    )
    values = panel.on(ages)
    geography.sum_gaps(values, gaps)
    return replace(panel, values=values)


def first_of(*panels: CountPanel | None) -> CountPanel | None:
    """For each place, the counts of the first panel that has it."""
    given = [panel for panel in panels if panel is not None]
    if len(given) < 2:
        return given[0] if given else None
    first, rest = given[0], first_of(*given[1:])
    assert rest is not None
    use_rest = ~first.known().any(axis=-1) & rest.present() & (rest.known().any(axis=-1) | ~first.present())
    if not use_rest.any() or first.columns != rest.columns:
        return first
    ages = shared_ages([first, rest])
    values = first.on(ages).copy()
    values[use_rest] = rest.on(ages)[use_rest]
    notices = tuple(replace(raised, rows=raised.rows & use_rest) for raised in rest.notices)
    return CountPanel(
        ages,
        values,
        np.where(use_rest, rest.unknown_age, first.unknown_age),
        np.where(use_rest, rest.all_ages, first.all_ages),
        first.columns,
        first.notices + notices,
    )


def side_by_side(panels: dict[str, CountPanel]) -> CountPanel:
    """One panel with these as its columns."""
    parts = list(panels.values())
    ages = shared_ages(parts)
    return CountPanel(
        ages,
        np.stack([panel.on(ages) for panel in parts], axis=1),
        np.asarray(sum(panel.unknown_age for panel in parts)),
        np.full(len(parts[0].all_ages), np.nan),
        tuple(panels),
        tuple(raised for panel in parts for raised in panel.notices),
    )
