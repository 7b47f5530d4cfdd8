"""Tokens and sessions. Each secret is 256 random bits, so a plain hash is enough to keep."""

import datetime
import hashlib
import secrets
from typing import Any, Literal, NamedTuple

from indirecta.store.database import Connection, actor, lock

Kind = Literal["cookie", "link"]


class Holder(NamedTuple):
    """A token that has not been revoked."""

    id: int
    name: str
    role: str


def add(connection: Connection, name: str, role: str) -> str | None:
    """The new token; None if that name has one."""
    secret = f"indirecta_{secrets.token_urlsafe(32)}"
    added = connection.execute(
        "INSERT INTO tokens (name, role, sha256, recorded_by) VALUES (%s, %s, %s, %s) ON CONFLICT DO NOTHING",
        [name, role, _hash(secret), actor()],
    )
    return secret if added.rowcount else None


def every(connection: Connection) -> list[dict[str, Any]]:
    query = "SELECT id, name, role, recorded_at, recorded_by, revoked_at, revoked_by FROM tokens ORDER BY id"
    return connection.execute(query).fetchall()


def revoke(connection: Connection, name: str) -> bool:
    query = "UPDATE tokens SET revoked_at = now(), revoked_by = %s WHERE name = %s AND revoked_at IS NULL"
    return bool(connection.execute(query, [actor(), name]).rowcount)


def holder(connection: Connection, token: str) -> Holder | None:
    query = "SELECT id, name, role FROM tokens WHERE sha256 = %s AND revoked_at IS NULL"
    row = connection.execute(query, [_hash(token)]).fetchone()
    return Holder(**row) if row else None


def begin_session(connection: Connection, token: int, kind: Kind, lasting: datetime.timedelta) -> str:
    secret = secrets.token_urlsafe(32)
    connection.execute("DELETE FROM sessions WHERE expires_at < now()")
    connection.execute(
        "INSERT INTO sessions (sha256, token, kind, expires_at) VALUES (%s, %s, %s, now() + %s)",
        [_hash(secret), token, kind, lasting],
    )
    return secret


def session_holder(connection: Connection, secret: str, kind: Kind) -> Holder | None:
    row = connection.execute(
        """SELECT t.id, t.name, t.role FROM sessions s JOIN tokens t ON t.id = s.token
           WHERE s.sha256 = %s AND s.kind = %s AND s.expires_at > now() AND t.revoked_at IS NULL""",
        [_hash(secret), kind],
    ).fetchone()
    return Holder(**row) if row else None


def end_session(connection: Connection, secret: str) -> bool:
    """Of two that try at once, only one is told that it did."""
    return bool(connection.execute("DELETE FROM sessions WHERE sha256 = %s", [_hash(secret)]).rowcount)


def prepare_sign_in_link(connection: Connection, name: str, role: str) -> int | None:
    """Create the token if it is missing, and delete its old links.

    Return its id, or None if it is revoked or signed in.
    """
    lock(connection, f"token {name}")
    if not connection.execute("SELECT 1 FROM tokens WHERE name = %s", [name]).fetchone():
        add(connection, name, role)
    (row,) = connection.execute(
        """SELECT id, revoked_at IS NULL AND NOT EXISTS (
                   SELECT FROM sessions WHERE token = t.id AND kind = 'cookie' AND expires_at > now()
                  ) AS unused
           FROM tokens t WHERE name = %s ORDER BY id LIMIT 1""",
        [name],
    )
    connection.execute("DELETE FROM sessions WHERE token = %s AND kind = 'link'", [row["id"]])
    return row["id"] if row["unused"] else None


def _hash(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
