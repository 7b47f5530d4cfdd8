"""The cards of a place's adopted figures."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

from indirecta.api.visibility import ChosenMethod, VisibleData
from indirecta.domain.adopted import AdoptedFigure, AdoptedFigures, MissingFigure
from indirecta.domain.blocks import Place
from indirecta.domain.comparisons import Comparisons
from indirecta.domain.messages import Message, translated
from indirecta.domain.outcomes import Remark
from indirecta.presentation.adopted import NAMES
from indirecta.presentation.comparisons import comparison_sentence
from indirecta.presentation.labels import method_title
from indirecta.web.explorer.addresses import adopted_url
from indirecta_estimation.synthesis.adopted.declaration import HEADLINES, METHOD
from indirecta_reports.language import Language


@dataclass(frozen=True)
class HeadlineCard:
    """It has a figure, or else says what is `missing`."""

    name: str
    address: str
    figure: AdoptedFigure | None
    missing: MissingFigure | None
    comparisons: list[str]


def adopted_among(chosen: Iterable[ChosenMethod]) -> ChosenMethod | None:
    return next((one for one in chosen if one.method == METHOD.name), None)


def headline_cards(
    visible: VisibleData,
    chosen: ChosenMethod | None,
    place: Place,
    _: Language,
    quantities: Collection[tuple[str, str]] = HEADLINES,
) -> list[HeadlineCard]:
    if not chosen:
        return []
    found, outside = visible.adopted(chosen, [place.area], place.group), visible.comparisons(chosen, place)
    return cards_of(AdoptedFigures(found.figures, found.missing), chosen.run, outside, _, quantities)


def cards_of(
    found: AdoptedFigures,
    run: int,
    outside: Comparisons,
    _: Language,
    quantities: Collection[tuple[str, str]] = HEADLINES,
) -> list[HeadlineCard]:
    """Those that have a figure come first."""
    entries: list[AdoptedFigure | MissingFigure] = [*found.figures, *found.missing]
    return [_card(one, run, outside, _) for one in entries if (one.indicator, one.sex) in quantities]


def _card(one: AdoptedFigure | MissingFigure, run: int, outside: Comparisons, _: Language) -> HeadlineCard:
    name = translated(NAMES[one.indicator, one.sex], _)
    address = adopted_url(run, one.place, one.indicator, one.sex)
    if isinstance(one, MissingFigure):
        return HeadlineCard(name, address, None, one, [])
    return HeadlineCard(name, address, one, None, [comparison_sentence(c, _) for c in outside.beside(one)])


def remark_text(remark: Remark, _: Language) -> str:
    """A decision names its method by the title that the pages give it."""
    if method := remark.values.get("method"):
        title = Message("“{name}”", name=method_title(str(method), _))
        remark = replace(remark, values=remark.values | {"method": title})
    return str(translated(remark.message, _))
