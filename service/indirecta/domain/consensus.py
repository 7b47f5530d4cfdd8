"""What is recorded for the consensus, apart from its figures."""

import datetime
from dataclasses import dataclass
from typing import NamedTuple

from indirecta.domain.messages import Message
from indirecta_estimation.synthesis.points import Point


class Pattern(NamedTuple):
    """Some points of a census or of an outside source. Blank matches all."""

    country: str
    source: str
    method: str = ""
    indicator: str = ""
    label: str = ""  # an age group, or a year
    area: str = ""

    def matches(self, point: Point) -> bool:
        """Whatever the area. The year 1995 matches a point at 1995.5."""
        return (
            self.source == point.source
            and self.method in ("", point.method)
            and self.indicator in ("", point.indicator)
            and self.label in ("", point.label, point.label.partition(".")[0])
        )

    def __str__(self) -> str:
        points = " ".join(filter(None, self[1:-1]))
        return Message("{points} in {area}", points=points, area=self.area) if self.area else points


@dataclass(frozen=True)
class Exclusion:
    id: int
    pattern: Pattern
    reason: str
    recorded_at: datetime.datetime
    recorded_by: str
    restored: str | None  # why it was undone, if it was


@dataclass(frozen=True)
class OutsideSource:
    id: int
    country: str
    name: str
    revision: int
    citation: str
    file: str
    sha256: str
    recorded_at: datetime.datetime
    recorded_by: str
    is_evidence: bool  # or else only to compare with
    current: bool


class OutsideEstimate(NamedTuple):
    area: str
    indicator: str
    time: float
    value: float
    low: float | None
    high: float | None
    stated_sex: str = ""  # blank for both sexes, and for total fertility

    @property
    def sex(self) -> str:
        return sex_of(self.indicator, self.stated_sex)


def sex_of(indicator: str, stated: str = "") -> str:
    """With none stated, fertility is that of women, and the rest are of both sexes."""
    return stated or ("female" if indicator == "tfr" else "both")


@dataclass(frozen=True)
class Inputs:
    """All that a run's consensus and adopted estimates were drawn from, as in the table consensus_inputs."""

    runs: list[int]
    methods: list[str]
    exclusions: list[int]
    outside_sources: list[int]
    outdated: list[str]
    sought: list[str]
    tabulations: list[int]
    decisions: list[int]
