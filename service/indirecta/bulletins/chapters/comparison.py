"""The chapters of a comparative bulletin: the areas below a place, and its groups."""

from collections import Counter
from collections.abc import Iterable, Sequence

from indirecta.bulletins.bulk_read import read_quantity
from indirecta.bulletins.bulletin_area import BulletinArea
from indirecta.bulletins.chapters.rankings import Ranking, rankings
from indirecta.domain.blocks import Area, Place
from indirecta.presentation import prose
from indirecta.presentation.outcome_view import OutcomeView
from indirecta.presentation.quantities import (
    ADULT_MORTALITY,
    BIRTH_RATE,
    COMPLETENESS,
    IMR,
    LIFE_EXPECTANCY,
    TFR,
    U5MR,
    Quantity,
)
from indirecta_reports.description import Chapter, ContentBlock, Paragraph


def of_areas(subject: BulletinArea, depth: int) -> list[Ranking]:
    areas = subject.snapshot.below(subject.area, depth)
    names = {Place(area.code): name for area, name in zip(areas, _distinct(subject, areas), strict=True)}
    return _ranked(subject, names, "") if areas else []


def of_groups(subject: BulletinArea) -> list[Ranking]:
    if not subject.area:
        return []
    found = subject.snapshot.views(subject.snapshot.chosen, [subject.area.code], None, worksheets=False)
    groups = sorted({one.outcome.group for one in found} - {""})
    return (
        _ranked(subject, {Place(subject.area.code, group): group for group in groups}, None) if groups else []
    )


def chapter(subject: BulletinArea, ranked: Sequence[Ranking]) -> Chapter:
    _ = subject._
    opening: list[ContentBlock] = [
        Paragraph(
            _(
                "Each table uses one method for all its rows, and runs from the highest figure. Neighbours "
                "in a ranking may differ by chance alone."
            )
        )
    ]
    for view in {one.lead.view.method: one.lead.view for one in ranked}.values():
        explains = _(view.display.explanation)
        assumes = prose.assumptions(view, _)
        opening.append(Paragraph(prose.joined(explains, assumes), f"{_(view.title)}."))
    title = _("Differences between groups") if ranked[0].of_groups else _("Differences between areas")
    return Chapter(title, opening, [one.section() for one in ranked])


def _ranked(subject: BulletinArea, names: dict[Place, str], group: str | None) -> list[Ranking]:
    """Quantity by quantity, so that thousands of areas' figures are never all in memory."""
    snapshot, ranked = subject.snapshot, list[Ranking]()
    areas = {place.area for place in names}

    def rank(quantity: Quantity, views: Iterable[OutcomeView]) -> list[Ranking]:
        found: dict[Place, list[OutcomeView]] = {place: [] for place in names}
        for one in views:
            found.get(Place(one.outcome.area, one.outcome.group), []).append(one)
        return rankings(subject, quantity, names, found)

    modelled = [one for one in snapshot.chosen if one.method == "small-area" and group == ""]
    for quantity in (TFR, U5MR, IMR, LIFE_EXPECTANCY, ADULT_MORTALITY, COMPLETENESS, BIRTH_RATE):
        # Direct infant mortality would rank the areas again, with all the noise that the model takes out.
        if quantity is IMR and any(one.is_modelled and one.lead.quantity is U5MR for one in ranked):
            continue
        own = rank(quantity, snapshot.views(modelled, areas)) if quantity in (TFR, U5MR) else []
        ranked += own or rank(quantity, read_quantity(snapshot, snapshot.chosen, quantity, areas, group))
    return ranked


def _distinct(subject: BulletinArea, areas: Sequence[Area]) -> list[str]:
    """Namesakes are told apart by their codes."""
    names = [subject.name_of(area) for area in areas]
    count = Counter(names)
    return [
        name if count[name] == 1 else f"{name} ({area.code})" for name, area in zip(names, areas, strict=True)
    ]
