"""Starting, sharing and stopping the server, from whatever state a kill has left it in.

Three locks tell that state. Whoever looks at the server or changes it holds `gate.lock`. Its users share
`users.lock`. Its own processes inherit `programs.lock`, so while that is free every pid file is stale.
"""

import os
import shutil
import signal
import threading
import time
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

from indirecta.domain.errors import DatabaseError
from indirecta.domain.messages import Message
from indirecta.store.embedded import locks, processes
from indirecta.store.embedded.address import Address
from indirecta.store.embedded.cluster import Cluster
from indirecta.store.embedded.sockets import SocketFolder

PATIENCE_SECONDS = 300  # enough to replay or flush a large load on a slow disk


class Server:
    """One user's handle on the server of a home."""

    def __init__(self, home: Path) -> None:
        self.cluster = Cluster(home)
        self._gate = self.cluster.folder / "gate.lock"
        self._users = self.cluster.folder / "users.lock"
        self._pid_file = self.cluster.data / "postmaster.pid"
        self._place: int | None = None
        self._adopted: tuple[processes.Postmaster, Address] | None = None

    def join(self) -> Address:
        """Become a user of the server, starting it if need be."""
        with locks.holding(self._gate):
            alone = not locks.is_held(self._users)
            self._place = locks.acquire(self._users, shared=True)
            return self._adopt(may_restart=alone) or self._start()

    def leave(self) -> None:
        """Cease to be a user, and stop the server if no other is left."""
        if self._place is not None:
            deleted = os.fstat(self._place).st_nlink == 0
            locks.release(self._place)
            self._place = None
            if deleted:
                self._discard()
                return
        with locks.holding(self._gate):
            if not locks.is_held(self._users):
                self._stop()
                self._sockets.remove()

    def revive(self) -> None:
        with locks.holding(self._gate):
            if not locks.is_held(self._users):
                raise DatabaseError(
                    Message(
                        "The database in {home} is not in use, so it stays stopped.", home=self.cluster.home
                    )
                )
            known = self._sockets.recorded()
            address = self._adopt(may_restart=True) or self._start()
            if Path(address.host) != known:
                raise DatabaseError(
                    Message(
                        "The database's socket has moved from {known}. Start this command again.", known=known
                    )
                )

    @cached_property
    def _name(self) -> str:
        """Marks the server's processes and socket. A copy of the home has another; a moved home, the same."""
        status = self.cluster.folder.stat()
        return f"indirecta-{status.st_dev:x}-{status.st_ino:x}"

    @cached_property
    def _sockets(self) -> SocketFolder:
        return SocketFolder(self.cluster, self._name)

    def _adopt(self, *, may_restart: bool) -> Address | None:
        """The address of a server that works, or None once nothing is left of one that does not."""
        for _ in self._while_busy(Message("The database in {home} does not answer.", home=self.cluster.home)):
            if (postmaster := self._postmaster()) and postmaster.status == "ready":
                folder = self._sockets.existing()
                if folder and (address := Address(str(folder))).socket.exists():
                    if address.answers():
                        self._adopted = postmaster, address
                        return address
                elif may_restart:
                    processes.send(postmaster.pid, signal.SIGINT)
                else:
                    raise DatabaseError(
                        Message(
                            "The database in {home} is in use, but its socket in {folder} is gone. "
                            "Stop the other "
                            "commands that use it.",
                            home=self.cluster.home,
                            folder=self._sockets.recorded(),
                        )
                    )
        return None

    def _start(self) -> Address:
        self.cluster.make_ready()
        self._pid_file.unlink(missing_ok=True)
        address = Address(str(self._sockets.make()))
        settings = {
            "cluster_name": self._name,
            "listen_addresses": "",
            "port": address.port,
            "unix_socket_directories": address.host,
            "unix_socket_permissions": "0700",
        }
        options = [f"--{name}={value}" for name, value in settings.items()]
        postmaster = self.cluster.launch("postgres", self.cluster.data, options)
        threading.Thread(target=postmaster.wait, daemon=True).start()  # or it would end as a zombie
        if started := self._adopt(may_restart=False):
            return started
        raise self.cluster.failure(
            Message("The database in {home} could not be started.", home=self.cluster.home)
        )

    def _stop(self) -> None:
        for _ in self._while_busy(Message("The database in {home} does not stop.", home=self.cluster.home)):
            if (postmaster := self._postmaster()) and postmaster.status != "stopping":
                processes.send(postmaster.pid, signal.SIGINT)  # roll back, write a checkpoint and exit

    def _discard(self) -> None:
        """End the server of a home that was deleted while in use. By itself it would take a minute."""
        if self._adopted:
            postmaster, address = self._adopted
            if processes.is_alive(postmaster, self._name):
                processes.send(postmaster.pid, signal.SIGQUIT)
            shutil.rmtree(address.host, ignore_errors=True)

    def _while_busy(self, complaint: str) -> Iterator[None]:
        """Poll, finely at first, for as long as any process of the cluster lives."""
        began = time.monotonic()
        while self.cluster.is_busy():
            yield
            if (waited := time.monotonic() - began) > PATIENCE_SECONDS:
                raise self.cluster.failure(complaint)
            time.sleep(min(0.002 + waited / 50, 0.1))

    def _postmaster(self) -> processes.Postmaster | None:
        """The server's main process. If it has died, the processes that survive it are told to end."""
        postmaster = processes.recorded_postmaster(self._pid_file)
        if postmaster is None or processes.is_alive(postmaster, self._name):
            return postmaster
        processes.end_survivors(self._name)
        return None
