"""Asking for long work. What can be seen to be wrong is refused here, before anything is queued."""

import math
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

from indirecta.api import reporting
from indirecta.api.connecting import transaction
from indirecta.api.estimating import overrides_of
from indirecta.bulletins.snapshot import Snapshot
from indirecta.domain.errors import InputError
from indirecta.domain.jobs import Job
from indirecta.domain.messages import Message
from indirecta.domain.runs import Plan, RunOptions
from indirecta.jobs import tasks
from indirecta.runs import planning
from indirecta.runs.computing import Computation
from indirecta.store import jobs
from indirecta.store.database import Connection

AREAS_A_BATCH = 1000
BULLETINS_A_BATCH = 5
BULLETINS_FIRST = 10  # a single bulletin has someone waiting for it, so it goes before any batch


def queue_run(census: str, options: RunOptions, settings: Mapping[str, Any]) -> Job:
    """A setting is named "method.key". The run is fixed now: what is loaded later does not enter it."""
    with transaction() as connection:
        batches = max(1, math.ceil(jobs.count_areas(connection, census) / AREAS_A_BATCH))
        plan = planning.begin(connection, census, options, overrides_of(settings, options), batches)
        if settings:
            _try_out(connection, plan)
        job = jobs.add(connection, "run", census, plan.run, asdict(options), batches)
        tasks.defer(connection, job, batches)
        return jobs.get(connection, job)


def queue_bulletins(
    census: str,
    *,
    area: str | None = None,
    run: int | None = None,
    lang: str = "es",
    kind: str | None = None,
    depth: int = 1,
    format: str = "pdf",
    each_area: bool = False,
) -> Job:
    """One bulletin or, with `each_area`, one for each area `depth` levels below `area`."""
    reporting.check(lang, kind, depth, format)
    with transaction() as connection:
        snapshot = Snapshot(connection, census, run)
        whole = snapshot.area(area)
        codes = [one.code for one in snapshot.below(whole, depth)] if each_area else [whole and whole.code]
        if not codes:
            raise InputError(
                Message("{area} has no areas {depth} level(s) below it.", area=area or census, depth=depth),
                field="area",
            )
        batches = [codes[i : i + BULLETINS_A_BATCH] for i in range(0, len(codes), BULLETINS_A_BATCH)]
        choices = {"lang": lang, "kind": kind, "depth": 1 if each_area else depth, "format": format}
        job = jobs.add(connection, "bulletins", census, snapshot.run.id, choices, len(batches))
        tasks.defer(connection, job, len(batches), batches, 0 if each_area else BULLETINS_FIRST)
        return jobs.get(connection, job)


def poll(job: int) -> Job:
    with transaction() as connection:
        return jobs.get(connection, job)


def _try_out(connection: Connection, plan: Plan) -> None:
    """Compute one area. Only a method can tell that a standard is unknown, or a level beyond it."""
    quick = replace(plan, options=replace(plan.options, intervals=False))
    for _ in Computation(connection, quick, batch=0, batches=10**9).results():
        pass
