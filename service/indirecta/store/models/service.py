"""What the web service keeps. Unlike the rest, these rows change, and no figure depends on them."""

import datetime
from typing import Any

from sqlalchemy import CheckConstraint, ForeignKey, Index, UniqueConstraint, text
from sqlalchemy.orm import Mapped, mapped_column

from indirecta.store.models.base import BaseRow, Key, Recorded, Serial


class TokenRow(Recorded, BaseRow):
    __tablename__ = "tokens"
    __table_args__ = (
        CheckConstraint("role IN ('reader', 'analyst', 'admin')", "role"),
        Index(None, "name", unique=True, postgresql_where=text("revoked_at IS NULL")),
    )

    id: Mapped[Serial]
    name: Mapped[str]
    role: Mapped[str]
    sha256: Mapped[str] = mapped_column(unique=True)
    revoked_at: Mapped[datetime.datetime | None]
    revoked_by: Mapped[str | None]


class SessionRow(BaseRow):
    """What stands for a token for a while: a browser's cookie, or a link that is good for one cookie."""

    __tablename__ = "sessions"
    __table_args__ = (CheckConstraint("kind IN ('cookie', 'link')", "kind"),)

    sha256: Mapped[Key]
    token: Mapped[int] = mapped_column(ForeignKey("tokens.id"))
    kind: Mapped[str]
    expires_at: Mapped[datetime.datetime]


class UploadRow(Recorded, BaseRow):
    """What was understood of some files, until it is confirmed. It never holds person records."""

    __tablename__ = "uploads"

    id: Mapped[Key]
    description: Mapped[dict[str, Any]]
    counts: Mapped[bytes | None]
    expires_at: Mapped[datetime.datetime]


class JobRow(Recorded, BaseRow):
    __tablename__ = "jobs"
    __table_args__ = (
        CheckConstraint("kind IN ('run', 'bulletins')", "kind"),
        CheckConstraint("status IN ('queued', 'running', 'succeeded', 'failed')", "status"),
    )

    id: Mapped[Serial]
    kind: Mapped[str]
    census: Mapped[str] = mapped_column(ForeignKey("censuses.id"))
    run: Mapped[int | None] = mapped_column(ForeignKey("runs.id"))
    request: Mapped[dict[str, Any]]
    release: Mapped[str]
    status: Mapped[str]
    shares: Mapped[list[float]]  # how much of each batch is done
    doing: Mapped[str]
    passed_over: Mapped[dict[str, Any]]  # why some areas got no bulletin
    fault: Mapped[dict[str, Any] | None]
    doing_message: Mapped[dict[str, Any] | None]
    passed_over_messages: Mapped[dict[str, Any]] = mapped_column(server_default="{}")
    fault_message: Mapped[dict[str, Any] | None]
    finished_at: Mapped[datetime.datetime | None]


class BulletinRow(Recorded, BaseRow):
    __tablename__ = "bulletins"
    __table_args__ = (UniqueConstraint("job", "area"),)

    id: Mapped[Serial]
    job: Mapped[int] = mapped_column(ForeignKey("jobs.id"))
    area: Mapped[str]
    content: Mapped[bytes]
