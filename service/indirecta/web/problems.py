"""Every error as an RFC 9457 problem."""

import logging
from collections.abc import Mapping
from dataclasses import asdict
from http import HTTPStatus

from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from indirecta.api.large_queries import EstimatesChangedError
from indirecta.domain.errors import DatabaseError, IndirectaError, NotFoundError
from indirecta.domain.jobs import Fault
from indirecta.domain.messages import Message, storable

MEDIA_TYPE = "application/problem+json"
log = logging.getLogger("indirecta")


class Problem(BaseModel):
    """`field` names the parameter or setting at fault; `file`, `row` and `column`, the place in an upload."""

    type: str = "about:blank"
    title: str
    status: int
    detail: str
    field: str | None = None
    file: str | None = None
    row: int | None = None
    column: str | None = None
    upload: str | None = None


def problem(
    status: int, fault: Fault, headers: Mapping[str, str] | None = None, upload: str | None = None
) -> Response:
    body = Problem(title=HTTPStatus(status).phrase, status=status, upload=upload, **asdict(fault))
    return Response(body.model_dump_json(exclude_none=True), status, headers, MEDIA_TYPE)


def explained(error: Exception) -> tuple[int, Fault, Mapping[str, str] | None]:
    """The status, what the caller may be told, and any headers."""
    if isinstance(error, HTTPException):
        return error.status_code, Fault(storable(error.detail)), error.headers
    if isinstance(error, RequestValidationError):
        first = error.errors()[0]
        field = storable(".".join(part for part in first["loc"][1:] if isinstance(part, str)) or "body")
        cause = first["msg"] + (". Send a JSON object, as application/json" if field == "body" else "")
        return 422, Fault(storable(f"{field}: {cause}."), field), None
    if isinstance(error, DatabaseError):
        log.error("%s", error)  # it may name hosts, folders and rows, so it is not sent
        return 503, Fault(Message("The database is not available. Try again shortly.")), {"Retry-After": "2"}
    if isinstance(error, EstimatesChangedError):
        return 409, Fault.of(error), None
    if isinstance(error, IndirectaError):
        return 404 if isinstance(error, NotFoundError) else 422, Fault.of(error), None
    return 500, Fault(Message("The service failed. The cause is in its log.")), None


async def answer(request: Request, error: Exception) -> Response:
    status, fault, headers = explained(error)
    if (
        isinstance(error, NotFoundError)
        and request.method != "GET"
        and error.field not in request.path_params
    ):
        status = 422  # the address is right, and the body names something unknown
    return problem(status, fault, headers)
