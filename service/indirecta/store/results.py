"""The figures, worksheets and notices of runs."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from psycopg.types.json import Jsonb

from indirecta.domain.blocks import Place
from indirecta.domain.packing import Layout, PackedResult, Sources
from indirecta.store import arrays
from indirecta.store.database import Connection, and_each
from indirecta_estimation.ages import Floats

MOST_CACHED = 5000


@dataclass(frozen=True)
class StoredLayout:
    run: int
    method: str
    sex: str
    layout: Layout
    sources: Sources
    slots: dict[str, Any]  # positions in the stored arrays, from 0


def save(connection: Connection, run: int, packed: PackedResult) -> None:
    layout = packed.layout
    times, time_slots = _distinct_columns(packed.times)
    workings, slots = _distinct_columns(np.hstack([packed.cells, packed.raised_values]))
    (row,) = connection.execute(
        """INSERT INTO layouts (run, method, sex, figures, variants, indicators, ages, time_slots, worksheets,
                                cell_slots, notices, notice_slots, sources, tally)
           VALUES (%s, %s, %s, %s, %s, %s, %s, %s, %s, %s, %s, %s, %s, %s) RETURNING id""",
        [
            *(run, packed.method, packed.sex, int(np.isfinite(packed.values).sum())),
            *(layout.variants, layout.indicators, layout.ages, time_slots),
            *(Jsonb(layout.worksheets), slots[: packed.cells.shape[1]]),
            *(Jsonb([_storable(notice) for notice in layout.notices]), slots[packed.cells.shape[1] :]),
            *(Jsonb(asdict(packed.sources)), Jsonb(packed.tally())),
        ],
    )
    matrices = {
        "raised": packed.raised,
        "value": packed.values,
        "times": times,
        "low": packed.low,
        "high": packed.high,
        "workings": workings,
    }
    arrays.copy_series(connection, "results", ("layout", row["id"]), packed.places, matrices)


def read(
    connection: Connection,
    methods: Sequence[tuple[int, str]],
    *,
    areas: Sequence[str] | None = None,
    group: str | None = None,
    sex: str | None = None,
    indicator: str | None = None,
    workings: bool = True,
) -> list[PackedResult]:
    """The results of some methods of some runs, each given as (run, method). None is no filter."""
    filters = {
        "x.area = ANY(%(areas)s)": areas,
        'x."group" = %(group)s': group,
        "l.sex = %(sex)s": sex,
        "%(indicator)s = ANY(l.indicators)": indicator,
    }
    rows = connection.execute(
        f"""SELECT l.id, x.*
            FROM unnest(%(runs)s::integer[], %(methods)s::text[])
                WITH ORDINALITY AS wanted (run, method, position)
            JOIN layouts l USING (run, method), LATERAL (
                SELECT array_agg(area) AS areas, array_agg("group") AS groups,
                       string_agg(raised::text, '') AS raised,
                       string_agg(array_send(value), '') AS value, string_agg(array_send(times), '') AS times,
                       string_agg(array_send(low), '') AS low, string_agg(array_send(high), '') AS high,
                       {"string_agg(array_send(workings), '')" if workings else "NULL"} AS workings
                FROM results x
                WHERE x.layout = l.id {and_each(filters)}) x
            WHERE x.areas IS NOT NULL ORDER BY wanted.position, l.id""",
        {
            "runs": [run for run, _ in methods],
            "methods": [method for _, method in methods],
            "areas": areas and list(areas),
            "group": group,
            "sex": sex,
            "indicator": indicator,
        },
        binary=True,
    ).fetchall()
    layouts = _layouts(connection, [row["id"] for row in rows])
    return [_packed(row, layouts[row["id"]]) for row in rows]


def places(connection: Connection, run: int) -> list[Place]:
    """The areas and groups for which the run has some result."""
    query = """SELECT DISTINCT area, "group" FROM results JOIN layouts l ON l.id = layout
               WHERE run = %s ORDER BY 1, 2"""
    return [Place(**row) for row in connection.execute(query, [run])]


def places_of(connection: Connection, methods: Sequence[tuple[int, str]]) -> list[Place]:
    """The areas and groups for which any of these methods of runs has a result."""
    query = """SELECT DISTINCT area, "group" FROM unnest(%s::integer[], %s::text[]) AS wanted (run, method)
               JOIN layouts l USING (run, method) JOIN results ON layout = l.id"""
    return [
        Place(**row)
        for row in connection.execute(query, [[run for run, _ in methods], [name for _, name in methods]])
    ]


def _distinct_columns(matrix: Floats) -> tuple[Floats, list[int]]:
    """Times and worksheets repeat their columns, so each is stored once. Slots count from 1, as SQL does."""
    slot_of: dict[bytes, int] = {}
    slots = [slot_of.setdefault(column.tobytes(), len(slot_of) + 1) for column in matrix.T]
    return np.frombuffer(b"".join(slot_of)).reshape(len(slot_of), len(matrix)).T, slots


def _storable(notice: dict[str, Any]) -> dict[str, Any]:
    """JSON has no NaN."""
    constants = {
        key: None if isinstance(value, float) and not math.isfinite(value) else value
        for key, value in notice["constants"].items()
    }
    return notice | {"constants": constants}


def _layouts(connection: Connection, ids: list[int]) -> dict[int, StoredLayout]:
    cache = connection.cache
    layouts = {id: layout for id in ids if (layout := cache.get(id))}
    if missing := [id for id in ids if id not in layouts]:
        for row in connection.execute("SELECT * FROM layouts WHERE id = ANY(%s)", [missing], binary=True):
            layouts[row["id"]] = StoredLayout(
                row["run"],
                row["method"],
                row["sex"],
                Layout(row["variants"], row["indicators"], row["ages"], row["worksheets"], row["notices"]),
                Sources(**row["sources"]),
                {name: np.array(row[f"{name}_slots"], dtype=int) - 1 for name in ("time", "cell", "notice")},
            )
        if len(cache) > MOST_CACHED:
            cache.clear()
        cache.update(layouts)
    return layouts


def _packed(row: dict[str, Any], stored: StoredLayout) -> PackedResult:
    size, slots = len(row["areas"]), stored.slots
    raised = arrays.bits_from(row["raised"], size)
    if row["workings"] is None:
        cells, quoted = np.empty((size, 0)), np.full(raised.shape, np.nan)
    else:
        workings = arrays.floats_from(row["workings"], size)
        cells, quoted = workings[:, slots["cell"]], workings[:, slots["notice"]]
    return PackedResult(
        stored.method,
        stored.sex,
        list(map(Place, row["areas"], row["groups"])),
        stored.layout,
        arrays.floats_from(row["value"], size),
        arrays.floats_from(row["times"], size)[:, slots["time"]],
        row["low"] and arrays.floats_from(row["low"], size),
        row["high"] and arrays.floats_from(row["high"], size),
        cells,
        raised,
        quoted,
        stored.sources,
        stored.run,
    )
