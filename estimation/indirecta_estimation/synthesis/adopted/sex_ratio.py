"""How much more boys die than girls, where the tables give children by sex."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from indirecta_estimation.ages import Floats, Mask
from indirecta_estimation.synthesis.adopted.evidence_base import EvidenceBase
from indirecta_estimation.synthesis.adopted.mortality_model import MortalityModel
from indirecta_estimation.synthesis.points import Point
from indirecta_estimation.synthesis.shrinkage import levels

# Assumed standard deviations of the logarithm of the ratio: between populations, and of a table's error.
SPREAD, MISREPORTING = 0.15, 0.05


class SexRatio(NamedTuple):
    excess: Floats  # as `MortalityModel` takes it
    error: Floats
    observed: Mask


def sex_ratio(base: EvidenceBase, model: MortalityModel, points: Sequence[Point], used: Mask) -> SexRatio:
    """The ratio in a place's points of 5q0, drawn towards its reference's, or at the top the model's."""
    totals, events = np.zeros((3, base.places)), {}
    by_name = {
        (p.source, p.method, p.label, p.sex): (p, kept) for p, kept in zip(points, used.T, strict=True)
    }
    for (*name, sex), (girls, girls_used) in by_name.items():
        if sex == "female" and (pair := by_name.get((name[0], name[1], name[2], "male"))):
            boys, both = pair[0], girls_used & pair[1]
            totals += np.where(both, [girls.value, boys.value, np.ones(base.places)], 0)
            size = base.sizes.get(girls.source, {}).get((girls.evidence.name, "u5mr", "both"))
            events[girls.source, girls.evidence] = np.nan if size is None else size[:, 1]

    female, male = totals[:2] / totals[2]
    usual = model.u5mr_by_sex((female + male) / 2)
    own = np.log(male / female * usual["female"] / usual["male"])
    variance = MISREPORTING**2 + np.nan_to_num(4 / sum(events.values(), np.zeros(base.places)), posinf=1)
    weight = np.where(np.isfinite(own), SPREAD**2 / (SPREAD**2 + variance), 0)

    excess = weight * np.nan_to_num(own, posinf=0, neginf=0)
    for rows in levels(base.tree.reference):
        excess[rows] += (1 - weight[rows]) * excess[base.tree.reference[rows]]
    return SexRatio(excess, SPREAD * np.sqrt(1 - weight), totals[2] > 0)
