"""Standard normal deviates for every cell of a table, balanced so that a few dozen replicates are enough.

Over the replicates, the deviates of two five-year groups have mean 0, variance 1 and no correlation, exactly.
The variance of a figure that is linear in the counts thus has no error of simulation. Every area gets the
same deviates, so its interval depends on its own counts alone.
"""

from collections.abc import Hashable, Mapping
from itertools import pairwise

import numpy as np

from indirecta_estimation.ages import Age, Ages, Floats

SEED = 1972
FEWEST, MOST = 32, 128  # replicates. With more groups than that, the balance is only approximate
OLDEST = 130
GROUPS = tuple(Age(*edges) for edges in pairwise((0, 1, *range(5, 100, 5), OLDEST)))


class Deviates:
    """`spans` names each series of counts, in a fixed order, with the ages at which it may be read."""

    def __init__(self, spans: Mapping[Hashable, Age]) -> None:
        groups = [(name, group) for name, span in spans.items() for group in GROUPS if meet(group, span)]
        self.replicates = min(max(len(groups) + 1, FEWEST), MOST)
        random = np.random.RandomState(SEED)  # NumPy keeps this generator's stream the same for ever
        balanced = _balanced(random, self.replicates, len(groups))
        self._by_group: dict[tuple[Hashable, Ages], Floats] = {}
        self._by_year = {name: np.zeros((self.replicates, OLDEST)) for name in spans}
        for (name, group), of_group in zip(groups, balanced.T, strict=True):
            within = random.standard_normal((self.replicates, int(group.width)))
            within = within - within.mean(axis=0)
            within = within - within.mean(axis=1, keepdims=True)
            self._by_year[name][:, _years(group)] = of_group[:, None] / np.sqrt(group.width) + within

    def of(self, name: Hashable, ages: Ages) -> Floats:
        """(replicate, age). A group's deviate sums those of its years, however a table groups them."""
        if (name, ages) not in self._by_group:
            sums = np.column_stack([self._by_year[name][:, _years(age)].sum(axis=1) for age in ages])
            self._by_group[name, ages] = sums / np.sqrt((sums**2).mean(axis=0)).clip(1e-12)
        return self._by_group[name, ages]


def meet(one: Age, other: Age) -> bool:
    """Whether two groups have an age in common."""
    return one.start < other.end and other.start < one.end


def _years(age: Age) -> slice:
    return slice(min(age.start, OLDEST - 1), int(min(age.end, OLDEST)))


def _balanced(random: np.random.RandomState, replicates: int, columns: int) -> Floats:
    blocks = [np.empty((replicates, 0))]
    for _ in range(0, columns, replicates - 1):
        drawn = np.column_stack([np.ones(replicates), random.standard_normal((replicates, replicates - 1))])
        orthogonal, triangle = np.linalg.qr(drawn)
        blocks.append((orthogonal * np.sign(triangle.diagonal()))[:, 1:] * np.sqrt(replicates))
    return np.hstack(blocks)[:, :columns]
