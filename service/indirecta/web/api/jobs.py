"""Long work: asking for a run or for bulletins, polling the job, and fetching the bulletins."""

import datetime
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Body, Response
from pydantic import BaseModel, Field

from indirecta.api import records
from indirecta.domain.jobs import BulletinRecord, Fault, Job
from indirecta.domain.runs import RunOptions
from indirecta.jobs import queueing
from indirecta.web.access import ANALYST
from indirecta.web.api.responses import MEDIA_TYPES, Id, PathId, Strict, download

router = APIRouter(tags=["jobs"])


class RunRequest(Strict):
    methods: list[str] = Field(default=[], description="By default every one that the data support.")
    settings: dict[str, Any] = Field(default={}, description="Each named method.key.")
    previous: str | None = Field(
        default=None, description="The census to pair with; by default the one before."
    )
    prefer: list[str] = Field(default=[], description="The tabulations that win where two disagree.")
    intervals: bool = True
    design_effect: float = 1.0


class BulletinRequest(Strict):
    area: str | None = Field(default=None, description="A code or a name; by default the country.")
    run: Id | None = None
    lang: Literal["es", "en", "pt"] = "es"
    kind: str | None = Field(default=None, description="national, area, comparative or historical.")
    depth: int = 1
    format: Literal["pdf", "xlsx"] = "pdf"
    each_area: bool = Field(default=False, description="One for each area `depth` levels below `area`.")


class JobStatus(BaseModel):
    """`run` is the run that was made, or that the bulletins show. `share` goes from 0 to 1."""

    id: int
    kind: Literal["run", "bulletins"]
    census: str
    status: Literal["queued", "running", "succeeded", "failed"]
    share: float
    run: int | None
    bulletins: list[int]
    passed_over: dict[str, str]
    fault: Fault | None
    recorded_at: datetime.datetime
    recorded_by: str
    finished_at: datetime.datetime | None


@router.post("/censuses/{census:path}/runs", status_code=202, dependencies=[ANALYST])
def start_run(
    census: str, response: Response, asked: Annotated[RunRequest | None, Body()] = None
) -> JobStatus:
    asked = asked or RunRequest()
    methods, prefer = list(dict.fromkeys(asked.methods)), list(dict.fromkeys(asked.prefer))
    options = RunOptions(methods, asked.previous, prefer, asked.intervals, asked.design_effect)
    return _accepted(queueing.queue_run(census, options, asked.settings), response)


@router.post("/censuses/{census:path}/bulletins", status_code=202, dependencies=[ANALYST])
def start_bulletins(
    census: str, response: Response, asked: Annotated[BulletinRequest | None, Body()] = None
) -> JobStatus:
    return _accepted(queueing.queue_bulletins(census, **(asked or BulletinRequest()).model_dump()), response)


@router.get("/jobs")
def list_jobs() -> list[JobStatus]:
    """The latest hundred, newest first."""
    return [_shown(job) for job in records.latest_jobs()]


@router.get("/jobs/{job}")
def get_job(job: PathId) -> JobStatus:
    return _shown(queueing.poll(job))


@router.get("/bulletins")
def list_bulletins(census: str | None = None, job: Id | None = None) -> list[BulletinRecord]:
    return records.bulletins(census, job)


@router.get(
    "/bulletins/{bulletin}",
    response_class=Response,
    responses={200: {"content": {"application/pdf": {}, MEDIA_TYPES["xlsx"]: {}}}},
)
def get_bulletin(bulletin: PathId) -> Response:
    about, content = records.bulletin_file(bulletin)
    return download(content, "-".join(filter(None, (about.census, about.area, about.lang))), about.format)


def _accepted(job: Job, response: Response) -> JobStatus:
    response.headers["Location"] = f"/api/v1/jobs/{job.id}"
    return _shown(job)


def _shown(job: Job) -> JobStatus:
    is_unmade = job.kind == "run" and job.status != "succeeded"
    return JobStatus.model_validate(vars(job) | {"run": None if is_unmade else job.run})
