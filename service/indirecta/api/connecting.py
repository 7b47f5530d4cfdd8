"""Which database the functions of the API use."""

import atexit
import os
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from indirecta.store.database import Connection, Database

_opened: list[Database] = []
_opening = threading.Lock()


@contextmanager
def connect(url: str | None = None, *, home: str | os.PathLike[str] | None = None) -> Iterator[None]:
    """Use one database, in every thread, until the `with` block ends.

    Outside such a block, the functions use INDIRECTA_DATABASE_URL or else the private database of
    INDIRECTA_HOME, which then stays open until Python exits. An older schema is upgraded.

    Args:
        url: A PostgreSQL server, as in "postgresql://user:password@host/name".
        home: The folder of a private database, which is created if it is missing. `url` overrides it.

    Raises:
        DatabaseError: The database cannot be reached, started or upgraded.
    """
    with Database(url, None if home is None else Path(home)) as opened:
        _opened.append(opened)
        try:
            yield
        finally:
            _opened.remove(opened)


def database(upgrade: bool = True) -> Database:
    with _opening:
        if not _opened:
            _opened.append(Database(upgrade=upgrade).__enter__())
            atexit.register(close)
        return _opened[-1]


def close() -> None:
    """Close the database that was opened for want of a `connect` block."""
    while _opened:
        _opened.pop().__exit__()


def transaction() -> AbstractContextManager[Connection]:
    return database().transaction()
