"""The files of the private database: where they lie, how they are made, and running a program on them."""

import os
import shutil
import subprocess
from pathlib import Path

from indirecta.domain.errors import DatabaseError
from indirecta.domain.messages import Message, joined
from indirecta.store.embedded import locks, processes, programs
from indirecta.store.embedded.address import SUPERUSER

# Written to postgresql.conf when the cluster is made, where the user may change them.
SETTINGS = {
    "max_connections": "120",
    "shared_buffers": "128MB",  # more makes every start slower
    "work_mem": "32MB",
    "maintenance_work_mem": "256MB",
    "wal_level": "minimal",  # there is no replica to feed
    "max_wal_senders": "0",
    "max_logical_replication_workers": "0",
    "max_wal_size": "2GB",  # no checkpoint in the middle of a large load
    "wal_buffers": "16MB",
    "io_method": "sync",  # three processes fewer to start and stop
    "jit": "off",
    "client_connection_check_interval": "1s",  # a killed command's query ends, and frees its locks
    "log_checkpoints": "off",
}

# Nothing of the user's: no PG* variable, locale or time zone reaches the server.
ENVIRONMENT = {"PATH": os.defpath, "LC_ALL": "C", "TZ": "UTC"}

# On Linux this names a process's working folder without passing through its parents. So the server's account
# needs no right to them, and no length or character of the real path can trouble PostgreSQL.
WORKING_FOLDER = Path("/proc/self/cwd")

LITTLE_SPACE = 64 * 2**20


class Cluster:
    def __init__(self, home: Path) -> None:
        self.home = Path(os.path.realpath(home.expanduser()))
        self.folder = self.home / "postgres"
        self.data = self.folder / "data"
        self.log = self.folder / "server.log"
        self.account = programs.account()
        self._programs_lock = self.folder / "programs.lock"

    def prepare(self) -> None:
        """Make the folder that holds the locks, and refuse one that is somebody else's."""
        self.home.mkdir(parents=True, exist_ok=True)
        self.folder.mkdir(mode=0o700, exist_ok=True)
        if (owner := self.folder.stat().st_uid) != os.geteuid():
            raise DatabaseError(
                Message(
                    "The database in {home} belongs to another user (uid {owner}). Work as that user, or set "
                    "INDIRECTA_HOME to a folder of your own.",
                    home=self.home,
                    owner=owner,
                )
            )
        if self.account and not processes.HAS_PROC:
            self.folder.chmod(0o711)
            if closed := programs.closed_to_others(self.folder):
                raise DatabaseError(
                    Message(
                        "For root, PostgreSQL runs as '{account}', who may not enter {closed}. "
                        "Set INDIRECTA_HOME "
                        "to a folder outside it, or work as an ordinary user.",
                        account=self.account.pw_name,
                        closed=closed,
                    )
                )

    def is_busy(self) -> bool:
        """Whether any program launched on the cluster, or any child of one, is still alive."""
        return locks.is_held(self._programs_lock)

    def make_ready(self) -> None:
        """Create the cluster or check the one that is there. It must not be busy."""
        if not self.data.exists():
            self._create()
        self._check_version()
        self.data.chmod(0o700)  # a copied home may have lost its mode and its owner
        self._hand_over(self.data)

    def launch(self, program: str, data: Path, options: list[str]) -> subprocess.Popen[bytes]:
        """Start a program with a new log, out of reach of the terminal's Ctrl-C."""
        path = WORKING_FOLDER if processes.HAS_PROC else data
        command = [str(programs.locate(program)), "-D", str(path), *options]
        if self.log.exists():
            self.log.replace(self.folder / "previous.log")
        self.log.touch(mode=0o600)
        lock = locks.acquire(self._programs_lock)
        try:
            with self.log.open("ab") as log:
                return subprocess.Popen(
                    command,
                    cwd=data,
                    env=ENVIRONMENT,
                    stdin=subprocess.DEVNULL,
                    stdout=log,
                    stderr=log,
                    pass_fds=[lock],
                    start_new_session=True,
                    umask=0o077,
                    user=self.account.pw_uid if self.account else None,
                    group=self.account.pw_gid if self.account else None,
                    extra_groups=[] if self.account else None,
                )
        finally:
            os.close(lock)

    def failure(self, cause: str) -> DatabaseError:
        """An error that ends with what PostgreSQL said, which on a full disk may be nothing."""
        parts = [cause]
        if (free := shutil.disk_usage(self.folder).free) < LITTLE_SPACE:
            parts.append(Message("Its disk is full or nearly so: {free} MB are free.", free=free // 2**20))
        log = self.log.read_text(encoding="utf-8", errors="replace") if self.log.exists() else ""
        if tail := [f"\n  {line}" for line in log.splitlines() if line][-8:]:
            parts.append(Message("The end of {log}:{lines}", log=self.log, lines="".join(tail)))
        return DatabaseError(joined(parts, "{one} {other}"))

    def _create(self) -> None:
        """Build under another name and rename, so that the cluster is whole or absent."""
        draft = self.folder / "draft"
        shutil.rmtree(draft, ignore_errors=True)
        draft.mkdir(mode=0o700)
        self._hand_over(draft)
        options = [
            f"--username={SUPERUSER}",
            "--auth-local=trust",  # the socket's folder keeps others out
            "--auth-host=reject",
            "--encoding=UTF8",
            "--locale=C",
            "--locale-provider=builtin",  # sorts alike on every system, whatever its C library
            "--builtin-locale=C.UTF-8",
            "--no-instructions",
            "--no-clean",  # or it would free the space whose lack we must report
            *(f"--set={name}={value}" for name, value in SETTINGS.items()),
        ]
        if self.launch("initdb", draft, options).wait() != 0:
            error = self.failure(Message("The database in {home} could not be created.", home=self.home))
            shutil.rmtree(draft, ignore_errors=True)
            raise error
        draft.rename(self.data)
        for folder in (self.folder, self.home):
            programs.flush(folder)

    def _check_version(self) -> None:
        theirs = (self.data / "PG_VERSION").read_text(encoding="utf-8", errors="replace").strip()
        if theirs != (ours := programs.VERSION):
            raise DatabaseError(
                Message(
                    "The database in {home} was made by PostgreSQL {theirs}, and this "
                    "release has {ours}. Run "
                    "`indirecta backup` with the release that made it, and restore that in a new home.",
                    home=self.home,
                    theirs=theirs,
                    ours=ours,
                )
            )

    def _hand_over(self, data: Path) -> None:
        if self.account and data.stat().st_uid != self.account.pw_uid:
            for path in [*data.rglob("*"), data]:  # the top last, so that an interrupted change is resumed
                os.lchown(path, self.account.pw_uid, self.account.pw_gid)
