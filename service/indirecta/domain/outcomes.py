"""One area's result, as plain objects: what `explain`, the bulletin and the explorer read."""

import math
from dataclasses import dataclass

from indirecta.domain.messages import Message
from indirecta_estimation.result import Column


@dataclass(frozen=True)
class Figure:
    """One estimate. NaN is no time, or no interval."""

    variant: str
    indicator: str
    age: str
    time: float
    value: float
    low: float = math.nan
    high: float = math.nan


@dataclass(frozen=True)
class Remark:
    """A note, a warning or a refusal. `text` is the English template, to be filled with `values`."""

    kind: str
    level: str
    text: str
    values: dict[str, str | float]
    variant: str
    age: str
    indicators: tuple[str, ...]

    @property
    def message(self) -> str:
        measures = {
            key: tuple(map(Message, str(self.values[key]).split(", ")))
            for key in self.values.keys() & {"measure", "measures"}
        }
        return Message(self.text, **self.values | measures)


@dataclass(frozen=True)
class AreaWorksheet:
    """A worksheet, with one number a row in each column. NaN is an empty cell."""

    name: str
    title: str
    variant: str
    row_title: str
    rows: tuple[str, ...]
    columns: dict[Column, list[float]]
    foot: dict[Column, float]


@dataclass(frozen=True)
class Outcome:
    """What one method found for one area, group and sex. Figures that it could not give are left out."""

    run: int
    census: str
    method: str
    area: str
    group: str
    sex: str
    figures: list[Figure]
    worksheets: list[AreaWorksheet]
    remarks: list[Remark]
