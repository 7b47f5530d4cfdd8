"""The outside estimates that a run's methods may read."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

import numpy as np

from indirecta.domain.blocks import Place
from indirecta.domain.consensus import OutsideEstimate
from indirecta.store import consensus as stored
from indirecta.store.database import Connection
from indirecta_estimation.method import OutsideSeries


class OutsideEvidence:
    """Made from the estimates of each source, by its name."""

    def __init__(self, sources: Mapping[str, Iterable[OutsideEstimate]]) -> None:
        self._series: dict[tuple[str, str, str], dict[Place, list[tuple[float, float]]]] = {}
        for name, estimates in sources.items():
            for one in estimates:
                by_place = self._series.setdefault((name, one.indicator, one.sex), defaultdict(list))
                by_place[Place(one.area)].append((one.value, one.time))

    def series(self, indicators: Collection[str], places: Sequence[Place]) -> Iterator[OutsideSeries]:
        """An estimate serves its own area only, and no group within it."""
        for (name, indicator, sex), by_place in self._series.items():
            if indicator in indicators:
                cells = np.full((len(places), max(map(len, by_place.values())), 2), np.nan)
                for row, place in enumerate(places):
                    if own := by_place.get(place):
                        cells[row, : len(own)] = own
                yield OutsideSeries(name, indicator, sex, cells[..., 0], cells[..., 1])


NO_EVIDENCE = OutsideEvidence({})


def current_sources(connection: Connection, country: str) -> list[int]:
    return [one.id for one in stored.sources(connection, country) if one.current and one.is_evidence]


def read_evidence(connection: Connection, ids: Collection[int]) -> OutsideEvidence:
    sources = [one for one in stored.sources(connection) if one.id in ids] if ids else []
    return OutsideEvidence({one.name: stored.estimates(connection, one.id) for one in sources})
