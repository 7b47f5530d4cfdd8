"""The care of the database: its schema, and backups."""

from pathlib import Path

from indirecta.api.connecting import database, transaction
from indirecta.store import backups, schema
from indirecta.store.backup_file import Manifest as Manifest


def check_connection() -> None:
    """Raise DatabaseError if the database cannot be reached."""
    with transaction():
        pass


def migrate() -> str:
    """Bring the schema up to date, and return its revision."""
    database()
    return schema.revisions()[-1]


def backup(path: Path) -> Manifest:
    """The schema is not upgraded first: a backup is what one makes before an upgrade."""
    return backups.backup(database(upgrade=False), path)


def restore(path: Path) -> tuple[Manifest, list[str]]:
    """Also returns the tables of the backup that are not indirecta's, and were left out."""
    return backups.restore(database(upgrade=False), path)
