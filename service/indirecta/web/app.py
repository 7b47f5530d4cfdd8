"""The application: /api/v1, the explorer, and the few routes that belong to neither."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version

from anyio import CapacityLimiter, to_thread
from fastapi import Depends, FastAPI, HTTPException, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import RedirectResponse
from starlette.exceptions import HTTPException as AnyHTTPException
from starlette.middleware.errors import ServerErrorMiddleware

from indirecta.api import maintenance
from indirecta.api.large_queries import EstimatePager
from indirecta.api.uploads import reading
from indirecta.domain.errors import IndirectaError
from indirecta.domain.messages import Message
from indirecta.web import access, api, explorer, problems
from indirecta.web.limits import Limits
from indirecta.web.middleware import AccessMiddleware

THREADS = 16  # each may hold a connection to the database


def create_app(limits: Limits | None = None) -> FastAPI:
    app = FastAPI(
        title="indirecta",
        version=version("indirecta"),
        description="Indirect estimates of fertility and mortality. Errors are RFC 9457 problems.",
        docs_url=None,  # both pages would fetch scripts from elsewhere
        redoc_url=None,
        lifespan=_lifespan,
        dependencies=[Depends(access.check_csrf)],
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.limits, app.state.pager = limits or Limits(), EstimatePager()
    for kind in (AnyHTTPException, RequestValidationError, IndirectaError, Exception):
        app.add_exception_handler(kind, problems.answer)
    api.mount(app)
    app.get("/health", tags=["service"])(health)
    app.get("/welcome/{code}", include_in_schema=False)(welcome)
    explorer.mount(app)
    # Starlette would answer an unforeseen error outside AccessMiddleware, and so without its headers.
    app.add_middleware(ServerErrorMiddleware, handler=explorer.answer)
    app.add_middleware(AccessMiddleware, limits=app.state.limits, refuse=explorer.answer)
    return app


def health() -> dict[str, str]:
    """Whether the service can reach its database."""
    maintenance.check_connection()
    return {"status": "ok"}


def welcome(request: Request, code: str) -> Response:
    response = RedirectResponse("/", 303)
    if access.sign_in(request, response, code, by_link=True) or access.caller_of(request).role:
        return response
    raise HTTPException(
        403, Message("This link has been used, or has expired. `indirecta tokens add` gives a token.")
    )


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    to_thread.current_default_thread_limiter().total_tokens = THREADS
    # Threads of their own, so that none waits behind another or behind an upload.
    app.state.one_area, app.state.many_areas = CapacityLimiter(2), CapacityLimiter(1)
    app.state.deciding = CapacityLimiter(1)
    yield
    reading.stop()
