"""What a consensus is drawn from: choosing it, and reading it back as points."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from indirecta.counts.table_selection import decimal_year
from indirecta.domain.blocks import Place
from indirecta.domain.consensus import Inputs, OutsideSource
from indirecta.domain.messages import Message
from indirecta.domain.runs import Plan, RunOptions
from indirecta.domain.tabulation import Census
from indirecta.runs import planning, storing
from indirecta.runs.synthesis.gathering import Gathering
from indirecta.store import censuses, history, results, runs, tabulations
from indirecta.store import consensus as stored
from indirecta.store.database import Connection
from indirecta_estimation.notices import N_
from indirecta_estimation.synthesis.consensus import ConsensusSettings
from indirecta_estimation.synthesis.points import CHILDREN, EVIDENCE, OUTSIDE, Point

SOUGHT = sorted(set(EVIDENCE) - {OUTSIDE})

Links = Sequence[tuple[int, str]]  # a run and one of its methods


def choose(connection: Connection, plan: Plan) -> Inputs:
    """The latest figures of the country's censuses up to this one. Those that are lacking are estimated."""
    country = plan.census.country
    earlier = [c for c in censuses.every(connection) if c.country == country and c.date <= plan.census.date]
    tables = tabulations.current(connection, *(census.id for census in earlier))
    links: list[tuple[int, str]] = []
    outdated = []
    for census in (census for census in earlier if any(table.census == census.id for table in tables)):
        own = list(plan.settings) if census.id == plan.census.id else []
        _estimate(
            connection, plan, census, [name for name in _lacking(connection, census) if name not in own]
        )
        chosen = [(run, name) for run, name in _latest(connection, census.id) if name not in own]
        if _stale(connection, chosen):
            outdated.append(census.id)
        figures = runs.figures(connection, plan.run)
        links += chosen + [(plan.run, name) for name in own if name in SOUGHT and figures.get(name)]
    return Inputs(
        [run for run, _ in links],
        [name for _, name in links],
        [one.id for one in stored.exclusions(connection, country) if one.restored is None],
        [source.id for source in stored.sources(connection, country) if source.current],
        outdated,
        SOUGHT,
        [table.id for table in tables],
    )


def gather(
    connection: Connection,
    links: Links,
    outside: Sequence[OutsideSource],
    date: float,
    settings: ConsensusSettings,
    areas: Collection[str] | None = None,
) -> Gathering:
    """The points of every place that has any, or of those in `areas`."""
    found = [
        one
        for run, name in links
        for one in results.read(
            connection, [(run, name)], sex="both" if EVIDENCE[name] == CHILDREN else "female", workings=False
        )
    ]
    estimates = {source.name: stored.estimates(connection, source.id) for source in outside}
    known = {place for one in found for place in one.places}
    known |= {Place(one.area) for own in estimates.values() for one in own}
    gathering = Gathering(sorted(place for place in known if areas is None or place.area in areas), settings)
    census_of = censuses_of(connection, links)
    for one in found:
        census = census_of[one.run]
        gathering.add_results(census.id, decimal_year(census.date), one.method, one)
    for name, own in estimates.items():
        gathering.add_outside(name, date, own)
    return gathering


def censuses_of(connection: Connection, links: Links) -> Mapping[int, Census]:
    return {run: runs.plan(connection, run).census for run in sorted({run for run, _ in links})}


def points_now(connection: Connection, country: str, source: str) -> tuple[Sequence[Place], list[Point]]:
    """The points that one census or outside source would give."""
    outside = [one for one in stored.sources(connection, country) if one.current and one.name == source]
    gathering = gather(
        connection, _latest(connection, source), outside, 0, ConsensusSettings.model_validate({})
    )
    return gathering.places, gathering.points()


def changes(connection: Connection, old: int, new: int) -> Iterator[str]:
    """How the inputs of two runs' consensus differ."""
    before, after = stored.inputs(connection, old), stored.inputs(connection, new)
    if not (before and after):
        return
    for one in stored.exclusions(connection):
        if (one.id in before.exclusions) != (now := one.id in after.exclusions):
            template = (
                N_("Excluded: {points} ({reason})") if now else N_("No longer excluded: {points} ({reason})")
            )
            yield Message(template, points=str(one.pattern), reason=one.reason)
    for source in stored.sources(connection):
        if (source.id in before.outside_sources) != (now := source.id in after.outside_sources):
            added = N_("Outside estimates added: {name}, revision {revision}")
            dropped = N_("Outside estimates dropped: {name}, revision {revision}")
            yield Message(added if now else dropped, name=source.name, revision=source.revision)
    if set(before.runs) != set(after.runs):
        was, are = (
            ", ".join(map(str, sorted(set(inputs.runs)))) or Message("none") for inputs in (before, after)
        )
        yield Message("Runs that give the consensus its points: {old} → {new}", old=was, new=are)


def _latest(connection: Connection, census: str) -> Links:
    return [
        (one.run, one.method) for one in history.choose(connection, census=census) if one.method in SOUGHT
    ]


def _stale(connection: Connection, links: Links) -> set[tuple[int, str]]:
    return history.stale(connection, [run for run, _ in links]).keys() & set(links)


def _lacking(connection: Connection, census: Census) -> list[str]:
    """Those with no figures, or stale ones that nobody asked for. An analyst's run is never replaced."""
    latest = _latest(connection, census.id)
    supporting = {run.id for run in history.listing(connection, census.id) if run.supporting}
    again = {name for run, name in _stale(connection, latest) if run in supporting}
    return [name for name in SOUGHT if name in again or name not in {name for _, name in latest}]


def _estimate(connection: Connection, plan: Plan, census: Census, methods: list[str]) -> None:
    """A supporting run, which is not kept if it gives no figure."""
    options = plan.options if census.id == plan.census.id else RunOptions(intervals=plan.options.intervals)
    if methods:
        with suppress(storing.NothingEstimated), connection.transaction():
            support = planning.begin(
                connection, census.id, replace(options, methods=methods), {}, supporting=True
            )
            storing.store_batch(connection, support)
            storing.seal(connection, support, {})
