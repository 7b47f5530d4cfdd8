"""The `indirecta` command. Each command imports what it needs when it runs, so that `--help` is quick."""

import atexit
import gc
import os
import signal
import sys

from indirecta.domain.errors import IndirectaError, located
from indirecta.domain.messages import Message

INTERRUPTED = 130


def main() -> None:
    # Methods are many small matrices, which BLAS's own threads only slow down.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make some 200,000 lasting objects, which Python would search for garbage again and again.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    try:
        from indirecta.cli.commands import app

        app(prog_name="indirecta")
    except IndirectaError as error:
        _fail(error.args[0])
    except OSError as error:
        _fail(located(f"{error.strerror or error}.", error.filename and str(error.filename)))
    except KeyboardInterrupt:
        _stop()
    except SystemExit as exit:
        if exit.code == INTERRUPTED:  # Typer's way of passing on a Ctrl-C
            _stop()
        raise
    finally:
        # The work is over, and a Ctrl-C could only break into the closing of the database.
        atexit.register(signal.signal, signal.SIGINT, signal.SIG_IGN)


def _fail(message: str) -> None:
    from indirecta.cli.output import say

    say(Message("Error: {cause}", cause=message))
    sys.exit(1)


def _stop() -> None:
    """Leave at once, without waiting for the threads that are still calculating."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # after a second one, the watchdog stops the server
    # Nothing can be imported now: the Ctrl-C may have broken into an import.
    translate = getattr(sys.modules.get("indirecta.cli.language"), "translate", str)
    print(
        "\n" + translate(Message("Interrupted. Nothing unfinished was stored.")), file=sys.stderr, flush=True
    )
    if close := getattr(sys.modules.get("indirecta.api.connecting"), "close", None):
        close()
    os._exit(INTERRUPTED)
