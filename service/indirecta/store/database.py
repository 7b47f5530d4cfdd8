"""Connections to the server that INDIRECTA_DATABASE_URL names, or else to the private one."""

import getpass
import logging
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any, Self

import psycopg
from psycopg.conninfo import conninfo_to_dict
from psycopg.rows import DictRow, dict_row
from psycopg_pool import ConnectionPool, PoolTimeout

from indirecta.domain.errors import DatabaseError, InputError
from indirecta.domain.messages import Message
from indirecta.store import embedded, schema

# Who is recorded as loading, estimating or publishing. The web service sets it to the token's name.
ACTOR: ContextVar[str] = ContextVar("actor", default="")
MOST_CONNECTIONS = 100
WAIT_SECONDS = 0.5  # for the pool, before asking the server itself what is wrong
DEFAULTS = {
    "application_name": "indirecta",
    "connect_timeout": "10",
    # A network that falls silent is noticed in two minutes, not the system's two hours.
    "keepalives_idle": "60",
    "keepalives_interval": "10",
    "keepalives_count": "6",
}
BEGIN = "BEGIN ISOLATION LEVEL READ COMMITTED"  # a statement after a lock must see what its holder wrote


# The pool would print each failure, which the caller gets as an error anyway.
logging.getLogger("psycopg.pool").addHandler(logging.NullHandler())


class Connection(psycopg.Connection[DictRow]):
    cache: dict[int, Any]  # the database's layouts of results, which never change


def actor() -> str:
    try:
        return ACTOR.get() or getpass.getuser()
    except (KeyError, OSError):  # an account with no name, as in some containers
        return f"uid {os.getuid()}"


class Database:
    """Open from `__enter__` to `__exit__`, and at the latest schema if `upgrade`. Threads may share it."""

    def __init__(self, url: str | None = None, home: Path | None = None, upgrade: bool = True) -> None:
        self.url = url or (None if home else os.environ.get("INDIRECTA_DATABASE_URL", "").strip())
        self.home = None if self.url else home or embedded.default_home()
        self.parameters: dict[str, Any] = {}  # keywords for libpq
        self._upgrade = upgrade
        self._cache: dict[int, Any] = {}

        self._stack = ExitStack()

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            if self.home:
                self.parameters = dict(stack.enter_context(embedded.running(self.home)).parameters)
            else:
                self.parameters = _parameters(str(self.url))
            self._pool = ConnectionPool(
                connection_class=Connection,
                kwargs=self.parameters | {"autocommit": True, "row_factory": dict_row},
                configure=self._configure,
                min_size=1,
                max_size=MOST_CONNECTIONS,
                max_idle=5,
                reconnect_timeout=0,
                open=False,
            )
            stack.enter_context(self._pool)
            with self.transaction() as connection:
                current = schema.is_current(connection)
            if self._upgrade and not current:
                with clear_errors():
                    schema.upgrade(self.parameters)
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *details: object) -> None:
        self._stack.close()

    @contextmanager
    def transaction(self) -> Iterator[Connection]:
        """All that is written in the block is stored, or none of it."""
        with clear_errors():
            connection = self._begin()
            try:
                yield connection
                connection.execute("COMMIT")
            except BaseException:
                connection.close()  # the server rolls back, whatever state a COPY or Ctrl-C left
                raise
            finally:
                self._pool.putconn(connection)

    def _begin(self) -> Connection:
        for _ in range(MOST_CONNECTIONS + 1):
            try:
                connection = self._pool.getconn(WAIT_SECONDS)
            except PoolTimeout:
                self._require_server()
                continue
            with suppress(psycopg.OperationalError):  # dropped while idle
                connection.execute(BEGIN)
                return connection
            self._pool.putconn(connection)
        raise DatabaseError(Message("Every connection to the database is in use. Try again shortly."))

    def _require_server(self) -> None:
        """The pool connects in the background, and never says why it could not."""
        try:
            Connection.connect(**self.parameters).close()
        except psycopg.OperationalError as error:
            if not self.home:
                cause = Message("The database cannot be reached: {error}", error=_one_line(error))
                raise DatabaseError(cause) from error
            embedded.revive(self.home)
            Connection.connect(**self.parameters).close()

    def _configure(self, connection: Connection) -> None:
        connection.cache = self._cache
        # Whatever the server's own settings: every digit of a number, and no compiling of short queries.
        connection.execute("SET extra_float_digits = 3; SET jit = off; SET datestyle = ISO")


def lock(connection: Connection, name: str) -> None:
    """Wait for any other transaction that has locked this name."""
    connection.execute("SELECT pg_advisory_xact_lock(hashtextextended(%s, 0))", [f"indirecta {name}"])


def state(connection: Connection) -> str:
    """A text that is the same only for as long as nothing is committed on the server."""
    (row,) = connection.execute("SELECT pg_current_snapshot()::text AS state")
    return str(row["state"])


def and_each(filters: Mapping[str, object]) -> str:
    """The conditions, each after AND, whose values are given."""
    return "".join(f" AND {condition}" for condition, value in filters.items() if value is not None)


def _parameters(url: str) -> dict[str, Any]:
    try:
        given = conninfo_to_dict(re.sub(r"^(postgres(?:ql)?)\+\w+:", r"\1:", url))
    except psycopg.ProgrammingError:
        # libpq's message would repeat the password.
        raise DatabaseError(
            Message("The database URL must be like postgresql://user:password@host/name")
        ) from None
    return {**DEFAULTS, **given, "client_encoding": "UTF8"}


@contextmanager
def clear_errors() -> Iterator[None]:
    try:
        yield
    except (psycopg.DataError, UnicodeEncodeError) as error:
        raise InputError(
            Message("The database cannot take this value: {error}", error=_one_line(error))
        ) from error
    except psycopg.errors.DiskFull as error:
        raise DatabaseError(
            Message("The database's disk is full, so nothing was stored: {error}", error=_one_line(error))
        ) from error
    except psycopg.OperationalError as error:
        cause = Message(
            "The database failed: {error}. A load or a run is stored whole or not at all.",
            error=_one_line(error),
        )
        raise DatabaseError(cause) from error
    except psycopg.Error as error:
        raise DatabaseError(Message("The database refused: {error}", error=_one_line(error))) from error


def _one_line(error: Exception) -> str:
    return " ".join(str(error).split()).rstrip(".")
