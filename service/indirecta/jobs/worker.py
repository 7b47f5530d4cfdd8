"""Taking batches from the queue, one at a time, through any failure of the database."""

import asyncio
import logging
import threading
from contextlib import suppress

from procrastinate import PsycopgConnector
from procrastinate.exceptions import ConnectorException

from indirecta.api.connecting import database, transaction
from indirecta.domain.errors import DatabaseError
from indirecta.jobs.tasks import queue
from indirecta.store import jobs, uploads

POLL_SECONDS = 0.3
HEARTBEAT_SECONDS = 2
STALLED_SECONDS = 15

log = logging.getLogger("indirecta")


class Worker(threading.Thread):
    """It registers with Procrastinate only while there is work.

    So a batch that it took but could not account for, when the database failed, is soon seen as stalled.
    """

    def __init__(self) -> None:
        super().__init__(daemon=True)
        self.stopping = threading.Event()
        self._registered: int | None = None

    def run(self) -> None:
        failing = False
        while not self.stopping.is_set():
            try:
                if _clean_up_and_poll():
                    asyncio.run(self._drain())
                failing = False
            except (DatabaseError, ConnectorException) as error:
                if not failing:
                    log.warning("Waiting for the database. %s", error)
                failing = True
            self.stopping.wait(POLL_SECONDS)

    def requeue_batch(self) -> None:
        """Give up the batch in hand, for a process that is about to exit."""
        self.stopping.set()
        if self._registered:
            with suppress(DatabaseError), transaction() as connection:
                jobs.requeue_batch(connection, self._registered)

    async def _drain(self) -> None:
        connector = PsycopgConnector(kwargs=database().parameters, min_size=1, max_size=2, timeout=5)
        with queue.replace_connector(connector):
            async with queue.open_async():
                await queue.run_worker_async(
                    wait=False,
                    listen_notify=False,
                    install_signal_handlers=False,
                    delete_jobs="always",
                    update_heartbeat_interval=HEARTBEAT_SECONDS,
                    additional_context={"began": self._began},
                )
        self._registered = None

    def _began(self, worker: int | None) -> None:
        self._registered = worker


def _clean_up_and_poll() -> bool:
    with transaction() as connection:
        uploads.delete_expired(connection)
        jobs.retry_stalled(connection, STALLED_SECONDS)
        return jobs.any_due(connection)
