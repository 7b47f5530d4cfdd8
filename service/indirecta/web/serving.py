"""Running the service until Ctrl-C or SIGTERM."""

import gc
import os
import signal
import socket
from collections.abc import Callable
from contextlib import nullcontext

import uvicorn

from indirecta.api import connecting, sessions
from indirecta.domain.errors import InputError
from indirecta.domain.messages import Message
from indirecta.jobs.processes import built_in_worker, start_logging
from indirecta.web.limits import Limits


def serve(host: str, port: int, limits: Limits, worker: bool, announce: Callable[[str], None]) -> None:
    start_logging()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    listener = listen(host, port)
    connecting.database()
    try:
        with built_in_worker() if worker else nullcontext():
            _run(listener, limits, announce)
    except KeyboardInterrupt:  # uvicorn raises the signal again, once it has answered what it had begun
        pass
    connecting.close()
    os._exit(0)  # without waiting for the thread of any request that was given up


def listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family, backlog=1024)
    except OSError as error:
        cause = (
            os.strerror(error.errno)
            if error.errno and error.errno > 0
            else Message("There is no such address")
        )
        raise InputError(
            Message(
                "Cannot listen on port {port} of {host}. {cause}. Try another --port or --host.",
                port=port,
                host=host,
                cause=cause,
            )
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def server_of(limits: Limits) -> uvicorn.Server:
    from indirecta.web.app import create_app

    config = uvicorn.Config(
        create_app(limits),
        log_config=None,
        access_log=False,
        server_header=False,
        ws="none",
        timeout_graceful_shutdown=3,
    )
    return uvicorn.Server(config)


def _run(listener: socket.socket, limits: Limits, announce: Callable[[str], None]) -> None:
    server = server_of(limits)
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
    address = f"http://{host}:{port}"
    announce(Message("Serving at {address}. Ctrl-C stops.", address=address))
    if code := sessions.create_owner_link():
        announce(Message("Sign in as the owner with this link, which works once:"))
        announce(f"{address}/welcome/{code}")
    gc.freeze()  # collections need not go through all that was imported, while requests wait
    server.run([listener])
