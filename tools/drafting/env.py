"""What the `alembic` command runs. It compares the models with a scratch database built by the revisions."""

import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import sqlalchemy
from alembic import context

from indirecta.store import embedded
from indirecta.store.models import BaseRow


def is_ours(name, kind, parents):
    """The queue's tables have no models."""
    return not (name or "").startswith("procrastinate")


with TemporaryDirectory() as home, embedded.running(Path(home)) as address:
    # In another process, as Alembic cannot run one command inside another.
    scratch = os.environ | {"INDIRECTA_HOME": home, "INDIRECTA_DATABASE_URL": ""}
    subprocess.run([sys.executable, "-m", "indirecta", "migrate"], env=scratch, check=True)
    engine = sqlalchemy.create_engine(
        "postgresql+psycopg://", connect_args=address.parameters, poolclass=sqlalchemy.NullPool
    )
    with engine.connect() as connection:
        context.configure(connection=connection, target_metadata=BaseRow.metadata, include_name=is_ours)
        context.run_migrations()
