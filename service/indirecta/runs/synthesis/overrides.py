"""From the office's recorded decisions to the figures that they set in each place."""

from collections.abc import Iterator, Sequence

import numpy as np

from indirecta.counts.table_selection import decimal_year
from indirecta.domain.blocks import Place
from indirecta.domain.decisions import Decision, RecordedDecision
from indirecta.domain.packing import PackedResult
from indirecta.domain.runs import Plan
from indirecta.runs.declarations import measures_sought
from indirecta.runs.settings import method_named, with_dependencies
from indirecta.runs.synthesis.gathering import dated_figures
from indirecta.store import results, tabulations
from indirecta.store.database import Connection
from indirecta_estimation.catalogue import methods
from indirecta_estimation.evidence import LIFETIME_BIRTHS
from indirecta_estimation.synthesis.adopted.decisions import DecidedFigures, Override
from indirecta_estimation.synthesis.adopted.declaration import HEADLINES, OLDEST
from indirecta_estimation.synthesis.consensus import ConsensusSettings
from indirecta_estimation.synthesis.points import YOUNG_MOTHERS

# The indicators whose evidence decides those that are read from the life table.
RESTS_ON = {"imr": {"u5mr"}, "ex": {"u5mr", "adult_mortality"}}


def overrides(
    connection: Connection,
    plan: Plan,
    recorded: Sequence[RecordedDecision],
    links: Sequence[tuple[int, str]],
    places: Sequence[Place],
    settings: ConsensusSettings,
) -> Iterator[Override]:
    """`links` are the runs and methods of this census from which a decision may take a figure."""
    for one in recorded:
        decision = one.decision
        record: dict[str, str | float] = {
            "number": one.id,
            "author": one.recorded_by,
            "date": one.recorded_at.date().isoformat(),
            "reason": decision.reason,
            "method": decision.method,
        }
        where = np.array([_reaches(decision, place) for place in places])
        outdated = _is_outdated(connection, plan, one)
        lifetime = bool(decision.method) and method_named(decision.method).evidence == LIFETIME_BIRTHS
        for quantity in HEADLINES:
            if quantity.indicator == decision.indicator and decision.sex in ("", quantity.sex):
                figures = None
                if decision.action == "value":
                    cells = np.array(
                        [decision.value, decision.time, decision.low, decision.high, 0], dtype=float
                    )
                    figures = DecidedFigures(*np.repeat(cells[:, None], len(places), axis=-1))
                elif decision.action == "method":
                    own = [link for link in links if link[1] == decision.method]
                    stored = results.read(connection, own, sex=quantity.sex, workings=False)
                    figures = method_figures(
                        decision, stored, places, decimal_year(plan.census.date), settings
                    )
                yield Override(quantity, where, figures, record, outdated, lifetime)


def method_figures(
    decision: Decision,
    stored: Sequence[PackedResult],
    places: Sequence[Place],
    date: float,
    settings: ConsensusSettings,
) -> DecidedFigures:
    """Each place's latest figure, or that nearest to the time asked for, if it is recent enough to adopt.

    Unless their age is named, the figures of the youngest mothers are not taken.
    """
    row_of, variant = {place: row for row, place in enumerate(places)}, decision.variant
    value, time, distance = np.full((3, len(places)), np.nan)
    for packed in stored:
        known = [i for i, place in enumerate(packed.places) if place in row_of]
        rows = np.array([row_of[packed.places[i]] for i in known], dtype=int)
        for figure in dated_figures(packed, variant or settings.variant_of(method_named(packed.method))):
            is_biased = figure.indicator in ("imr", "u5mr") and figure.age in YOUNG_MOTHERS
            if figure.indicator == decision.indicator and (
                figure.age == decision.age if decision.age else not is_biased
            ):
                values, times = figure.value[known], figure.time[known]
                away = np.abs(times - (decision.time or date))
                usable = (
                    (values > 0) & (date - times <= OLDEST[decision.indicator]) & (times < np.floor(date) + 1)
                )
                better = usable & ~(away >= distance[rows]) & (decision.time is None or away <= 1)
                value[rows[better]], time[rows[better]], distance[rows[better]] = (
                    values[better],
                    times[better],
                    away[better],
                )
    nothing = np.full(len(places), np.nan)
    return DecidedFigures(value, time, nothing, nothing, np.where(np.isnan(value), np.nan, 1))


def _reaches(decision: Decision, place: Place) -> bool:
    """An area's groups follow the figure decided for it, but are withheld with it."""
    every_group = decision.action == "withhold" and not decision.group
    return decision.area in ("", place.area) and (every_group or decision.group == place.group)


def _is_outdated(connection: Connection, plan: Plan, recorded: RecordedDecision) -> bool:
    """Whether a table that bears on the indicator was added, corrected or withdrawn since."""
    decision = recorded.decision
    indicators = RESTS_ON.get(decision.indicator, {decision.indicator})
    names = [
        name
        for name, method in methods().items()
        if method.evidence and indicators & set(method.evidence.indicators)
    ]
    names += [decision.method] if decision.method else []
    settings = with_dependencies(names, {})
    measures = {measure for name in names for measure in measures_sought(name, settings)["this"]}
    then, now = (
        {
            table.digest
            for table in tables
            if table.census == decision.census and measures & set(table.measures)
        }
        for tables in (tabulations.with_ids(connection, recorded.tabulations), plan.tabulations)
    )
    return then != now
