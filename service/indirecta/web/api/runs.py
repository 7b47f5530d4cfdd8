"""Stored runs: their history, differences, explanations and release."""

from dataclasses import asdict
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response
from pydantic_core import to_json

from indirecta.api import auditing, estimating, records
from indirecta.domain.outcomes import Outcome
from indirecta.domain.runs import Json, MethodRecord, RunRecord
from indirecta.web.access import ADMIN
from indirecta.web.api.responses import PathId, Strict, rows

router = APIRouter(prefix="/runs", tags=["runs"])


class FigureQuery(Strict):
    method: str | None = None
    area: str | None = None
    group: str = ""
    sex: str | None = None
    variant: str | None = None
    indicator: str | None = None
    age: str | None = None


@router.get("")
def list_runs(census: str | None = None) -> list[RunRecord]:
    return records.runs(census)


@router.get("/{run}", response_model=Json)
def get_run(run: PathId) -> Response:
    """The run, who published or withdrew it and when, and under `details` what each method read and gave."""
    record, methods, publications = auditing.run_details(run)
    details = {name: _method(method) for name, method in methods.items()}
    return _json(asdict(record) | {"publications": publications, "details": details})


@router.get("/{run}/diffs/{other}", response_model=Json)
def get_diff(run: PathId, other: PathId, area: str | None = None) -> Response:
    """From this run to the other: what changed, the cells that changed, and the figures that moved."""
    found = auditing.difference(run, other, area)
    cells, figures = rows(found.cells), rows(found.figures)
    return _json({"old": run, "new": other, "changes": found.changes, "cells": cells, "figures": figures})


@router.get("/{run}/explanations", response_model=list[Json])
def list_explanations(run: PathId, figure: Annotated[FigureQuery, Query()]) -> Response:
    """For each method that has such a figure in the area: its inputs, settings, worksheets and citation."""
    found = auditing.explain(run, **figure.model_dump())
    return _json(
        [
            _method(one.method)
            | {
                "area": one.area._asdict(),
                "inputs": rows(one.inputs),
                "outcomes": list(map(_outcome, one.outcomes)),
            }
            for one in found
        ]
    )


@router.put("/{run}/publication", dependencies=[ADMIN])
def publish_run(run: PathId, reason: str = "") -> RunRecord:
    """Release the run's estimates to those who have no token."""
    return _release(run, False, reason)


@router.delete("/{run}/publication", dependencies=[ADMIN])
def withdraw_run(run: PathId, reason: str = "") -> RunRecord:
    """Make it a draft again. Nothing is erased."""
    return _release(run, True, reason)


def _release(run: int, withdraw: bool, reason: str) -> RunRecord:
    estimating.publish(run, withdraw=withdraw, reason=reason)
    return auditing.run_details(run).record


def _method(method: MethodRecord) -> Json:
    return {
        **_fields(method, "method", "version", "settings", "figures", "skipped", "stale"),
        **{key: method.declaration[key] for key in ("title", "assumes", "citation")},
        "tabulations": [
            _fields(one, "census", "name", "revision", "file", "sha256") for one in method.tabulations
        ],
        "references": [
            _fields(one, "kind", "name", "revision", "grade", "citation") for one in method.references
        ],
        "builds_on": [{"run": run, "method": name} for run, name in method.builds_on],
        "warnings": method.tally,
    }


def _outcome(outcome: Outcome) -> Json:
    worksheets = [
        {
            **_fields(sheet, "name", "title", "variant", "row_title", "rows"),
            "columns": {column.name: cells for column, cells in sheet.columns.items()},
            "foot": {column.name: cell for column, cell in sheet.foot.items()},
        }
        for sheet in outcome.worksheets
    ]
    remarks = [_fields(remark, "level", "kind", "variant", "age", "message") for remark in outcome.remarks]
    return _fields(outcome, "group", "sex", "figures") | {"worksheets": worksheets, "remarks": remarks}


def _fields(record: object, *names: str) -> Json:
    return {name: getattr(record, name) for name in names}


def _json(content: Any) -> Response:
    return Response(to_json(content, inf_nan_mode="null"), media_type="application/json")
