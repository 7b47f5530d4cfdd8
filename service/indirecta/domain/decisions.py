"""What the office decides about an adopted figure."""

import datetime
from dataclasses import dataclass
from typing import Literal

Action = Literal["method", "value", "withhold", "undo"]


@dataclass(frozen=True)
class Decision:
    """A blank area is every area, and a blank sex is both. A later decision wins where two reach."""

    census: str
    indicator: str
    sex: str
    area: str
    group: str
    action: Action
    reason: str
    method: str = ""
    variant: str = ""
    age: str = ""
    time: float | None = None  # of the value, or of the method's figure that is wanted
    value: float | None = None
    low: float | None = None
    high: float | None = None

    @property
    def subject(self) -> tuple[str, str, str, str]:
        """A decision replaces or undoes the one with the same subject."""
        return self.indicator, self.sex, self.area, self.group


@dataclass(frozen=True)
class RecordedDecision:
    id: int
    decision: Decision
    tabulations: list[int]  # the census's, when it was taken
    recorded_at: datetime.datetime
    recorded_by: str
    current: bool
