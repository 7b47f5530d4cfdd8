"""The years lived in an age group by those who die in it, a(x). Children's deaths come early."""

import numpy as np

from indirecta_estimation.ages import Age, Ages, Floats
from indirecta_estimation.life_tables.standards import MALE_SHARE, Family, family_of
from indirecta_estimation.references import Library

INFANTS, TODDLERS = Age(0, 1), Age(1, 5)


def under_five(library: Library, sex: str, q1: Floats) -> Floats:
    """Coale and Demeny's a(0) and a(1-4) in the West family, on a new last axis, from infant mortality."""
    if sex == "both":
        male, female = under_five(library, "male", q1), under_five(library, "female", q1)
        return MALE_SHARE * male + (1 - MALE_SHARE) * female
    rule = library.multipliers("coale-demeny-separation").where(family="west", sex=sex)
    return np.where(q1[..., None] >= 0.1, rule["high"], rule["intercept"] + rule["slope"] * q1[..., None])


def in_model_table(family: Family, group: Age, rate: Floats) -> Floats:
    """a(x) of any group, in the table of the family that has the nearest death rate there."""
    ages = group.start + group.width * np.linspace(0, 1, 41) ** 2
    lx = family.lx(ages)
    deaths, lived = lx[:, 0] - lx[:, -1], np.trapezoid(lx, ages, axis=-1)
    by_the_dead = (lived - group.width * lx[:, -1]) / deaths
    return np.asarray(np.interp(-rate, -deaths / lived, by_the_dead))


def years_lived_by_the_dead(library: Library, sex: str, groups: Ages, rates: Floats) -> Floats:
    """a(x) of closed groups with these death rates: half the width, from age 5 on."""
    lived = np.tile([group.width / 2 for group in groups], (len(rates), 1))
    ruled = 0  # how many of the first groups the rule for ages under five covers
    if groups[0] == INFANTS:
        ruled = 2 if TODDLERS in groups else 1
        # The rule asks for q(1), which depends on a(0) in turn, though hardly.
        for _ in range(3):
            q1 = rates[:, 0] / (1 + (1 - lived[:, 0]) * rates[:, 0])
            lived[:, :ruled] = under_five(library, sex, q1)[:, :ruled]
    for i, group in enumerate(groups):
        if i >= ruled and group.start < 5:
            lived[:, i] = in_model_table(family_of(library.standard("cd-west"), sex), group, rates[:, i])
    return lived
