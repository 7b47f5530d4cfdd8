"""Long work: asking for a run or a bulletin, and watching it being made."""

from typing import Annotated

from fastapi import APIRouter, Depends, Form, Query, Request, Response

from indirecta.api import records
from indirecta.api.settings_preview import settings_to_repeat
from indirecta.domain.runs import RunOptions
from indirecta.jobs import queueing
from indirecta.web.access import ANALYST, READER
from indirecta.web.api.responses import Id, PathId
from indirecta.web.explorer.addresses import url
from indirecta.web.explorer.forms import changes_in, fields_of
from indirecta.web.explorer.pages import go_to, language_of, page
from indirecta_reports.language import LANGUAGES, Language

router = APIRouter()

Text = Annotated[str, Form()]


async def _answers(request: Request) -> dict[str, str]:
    return {name: str(value) for name, value in (await request.form()).items()}


FormAnswers = Annotated[dict[str, str], Depends(_answers)]


@router.post("/estimations", dependencies=[ANALYST])
def estimate(
    census: Text,
    methods: Annotated[list[str] | None, Form()] = None,
    intervals: Annotated[bool, Form()] = False,
    country: Text = "",
    area: Text = "",
    show: Text = "",
) -> Response:
    options = RunOptions(list(dict.fromkeys(methods or ())), intervals=intervals)
    return go_to(
        url("/jobs", queueing.queue_run(census, options, {}).id, country=country, area=area, show=show)
    )


@router.post("/runs/{run}/repetition", dependencies=[ANALYST])
def repeat(request: Request, run: PathId, answers: FormAnswers) -> Response:
    """The run again, on the tables as they are now, with any settings that the form changes."""
    # Numbers are read in the language that they were typed in, which another tab may have changed since.
    typed_in = Language(code) if (code := answers.get("language", "")) in LANGUAGES else language_of(request)
    plan = records.plan(run)
    changes = changes_in(answers, fields_of(plan.settings), typed_in)
    settings = settings_to_repeat(plan, changes, bool(answers.get("current")), answers.get("method"))
    job = queueing.queue_run(plan.census.id, plan.options, settings)
    return go_to(url("/jobs", job.id, since=run, area=answers.get("area")))


@router.post("/bulletins", dependencies=[ANALYST])
def make_bulletin(
    census: Text, language: Text, area: Text = "", kind: Text = "", run: Annotated[Id | None, Form()] = None
) -> Response:
    job = queueing.queue_bulletins(census, area=area or None, run=run, lang=language, kind=kind or None)
    return go_to(url("/jobs", job.id))


@router.get("/jobs/{id}", dependencies=[READER])
def watch(
    request: Request,
    id: PathId,
    since: Annotated[Id | None, Query()] = None,
    country: str = "",
    area: str = "",
    show: str = "",
) -> Response:
    """A finished run leads to its differences from the run `since`, to a history, or else to its page."""
    job = queueing.poll(id)
    if job.kind == "run" and job.status == "succeeded":
        if since:
            return go_to(url("/differences", old=since, new=job.run, area=area))
        return go_to(url("/countries", country, area=area, show=show) if country else url("/runs", job.run))
    return page(request, "job", job=job)
