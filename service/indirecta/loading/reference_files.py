"""An office's own standards and multipliers, read from files and checked."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from indirecta.domain.errors import InputError
from indirecta.domain.messages import Message
from indirecta.loading.plain import read_plain_table, refuse_first
from indirecta_estimation.life_tables.standards import OLD_AGE, family_of
from indirecta_estimation.notices import Unsuitable
from indirecta_estimation.references import ModelTable, Multipliers, Standard

SEXES = ("female", "male", "both")
RADIXES = (1, 100, 1000, 10_000, 100_000)


def read_standard(name: str, path: Path, citation: str, decimal: str | None = None) -> Standard:
    """From the columns sex, age and lx. With a column level too, it is a family of tables."""
    return standard_from(name, read_plain_table(path, decimal), citation, path.name)


def standard_from(name: str, rows: pd.DataFrame, citation: str = "", file: str | None = None) -> Standard:
    refuse = partial(refuse_first, file)
    for column in ("sex", "age", "lx"):
        if column not in rows or rows.empty:
            cause = Message(
                "A standard needs rows with the columns sex, age and lx, and has no {column}.", column=column
            )
            raise InputError(cause, file=file)
    rows = rows.assign(sex=rows["sex"].astype(str).str.lower())
    refuse(~rows["sex"].isin(SEXES), "sex", Message("The sex must be female, male or both."))
    keys = ["sex", "level"] if "level" in rows and rows["level"].nunique() > 1 else ["sex"]
    for column in ("age", "lx", *keys[1:]):
        rows[column] = pd.to_numeric(rows[column], errors="coerce").astype(float)
        refuse(~rows[column].between(0, 1e9), column, Message("This must be a number, zero or more."))
    refuse(rows.duplicated([*keys, "age"]), "age", Message("This age is given twice for one table."))

    tables: list[ModelTable] = []
    for key, table in rows.sort_values("age").groupby(keys):
        first = table.head(1)
        refuse(first["age"] != 0, "age", Message("Each table must start at age 0, with its radix."))
        cause = Message("The radix must be 1 or a power of ten from 100 to 100,000.")
        refuse(~first["lx"].isin(RADIXES), "lx", cause)
        refuse((first["age"] == 0) & (len(table) < 2), "age", Message("This table has only one age."))
        refuse(table["lx"].diff() > 0, "lx", Message("There are more survivors here than at a younger age."))
        cause = Message("Nobody has died by this age, which has no logit.")
        refuse(table["lx"].iloc[1:] == first["lx"].iloc[0], "lx", cause)
        tables.append(_life_table(key, table[table["lx"] > 0], file))
        if len(keys) > 1 and len(tables) > 1 and (before := tables[-2]).sex == tables[-1].sex:
            same_ages = np.array_equal(before.ages, tables[-1].ages)
            refuse((first["age"] == 0) & (not same_ages), "age", Message("Every level needs the same ages."))
            crosses = bool((tables[-1].lx[1:] <= before.lx[1:]).any())
            cause = Message("A higher level must have more survivors at every age.")
            refuse((first["age"] == 0) & crosses, "level", cause)
    return Standard(name, citation, "", "", tuple(tables))


def read_multipliers(name: str, path: Path, citation: str, decimal: str | None = None) -> Multipliers:
    rows = read_plain_table(path, decimal)
    if rows.empty:
        raise InputError(Message("The table has no rows."), file=path.name)
    columns = {str(key): np.array(column.tolist()) for key, column in rows.items()}
    return Multipliers(name, citation, "", "", columns)


def _life_table(key: tuple[Hashable, ...], rows: pd.DataFrame, file: str | None) -> ModelTable:
    ages, lx = rows["age"].to_numpy(), rows["lx"].to_numpy() / rows["lx"].iloc[0]
    table = ModelTable(str(key[0]), None, None, ages, lx)
    if len(key) == 1:
        return table
    try:
        e0 = family_of(Standard("", "", "", "", (table,)), table.sex).at_level().ex(0)
    except Unsuitable:
        cause = Message(
            "Each table of a family needs ages 0, 1, 5, 10 and so on, to {age} or more.", age=OLD_AGE
        )
        raise InputError(cause, file=file, row=int(rows.index[0]), column="age") from None
    return replace(table, level=float(rows["level"].iloc[0]), e0=float(e0))
