"""How two runs differ: in one area, unless asked for all."""

from typing import Annotated

from fastapi import APIRouter, HTTPException, Query, Request, Response

from indirecta.runs import differences, querying
from indirecta.store import history, runs
from indirecta.web.access import Reader
from indirecta.web.explorer.pages import PageNumber, language_of, page
from indirecta.web.explorer.paging import Paged
from indirecta.web.explorer.places import Tree
from indirecta.web.explorer.visibility import seen_by

router = APIRouter()

A_PAGE = 50
MOST_AT_ONCE = 200_000  # figures; every area of a larger run is compared one method at a time
RunNumber = Annotated[int, Query(ge=1, lt=2**31)]


@router.get("/differences")
def compare_runs(
    request: Request,
    caller: Reader,
    old: RunNumber,
    new: RunNumber,
    area: str = "",
    everywhere: bool = False,
    method: str = "",
    number: PageNumber = 1,
) -> Response:
    with seen_by(caller) as sight:
        connection = sight.connection
        if not (known := sight.runs()).keys() >= {old, new}:
            raise HTTPException(404)
        census, areas = runs.plan(connection, new).census, history.areas(connection, [old, new])
        tree = Tree(areas[old] | areas[new], census, language_of(request))
        place, shared = tree.get(area), areas[old].keys() & areas[new].keys()
        everywhere |= place.code not in shared
        singly = everywhere and max(known[run].figures or 0 for run in (old, new)) > MOST_AT_ONCE
        sample = place.code if place.code in shared else min(shared, default=None)
        difference = differences.between(connection, old, new, sample if singly or not everywhere else None)
        moved, records = difference.figures, history.methods(connection, new)
        methods = list(moved["method"].unique())
        if singly:
            methods += sorted(
                set(known[old].methods or ()).intersection(known[new].methods or ()) - set(methods)
            )
            method = method if method in methods else next(iter(methods), "")
        if singly and method:
            selections = (querying.Selection(run=run, method=method) for run in (old, new))
            moved = differences.moved_figures(*(querying.frame(connection, one) for one in selections))
    method = method if method in methods else ""
    moved = moved[moved["method"] == method] if method else moved
    moved = moved.assign(
        is_series=moved.duplicated(differences.FIGURE, keep=False), by_age=moved["age"] != ""
    )
    moved = moved.sort_values(["by_age", "method"], kind="stable")
    paged = Paged(range(len(moved)), number, A_PAGE)
    return page(
        request,
        "differences",
        old=known[old],
        new=known[new],
        census=census,
        tree=tree,
        place=place,
        everywhere=everywhere,
        singly=singly,
        changes=difference.changes,
        cells=difference.cells.head(A_PAGE).to_dict("records"),
        cell_count=len(difference.cells),
        methods=methods,
        method=method,
        labels={
            (name, indicator["name"]): indicator["label"]
            for name, one in records.items()
            for indicator in one.declaration["indicators"]
        },
        paged=paged,
        moved=moved.iloc[paged.items].to_dict("records"),
    )
