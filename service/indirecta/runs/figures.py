"""Stored results as a table with one figure a row."""

from collections.abc import Mapping
from operator import attrgetter
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from indirecta import arrow
from indirecta.domain.blocks import Area
from indirecta.domain.packing import PackedResult
from indirecta_estimation.ages import Floats

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = (
    *("census", "country", "area", "group", "sex", "method", "variant", "indicator", "age"),
    *("time", "value", "low", "high", "run", "area_name", "stale", "warnings"),
)
MOST_KINDS = 40  # of warning in one method. Above their bits, a mark has the number of its result
Codes = NDArray[np.intp]


class ResultLabels(NamedTuple):
    """What the figures of one result share. They are listed in the order of these fields."""

    position: int  # of the census and method
    area: str
    group: str
    sex: str
    area_name: str
    census: str
    country: str
    method: str
    run: int
    stale: bool


class Listing(NamedTuple):
    """Labels; and for each figure its position in each kind of label, and its time, value, low and high."""

    subjects: list[ResultLabels]
    names: dict[str, list[str]]
    warnings: list[str]
    subject: Codes
    name: Codes
    warned: Codes
    numbers: list[Floats]

    def table(self, encoded: bool = True) -> pa.Table:
        """If `encoded`, a column of text holds each text once, which is quicker to export."""

        def repeated(labels: list[str], codes: Codes) -> pa.Array:
            texts = arrow.texts(labels)
            return (texts.dictionary_encode() if encoded else texts).take(arrow.numbers(codes))

        shared = {field: list(map(attrgetter(field), self.subjects)) for field in ResultLabels._fields}
        columns = {field: repeated(labels, self.name) for field, labels in self.names.items()}
        for field in ("census", "country", "area", "group", "sex", "method", "area_name"):
            columns[field] = repeated(shared[field], self.subject)
        for field, kind in (("run", int), ("stale", bool)):
            columns[field] = arrow.numbers(np.array(shared[field], kind)[self.subject])
        columns |= zip(("time", "value", "low", "high"), map(arrow.numbers, self.numbers), strict=True)
        columns["warnings"] = repeated(self.warnings, self.warned)
        return pa.Table.from_arrays([columns[field] for field in COLUMNS], names=COLUMNS)


class Figures:
    """Gathers results, keeping each text once for a place or a figure's name rather than once a row."""

    def __init__(
        self, indicator: str | None = None, variant: str | None = None, age: str | None = None
    ) -> None:
        self._wanted = variant, indicator, age
        self._positions: dict[tuple[str, str], int] = {}
        self._subjects: list[ResultLabels] = []
        self._names: dict[str, list[str]] = {"variant": [], "indicator": [], "age": []}
        self._kinds: list[list[str]] = []  # of warning, for each result that is added
        # For each figure: its subject, name and marks of warning; and its time, value, low and high.
        self._codes: list[tuple[Codes, ...]] = [(np.empty(0, np.intp),) * 3]
        self._numbers: list[tuple[Floats, ...]] = [(np.empty(0),) * 4]
        self.size = 0

    def add(
        self,
        packed: PackedResult,
        census: str,
        country: str,
        stale: bool,
        areas: Mapping[str, Area],
    ) -> None:
        layout = packed.layout
        kept = np.isfinite(packed.values)
        if self._wanted != (None, None, None):
            kept &= layout.named(*self._wanted)
        rows, columns = kept.nonzero()
        marks = np.add(_marks(packed)[kept], len(self._kinds) << MOST_KINDS, dtype=np.intp)
        self._kinds.append(layout.kinds_of_warning)
        self._codes.append((rows + len(self._subjects), columns + len(self._names["age"]), marks))
        if packed.low is None or packed.high is None:
            low = high = np.full(len(rows), np.nan)
        else:
            low, high = packed.low[kept], packed.high[kept]
        self._numbers.append((packed.times[kept], packed.values[kept], low, high))
        position = self._positions.setdefault((census, packed.method), len(self._positions))
        for area, group in packed.places:
            name = areas[area].name if area in areas else ""
            self._subjects.append(
                ResultLabels(
                    position, area, group, packed.sex, name, census, country, packed.method, packed.run, stale
                )
            )
        self._names["variant"] += layout.variants
        self._names["indicator"] += layout.indicators
        self._names["age"] += layout.ages
        self.size += len(rows)

    def listing(self, rows: slice = slice(None)) -> Listing:
        """By census and method as they were added, and then by area, group and sex."""
        codes = list(map(np.concatenate, zip(*self._codes, strict=True)))
        ranks = np.argsort(sorted(range(len(self._subjects)), key=self._subjects.__getitem__))
        order = np.argsort(ranks[codes[0]], kind="stable")[rows]
        subject, name, marks = (own[order] for own in codes)
        distinct = np.unique(marks)
        warnings, warned = list(map(self._in_words, distinct.tolist())), np.searchsorted(distinct, marks)
        numbers = [np.concatenate(parts)[order] for parts in zip(*self._numbers, strict=True)]
        return Listing(self._subjects, self._names, warnings, subject, name, warned, numbers)

    def table(self) -> pa.Table:
        return self.listing().table()

    def frame(self) -> "pd.DataFrame":
        return arrow.to_frame(self.listing().table(encoded=False))

    def _in_words(self, marks: int) -> str:
        return " ".join([kind for i, kind in enumerate(self._kinds[marks >> MOST_KINDS]) if marks >> i & 1])


def _marks(packed: PackedResult) -> NDArray[np.unsignedinteger]:
    """(place, figure): a bit for each kind of warning that is raised there and applies to it."""
    of_notices = packed.layout.marks
    if len(packed.places) == 1:
        return np.asarray(np.bitwise_or.reduce(of_notices[packed.raised[0]], keepdims=True))
    marks = np.zeros(packed.values.shape, of_notices.dtype)
    for rows, own in zip(packed.raised.T, of_notices, strict=True):
        marks[rows] |= own
    return marks
