"""Excluded points, outside estimates, and the inputs of each consensus."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from indirecta.domain.consensus import Exclusion, Inputs, OutsideEstimate, OutsideSource, Pattern
from indirecta.store.database import Connection, actor, lock


def lock_country(connection: Connection, country: str) -> None:
    """Keep others from changing the country's exclusions and outside estimates until the transaction ends."""
    lock(connection, f"consensus {country}")


def exclude(connection: Connection, pattern: Pattern, reason: str) -> int:
    (row,) = connection.execute(
        """INSERT INTO exclusions (country, source, method, indicator, label, area, reason, recorded_by)
           VALUES (%s, %s, %s, %s, %s, %s, %s, %s) RETURNING id""",
        [*pattern, reason, actor()],
    )
    return int(row["id"])


def restore(connection: Connection, exclusion: int, reason: str) -> bool:
    """False if it had been done before."""
    query = (
        "INSERT INTO restorations (exclusion, reason, recorded_by) VALUES (%s, %s, %s) ON CONFLICT DO NOTHING"
    )
    return bool(connection.execute(query, [exclusion, reason, actor()]).rowcount)


def exclusions(connection: Connection, country: str | None = None) -> list[Exclusion]:
    """Oldest first, those since undone included."""
    rows = connection.execute(
        """SELECT e.*, r.reason AS restored FROM exclusions e LEFT JOIN restorations r ON r.exclusion = e.id
           WHERE country = coalesce(%s, country) ORDER BY id""",
        [country],
    )
    return [Exclusion(pattern=Pattern(*map(row.pop, Pattern._fields)), **row) for row in rows]


def sources(connection: Connection, country: str | None = None) -> list[OutsideSource]:
    """Oldest first, superseded revisions included."""
    query = """SELECT *, id IN (SELECT id FROM current_outside_sources) AS current FROM outside_sources
               WHERE country = coalesce(%s, country) ORDER BY id"""
    return [OutsideSource(**row) for row in connection.execute(query, [country])]


def save_source(connection: Connection, about: dict[str, Any], estimates: Sequence[OutsideEstimate]) -> None:
    (row,) = connection.execute(
        """INSERT INTO outside_sources
               (country, name, revision, citation, file, sha256, is_evidence, recorded_by)
           VALUES (%(country)s, %(name)s, %(revision)s, %(citation)s, %(file)s, %(sha256)s,
                   %(is_evidence)s, %(by)s)
           RETURNING id""",
        about | {"by": actor()},
    )
    columns = "source, area, indicator, time, value, low, high, sex"
    with connection.cursor().copy(f"COPY outside_estimates ({columns}) FROM STDIN") as copy:
        for estimate in estimates:
            copy.write_row((row["id"], *estimate))


def estimates(connection: Connection, source: int) -> list[OutsideEstimate]:
    query = """SELECT area, indicator, time, value, low, high, sex AS stated_sex FROM outside_estimates
               WHERE source = %s ORDER BY area, indicator, time, sex"""
    return [OutsideEstimate(**row) for row in connection.execute(query, [source])]


def known_areas(connection: Connection, country: str) -> set[str]:
    query = """SELECT DISTINCT a.code FROM areas a JOIN current_tabulations t ON t.id = a.tabulation
               JOIN censuses c ON c.id = t.census WHERE c.country = %s"""
    return {country} | {row["code"] for row in connection.execute(query, [country])}


def save_inputs(connection: Connection, run: int, found: Inputs) -> None:
    connection.execute(
        """INSERT INTO consensus_inputs
               (run, runs, methods, exclusions, outside_sources, outdated, sought, tabulations, decisions)
           VALUES (%(run)s, %(runs)s, %(methods)s, %(exclusions)s, %(outside_sources)s, %(outdated)s,
                   %(sought)s, %(tabulations)s, %(decisions)s)""",
        asdict(found) | {"run": run},
    )


def inputs(connection: Connection, run: int) -> Inputs | None:
    row = connection.execute("SELECT * FROM consensus_inputs WHERE run = %s", [run]).fetchone()
    return Inputs(**{key: value for key, value in row.items() if key != "run"}) if row else None
