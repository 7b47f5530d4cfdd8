"""The coefficients of the log-quadratic model and of Rajaratnam's regressions."""

from alembic import op

from indirecta_migrations.planting import plant

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    plant(op.get_bind(), revision)
