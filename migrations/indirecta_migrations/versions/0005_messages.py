"""Beside each stored text in English, its template and values, from which it can be translated."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects.postgresql import JSONB

from indirecta_migrations.scripts import run_script

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.add_column("tabulations", sa.Column("warning_messages", JSONB()))
    op.add_column("run_batches", sa.Column("lacking_messages", JSONB()))
    op.add_column("run_outcomes", sa.Column("skipped_message", JSONB()))
    op.add_column("jobs", sa.Column("doing_message", JSONB()))
    op.add_column("jobs", sa.Column("passed_over_messages", JSONB(), nullable=False, server_default="{}"))
    op.add_column("jobs", sa.Column("fault_message", JSONB()))
    run_script("0005_views.sql")
