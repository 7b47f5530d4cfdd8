"""What analysts decide about the consensus: points left out, and estimates from elsewhere."""

import hashlib
import os
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from indirecta.api.connecting import transaction
from indirecta.domain.consensus import Pattern
from indirecta.domain.errors import InputError, NotFoundError, unknown
from indirecta.domain.messages import Message
from indirecta.runs import reading
from indirecta.runs.synthesis import inputs
from indirecta.runs.synthesis.outside import read_outside
from indirecta.runs.synthesis.reading import points_of
from indirecta.store import censuses, history, runs
from indirecta.store import consensus as stored
from indirecta.store.database import Connection
from indirecta_estimation.notices import N_

LONGEST_NAME = 64
# Marked for the catalogues: messages name these arguments.
ARGUMENTS = N_("reason"), N_("name"), N_("citation"), N_("age or year")
POINT_COLUMNS = ["indicator", "source", "method", "label", "time", "value", "weight", "left_out"]
ADOPTED_COLUMNS = ["sex", "factor", "error"]


def exclude(
    source: str,
    *,
    reason: str,
    method: str = "",
    indicator: str = "",
    age: str = "",
    year: int | str = "",
    area: str = "",
    country: str | None = None,
) -> int:
    """Leave some points out of every later consensus.

    A blank argument matches all: with only `age`, that age group is left out for every method and area.

    Args:
        source: The id of a census, or the name of outside estimates.
        reason: Why. It is kept on record.
        method: The method that gave the points.
        indicator: "imr", "u5mr" or "tfr".
        age: The mothers' age group, such as "15-19".
        year: The calendar year, for points that have no age group.
        area: The code of an area.
        country: Needed only if several countries have an outside source of that name.

    Returns:
        The id of the exclusion, which `include` takes.

    Raises:
        InputError: No point matches, or the same exclusion is already in force.
    """
    reason = plain_words(reason, "reason")
    if age and year:
        raise InputError(Message("A point has an age group or a year, not both."), field="year")
    with transaction() as connection:
        pattern = Pattern(
            _country_of(connection, source, country), source, method, indicator, age or str(year), area
        )
        stored.lock_country(connection, pattern.country)
        _require_a_point(connection, pattern)
        for one in stored.exclusions(connection, pattern.country):
            if one.pattern == pattern and one.restored is None:
                raise InputError(
                    Message(
                        "Exclusion {exclusion} already leaves these out: {reason}",
                        exclusion=one.id,
                        reason=one.reason,
                    ),
                    field="source",
                )
        return stored.exclude(connection, pattern, reason)


def include(exclusion: int, *, reason: str) -> bool:
    """Undo an exclusion. It stays on record.

    Args:
        exclusion: The id that `exclude` returned.
        reason: Why.

    Returns:
        False if it had been undone before.
    """
    reason = plain_words(reason, "reason")
    with transaction() as connection:
        if exclusion not in {one.id for one in stored.exclusions(connection)}:
            cause = Message(
                "There is no exclusion {exclusion}. `indirecta consensus exclusions` lists them.",
                exclusion=exclusion,
            )
            raise NotFoundError(cause, field="exclusion")
        return stored.restore(connection, exclusion, reason)


def add_estimates(
    name: str,
    path: str | os.PathLike[str],
    *,
    country: str,
    citation: str,
    decimal: str | None = None,
    compare_only: bool = False,
) -> int:
    """Store estimates made elsewhere, such as a survey's, as points for every later consensus.

    Args:
        name: A name for the source. Using it again makes a new revision.
        path: A table with the columns indicator ("imr", "u5mr" or "tfr"), value, and year or time (a decimal
            year). It may have area, and low and high for a 95% interval. Probabilities are per person
            (0.088, not 88), and total fertility is in children per woman.
        country: The code of a country that has a loaded census.
        citation: Where the estimates were published.
        decimal: The decimal mark, "." or ",", if the file leaves it in doubt.
        compare_only: Show the estimates beside the adopted figures, and never use them as evidence.

    Returns:
        The number of the revision. The same estimates and citation make no new one.
    """
    name, citation, path = plain_words(name, "name"), plain_words(citation, "citation"), Path(path)
    with transaction() as connection:
        known = censuses.every(connection)
        if country not in (countries := {census.country for census in known}):
            raise unknown(Message("country"), country, countries)
        if len(name) > LONGEST_NAME or name in {census.id for census in known}:
            raise InputError(
                Message("Give a name of {most} characters at most that no census has.", most=LONGEST_NAME),
                field="name",
            )
        estimates = read_outside(path, country, stored.known_areas(connection, country), decimal)
        stored.lock_country(connection, country)
        before = [one for one in stored.sources(connection, country) if one.name == name]
        same_citation = before and before[-1].citation == citation
        if same_citation and stored.estimates(connection, before[-1].id) == estimates:
            return len(before)
        about = {"country": country, "name": name, "revision": len(before) + 1, "citation": citation}
        file = {"file": path.name, "sha256": hashlib.sha256(path.read_bytes()).hexdigest()}
        stored.save_source(connection, about | file | {"is_evidence": not compare_only}, estimates)
    return len(before) + 1


def exclusion_list() -> pd.DataFrame:
    with transaction() as connection:
        exclusions = stored.exclusions(connection)
    rows = [
        (one.id, *one.pattern, one.reason, one.recorded_by, str(one.recorded_at.date()), one.restored or "")
        for one in exclusions
    ]
    return pd.DataFrame(rows, columns=["exclusion", *Pattern._fields, "reason", "by", "date", "undone"])


def point_list(
    census: str, area: str | None = None, run: int | None = None, adopted: bool = False
) -> pd.DataFrame:
    """The points of a census's latest consensus, or of a run's, in one area: by default the country.

    With `adopted`, or where there is no consensus, they are those of the adopted estimates.
    """
    with transaction() as connection:
        latest = partial(history.choose, connection, census=censuses.get(connection, census).id, run=run)
        chosen = ([] if adopted else latest(method="consensus")) or latest(method="adopted")
        if adopted and not chosen:
            raise NotFoundError(
                Message("Run `indirecta estimate {census}` first.", census=census), field="census"
            )
        if not chosen:
            cause = Message(
                "No such consensus. `indirecta estimate {census} --method consensus` draws one.",
                census=census,
            )
            raise NotFoundError(cause, field="census")
        code = reading.area_of(connection, runs.plan(connection, chosen[0].run), area).code
        outcomes = reading.outcomes(connection, chosen, [code])
    rows = [
        vars(point) | {"sex": outcome.sex, "left_out": point.left_out.message if point.left_out else ""}
        for outcome in outcomes
        for point in points_of(outcome)
    ]
    return pd.DataFrame(rows, columns=POINT_COLUMNS + ADOPTED_COLUMNS * (chosen[0].method == "adopted"))


def plain_words(text: str, field: str) -> str:
    text = " ".join(text.split())
    if not text or not text.isprintable():
        raise InputError(Message("Give the {field} in plain words.", field=Message(field)), field=field)
    return text


def _country_of(connection: Connection, source: str, country: str | None) -> str:
    known = [(census.id, census.country) for census in censuses.every(connection)]
    known += [(one.name, one.country) for one in stored.sources(connection)]
    known = [(name, of) for name, of in known if country in (None, of)]
    countries = sorted({of for name, of in known if name == source})
    if not countries:
        raise unknown(
            Message("census or outside source"), source, {name for name, _ in known}, field="source"
        )
    if countries[1:]:
        raise InputError(
            Message(
                "{countries} each have a source '{source}'. Name the country.",
                countries=", ".join(countries),
                source=source,
            ),
            field="country",
        )
    return countries[0]


def _require_a_point(connection: Connection, pattern: Pattern) -> None:
    """An exclusion with a slip in it would otherwise leave the point in, unnoticed."""
    places, points = inputs.points_now(connection, pattern.country, pattern.source)
    if not points:
        cause = Message(
            "{source} has no points yet. `indirecta estimate {source}` makes them.", source=pattern.source
        )
        raise InputError(cause, field="source")
    for field in ("method", "indicator", "label"):
        step = Pattern(pattern.country, pattern.source, **{field: getattr(pattern, field)})
        if not (left := [point for point in points if step.matches(point)]):
            name = "age or year" if field == "label" else field
            kind = Message("{kind} for these points", kind=Message(name))
            raise unknown(kind, getattr(pattern, field), {getattr(p, field) for p in points}, name)
        points = left
    present = np.asarray(np.isfinite([point.value for point in points]).any(axis=0))
    areas = {place.area for place, there in zip(places, present, strict=True) if there}
    if pattern.area and pattern.area not in areas:
        raise unknown(Message("area code for these points"), pattern.area, areas, field="area")
