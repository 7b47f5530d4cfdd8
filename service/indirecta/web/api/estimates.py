"""Looking up estimates: the one route that needs no token."""

import datetime
import hashlib
from collections.abc import Iterable
from urllib.parse import urlencode

import pyarrow as pa
from anyio import to_thread
from fastapi import APIRouter, HTTPException, Request, Response
from pydantic import Field, ValidationError

from indirecta.api.connecting import transaction
from indirecta.domain.errors import InputError
from indirecta.runs.figures import Figures, Listing
from indirecta.runs.querying import Scope, Selection, gathered
from indirecta.web.access import caller_of
from indirecta.web.api.forms import A_TABLE, MEDIA_TYPES, Format, Id, Strict, table
from indirecta.web.api.shortcuts import figures_as_json

PAGE = 10_000
MOST_ROWS = 500_000

router = APIRouter(tags=["estimates"])


class Lookup(Strict):
    census: str | None = None
    country: str | None = None
    area: str | None = Field(None, description="A code or a name.")
    group: str | None = Field(None, description="A sub-population; blank is everyone.")
    sex: str | None = None
    method: str | None = None
    variant: str | None = None
    indicator: str | None = None
    age: str | None = Field(None, description="Such as 20-24; blank is the summary figures.")
    run: Id | None = Field(None, description="By default the latest of each census and method.")
    as_of: str | None = Field(None, description="What was the latest on this date, or at this time.")
    format: Format = "json"
    limit: int | None = Field(None, ge=1, le=MOST_ROWS, description=f"By default {PAGE:,} for JSON.")
    offset: int = Field(0, ge=0)
    snapshot: str | None = Field(None, description="Set by the Link header, to keep pages consistent.")


# The route reads its parameters itself. FastAPI would take as long over them as the lookup takes.
PARAMETERS = [
    {"name": name, "in": "query", "description": schema.get("description", ""), "schema": schema}
    for name, schema in Lookup.model_json_schema()["properties"].items()
]


@router.get("/estimates", responses=A_TABLE, openapi_extra={"parameters": PARAMETERS})
async def list_estimates(request: Request) -> Response:
    """One figure a row. Without a token, those of published runs.

    While rows remain, the Link header gives the next page. With no `limit`, a file comes whole or is refused.
    """
    try:
        lookup = Lookup.model_validate(dict(request.query_params))
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(f"{first['loc'][0]}: {first['msg']}.", field=str(first["loc"][0])) from None
    lane = request.app.state.many_areas if lookup.area is None else request.app.state.one_area
    return await to_thread.run_sync(_answer, request, lookup, limiter=lane)


def _answer(request: Request, lookup: Lookup) -> Response:
    filters = lookup.model_dump(exclude={"format", "limit", "offset", "snapshot"})
    selection = Selection(**filters, published=not caller_of(request).role)
    limit = lookup.limit or (PAGE if lookup.format == "json" else None)
    with transaction() as connection:
        scope = request.app.state.scopes.get(connection, selection)
        now = datetime.datetime.now(datetime.UTC)
        if lookup.snapshot and lookup.snapshot != _digest(scope):
            raise HTTPException(409, "The estimates have changed. Start again from the first page.")
        page, more = _page(gathered(connection, selection, PAGE, scope), lookup.offset, limit or MOST_ROWS)
    if more and not limit:
        raise InputError(f"There are over {MOST_ROWS:,} rows. Filter them, or page them.", field="limit")
    # To the public, `stale` would tell of work that is not published.
    response = _written(page, lookup.format, with_stale=not selection.published)
    if more and limit:
        # Fixing the time keeps a run that ends meanwhile from shifting the later pages.
        following = {"as_of": now.isoformat(timespec="microseconds"), **request.query_params}
        following |= {"offset": str(lookup.offset + limit), "snapshot": _digest(scope)}
        response.headers["Link"] = f'<{request.url.path}?{urlencode(following)}>; rel="next"'
    return response


def _digest(scope: Scope) -> str:
    """A publication or a withdrawal changes it, even as of a fixed time."""
    return hashlib.sha256(str([one[:2] for one in scope.chosen]).encode()).hexdigest()[:16]


def _page(parts: Iterable[Figures], offset: int, limit: int) -> tuple[list[Listing], bool]:
    """The rows, and whether there are more."""
    page = []
    for part in parts:
        if offset < part.size:
            page.append(part.listing(slice(max(offset, 0), offset + limit)))
        offset -= part.size
        if offset + limit < 0:
            return page, True
    return page or [Figures().listing()], False


def _written(page: list[Listing], format: str, with_stale: bool) -> Response:
    if format == "json":
        return Response(figures_as_json(page, with_stale), media_type=MEDIA_TYPES[format])
    rows = pa.concat_tables(listing.table() for listing in page)
    return table(rows if with_stale else rows.drop_columns("stale"), format, "estimates")
