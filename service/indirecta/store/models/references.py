"""Model life tables and tables of multipliers, with their citations."""

from sqlalchemy import CheckConstraint, ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from indirecta.store.models.base import BaseRow, Recorded, Serial


class ReferenceTableRow(Recorded, BaseRow):
    __tablename__ = "reference_tables"
    __table_args__ = (
        UniqueConstraint("kind", "name", "revision"),
        CheckConstraint("kind IN ('standard', 'multipliers')", "kind"),
        CheckConstraint("name <> '' AND revision > 0", "named"),
        CheckConstraint("grade = '' OR citation <> ''", "graded_ones_are_cited"),
    )

    id: Mapped[Serial]
    kind: Mapped[str]
    name: Mapped[str]
    revision: Mapped[int]
    citation: Mapped[str]
    grade: Mapped[str]  # blank for a user's own table
    note: Mapped[str]


class LifeTableRow(BaseRow):
    __tablename__ = "life_tables"
    __table_args__ = (
        CheckConstraint("sex IN ('female', 'male', 'both')", "sex"),
        CheckConstraint("cardinality(ages) = cardinality(lx)", "aligned"),
        CheckConstraint("0 <= ALL (lx) AND 1 >= ALL (lx)", "probabilities"),
    )

    reference: Mapped[int] = mapped_column(ForeignKey("reference_tables.id"), primary_key=True)
    position: Mapped[int] = mapped_column(primary_key=True)
    sex: Mapped[str]
    level: Mapped[float | None]
    e0: Mapped[float | None]
    ages: Mapped[list[float]]
    lx: Mapped[list[float]]


class MultiplierColumnRow(BaseRow):
    __tablename__ = "multiplier_columns"
    __table_args__ = (
        UniqueConstraint("reference", "name"),
        CheckConstraint("(numbers IS NULL) <> (labels IS NULL)", "numbers_or_labels"),
    )

    reference: Mapped[int] = mapped_column(ForeignKey("reference_tables.id"), primary_key=True)
    position: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str]
    numbers: Mapped[list[float] | None]
    labels: Mapped[list[str] | None]
