"""What analysts add to the consensus or take from it, and what each consensus was drawn from."""

from sqlalchemy import CheckConstraint, ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from indirecta.store.models.base import BaseRow, Key, Recorded, Serial
from indirecta.store.models.runs import OfRun


class ExclusionRow(Recorded, BaseRow):
    """The points of a census or an outside source that match. Blank matches all."""

    __tablename__ = "exclusions"
    __table_args__ = (CheckConstraint("source <> '' AND reason <> ''", "reasoned"),)

    id: Mapped[Serial]
    country: Mapped[str] = mapped_column(ForeignKey("countries.code"))
    source: Mapped[str]
    method: Mapped[str]
    indicator: Mapped[str]
    label: Mapped[str]  # an age group, or a year
    area: Mapped[str]
    reason: Mapped[str]


class RestorationRow(Recorded, BaseRow):
    __tablename__ = "restorations"

    exclusion: Mapped[int] = mapped_column(ForeignKey("exclusions.id"), primary_key=True)
    reason: Mapped[str]


class OutsideSourceRow(Recorded, BaseRow):
    __tablename__ = "outside_sources"
    __table_args__ = (
        UniqueConstraint("country", "name", "revision"),
        CheckConstraint("name <> '' AND citation <> '' AND revision > 0", "cited"),
    )

    id: Mapped[Serial]
    country: Mapped[str] = mapped_column(ForeignKey("countries.code"))
    name: Mapped[str]
    revision: Mapped[int]
    citation: Mapped[str]
    file: Mapped[str]
    sha256: Mapped[str]
    is_evidence: Mapped[bool] = mapped_column(server_default="true")  # or else only to compare with


class OutsideEstimateRow(BaseRow):
    __tablename__ = "outside_estimates"
    __table_args__ = (CheckConstraint("value > 0 AND low <= value AND value <= high", "in_order"),)

    source: Mapped[int] = mapped_column(ForeignKey("outside_sources.id"), primary_key=True)
    area: Mapped[Key]
    indicator: Mapped[Key]
    time: Mapped[float] = mapped_column(primary_key=True)
    value: Mapped[float]
    low: Mapped[float | None]
    high: Mapped[float | None]
    sex: Mapped[str] = mapped_column(primary_key=True, server_default="")


class ConsensusInputsRow(OfRun, BaseRow):
    """`runs` and `methods` pair up. `sought` and `tabulations` tell later whether there is new evidence."""

    __tablename__ = "consensus_inputs"
    __table_args__ = (CheckConstraint("cardinality(runs) = cardinality(methods)", "aligned"),)

    runs: Mapped[list[int]]
    methods: Mapped[list[str]]
    exclusions: Mapped[list[int]]
    outside_sources: Mapped[list[int]]
    outdated: Mapped[list[str]]  # the censuses whose estimates were stale
    sought: Mapped[list[str]]
    tabulations: Mapped[list[int]]
    decisions: Mapped[list[int]] = mapped_column(server_default="{}")
