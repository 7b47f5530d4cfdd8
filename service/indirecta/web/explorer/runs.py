"""A run: what it holds, and its release to the public."""

from typing import Annotated

from fastapi import APIRouter, Form, HTTPException, Request, Response

from indirecta.api import estimating
from indirecta.presentation import quantities
from indirecta.store import history, runs
from indirecta.web.access import ADMIN, Reader
from indirecta.web.api.responses import PathId
from indirecta.web.explorer.addresses import url
from indirecta.web.explorer.browsing import LEADING
from indirecta.web.explorer.pages import PageNumber, go_to, language_of, page
from indirecta.web.explorer.paging import Paged
from indirecta.web.explorer.places import Tree
from indirecta.web.explorer.visibility import seen_by

router = APIRouter()

A_PAGE = 50


@router.get("/runs")
def every_run(request: Request, caller: Reader, number: PageNumber = 1) -> Response:
    with seen_by(caller) as sight:
        return page(request, "runs", paged=Paged(list(sight.runs().values()), number, A_PAGE))


@router.get("/runs/{run}")
def one_run(request: Request, caller: Reader, run: PathId) -> Response:
    with seen_by(caller) as sight:
        if not (found := history.listing(sight.connection, run=run)):
            raise HTTPException(404)
        plan, methods = runs.plan(sight.connection, run), history.methods(sight.connection, run)
        others = [one for one in sight.runs(plan.census.id).values() if one.id != run]
        publications = history.publications(sight.connection, run)
        tree = Tree(history.areas(sight.connection, [run])[run], plan.census, language_of(request))
        chosen = history.choose(sight.connection, run=run)
        views, stale = sight.views(chosen, tree.root.code), sight.stale(chosen)
        groups = sight.groups(chosen, tree.root.code)
    estimated = [one for one in methods.values() if one.figures]
    return page(
        request,
        "run",
        run=found[0],
        plan=plan,
        census=plan.census,
        tree=tree,
        headlines=quantities.leads(LEADING, views),
        has_groups=len(groups) > 1,
        stale=stale,
        estimated=estimated,
        skipped=[one for one in methods.values() if not one.figures],
        reasons=sorted({reason for one in estimated for reason in one.stale}),
        others=others,
        publications=publications,
    )


@router.post("/runs/{run}/publication", dependencies=[ADMIN])
def publish(
    run: PathId, withdraw: Annotated[bool, Form()] = False, reason: Annotated[str, Form()] = ""
) -> Response:
    estimating.publish(run, withdraw=withdraw, reason=reason.strip())
    return go_to(url("/runs", run))
