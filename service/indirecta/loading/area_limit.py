"""Count a file's areas while it is read, so that too many are refused before the memory is spent."""

import re
from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc

from indirecta.loading import limits
from indirecta.loading.labels import fold
from indirecta.loading.sheet import ColumnBuilder
from indirecta.loading.vocabulary import DIMENSIONS

OF_AREAS = re.compile(rf"{DIMENSIONS['area']}|{DIMENSIONS['code']}|name|nombre|parent|group")
# Titles and headers are among the first texts of a column, and are no areas.
ABOVE = 15


def _names_areas(text: str) -> bool:
    return all(map(OF_AREAS.fullmatch, re.split("[ _]", fold(text))))


class AreaLimitedBuilder(ColumnBuilder):
    def __init__(self, file: str) -> None:
        super().__init__()
        self.file = file
        self.seen: dict[int, list[pa.Array]] = {}

    def add(self, arrays: Sequence[pa.Array], length: int) -> None:
        is_first = not self.length
        super().add(arrays, length)
        for i, batches in enumerate(self.batches if is_first else ()):
            if any(map(_names_areas, batches[-1][0][:ABOVE].to_pylist())):
                self.seen[i] = []
        for i, texts in self.seen.items():
            texts.append(self.batches[i][-1][0].cast(pa.large_string()))
            if sum(map(len, texts)) > 2 * limits.AREAS.most:
                texts[:] = [pc.unique(pa.concat_arrays(texts))]
                limits.AREAS.check(len(texts[0]) - ABOVE, self.file)
