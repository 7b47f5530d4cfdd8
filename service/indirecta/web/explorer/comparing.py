"""One figure across the areas of a census, ranked."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import pandas as pd
from fastapi import APIRouter, Request, Response

from indirecta.api.methods import describe
from indirecta.api.visibility import ChosenMethod, VisibleData, visible_data
from indirecta.domain.blocks import Area
from indirecta.domain.outcomes import Figure
from indirecta.presentation.charts import Drawing
from indirecta.presentation.labels import age_heading
from indirecta.presentation.outcome_view import OutcomeView
from indirecta.presentation.quantities import TFR, U5MR
from indirecta.presentation.scales import scale_of, with_unit
from indirecta.web.access import Anyone
from indirecta.web.explorer.addresses import url, year_of
from indirecta.web.explorer.browsing import main_estimate
from indirecta.web.explorer.pages import PageNumber, language_of, page
from indirecta.web.explorer.paging import Paged
from indirecta.web.explorer.places import AreaTree
from indirecta_estimation.synthesis import small_area
from indirecta_reports.charts import Dot, DotPlot, Link
from indirecta_reports.language import Language

router = APIRouter()

FIRST_METHODS = (small_area.METHOD.name, U5MR.methods[0], TFR.methods[0])
DIMENSIONS = ("group", "sex", "variant", "age", "year")  # with the indicator, they name one figure
A_PAGE = 40


@dataclass(frozen=True)
class RankedArea:
    """An area with no figure has no rank."""

    area: Area
    address: str
    rank: int | None = None
    figure: Figure | None = None
    warned: bool = False


@router.get("/areas/{id:path}")
def compare(
    request: Request,
    caller: Anyone,
    id: str,
    method: str = "",
    indicator: str = "",
    within: str = "",
    level: PageNumber = 1,
    q: str = "",
    order: Literal["highest", "lowest", "name"] = "highest",
    number: PageNumber = 1,
) -> Response:
    """A choice that the figures do not offer, as after a change of method, is replaced by one they do."""
    _ = language_of(request)
    with visible_data(caller.is_public) as visible:
        census, methods = visible.census(id), {one.method: one for one in visible.latest(census=id)}
        chosen = next((methods[name] for name in (method, *FIRST_METHODS, *methods) if name in methods), None)
        tree = AreaTree(visible.areas([chosen.run] if chosen else []), census, _)
        whole = tree.get(within)
        if not chosen or not (levels := tree.levels(whole)):
            return page(request, "no_areas", census=census, tree=tree, place=whole, estimated=bool(chosen))
        sample = _sample(visible, chosen, [whole, *levels[0][:10]])
        labels = {one["name"]: _(one["label"]) for one in describe(chosen.method)["indicators"]}
        usual = _usual(sample)
        indicator = indicator if indicator in labels else usual.get("indicator", next(iter(labels)))
        frame = visible.estimates(chosen.run, chosen.method, indicator)
        runs, stale = visible.runs(id), visible.stale([chosen])

    frame, picked, options = _one_figure(frame, dict(request.query_params), usual)
    level = min(level, len(levels))
    if q.strip() and not tree.matching(q, levels[level - 1]):
        level = next((i for i, areas in enumerate(levels, 1) if tree.matching(q, areas)), level)
    named = picked | {"indicator": indicator}
    rows, (reference,) = (_rows(frame, areas, chosen, named) for areas in (levels[level - 1], [whole]))
    found = set(tree.matching(q, levels[level - 1]))
    paged = Paged(_ordered([row for row in rows if row.area in found], order, tree), number, A_PAGE)
    unit = with_unit(labels[indicator], indicator, _)
    return page(
        request,
        "areas",
        census=census,
        chosen=chosen,
        is_modelled=chosen.method == small_area.METHOD.name,
        methods=list(methods),
        labels=labels,
        indicator=indicator,
        picked=picked,
        options=options,
        age_heading=age_heading(sample[0], _) if sample else _("Age"),
        view=sample[0] if sample else None,
        tree=tree,
        place=whole,
        levels=levels,
        level=level,
        level_names=[
            (i, _("{level}: {count:,} areas", level=i, count=len(own))) for i, own in enumerate(levels, 1)
        ],
        q=q,
        order=order,
        paged=paged,
        reference=reference,
        drawing=_drawing(paged.items, reference, unit, tree, _),
        runs=runs,
        stale=stale,
    )


def _sample(visible: VisibleData, chosen: ChosenMethod, areas: list[Area]) -> list[OutcomeView]:
    """The views of the first area that has figures."""
    found = ([one for one in visible.views([chosen], area.code, None) if one.figures()] for area in areas)
    return next(filter(None, found), [])


def _usual(sample: list[OutcomeView]) -> dict[str, str]:
    if not sample:
        return {}
    reading = main_estimate(sample)
    view, figure = (reading.view, reading.figure) if reading else (sample[0], sample[0].figures()[0])
    return {"indicator": figure.indicator, "sex": view.sex, "variant": view.variant, "age": figure.age}


def _one_figure(
    frame: pd.DataFrame, asked: dict[str, str], usual: dict[str, str]
) -> tuple[pd.DataFrame, dict[str, str], dict[str, list[str]]]:
    """One row for each area, the value taken for each dimension, and the values that it could take."""
    picked, options = {}, {}
    for name in DIMENSIONS:
        if name == "year":
            is_series = frame["area"].duplicated().any()
            frame = frame.assign(year=frame["time"].map(year_of) if is_series else "")
        found = list(frame[name].unique())
        options[name] = own = sorted(found, reverse=name == "year") if name in ("group", "year") else found
        wanted = [given[name] for given in (asked, usual) if name in given]
        picked[name] = next((one for one in (*wanted, "", *own) if one in own), "")
        frame = frame[frame[name] == picked[name]]
    return frame, picked, options


def _rows(
    frame: pd.DataFrame, areas: list[Area], chosen: ChosenMethod, named: dict[str, Any]
) -> list[RankedArea]:
    own = frame[frame["area"].isin([area.code for area in areas])]
    own = own.assign(rank=own["value"].rank(method="min", ascending=False))
    by_code: dict[str, Any] = {str(one.area): one for one in own.itertuples()}
    name = named["variant"], named["indicator"], named["age"]

    def row(area: Area) -> RankedArea:
        address = url("/runs", chosen.run, chosen.method, area=area.code, **named)
        if not (one := by_code.get(area.code)):
            return RankedArea(area, address)
        figure = Figure(*name, one.time, one.value, one.low, one.high)
        return RankedArea(area, address, int(one.rank), figure, bool(one.warnings))

    return [row(area) for area in areas]


def _ordered(rows: list[RankedArea], order: str, tree: AreaTree) -> list[RankedArea]:
    if order == "name":
        return sorted(rows, key=lambda row: tree.sort_key(row.area))
    sign = 1 if order == "highest" else -1
    return sorted(rows, key=lambda row: sign * row.rank if row.rank else math.inf)


def _drawing(
    rows: list[RankedArea], reference: RankedArea, unit: str, tree: AreaTree, _: Language
) -> Drawing | None:
    def dot(row: RankedArea) -> Dot | None:
        if not (figure := row.figure):
            return None
        scale, name = scale_of(figure.indicator), tree.name(row.area)
        value, low, high = (one * scale.factor for one in (figure.value, figure.low, figure.high))
        link = Link(row.address, f"{name}: {scale.amount(figure.value, _)}")
        return Dot(name, value, low, high, link)

    dots = [one for one in map(dot, rows) if one]
    return Drawing(unit, DotPlot(dots, unit, dot(reference))) if dots else None
