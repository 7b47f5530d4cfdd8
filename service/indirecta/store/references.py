"""Standards and tables of multipliers."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from indirecta.bundled_references import as_multipliers, as_standard
from indirecta.domain.runs import ReferenceRecord
from indirecta.store.database import Connection, actor, lock
from indirecta_estimation.references import Multipliers, Reference, Standard


def current(connection: Connection) -> list[ReferenceRecord]:
    rows = connection.execute("SELECT * FROM current_references ORDER BY kind, name")
    return [ReferenceRecord(**row) for row in rows]


def with_ids(connection: Connection, ids: Iterable[int]) -> list[ReferenceRecord]:
    rows = connection.execute(
        "SELECT * FROM reference_tables WHERE id = ANY(%s) ORDER BY kind, name", [list(ids)]
    )
    return [ReferenceRecord(**row) for row in rows]


def read(connection: Connection, records: Sequence[ReferenceRecord]) -> list[Reference]:
    """The tables themselves, in the order of their records."""
    parts: dict[int, list[dict[str, Any]]] = defaultdict(list)
    for query in (
        "SELECT * FROM life_tables WHERE reference = ANY(%s) ORDER BY position",
        "SELECT * FROM multiplier_columns WHERE reference = ANY(%s) ORDER BY position",
    ):
        for row in connection.execute(query, [[record.id for record in records]], binary=True):
            parts[row["reference"]].append(row)
    return [
        (as_standard if record.kind == "standard" else as_multipliers)(vars(record), parts[record.id])
        for record in records
    ]


def lock_references(connection: Connection) -> None:
    lock(connection, "references")


def save(connection: Connection, table: Standard | Multipliers) -> ReferenceRecord:
    """Store the next revision of that name."""
    (row,) = connection.execute(
        """INSERT INTO reference_tables (kind, name, revision, citation, grade, note, recorded_by)
           SELECT %(kind)s, %(name)s, coalesce(max(revision), 0) + 1, %(citation)s, '', %(note)s, %(actor)s
           FROM reference_tables WHERE kind = %(kind)s AND name = %(name)s RETURNING *""",
        {
            "kind": "standard" if isinstance(table, Standard) else "multipliers",
            "name": table.name,
            "citation": table.citation,
            "note": table.note,
            "actor": actor(),
        },
    )
    if isinstance(table, Standard):
        for position, life in enumerate(table.tables, start=1):
            connection.execute(
                """INSERT INTO life_tables (reference, position, sex, level, e0, ages, lx)
                   VALUES (%s, %s, %s, %s, %s, %s, %s)""",
                [row["id"], position, life.sex, life.level, life.e0, life.ages.tolist(), life.lx.tolist()],
            )
    else:
        for position, (name, column) in enumerate(table.columns.items(), start=1):
            cells = [column.tolist(), None] if column.dtype.kind == "f" else [None, column.tolist()]
            connection.execute(
                """INSERT INTO multiplier_columns (reference, position, name, numbers, labels)
                   VALUES (%s, %s, %s, %s, %s)""",
                [row["id"], position, name, *cells],
            )
    return ReferenceRecord(**row)
