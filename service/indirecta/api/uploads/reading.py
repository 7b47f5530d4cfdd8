"""Reading uploaded files in another process, where a large or damaged one cannot hold up requests."""

import multiprocessing
import os
import signal
import threading
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from indirecta import loading
from indirecta.api.loading import load_options
from indirecta.api.uploads.serialization import to_bytes
from indirecta.domain.errors import InputError
from indirecta.domain.messages import Message
from indirecta.domain.tabulation import Census
from indirecta.loading.census_file import CENSUS_FILE, read_toml

PARTS = {"mapping": Message("mapping"), "dictionary": Message("dictionary")}


class FilesRead(NamedTuple):
    summaries: list[loading.Summary]
    serialized: bytes
    has_records: bool


def read(folder: Path, options: dict[str, Any], censuses: dict[str, Census]) -> FilesRead:
    try:
        return _reader().submit(_read, folder, options, censuses).result()
    except (BrokenExecutor, MemoryError):
        _reader.cache_clear()
        cause = Message(
            "The reading stopped, perhaps for want of memory. Try again, or use `indirecta load`."
        )
        raise InputError(cause, field="files") from None


def stop() -> None:
    """Give up any reading, and wait until its process has gone."""
    for child in multiprocessing.active_children():
        child.terminate()
    if _reader.cache_info().currsize:
        _reader().shutdown(cancel_futures=True)
        _reader.cache_clear()


@cache
def _reader() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), initializer=_prepare)


def _prepare() -> None:
    def leave_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(0)

    if hasattr(os, "nice"):  # Windows has none
        os.nice(15)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=leave_with_parent, daemon=True).start()


def _read(folder: Path, options: dict[str, Any], censuses: dict[str, Census]) -> FilesRead:
    tables, given = [], dict(options)
    for file in sorted(folder.iterdir()):
        if file.name == CENSUS_FILE:
            if "census" in options:  # the loader would then pass over the file
                about = read_toml(file.read_bytes(), file.name)[0]
                given = {
                    k: str(about[k]) for k in ("country", "date", "title", "source") if k in about
                } | given
        elif part := {".toml": "mapping", ".dcf": "dictionary"}.get(file.suffix.lower()):
            if given.setdefault(part, file) != file:
                raise InputError(
                    Message("An upload can have only one {part}.", part=PARTS[part]),
                    file=file.name,
                    field="files",
                )
        else:
            tables.append(file)
    if not tables:
        raise InputError(Message("There is no table among the files."), field="files")
    loaded = loading.read(tables, load_options(**given), censuses.get)
    has_records = any(table.file.gzipped is None for one in loaded for table in one.tabulations)
    return FilesRead([loading.summary(one) for one in loaded], to_bytes(loaded), has_records)
