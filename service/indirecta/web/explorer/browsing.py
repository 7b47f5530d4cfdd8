"""The home page, an area's history, and one census."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from fastapi import APIRouter, HTTPException, Request, Response

from indirecta.api.methods import by_topic
from indirecta.api.visibility import visible_data
from indirecta.domain.blocks import Area
from indirecta.domain.tabulation import Census
from indirecta.presentation import quantities, remarks
from indirecta.presentation.charts import history_charts
from indirecta.presentation.outcome_view import OutcomeView
from indirecta.presentation.quantities import HEADLINES, MethodEstimate
from indirecta.web.access import Anyone
from indirecta.web.explorer import charts
from indirecta.web.explorer.pages import PageNumber, language_of, page
from indirecta.web.explorer.paging import Paged
from indirecta.web.explorer.places import AreaTree
from indirecta_estimation.synthesis.consensus import METHOD as CONSENSUS
from indirecta_estimation.synthesis.points import SEXES
from indirecta_reports.language import Language

router = APIRouter()

LEADING = (quantities.TFR, quantities.IMR, quantities.U5MR, quantities.LIFE_EXPECTANCY)
A_PAGE = 120


@router.get("/")
def home(request: Request, caller: Anyone) -> Response:
    _, countries = language_of(request), defaultdict(list)
    with visible_data(caller.is_public) as visible:
        for census in reversed(visible.censuses.values()):
            countries[census.country].append(census)
        chosen, runs = visible.latest(), visible.runs()
        stale = {runs[run].census for run, _method in visible.stale(chosen) if run in runs}
    named = sorted(
        (AreaTree({}, own[0], _).name(Area(code, "", "")), code, own) for code, own in countries.items()
    )
    used = [runs[one.run] for one in chosen if one.run in runs]
    drafts = {run.census for run in used if not run.published}
    estimated = {one.census for one in chosen}
    return page(request, "home", countries=named, estimated=estimated, drafts=drafts, stale=stale)


@router.get("/countries/{country:path}")
def area_history(
    request: Request,
    caller: Anyone,
    country: str,
    area: str = "",
    group: str = "",
    q: str = "",
    number: PageNumber = 1,
) -> Response:
    _ = language_of(request)
    with visible_data(caller.is_public) as visible:
        censuses = {id: census for id, census in visible.censuses.items() if census.country == country}
        if not censuses:
            raise HTTPException(404)
        chosen = [one for one in visible.latest(country=country) if one.census in censuses]
        tree = AreaTree(visible.areas(one.run for one in chosen), list(censuses.values())[-1], _)
        place = tree.get(area)
        views, groups = visible.views(chosen, place.code, group), visible.groups(chosen, place.code)
        runs, stale = visible.runs(), visible.stale(chosen)
        known = visible.areas_by_run((one.run for one in chosen), place.code)
    views = [one for one in views if one.figures()]
    latest = [one for one in views if one.outcome.census == views[-1].outcome.census]
    return page(
        request,
        "history",
        country=country,
        censuses=censuses,
        tree=tree,
        place=place,
        names=sorted({one.name for own in known.values() for one in own.values() if one.name}),
        group=group,
        groups=groups,
        consensus=CONSENSUS.name,
        paged=Paged(sorted(tree.children(place), key=tree.sort_key), number, A_PAGE),
        q=q,
        found=tree.matching(q, tree.areas.values()) if q.strip() else None,
        views=views,
        drafts=not all(runs[one.outcome.run].published for one in views),
        headlines=quantities.leads(LEADING, latest),
        histories=_histories(views, list(censuses.values()), _),
        compared=chosen[-1].census if chosen else None,
        having={one.census for one in chosen if place.code in known[one.run]},
        runs=runs,
        stale=stale,
    )


@router.get("/censuses/{id:path}")
def one_census(
    request: Request, caller: Anyone, id: str, area: str = "", group: str = "", loaded: str = ""
) -> Response:
    with visible_data(caller.is_public) as visible:
        census, chosen = visible.census(id), visible.latest(census=id)
        tree = AreaTree(visible.areas(sorted(one.run for one in chosen)), census, language_of(request))
        place = tree.get(area)
        views, groups = visible.views(chosen, place.code, group), visible.groups(chosen, place.code)
        runs, stale = visible.runs(id), visible.stale(chosen)
        tables = visible.tabulations(id)
    stale_runs = Counter(run for run, _method in stale)
    return page(
        request,
        "census",
        census=census,
        chosen=chosen,
        tree=tree,
        place=place,
        group=group,
        groups=groups,
        headlines=quantities.leads(LEADING, views),
        methods=[(own[0], main_estimate(own)) for own in remarks.by_method(views).values()],
        runs=runs,
        stale=stale,
        most_stale=max(stale_runs, key=stale_runs.__getitem__, default=None),
        tables=tables,
        loaded=loaded,
        catalogue=by_topic(),
    )


def main_estimate(views: Sequence[OutcomeView]) -> MethodEstimate | None:
    """The one figure that stands for a method, as the bulletin chooses it."""
    order = (quantities.U5MR, *HEADLINES)
    own = [replace(quantity, topic="") for quantity in order if views[0].about["topic"] == "synthesis"]
    return next(iter(quantities.leads(own or order, views)), None)


def _histories(views: Sequence[OutcomeView], censuses: Sequence[Census], _: Language) -> list[object]:
    """Each chart, with the figures that it could draw on, by date."""
    years = [census.date.year for census in censuses]
    names = {
        census.id: _("Census of {year}", year=str(year))
        for census, year in zip(censuses, years, strict=True)
        if years.count(year) == 1
    }
    consensus = [one for one in views if one.method == CONSENSUS.name]
    consensus = [one for one in consensus if one.outcome.run == consensus[-1].outcome.run]
    shown = [*consensus, *(one for one in views if one.about["topic"] != "synthesis")]
    histories: list[object] = []
    for indicator, drawing in history_charts([one.outcome for one in shown], _, names).items():
        points = [
            (one, figure)
            for one in shown
            if one.sex == SEXES[indicator]
            for figure in (one.overall(indicator) if indicator == "tfr" else one.figures(indicator))
        ]
        histories.append((indicator, charts.linked(drawing, shown, _, indicator), points))
    return histories
