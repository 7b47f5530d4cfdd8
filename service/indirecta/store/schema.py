"""Bringing a database to this release's schema."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import psycopg
from psycopg.rows import DictRow, dict_row, tuple_row

import indirecta_migrations
from indirecta.domain.errors import DatabaseError
from indirecta.domain.messages import Message

MIGRATIONS = Path(indirecta_migrations.__file__).parent
OLDEST_SERVER = 150000
LOCK = "hashtextextended('indirecta schema', 0)"

Session = psycopg.Connection[DictRow]


def revisions() -> list[str]:
    """Read from the files' names, so that an ordinary command need not import Alembic."""
    return sorted(path.name[:4] for path in (MIGRATIONS / "versions").glob("[0-9]*.py"))


def is_current(connection: Session) -> bool:
    return revision(connection) == revisions()[-1]


def revision(connection: Session) -> str | None:
    """That of the database; None if it is not set up. One that this release cannot use is an error."""
    if connection.info.server_version < OLDEST_SERVER:
        version = connection.info.parameter_status("server_version")
        raise DatabaseError(
            Message("The server is PostgreSQL {version}, and indirecta needs 15 or later.", version=version)
        )
    if (encoding := connection.info.parameter_status("server_encoding")) != "UTF8":
        raise DatabaseError(
            Message(
                "The database's encoding is {encoding}, which cannot hold every name. Make one with: "
                "CREATE DATABASE name ENCODING 'UTF8' TEMPLATE template0",
                encoding=encoding,
            )
        )
    if not connection.execute("SELECT 1 WHERE to_regclass('alembic_version') IS NOT NULL").fetchall():
        return None
    applied = [row["version_num"] for row in connection.execute("SELECT version_num FROM alembic_version")]
    if strange := sorted(set(applied) - set(revisions())):
        raise DatabaseError(
            Message(
                "This database is at revision {revision}, from a newer release of indirecta (or from "
                "another program); this release knows up to {latest}. Upgrade indirecta. Nothing was "
                "changed.",
                revision=strange[0],
                latest=revisions()[-1],
            )
        )
    return max(applied, default=None)


def keep_unchanged(connection: Session) -> None:
    """Wait for any change of the schema, and keep off others until the transaction ends."""
    connection.execute(f"SELECT pg_advisory_xact_lock_shared({LOCK})")


def upgrade(parameters: dict[str, Any], revision: str = "head") -> None:
    with changing(parameters) as (_, upgrade_to):
        upgrade_to(revision)


@contextmanager
def changing(parameters: dict[str, Any]) -> Iterator[tuple[Session, Callable[[str], None]]]:
    """One transaction, for one process at a time, and a function that applies revisions up to one in it."""
    import sqlalchemy
    from alembic import command
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))

    def upgrade_to(revision: str) -> None:
        session.row_factory = tuple_row  # as SQLAlchemy expects
        command.upgrade(config, revision)
        session.row_factory = dict_row

    # Closing makes the server roll back, whatever state a COPY or Ctrl-C left.
    with closing(psycopg.Connection[Any].connect(**parameters)) as session:
        engine = sqlalchemy.create_engine(
            "postgresql+psycopg://",
            creator=lambda: session,
            poolclass=sqlalchemy.NullPool,
            pool_reset_on_return=None,
            isolation_level="READ COMMITTED",
        )
        try:
            connection = config.attributes["connection"] = engine.connect()
            connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({LOCK})")
            session.row_factory = dict_row
            yield session, upgrade_to
            connection.commit()
        except sqlalchemy.exc.DBAPIError as error:
            if isinstance(error.orig, psycopg.errors.InsufficientPrivilege):
                raise DatabaseError(
                    Message(
                        "The database must be set up or migrated, and its user {user} may not ({error}). Run "
                        "`indirecta migrate` as the database's owner.",
                        user=session.info.user,
                        error=error.orig.diag.message_primary,
                    )
                ) from None
            raise error.orig or error from None
