"""Backing up everything, and restoring it on any server.

Only rows travel. The revisions build the schema again, so the version of PostgreSQL does not matter.
"""

import datetime
from importlib.metadata import version
from pathlib import Path
from zipfile import ZipFile

from psycopg.sql import SQL, Composed, Identifier

from indirecta.domain.errors import DatabaseError, InputError
from indirecta.domain.messages import Message
from indirecta.files import replacing
from indirecta.store import backup_file, catalogue, schema
from indirecta.store.backup_file import Manifest
from indirecta.store.database import Connection, Database, clear_errors
from indirecta.store.schema import Session

# Whatever the server's own settings: no time limit, no row hidden, and text that any server reads alike.
SETTINGS = """SET LOCAL statement_timeout = 0; SET LOCAL idle_in_transaction_session_timeout = 0;
              SET LOCAL row_security = off; SET LOCAL intervalstyle = iso_8601; SET LOCAL timezone = UTC"""

# The tables that revisions seed rows in, and which of those rows are somebody's work.
SEEDED = {"reference_tables": "grade = ''", "life_tables": "false", "multiplier_columns": "false"}
# Browsers that are signed in, and uploads that nobody has confirmed: they expire, and are not carried.
TEMPORARY = {"sessions", "uploads"}


def backup(database: Database, path: Path) -> Manifest:
    """Write the database as it is at one instant, at whatever revision it is, while others go on working."""
    with database.transaction() as connection:
        if schema.revision(connection) is None:
            with clear_errors():
                schema.upgrade(database.parameters)
    # The lock is taken apart, since the statement that waits for it would fix the snapshot too early.
    with database.transaction() as guard, database.transaction() as connection:
        guard.execute(SETTINGS)
        schema.keep_unchanged(guard)
        connection.execute(f"SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY; {SETTINGS}")
        if path.is_file() and path.stat().st_size and not _tables_with_user_data(connection):
            raise InputError(
                Message(
                    "The database is empty, so this file is not replaced. Check INDIRECTA_HOME and "
                    "INDIRECTA_DATABASE_URL."
                ),
                file=str(path),
            )
        with replacing(path, private=True) as file, backup_file.writing(file) as archive:
            return _write(connection, archive)


def restore(database: Database, path: Path) -> tuple[Manifest, list[str]]:
    """Fill a database that holds no work, all or nothing. Also returns the tables that had no place in it."""
    with (
        backup_file.reading(path) as (archive, manifest),
        clear_errors(),
        schema.changing(database.parameters) as (connection, upgrade),
    ):
        connection.execute(SETTINGS)
        dropped: set[str] = set()
        if revision := schema.revision(connection):
            _require_empty(connection)
            if revision > manifest.revision:
                upgrade("head")
                dropped = catalogue.objects(connection)
                catalogue.drop_everything(connection)
        upgrade(manifest.revision)
        _require_empty(connection)
        left_out = _read(connection, archive, manifest)
        upgrade("head")
        if lost := sorted(dropped - catalogue.objects(connection)):
            raise DatabaseError(
                Message(
                    "To restore an older backup the schema is built again, which would lose the {lost}. "
                    "Restore into a new database. Nothing was changed.",
                    lost=lost[0],
                )
            )
    return manifest, left_out


def _write(connection: Connection, archive: ZipFile) -> Manifest:
    made_at, tables = datetime.datetime.now(datetime.UTC), {}
    for name, columns in _permanent_tables(connection).items():
        with connection.cursor().copy(_copy(name, columns, "TO STDOUT")) as rows:
            tables[name] = backup_file.write_table(archive, name, columns, rows)
    manifest = Manifest(
        release=version("indirecta"),
        revision=str(schema.revision(connection)),
        made_at=made_at,
        tables=tables,
        sequences=catalogue.sequences(connection),
    )
    backup_file.write_manifest(archive, manifest)
    return manifest


def _read(connection: Session, archive: ZipFile, manifest: Manifest) -> list[str]:
    present = catalogue.tables(connection)
    names = [name for name in manifest.tables if name in present]
    with catalogue.rules_lifted(connection, present):
        connection.execute(SQL("TRUNCATE {}").format(_listed(list(present))))
        for name in names:
            with connection.cursor().copy(_copy(name, manifest.tables[name].columns, "FROM STDIN")) as copy:
                for chunk in backup_file.read_table(archive, name):
                    copy.write(chunk)
        connection.execute(SQL("ANALYZE {}").format(_listed(list(present))))
    for name in catalogue.sequences(connection).keys() & manifest.sequences.keys():
        # Unlike setval, this is undone with the transaction.
        restart = SQL("ALTER SEQUENCE {} RESTART WITH {}")
        connection.execute(restart.format(Identifier(name), manifest.sequences[name]))
    return sorted(manifest.tables.keys() - present.keys())


def _require_empty(connection: Session) -> None:
    # Looked for before the lock too, so that a database in use is refused without holding anyone up.
    if not (tables := _tables_with_user_data(connection)):
        connection.execute(SQL("LOCK {}").format(_listed(list(catalogue.tables(connection)))))
        tables = _tables_with_user_data(connection)
    if tables:
        names = ", ".join(tables[:3]) + (", ..." if tables[3:] else "")
        raise DatabaseError(
            Message(
                "The database already holds work (in {names}), which a restore would replace. Set "
                "INDIRECTA_HOME to a new folder, or INDIRECTA_DATABASE_URL to a new database. Nothing was "
                "changed.",
                names=names,
            )
        )


def _tables_with_user_data(connection: Session) -> list[str]:
    """The tables that hold rows which no revision seeded."""
    query = SQL("SELECT 1 FROM {} WHERE {} LIMIT 1")
    return [
        name
        for name in _permanent_tables(connection)
        if connection.execute(query.format(Identifier(name), SQL(SEEDED.get(name, "true")))).fetchone()
    ]


def _permanent_tables(connection: Session) -> dict[str, list[str]]:
    return {name: columns for name, columns in catalogue.tables(connection).items() if name not in TEMPORARY}


def _copy(table: str, columns: list[str], direction: str) -> Composed:
    return SQL("COPY {} ({}) {}").format(Identifier(table), _listed(columns), SQL(direction))


def _listed(names: list[str]) -> Composed:
    return SQL(", ").join(map(Identifier, names))
