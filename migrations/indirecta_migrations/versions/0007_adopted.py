"""The adopted estimates: their error model, the office's decisions, and outside estimates to compare with."""

import sqlalchemy as sa
from alembic import op

from indirecta_migrations.planting import plant
from indirecta_migrations.scripts import append_only, run_script

revision = "0007"
down_revision = "0006"

TEXT = sa.Text(collation="C")


def upgrade() -> None:
    plant(op.get_bind(), revision)
    texts = "indicator", "sex", "area", "group", "action", "method", "variant", "age", "reason"
    now = sa.text("clock_timestamp()")
    op.create_table(
        "decisions",
        sa.Column("id", sa.Integer(), sa.Identity(), primary_key=True),
        sa.Column("census", TEXT, sa.ForeignKey("censuses.id"), nullable=False),
        *(sa.Column(name, TEXT, nullable=False) for name in texts),
        *(sa.Column(name, sa.Double()) for name in ("time", "value", "low", "high")),
        sa.Column("tabulations", sa.ARRAY(sa.Integer()), nullable=False),
        sa.Column("recorded_at", sa.DateTime(timezone=True), server_default=now, nullable=False),
        sa.Column("recorded_by", TEXT, nullable=False),
        sa.CheckConstraint(
            "action IN ('method', 'value', 'withhold', 'undo') AND reason <> '' "
            "AND (action = 'method') = (method <> '') AND (action = 'value') = (value IS NOT NULL)",
            name=op.f("decisions_reasoned"),
        ),
        sa.CheckConstraint("value > 0 AND low <= value AND value <= high", name=op.f("decisions_in_order")),
    )
    append_only("decisions")
    op.add_column(
        "consensus_inputs",
        sa.Column("decisions", sa.ARRAY(sa.Integer()), nullable=False, server_default="{}"),
    )
    op.add_column(
        "outside_sources", sa.Column("is_evidence", sa.Boolean(), nullable=False, server_default="true")
    )
    op.add_column("outside_estimates", sa.Column("sex", TEXT, nullable=False, server_default=""))
    op.drop_constraint("outside_estimates_pkey", "outside_estimates")
    op.create_primary_key(
        "outside_estimates_pkey", "outside_estimates", ["source", "area", "indicator", "time", "sex"]
    )
    op.add_column("run_methods", sa.Column("outside_sources", sa.ARRAY(sa.Integer())))
    run_script("0007_views.sql")
