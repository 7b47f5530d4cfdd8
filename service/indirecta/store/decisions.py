"""The office's decisions on adopted figures."""

from collections.abc import Sequence
from dataclasses import asdict, fields

from indirecta.domain.decisions import Decision, RecordedDecision
from indirecta.store.database import Connection, actor


def save(connection: Connection, decision: Decision, tabulations: Sequence[int]) -> int:
    (row,) = connection.execute(
        """INSERT INTO decisions (census, indicator, sex, area, "group", action, reason, method, variant, age,
                                  time, value, low, high, tabulations, recorded_by)
           VALUES (%(census)s, %(indicator)s, %(sex)s, %(area)s, %(group)s, %(action)s, %(reason)s,
                   %(method)s, %(variant)s, %(age)s, %(time)s, %(value)s, %(low)s, %(high)s, %(tabulations)s,
                   %(by)s) RETURNING id""",
        asdict(decision) | {"tabulations": list(tabulations), "by": actor()},
    )
    return int(row["id"])


def of_census(connection: Connection, census: str) -> list[RecordedDecision]:
    """Oldest first, those since replaced or undone included."""
    query = """SELECT *, id IN (SELECT id FROM current_decisions) AS current FROM decisions
               WHERE census = %s ORDER BY id"""
    return [
        RecordedDecision(decision=Decision(*(row.pop(field.name) for field in fields(Decision))), **row)
        for row in connection.execute(query, [census])
    ]
