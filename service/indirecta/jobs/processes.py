"""A worker as a process: alone, or as the child of `serve`."""

import logging
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn

from indirecta.api import connecting

log = logging.getLogger("indirecta")


def start_logging() -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    for name in ("indirecta", "uvicorn.error"):
        logging.getLogger(name).addHandler(handler)
        logging.getLogger(name).propagate = False
    for name in ("procrastinate", "psycopg", "asyncio"):  # each would repeat a failure, with a traceback
        logging.getLogger(name).setLevel(logging.CRITICAL)


def lower_priority() -> None:
    """Leave the processor to requests whenever they want it."""
    with suppress(AttributeError, OSError):  # Windows has no nice
        os.nice(15)


def work_until_stopped() -> NoReturn:
    """At Ctrl-C or SIGTERM it leaves at once: the batch in hand is rolled back, and queued again."""
    from indirecta.jobs.worker import Worker

    worker = Worker()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: worker.stopping.set())
    connecting.database()
    worker.start()
    while worker.is_alive() and not worker.stopping.is_set():
        worker.join(0.1)
    crashed = not worker.stopping.is_set()
    worker.requeue_batch()
    connecting.close()
    os._exit(crashed)


@contextmanager
def built_in_worker() -> Iterator[None]:
    """Keep a worker running in the block, and start another if it dies."""
    leaving = threading.Event()

    def supervise() -> None:
        while not leaving.is_set():
            command = [sys.executable, "-P", "-m", __name__]
            with subprocess.Popen(command, stdin=subprocess.PIPE, process_group=0) as child:
                while child.poll() is None and not leaving.wait(0.2):
                    pass
                child.terminate()
                with suppress(subprocess.TimeoutExpired):
                    child.wait(5)
                child.kill()
            if not leaving.wait(2):
                log.warning("The worker stopped with status %s. Starting another.", child.returncode)

    supervisor = threading.Thread(target=supervise, daemon=True)
    supervisor.start()
    try:
        yield
    finally:
        leaving.set()
        supervisor.join()


def _leave_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)  # returns when the pipe closes, however the parent ends
    os.kill(os.getpid(), signal.SIGTERM)


if __name__ == "__main__":
    from indirecta.domain.errors import DatabaseError

    lower_priority()
    start_logging()
    threading.Thread(target=_leave_with_parent, daemon=True).start()
    try:
        work_until_stopped()
    except DatabaseError as error:
        sys.exit(str(error))
