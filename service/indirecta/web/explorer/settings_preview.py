"""Previewing other settings of a method in one area, before they are saved as a run."""

from collections import Counter
from collections.abc import Sequence

from fastapi import APIRouter, Request, Response

from indirecta.api import records
from indirecta.api.settings_preview import preview, preview_adopted, reference_tables, settings_needed
from indirecta.api.visibility import visible_data
from indirecta.domain.blocks import Place
from indirecta.domain.comparisons import Comparisons
from indirecta.domain.errors import InputError
from indirecta.domain.jobs import Fault
from indirecta.domain.outcomes import Figure
from indirecta.presentation.charts import charts_of
from indirecta.presentation.outcome_view import OutcomeView
from indirecta.web.access import Analyst
from indirecta.web.api.responses import PathId
from indirecta.web.explorer.addresses import year_of
from indirecta.web.explorer.figures import pick, usual_figure, warnings_of
from indirecta.web.explorer.forms import changes_in, fields_of
from indirecta.web.explorer.headlines import cards_of, headline_cards
from indirecta.web.explorer.pages import language_of, page
from indirecta.web.explorer.places import AreaTree
from indirecta_estimation.synthesis.adopted.declaration import METHOD as ADOPTED

router = APIRouter()


@router.get("/runs/{run}/{method}/settings")
def preview_settings(
    request: Request,
    caller: Analyst,
    run: PathId,
    method: str,
    area: str = "",
    group: str = "",
    sex: str = "",
    variant: str = "",
) -> Response:
    _, answers = language_of(request), request.query_params
    with visible_data(caller.is_public) as visible:
        chosen, census = visible.of_run(run, method), visible.census_of(run)
        tree = AreaTree(visible.areas([run]), census, _)
        place = tree.get(area)
        # Adopted figures are shown only as their cards, rounded.
        is_adopted, stale = method == ADOPTED.name, visible.stale([chosen])
        views = [] if is_adopted else visible.views([chosen], place.code, group, worksheets=True)
        cards = headline_cards(visible, chosen if is_adopted else None, Place(place.code, group), _)
    fields = fields_of(dict(reversed(settings_needed([method], records.plan(run).settings).items())))
    changes, stored = changes_in(answers, fields, _), pick(views, sex, variant)
    outcomes, previewed, previewed_cards, fault = [], None, [], None
    try:
        if changes and is_adopted:
            found = preview_adopted(run, Place(place.code, group), changes)
            previewed_cards = cards_of(found, run, Comparisons(), _)
        elif changes:
            outcomes = preview(run, method, Place(place.code, group), changes)
        own = [OutcomeView.of(one) for one in outcomes if not stored or one.sex == stored.sex]
        previewed = pick(own, sex, stored.variant if stored else variant)
    except InputError as error:
        fault = Fault.of(error)
    pairs = _paired(*(one.figures() if one else [] for one in (stored, previewed)))
    usual = usual_figure(stored) if stored else None
    return page(
        request,
        "settings",
        422 if fault else 200,
        chosen=chosen,
        census=census,
        tree=tree,
        place=place,
        group=group,
        fields=fields,
        answers=answers,
        tables=reference_tables(),
        changed=[field for field in fields if field.key in changes.get(field.method, ())],
        fault=fault,
        views=views,
        stored=stored,
        previewed=previewed,
        cards=cards,
        previewed_cards=previewed_cards,
        usual=next((pair for pair in pairs if usual and pair[0] is usual), ()),
        drawings=[
            charts_of(one.outcome, _, one.variant) if one and one.figures() else []
            for one in (stored, previewed)
        ],
        pairs=pairs,
        warnings=warnings_of(shown, _) if (shown := previewed or stored) else [],
        stale=stale,
    )


def _paired(old: Sequence[Figure], new: Sequence[Figure]) -> list[tuple[Figure | None, Figure | None]]:
    """Those for no age in particular come first. Figures that share a name are paired by date."""
    counts = Counter((f.indicator, f.age) for f in old) | Counter((f.indicator, f.age) for f in new)

    def name(figure: Figure) -> tuple[str, str, str]:
        is_series = counts[figure.indicator, figure.age] > 1
        return figure.indicator, figure.age, year_of(figure.time) if is_series else ""

    before, after = ({name(figure): figure for figure in own} for own in (old, new))
    return [(before.get(key), after.get(key)) for key in sorted(after | before, key=lambda key: any(key[1:]))]
