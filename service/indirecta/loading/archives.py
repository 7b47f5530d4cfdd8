"""Zip and gzip files, unpacked within the limits into a folder that is removed afterwards."""

import gzip
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import IO

from indirecta.domain.errors import InputError
from indirecta.domain.messages import Message
from indirecta.loading import limits

DAMAGED = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, RuntimeError, ValueError)


def is_archive(path: Path) -> bool:
    """Workbooks are zip files too, and a damaged one is left for their reader to report."""
    with path.open("rb") as file:
        start = file.read(4)
    if start != b"PK\x03\x04":
        return start.startswith(b"\x1f\x8b")
    try:
        with zipfile.ZipFile(path) as archive:
            return not {"[Content_Types].xml", "mimetype", "xl/workbook.xml"} & set(archive.namelist())
    except DAMAGED:
        return path.suffix.lower() == ".zip"


@contextmanager
def unpacked(path: Path) -> Iterator[Path]:
    with TemporaryDirectory(prefix="indirecta-") as name:
        folder = Path(name)
        try:
            with path.open("rb") as file:
                is_zip = file.read(2) == b"PK"
            if is_zip:
                _unzip(path, folder)
            else:
                with gzip.open(path) as stream:
                    _copy(stream, folder / path.stem, path)
        except DAMAGED as error:
            cause = Message("This archive is damaged or encrypted: {reason}", reason=str(error))
            raise InputError(cause, file=path.name) from error
        yield folder


def _unzip(path: Path, folder: Path) -> None:
    with zipfile.ZipFile(path) as archive:
        limits.ZIP_MEMBERS.check(len(archive.infolist()), path.name)
        _check_size(sum(member.file_size for member in archive.infolist()), path)
        for member in archive.infolist():
            parts = PurePosixPath(member.filename.replace("\\", "/").lstrip("/")).parts
            if ".." in parts:
                cause = Message("'{member}' points outside the archive.", member=member.filename)
                raise InputError(cause, file=path.name)
            is_hidden = any(part.startswith((".", "__MACOSX", "~$")) for part in parts)
            if parts and not member.is_dir() and not is_hidden:
                target = folder.joinpath(*(part.replace(":", "_") for part in parts))
                target.parent.mkdir(parents=True, exist_ok=True)
                with archive.open(member) as stream:
                    _copy(stream, target, path)
    if not any(folder.iterdir()):
        raise InputError(Message("The archive is empty."), file=path.name)


def _copy(stream: IO[bytes] | gzip.GzipFile, target: Path, path: Path) -> None:
    with target.open("xb") as file:
        while chunk := stream.read(1 << 22):
            _check_size(file.tell() + len(chunk), path)
            file.write(chunk)


def _check_size(size: int, path: Path) -> None:
    limits.UNPACKED_BYTES.check(size, path.name)
    if size > 50 * limits.MB:
        limits.COMPRESSION.check(size / path.stat().st_size, path.name)
