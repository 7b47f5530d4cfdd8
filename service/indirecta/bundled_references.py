"""The reference tables that come with the product, for use with no database."""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

import numpy as np

from indirecta_estimation.references import ModelTable, Multipliers, Reference, Standard
from indirecta_migrations import seeding

Row = Mapping[Any, Any]


def as_multipliers(about: Row, columns: Iterable[Row]) -> Multipliers:
    arrays = {column["name"]: np.array(column["labels"] or column["numbers"]) for column in columns}
    return Multipliers(about["name"], about["citation"], about["grade"], about["note"], arrays)


def as_standard(about: Row, tables: Iterable[Row]) -> Standard:
    lives = tuple(
        ModelTable(table["sex"], table["level"], table["e0"], np.array(table["ages"]), np.array(table["lx"]))
        for table in tables
    )
    return Standard(about["name"], about["citation"], about["grade"], about["note"], lives)


@cache
def references() -> tuple[Reference, ...]:
    """The latest revision of every table that the migrations seed."""
    latest: dict[tuple[type, str], Reference] = {}
    for revision in seeding.revisions():
        tables = [as_multipliers(*table) for table in seeding.multiplier_tables(revision)]
        standards = [as_standard(*standard) for standard in seeding.standards(revision)]
        latest |= {(type(table), table.name): table for table in (*tables, *standards)}
    return tuple(latest.values())
