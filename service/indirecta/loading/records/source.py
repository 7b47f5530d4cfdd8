"""What every container of person records offers: described variables, and chunks of their values."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import pyarrow as pa

from indirecta.loading.sheet import Ints, Mask

CHUNK = 200_000


@dataclass(frozen=True)
class Variable:
    name: str
    label: str = ""
    # The label of each code, with numbers written as `plain` does.
    values: dict[str, str] = field(default_factory=dict)
    decimals: int = 0  # implied, where a fixed width leaves out the point
    is_id: bool = False


@dataclass(frozen=True)
class Chunk:
    rows: Ints  # where each record is in the file, from 1
    columns: dict[str, pa.Array]

    def only(self, keep: Mask) -> "Chunk":
        return Chunk(self.rows[keep], {name: column.filter(keep) for name, column in self.columns.items()})


@dataclass(frozen=True)
class RecordSource:
    file: str
    kind: str
    variables: list[Variable]
    chunks: Callable[[list[str]], Iterator[Chunk]]
    separator: str = ""


def plain(code: object) -> str:
    """One spelling for 2, 2.0 and "02"."""
    text = "" if code is None or code != code else str(code).strip()
    whole = text.removesuffix(".0")
    return str(int(whole)) if whole.isascii() and whole.isdigit() and len(whole) < 30 else text
