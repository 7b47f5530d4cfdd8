"""`backup` and `restore`."""

from pathlib import Path
from typing import TYPE_CHECKING

from indirecta.cli.output import say, show, warn
from indirecta.domain.messages import Message

if TYPE_CHECKING:
    from indirecta.api.maintenance import Manifest


def backup(file: Path) -> None:
    """Write everything to one file, while others go on working."""
    from indirecta.api import maintenance

    contents = _contents(maintenance.backup(file))
    report = show if file.is_file() else say  # FILE may be a pipe that standard output also leads to
    report(Message("Backed up to {file} ({contents}).", file=str(file), contents=contents))


def restore(file: Path) -> None:
    """Fill a new database from a backup of this or an earlier release."""
    from indirecta.api import maintenance

    manifest, left_out = maintenance.restore(file)
    for name in left_out:
        warn(Message("the table {name} is not indirecta's, so its rows stay in the backup only.", name=name))
    time = f"{manifest.made_at.astimezone():%Y-%m-%d %H:%M}"
    show(Message("Restored the backup of {time} ({contents}).", time=time, contents=_contents(manifest)))


def _contents(manifest: "Manifest") -> str:
    rows = {name: table.rows for name, table in manifest.tables.items()}
    return Message("censuses: {censuses:,}, tabulations: {tabulations:,}, runs: {run_completions:,}", **rows)
