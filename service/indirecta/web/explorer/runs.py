"""A run: what it holds, and its release to the public."""

from typing import Annotated

from fastapi import APIRouter, Form, HTTPException, Request, Response

from indirecta.api import auditing, estimating, records
from indirecta.api.visibility import visible_data
from indirecta.domain.blocks import Place
from indirecta.web.access import ADMIN, Reader
from indirecta.web.api.responses import PathId
from indirecta.web.explorer.addresses import url
from indirecta.web.explorer.headlines import adopted_among, headline_cards
from indirecta.web.explorer.pages import PageNumber, go_to, language_of, page
from indirecta.web.explorer.paging import Paged
from indirecta.web.explorer.places import AreaTree

router = APIRouter()

A_PAGE = 50


@router.get("/runs")
def every_run(request: Request, caller: Reader, number: PageNumber = 1) -> Response:
    with visible_data(caller.is_public) as visible:
        return page(request, "runs", paged=Paged(list(visible.runs().values()), number, A_PAGE))


@router.get("/runs/{run}")
def one_run(request: Request, caller: Reader, run: PathId) -> Response:
    with visible_data(caller.is_public) as visible:
        if run not in visible.runs():
            raise HTTPException(404)
        census, chosen = visible.census_of(run), visible.latest(run=run)
        others = [one for one in visible.runs(census.id).values() if one.id != run]
        tree = AreaTree(visible.areas([run]), census, language_of(request))
        cards = headline_cards(visible, adopted_among(chosen), Place(tree.root.code), language_of(request))
        groups = visible.groups(chosen, tree.root.code)
    record, methods, publications = auditing.run_details(run)
    estimated = [one for one in methods.values() if one.figures]
    return page(
        request,
        "run",
        run=record,
        plan=records.plan(run),
        census=census,
        tree=tree,
        cards=cards,
        has_groups=len(groups) > 1,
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
