"""The private PostgreSQL server: the first process in starts it, and the last one out stops it.

Processes agree through file locks, which the system releases however their holder dies.
"""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import platformdirs

from indirecta.domain.errors import DatabaseError
from indirecta.domain.messages import Message
from indirecta.store.embedded.address import Address

__all__ = ["Address", "default_home", "revive", "running"]

ROOT_HOME = Path("/var/lib/indirecta")


def default_home() -> Path:
    """The folder named by INDIRECTA_HOME, or else the user's data folder."""
    if chosen := os.environ.get("INDIRECTA_HOME"):
        return Path(chosen).expanduser().absolute()
    if os.name == "posix" and os.geteuid() == 0:
        return ROOT_HOME
    return platformdirs.user_data_path("indirecta", appauthor=False)


@contextmanager
def running(home: Path) -> Iterator[Address]:
    """Keep the server of this home running. Any number of processes, threads and nested blocks may."""
    with _clear_errors(home):
        from indirecta.store.embedded.server import Server  # needs POSIX, which an external server does not

        server = Server(home)
        server.cluster.prepare()
        watchdog = _start_watchdog(server.cluster.home)
    owner = os.getpid()
    try:
        with _clear_errors(home):
            address = server.join()
        yield address
    finally:
        if os.getpid() == owner:  # a forked child must not give up its parent's place
            with _clear_errors(home):
                server.leave()
            watchdog.communicate(b"dismissed\n")


def revive(home: Path) -> None:
    """Inside `running`, start the server again at the same address if it has died."""
    with _clear_errors(home):
        from indirecta.store.embedded.server import Server

        Server(home).revive()


@contextmanager
def _clear_errors(home: Path) -> Iterator[None]:
    """Turn what the system refuses into an error that the user can mend."""
    if os.name != "posix":
        raise DatabaseError(
            Message(
                "The private database needs Linux or macOS. "
                "Set INDIRECTA_DATABASE_URL to a PostgreSQL server."
            )
        )
    try:
        yield
    except OSError as error:
        raise DatabaseError(
            Message(
                "The database in {home} cannot be used: {error}. Mend that, or set INDIRECTA_HOME to "
                "another folder or INDIRECTA_DATABASE_URL to a server.",
                home=home,
                error=error,
            )
        ) from error


def _start_watchdog(home: Path) -> subprocess.Popen[bytes]:
    """A shell that leaves the server on our behalf if we die before we have left it.

    It waits for a line on a pipe, and pays for starting Python only if the pipe closes without one.
    """
    leave = [sys.executable, "-m", f"{__name__}.watchdog", str(home)]
    return subprocess.Popen(
        ["/bin/sh", "-c", 'read line || exec "$@"', "indirecta-watchdog", *leave],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        cwd="/",
        start_new_session=True,
    )
