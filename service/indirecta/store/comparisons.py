"""Reading the outside estimates that are only to compare with."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from operator import itemgetter

from indirecta.domain.comparisons import ComparisonPoint, Comparisons, ComparisonSeries
from indirecta.domain.consensus import sex_of
from indirecta.store.database import Connection
from indirecta.store.history import ChosenMethod

# A revision with no estimates withdraws its source.
_QUERY = """
WITH moments AS (
    SELECT (SELECT max(recorded_at) FROM publications WHERE run = %(run)s AND published) AS published,
           (SELECT coalesce(min(r.completed_at), 'infinity') FROM completed_runs r
            JOIN run_outcomes o ON o.run = r.id AND o.method = %(method)s AND o.figures > 0
            WHERE r.census = %(census)s AND r.id > %(run)s) AS superseded),
shown AS (
    SELECT DISTINCT ON (name) s.* FROM outside_sources s, moments m
    WHERE country = %(country)s
      AND recorded_at <= CASE WHEN %(public)s THEN m.published ELSE greatest(m.published, m.superseded) END
    ORDER BY name, revision DESC)
SELECT s.name, s.revision, s.citation, e.area, e.indicator, e.sex, e.time, e.value
FROM shown s JOIN outside_estimates e ON e.source = s.id
WHERE NOT s.is_evidence AND (%(areas)s::text[] IS NULL OR e.area = ANY (%(areas)s))
  AND NOT (%(public)s AND EXISTS (
      SELECT FROM outside_sources later
      WHERE (later.country, later.name) = (s.country, s.name) AND later.revision > s.revision
        AND NOT EXISTS (SELECT FROM outside_estimates WHERE source = later.id)))
ORDER BY s.name, e.area, e.indicator, e.sex, e.time
"""


def read_comparisons(
    connection: Connection,
    adopted: ChosenMethod,
    areas: Sequence[str] | None = None,
    *,
    public: bool = False,
) -> Comparisons:
    """Those that go with a run's adopted estimates, for some areas or for all.

    A census's latest run has the sources as they are now. An earlier run keeps them as they were when the
    next was completed, or when it was last published if that is later, so its bulletin can be made again.
    The `public` sees them as they were when the run was published, less any that has since been withdrawn.
    """
    values = adopted._asdict() | {"areas": None if areas is None else list(areas), "public": public}
    rows = connection.execute(_QUERY, values)
    found = defaultdict(list)
    series = itemgetter("name", "revision", "citation", "area", "indicator", "sex")
    for (name, revision, citation, area, indicator, sex), own in groupby(rows, series):
        points = tuple(ComparisonPoint(row["time"], row["value"]) for row in own)
        found[area, indicator, sex_of(indicator, sex)].append(
            ComparisonSeries(name, revision, citation, points)
        )
    return Comparisons(dict(found))
