"""Stored censuses, runs, jobs and bulletins as records. An unknown census is an error, not an empty list."""

from indirecta.api.connecting import transaction
from indirecta.domain.jobs import BulletinRecord, Job
from indirecta.domain.runs import Plan, RunRecord
from indirecta.domain.tabulation import Census
from indirecta.store import censuses, history, jobs
from indirecta.store import runs as stored_runs


def census(id: str) -> Census:
    with transaction() as connection:
        return censuses.get(connection, id)


def runs(census: str | None) -> list[RunRecord]:
    with transaction() as connection:
        return history.listing(connection, census and censuses.get(connection, census).id)


def plan(run: int) -> Plan:
    with transaction() as connection:
        return stored_runs.plan(connection, history.get(connection, run).id)


def latest_jobs() -> list[Job]:
    with transaction() as connection:
        return jobs.listing(connection)


def bulletins(census: str | None, job: int | None) -> list[BulletinRecord]:
    with transaction() as connection:
        return jobs.bulletins(connection, census=census and censuses.get(connection, census).id, job=job)


def bulletin_file(id: int) -> tuple[BulletinRecord, bytes]:
    with transaction() as connection:
        return jobs.bulletin(connection, id)
