"""Jobs and the bulletins that they make, and the care of Procrastinate's queue."""

from dataclasses import asdict
from importlib.metadata import version
from typing import Any

from psycopg.types.json import Jsonb

from indirecta.domain.errors import NotFoundError
from indirecta.domain.jobs import BulletinRecord, Fault, Job
from indirecta.domain.messages import Message, from_json, to_json
from indirecta.store.database import Connection, actor

UNFINISHED = "status IN ('queued', 'running')"


def add(
    connection: Connection, kind: str, census: str, run: int | None, request: dict[str, Any], batches: int
) -> int:
    (row,) = connection.execute(
        """INSERT INTO jobs (kind, census, run, request, release, status, shares, doing, passed_over,
                             recorded_by)
           VALUES (%s, %s, %s, %s, %s, 'queued', %s, '', '{}', %s) RETURNING id""",
        [kind, census, run, Jsonb(request), version("indirecta"), [0.0] * batches, actor()],
    )
    return int(row["id"])


def listing(connection: Connection, id: int | None = None, most: int = 100) -> list[Job]:
    """The newest first."""
    rows = connection.execute(
        """SELECT *, ARRAY(SELECT id FROM bulletins WHERE job = j.id ORDER BY area) AS bulletins
           FROM jobs j WHERE id = coalesce(%s, id) ORDER BY id DESC LIMIT %s""",
        [id, most],
    ).fetchall()
    for row in rows:
        shares = row.pop("shares")
        row["share"] = 1.0 if row["status"] == "succeeded" else min(sum(shares) / len(shares), 0.99)
        row["doing"] = from_json(row.pop("doing_message") or row["doing"])
        reasons = row["passed_over"] | row.pop("passed_over_messages")
        row["passed_over"] = {area: from_json(reason) for area, reason in reasons.items()}
        if detail := row.pop("fault_message"):
            row["fault"]["detail"] = from_json(detail)
        row["fault"] = row["fault"] and Fault(**row["fault"])
    return [Job(**row) for row in rows]


def get(connection: Connection, id: int) -> Job:
    if jobs := listing(connection, id):
        return jobs[0]
    raise NotFoundError(Message("There is no job {id}.", id=id), field="job")


def advance(connection: Connection, job: int, batch: int, doing: str, share: float) -> bool:
    """Record a batch's progress. Returns whether every batch is now done."""
    message = Jsonb(to_json(doing))
    row = connection.execute(
        f"""UPDATE jobs SET status = 'running', doing = %(doing)s, doing_message = %(message)s,
                            shares[%(slot)s] = greatest(shares[%(slot)s], %(share)s)
            WHERE id = %(job)s AND {UNFINISHED} RETURNING 1 = ALL (shares) AS done""",
        {"job": job, "slot": batch + 1, "doing": doing, "message": message, "share": float(share)},
    ).fetchone()
    return bool(row and row["done"])


def finish(connection: Connection, job: int, fault: Fault | None = None) -> None:
    stored = [Jsonb(asdict(fault)), Jsonb(to_json(fault.detail))] if fault else [None, None]
    connection.execute(
        f"""UPDATE jobs SET status = %s, fault = %s, fault_message = %s, doing = '', doing_message = NULL,
                            finished_at = clock_timestamp()
            WHERE id = %s AND {UNFINISHED}""",
        ["failed" if fault else "succeeded", *stored, job],
    )


def count_areas(connection: Connection, census: str) -> int:
    (row,) = connection.execute(
        """SELECT count(DISTINCT code) FROM areas
           WHERE tabulation IN (SELECT id FROM current_tabulations WHERE census = %s)""",
        [census],
    )
    return int(row["count"])


def save_bulletin(connection: Connection, job: int, area: str, content: bytes) -> None:
    connection.execute(
        """INSERT INTO bulletins (job, area, content, recorded_by) VALUES (%s, %s, %b, %s)
           ON CONFLICT DO NOTHING""",
        [job, area, content, actor()],
    )


def skip_area(connection: Connection, job: int, area: str, reason: str) -> None:
    query = """UPDATE jobs SET passed_over = passed_over || %s,
                               passed_over_messages = passed_over_messages || %s
               WHERE id = %s"""
    connection.execute(query, [Jsonb({area: reason}), Jsonb({area: to_json(reason)}), job])


def bulletins(
    connection: Connection,
    *,
    id: int | None = None,
    job: int | None = None,
    census: str | None = None,
    area: str | None = None,
) -> list[BulletinRecord]:
    rows = connection.execute(
        """SELECT b.id, b.job, j.census, b.area, j.run, j.request ->> 'lang' AS lang,
                  j.request ->> 'format' AS format, b.recorded_at, b.recorded_by
           FROM bulletins b JOIN jobs j ON j.id = b.job
           WHERE b.id = coalesce(%s, b.id) AND j.id = coalesce(%s, j.id) AND j.census = coalesce(%s, j.census)
             AND b.area = coalesce(%s, b.area)
           ORDER BY b.id""",
        [id, job, census, area],
    )
    return [BulletinRecord(**row) for row in rows]


def bulletin(connection: Connection, id: int) -> tuple[BulletinRecord, bytes]:
    row = connection.execute("SELECT content FROM bulletins WHERE id = %s", [id], binary=True).fetchone()
    if not row:
        raise NotFoundError(Message("There is no bulletin {id}.", id=id), field="bulletin")
    return bulletins(connection, id=id)[0], row["content"]


def retry_stalled(connection: Connection, seconds: float) -> None:
    """Queue again the batches of workers that have gone, or have been silent for that long."""
    connection.execute(
        """SELECT procrastinate_retry_job_v2(id, now(), NULL, NULL, NULL) FROM (
               SELECT id FROM procrastinate_jobs j WHERE status = 'doing' AND NOT EXISTS (
                   SELECT FROM procrastinate_workers w
                   WHERE w.id = j.worker_id AND last_heartbeat > now() - make_interval(secs => %s))
               FOR UPDATE SKIP LOCKED) stalled""",
        [seconds],
    )


def requeue_batch(connection: Connection, worker: int) -> None:
    """Queue again the batch of a worker that was told to stop. That is not a failed attempt."""
    query = "UPDATE procrastinate_jobs SET status = 'todo' WHERE worker_id = %s AND status = 'doing'"
    connection.execute(query, [worker])


def any_due(connection: Connection) -> bool:
    query = """SELECT 1 FROM procrastinate_jobs
               WHERE status = 'todo' AND coalesce(scheduled_at <= now(), true) LIMIT 1"""
    return bool(connection.execute(query).fetchone())
