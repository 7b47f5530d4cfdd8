"""The office's decisions on adopted figures."""

from sqlalchemy import CheckConstraint, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from indirecta.store.models.base import BaseRow, Recorded, Serial


class DecisionRow(Recorded, BaseRow):
    """A blank area is every area. `tabulations` tell later whether the census's tables have changed."""

    __tablename__ = "decisions"
    __table_args__ = (
        CheckConstraint(
            "action IN ('method', 'value', 'withhold', 'undo') AND reason <> '' "
            "AND (action = 'method') = (method <> '') AND (action = 'value') = (value IS NOT NULL)",
            "reasoned",
        ),
        CheckConstraint("value > 0 AND low <= value AND value <= high", "in_order"),
    )

    id: Mapped[Serial]
    census: Mapped[str] = mapped_column(ForeignKey("censuses.id"))
    indicator: Mapped[str]
    sex: Mapped[str]
    area: Mapped[str]
    group: Mapped[str]
    action: Mapped[str]
    method: Mapped[str]
    variant: Mapped[str]
    age: Mapped[str]
    reason: Mapped[str]
    time: Mapped[float | None]
    value: Mapped[float | None]
    low: Mapped[float | None]
    high: Mapped[float | None]
    tabulations: Mapped[list[int]]
