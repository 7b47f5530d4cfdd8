"""A backup's file: a ZIP archive of a manifest and, for each table, its rows in the text format of COPY."""

import datetime
import hashlib
import json
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from pydantic import BaseModel

from indirecta.domain.errors import InputError
from indirecta.domain.messages import Message
from indirecta.store import schema

FORMAT = 1
MANIFEST = "indirecta-backup.json"
CHUNK_BYTES = 2**20
# What reading an archive raises, according to where the damage is.
DAMAGE = (BadZipFile, zlib.error, EOFError, KeyError, OSError, RuntimeError, TypeError, ValueError)


class TableManifest(BaseModel):
    columns: list[str]
    rows: int
    sha256: str


class Manifest(BaseModel):
    format: int = FORMAT
    release: str
    revision: str
    made_at: datetime.datetime
    tables: dict[str, TableManifest]
    sequences: dict[str, int]  # the next number of each


def writing(file: BinaryIO) -> ZipFile:
    # Digits hardly compress better at a higher level, which takes several times as long.
    return ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1)


def write_table(
    archive: ZipFile, name: str, columns: list[str], rows: Iterable[bytes | bytearray | memoryview]
) -> TableManifest:
    digest, count = hashlib.sha256(), 0
    with archive.open(_member(name), "w", force_zip64=True) as member:
        for row in rows:
            member.write(row)
            digest.update(row)
            count += 1
    return TableManifest(columns=columns, rows=count, sha256=digest.hexdigest())


def write_manifest(archive: ZipFile, manifest: Manifest) -> None:
    archive.writestr(MANIFEST, manifest.model_dump_json(indent=1))


@contextmanager
def reading(path: Path) -> Iterator[tuple[ZipFile, Manifest]]:
    """A backup that is whole, and that this release can restore."""
    with path.open("rb") as file:
        try:
            archive = ZipFile(file)
            manifest = _manifest(archive, path)
            for name, table in manifest.tables.items():
                digest = hashlib.sha256()
                for chunk in read_table(archive, name):
                    digest.update(chunk)
                if digest.hexdigest() != table.sha256:
                    raise ValueError(f"the checksum of {name} is wrong")
        except DAMAGE as error:
            detail = str(error).partition("\n")[0]
            cause = Message(
                "It is damaged, cut short or not a backup of indirecta ({detail}). Nothing was restored.",
                detail=detail,
            )
            raise InputError(cause, file=str(path)) from error
        yield archive, manifest


def read_table(archive: ZipFile, name: str) -> Iterator[bytes]:
    with archive.open(_member(name)) as member:
        while chunk := member.read(CHUNK_BYTES):
            yield chunk


def _member(table: str) -> str:
    return f"tables/{table}.tsv"


def _manifest(archive: ZipFile, path: Path) -> Manifest:
    content = json.loads(archive.read(MANIFEST))
    if content["format"] != FORMAT or content["revision"] not in schema.revisions():
        raise InputError(
            Message(
                "It was made by a newer release of indirecta ({release}, revision {revision}); this one "
                "knows up to revision {latest}. Upgrade indirecta. Nothing was restored.",
                release=content["release"],
                revision=content["revision"],
                latest=schema.revisions()[-1],
            ),
            file=str(path),
        )
    return Manifest.model_validate(content)
