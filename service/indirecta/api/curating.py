"""What analysts decide about the consensus: points left out, and estimates from elsewhere."""

import hashlib
import os
import re
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from indirecta.api.connecting import transaction
from indirecta.domain.comparisons import Comparisons
from indirecta.domain.consensus import OutsideSource, Pattern
from indirecta.domain.errors import InputError, NotFoundError, unknown
from indirecta.domain.messages import Message
from indirecta.runs import reading
from indirecta.runs.synthesis import inputs
from indirecta.runs.synthesis.outside import read_outside
from indirecta.runs.synthesis.reading import points_of
from indirecta.runs.synthesis.stored_adopted import AdoptedRun
from indirecta.store import censuses, history, runs
from indirecta.store import consensus as stored
from indirecta.store.comparisons import read_comparisons
from indirecta.store.database import Connection
from indirecta_estimation.notices import N_

LONGEST_NAME = 64
# Marked for the catalogues: messages name these arguments.
ARGUMENTS = N_("reason"), N_("name"), N_("citation"), N_("age or year")
POINT_COLUMNS = ["indicator", "source", "method", "label", "time", "value", "weight", "left_out"]
SOURCE_COLUMNS = [
    "country",
    "name",
    "revision",
    "current",
    "use",
    "estimates",
    "citation",
    "file",
    "by",
    "date",
]
INTERNATIONAL = re.compile(
    r"\b(IGME|WPP\d*|World Population Prospects|World Development Indicators|World Bank|Banco Mundial)\b",
    re.I,
)
COUNTED_TWICE = Message(
    "The series of the UN and the World Bank are made in part from the same censuses. As evidence they count "
    "those twice, and the ranges become too narrow. It is better to withdraw the source and add it with "
    "--compare-only."
)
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
        indicator: "tfr", "birth_rate", "imr", "u5mr" or "adult_mortality".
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
    country_in_file: str | None = None,
) -> int:
    """Store estimates made elsewhere, such as a survey's, as evidence for later runs or only to compare.

    A Python warning is given if a series of the UN or the World Bank is added as evidence.

    Args:
        name: A name for the source. Using it again makes a new revision.
        path: A download of the World Bank or UN IGME, or a table with the columns indicator, value, and year
            or time (a decimal year). It may have area, sex, and low and high for a 95% interval. Its rates
            and probabilities are per person (0.088, not 88), and total fertility is in children per woman.
        country: The code of a country that has a loaded census.
        citation: Where the estimates were published.
        decimal: The decimal mark, "." or ",", if the file leaves it in doubt.
        compare_only: Show the estimates beside the adopted figures, and never use them as evidence.
        country_in_file: The file's code for the country, if it is another.

    Returns:
        The number of the revision. The same estimates and citation make no new one.
    """
    name, citation, path = plain_words(name, "name"), plain_words(citation, "citation"), Path(path)
    is_evidence = not compare_only
    with transaction() as connection:
        known = censuses.every(connection)
        if country not in (countries := {census.country for census in known}):
            raise unknown(Message("country"), country, countries)
        if len(name) > LONGEST_NAME or name in {census.id for census in known}:
            raise InputError(
                Message("Give a name of {most} characters at most that no census has.", most=LONGEST_NAME),
                field="name",
            )
        areas = stored.known_areas(connection, country)
        found = read_outside(
            path, country, areas, decimal, is_evidence=is_evidence, country_in_file=country_in_file
        )
        stored.lock_country(connection, country)
        last = _last_revision(connection, country, name)
        before = stored.estimates(connection, last.id) if last else []
        if last and before and last.is_evidence != is_evidence:
            raise InputError(_other_use(last), field="name")
        if last and last.citation == citation and set(before) == set(found.estimates):
            revision = last.revision
        else:
            revision = last.revision + 1 if last else 1
            about = {"country": country, "name": name, "revision": revision, "citation": citation}
            file = {"file": path.name, "sha256": hashlib.sha256(path.read_bytes()).hexdigest()}
            stored.save_source(connection, about | file | {"is_evidence": is_evidence}, found.estimates)
    for reason in found.passed_over:
        warnings.warn(Message("Part of the file was left out. {reason}", reason=reason), stacklevel=2)
    if is_evidence and (found.is_download or INTERNATIONAL.search(f"{name} {citation}")):
        warnings.warn(COUNTED_TWICE, stacklevel=2)
    return revision


def withdraw_estimates(name: str, country: str | None = None) -> OutsideSource | None:
    """Add a revision with no estimates. Returns the one that it ends, or None if that was done before."""
    with transaction() as connection:
        sources = stored.sources(connection, country)
        if name not in (names := {one.name for one in sources}):
            raise unknown(Message("outside source"), name, names, field="name")
        country = _country_of(connection, name, country)
        stored.lock_country(connection, country)
        last = _last_revision(connection, country, name)
        if not (last and stored.estimates(connection, last.id)):
            return None
        empty = {"revision": last.revision + 1, "file": "", "sha256": "", "is_evidence": False}
        stored.save_source(connection, vars(last) | empty, [])
    return last


def source_list() -> pd.DataFrame:
    """Every revision of every outside source."""
    with transaction() as connection:
        counted = [(one, len(stored.estimates(connection, one.id))) for one in stored.sources(connection)]
    rows = [
        (
            *(one.country, one.name, one.revision, one.current),
            "evidence" if one.is_evidence else "compare-only" if count else "withdrawn",
            *(count, one.citation, one.file, one.recorded_by, str(one.recorded_at.date())),
        )
        for one, count in counted
    ]
    return pd.DataFrame(rows, columns=SOURCE_COLUMNS)


def comparisons(adopted: AdoptedRun) -> Comparisons:
    """Those that go with some adopted figures."""
    with transaction() as connection:
        return read_comparisons(connection, adopted.chosen, sorted({f.place.area for f in adopted.figures}))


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


def _last_revision(connection: Connection, country: str, name: str) -> OutsideSource | None:
    return next(
        (one for one in stored.sources(connection, country) if one.current and one.name == name), None
    )


def _other_use(source: OutsideSource) -> Message:
    """A flag that is forgotten, or added, must not change the figures unnoticed."""
    if source.is_evidence:
        return Message(
            "{name} is evidence. To only compare with it, withdraw it first, or use another name.",
            name=source.name,
        )
    return Message(
        "{name} is only to compare. Add --compare-only, or withdraw it first to make it evidence.",
        name=source.name,
    )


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
    if (source := _last_revision(connection, pattern.country, pattern.source)) and not source.is_evidence:
        cause = Message("{source} is not evidence, so it has no points to leave out.", source=source.name)
        raise InputError(cause, field="source")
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
