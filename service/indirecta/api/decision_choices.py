"""The methods' figures that a decision can take."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from indirecta.api.connecting import transaction
from indirecta.counts.table_selection import decimal_year
from indirecta.domain.blocks import Place
from indirecta.domain.decisions import Decision
from indirecta.domain.outcomes import Figure
from indirecta.domain.packing import PackedResult
from indirecta.presentation.outcome_view import OutcomeView
from indirecta.runs.settings import every_method, method_named
from indirecta.runs.synthesis.gathering import dated_figures
from indirecta.runs.synthesis.overrides import method_figures
from indirecta.store import history, results, runs
from indirecta.store.history import ChosenMethod
from indirecta_estimation.synthesis.adopted.declaration import Quantity
from indirecta_estimation.synthesis.consensus import ConsensusSettings


class FigureChoice(NamedTuple):
    """`decision` takes the figure. It names a time only if it would otherwise take another."""

    decision: Decision
    view: OutcomeView
    figure: Figure


def figure_choices(adopted: ChosenMethod, place: Place, quantity: Quantity) -> list[FigureChoice]:
    """From the latest run of each method of the census."""
    with transaction() as connection:
        plan, latest = runs.plan(connection, adopted.run), history.choose(connection, census=adopted.census)
        others = [one[:2] for one in latest if one.method in every_method().keys() - {adopted.method}]
        stored = results.read(
            connection, others, areas=[place.area], group=place.group, sex=quantity.sex, workings=False
        )
    taking = Decision(adopted.census, *quantity, *place, "method", "")
    settings = ConsensusSettings.model_validate(plan.settings[adopted.method])
    date = decimal_year(plan.census.date)
    return [choice for packed in stored for choice in _choices(taking, packed, date, settings)]


def _choices(
    taking: Decision, packed: PackedResult, date: float, settings: ConsensusSettings
) -> Iterator[FigureChoice]:
    """A figure is offered only if a decision is seen to give it."""
    outcome = packed.outcome(0, taking.census, False)
    for variant in method_named(packed.method).variants or [""]:
        view = OutcomeView.of(outcome, variant=variant)
        for figure in (one for one in dated_figures(packed, variant) if one.indicator == taking.indicator):
            value, time = figure.value.item(), figure.time.item()
            latest = replace(taking, method=packed.method, variant=variant, age=figure.age)
            # `adopt` would read a whole year as its middle.
            for decision in (latest, replace(latest, time=time if time % 1 else time + 0.001)):
                taken = method_figures(decision, [packed], packed.places, date, settings)
                if (taken.value.item(), taken.time.item()) == (value, time):
                    yield FigureChoice(
                        decision, view, Figure(variant, figure.indicator, figure.age, time, value)
                    )
                    break
