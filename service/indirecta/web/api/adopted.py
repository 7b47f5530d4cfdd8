"""The adopted estimates, which need no token once published, and the office's decisions on them."""

from functools import partial
from typing import Annotated

from anyio import to_thread
from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field

from indirecta.api import adopting, showing
from indirecta.api.estimating import Run
from indirecta.web.access import ANALYST, READER, caller_of
from indirecta.web.api.responses import A_TABLE, Format, Id, Strict, table

router = APIRouter(tags=["adopted estimates"])


class AdoptedQuery(Strict):
    census: str
    area: list[str] = Field([], description="A code or a name. May be repeated.")
    indicator: list[str] = Field(
        [], description="tfr, birth_rate, imr, u5mr, adult_mortality or ex. May be repeated."
    )
    group: str | None = Field(None, description="A sub-population; blank is everyone.")
    history: bool = Field(False, description="Every year, and not only the latest.")
    run: Id | None = Field(None, description="By default the latest that has adopted estimates.")
    format: Format = "json"


class DecisionRequest(Strict):
    """Give one of `method`, `value`, `withhold` and `undo`, as to the command `adopt`."""

    indicator: str
    reason: str = Field(description="It is shown with the figure, beside the name of the token.")
    area: str | None = Field(default=None, description="By default every area, but for a value the country.")
    group: str = ""
    sex: str = Field(default="", description="female or male, for adult_mortality and ex.")
    method: str = ""
    variant: str = ""
    age: str = ""
    value: float | None = Field(default=None, description="Rates are per person: 0.088, not 88.")
    low: float | None = None
    high: float | None = None
    time: float | None = Field(default=None, description="The year of the value, or of the method's figure.")
    withhold: bool = False
    undo: bool = False


class AppliedDecision(BaseModel):
    """`run` is the draft that applies it."""

    census: str
    run: int


@router.get("/adopted", responses=A_TABLE)
async def list_adopted(request: Request, asked: Annotated[AdoptedQuery, Query()]) -> Response:
    """One figure for each area, group, indicator and sex. Without a token, those of a published run."""
    threads = request.app.state.one_area if asked.area else request.app.state.many_areas
    return await to_thread.run_sync(_adopted_table, asked, caller_of(request).is_public, limiter=threads)


def _adopted_table(asked: AdoptedQuery, is_public: bool) -> Response:
    filters = asked.area, asked.indicator, asked.group, asked.history, asked.run
    rows = showing.look_up(asked.census, *filters, workings=False, published=is_public).table()
    # To the public, `stale` would tell of work that is not published.
    return table(rows.drop_columns("stale") if is_public else rows, asked.format, "adopted")


@router.get("/censuses/{census:path}/decisions", responses=A_TABLE, dependencies=[READER])
def list_decisions(census: str, format: Format = "json") -> Response:
    """Oldest first, with those since replaced or undone."""
    return table(adopting.decision_list(census), format, "decisions")


@router.post("/censuses/{census:path}/decisions", status_code=201, dependencies=[ANALYST])
async def record_decision(
    request: Request, census: str, asked: DecisionRequest, response: Response
) -> AppliedDecision:
    """Record or undo a decision. The answer comes when the run that applies it has been stored with it."""
    run = await decide(request, census, asked)
    response.headers["Location"] = f"/api/v1/runs/{run.id}"
    return AppliedDecision(census=run.census, run=run.id)


async def decide(request: Request, census: str, asked: DecisionRequest) -> Run:
    """One at a time, on a thread of its own, so that no other request waits behind it."""
    adopt = partial(adopting.adopt, census, **asked.model_dump())
    return await to_thread.run_sync(adopt, limiter=request.app.state.deciding)
