"""`serve`, `worker`, `migrate` and `tokens`."""

from typing import Annotated

from typer import Option, Typer

from indirecta.cli.language import translate
from indirecta.cli.output import FormatOption, OutOption, say, show, write
from indirecta.domain.messages import Message

tokens = Typer(help="Who may use the service.", no_args_is_help=True)


def serve(
    port: Annotated[int, Option(min=0, max=65535, help="0 takes any that is free.")] = 8000,
    host: Annotated[
        str, Option(help="The address to listen on. By default only this machine's own.")
    ] = "127.0.0.1",
    worker: Annotated[bool, Option(help="Run jobs here too, or leave them to `indirecta worker`.")] = True,
    upload_mb: Annotated[int, Option(min=1, help="The largest upload.")] = 200,
    requests_per_minute: Annotated[int, Option(min=1, help="For each token.")] = 12_000,
    public_requests_per_minute: Annotated[int, Option(min=1, help="For each address with no token.")] = 1_200,
) -> None:
    """Start the explorer, the HTTP API and a worker."""
    from indirecta.web import serving
    from indirecta.web.limits import Limits

    limits = Limits(upload_mb, requests_per_minute, public_requests_per_minute)
    serving.serve(host, port, limits, worker, lambda line: print(translate(line), flush=True))


def worker() -> None:
    """Take a share of the service's estimations and bulletins, until stopped."""
    from indirecta.api.connecting import database
    from indirecta.jobs import processes

    processes.start_logging()
    processes.lower_priority()
    database()
    say(Message("Waiting for jobs. Ctrl-C stops."))
    processes.work_until_stopped()


def migrate() -> None:
    """Bring the database to this release's schema. Any other command would do so first."""
    from indirecta.api import maintenance

    show(Message("The database is at revision {revision}.", revision=maintenance.migrate()))


@tokens.command()
def add(name: str, role: Annotated[str, Option(metavar="reader|analyst|admin")] = "reader") -> None:
    """Print a new token, once. NAME is recorded with all that it does."""
    from indirecta.api import tokens

    show(tokens.add(name, role))
    say(Message("Keep it now: only its hash is stored."))


@tokens.command("list")
def list_them(format: FormatOption = None, out: OutOption = None) -> None:
    """List who has, or had, a token."""
    from indirecta.api import tokens

    write([tokens.listing()], format, out)


@tokens.command()
def revoke(name: str) -> None:
    """End a token, and every browser's session that was opened with it."""
    from indirecta.api import tokens

    if tokens.revoke(name):
        show(Message("The token of {name} is now revoked.", name=name))
    else:
        show(Message("The token of {name} was already revoked.", name=name))
