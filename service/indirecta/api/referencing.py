"""Adding and listing standards and tables of multipliers."""

from pathlib import Path

import numpy as np
import pandas as pd

from indirecta.api.connecting import transaction
from indirecta.domain.errors import InputError, unknown
from indirecta.domain.messages import Message
from indirecta.domain.runs import ReferenceRecord
from indirecta.loading.reference_files import read_multipliers, read_standard
from indirecta.store import references
from indirecta_estimation.references import Multipliers, Reference, Standard

READERS = {"standard": read_standard, "multipliers": read_multipliers}
LONGEST_NAME = 64


def add_reference(
    kind: str, name: str, path: Path, citation: str = "", decimal: str | None = None
) -> tuple[ReferenceRecord, bool]:
    """Store a "standard" or "multipliers" as the next revision of its name. False if nothing changes."""
    if not 0 < len(name) <= LONGEST_NAME or not name.isprintable() or name != name.strip():
        raise InputError(
            Message("The name must be a short code, of {most} characters at most.", most=LONGEST_NAME),
            field="name",
        )
    table = READERS[kind](name, path, citation, decimal)
    assert isinstance(table, Standard | Multipliers)
    with transaction() as connection:
        references.lock_references(connection)
        for record in references.current(connection):
            if (record.kind, record.name) == (kind, name):
                (current,) = references.read(connection, [record])
                if _rows(current).equals(_rows(table)) and citation in ("", current.citation):
                    return record, False
                _check_columns(current, table, path.name)
        return references.save(connection, table), True


def reference_list(kind: str) -> pd.DataFrame:
    with transaction() as connection:
        rows = [
            (r.name, r.revision, r.grade, r.citation, r.note)
            for r in references.current(connection)
            if r.kind == kind
        ]
    return pd.DataFrame(rows, columns=["name", "revision", "grade", "citation", "note"])


def reference_table(kind: str, name: str) -> pd.DataFrame:
    """In the layout that `add_reference` reads."""
    with transaction() as connection:
        records = {record.name: record for record in references.current(connection) if record.kind == kind}
        if name not in records:
            raise unknown(
                Message("standard") if kind == "standard" else Message("multipliers"), name, records, "name"
            )
        return _rows(references.read(connection, [records[name]])[0])


def _rows(table: Reference) -> pd.DataFrame:
    if isinstance(table, Multipliers):
        return pd.DataFrame(dict(table.columns))
    assert isinstance(table, Standard)
    rows = [
        (life.sex, np.nan if life.level is None else life.level, age, lx)
        for life in table.tables
        for age, lx in zip(life.ages, life.lx, strict=True)
    ]
    return pd.DataFrame(rows, columns=["sex", "level", "age", "lx"]).dropna(axis=1)


def _check_columns(current: Reference, new: Reference, file: str) -> None:
    """Methods read a table by its columns, so a revision that lost one would stop every later run."""
    if isinstance(current, Multipliers) and isinstance(new, Multipliers):
        for name, column in current.columns.items():
            if name not in new.columns or new.columns[name].dtype.kind != column.dtype.kind:
                holds = Message("numbers") if column.dtype.kind == "f" else Message("text")
                cause = Message(
                    "A revision of {name} needs this column, with {holds} in it.",
                    name=current.name,
                    holds=holds,
                )
                raise InputError(cause, file=file, column=name)
