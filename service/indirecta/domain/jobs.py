"""What is recorded about a job."""

import datetime
from dataclasses import dataclass
from typing import Any, Literal, Self

from indirecta.domain.errors import IndirectaError, InputError
from indirecta.domain.messages import storable


@dataclass(frozen=True)
class Fault:
    """What went wrong and, as far as that is known, where."""

    detail: str
    field: str | None = None
    file: str | None = None
    row: int | None = None
    column: str | None = None

    @classmethod
    def of(cls, error: IndirectaError) -> Self:
        if not isinstance(error, InputError):
            return cls(storable(str(error)))
        field, file, column = (text and storable(text) for text in (error.field, error.file, error.column))
        return cls(storable(str(error)), field, file, int(error.row) if error.row else None, column)


@dataclass(frozen=True)
class BulletinRecord:
    id: int
    job: int
    census: str
    area: str
    run: int
    lang: str
    format: str
    recorded_at: datetime.datetime
    recorded_by: str


@dataclass(frozen=True)
class Job:
    """`share` goes from 0 to 1. `run` is the run being made, or the one that bulletins were asked of."""

    id: int
    kind: Literal["run", "bulletins"]
    census: str
    status: Literal["queued", "running", "succeeded", "failed"]
    share: float
    doing: str
    run: int | None
    bulletins: list[int]
    passed_over: dict[str, str]
    fault: Fault | None
    request: dict[str, Any]
    release: str
    recorded_at: datetime.datetime
    recorded_by: str
    finished_at: datetime.datetime | None
