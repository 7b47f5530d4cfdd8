"""Giving and revoking tokens."""

from typing import TYPE_CHECKING

from indirecta.api.connecting import transaction
from indirecta.domain.errors import InputError, unknown
from indirecta.domain.messages import Message
from indirecta.domain.runs import local_time
from indirecta.store import tokens

if TYPE_CHECKING:
    import pandas as pd

ROLES = ("reader", "analyst", "admin")  # each may do all that those before it may


def add(name: str, role: str) -> str:
    """The token, which cannot be had again."""
    if role not in ROLES:
        raise unknown(Message("role"), role, ROLES)
    if not 0 < len(name) <= 64 or not name.isprintable() or name != name.strip():
        raise InputError(Message("A token's name has 1 to 64 printable characters."), field="name")
    with transaction() as connection:
        if token := tokens.add(connection, name, role):
            return token
    raise InputError(
        Message("'{name}' has a token. Revoke it first, or choose another name.", name=name), field="name"
    )


def revoke(name: str) -> bool:
    """Its sessions end too. Returns False if it was already revoked."""
    with transaction() as connection:
        if name not in (names := {token["name"] for token in tokens.every(connection)}):
            raise unknown(Message("token"), name, names, field="name")
        return tokens.revoke(connection, name)


def listing() -> "pd.DataFrame":
    import pandas as pd

    with transaction() as connection:
        rows = [
            t
            | {
                "added": local_time(t["recorded_at"]),
                "added_by": t["recorded_by"],
                "revoked": local_time(t["revoked_at"]),
            }
            for t in tokens.every(connection)
        ]
    columns = ["name", "role", "added", "added_by", "revoked", "revoked_by"]
    return pd.DataFrame(rows, columns=columns).fillna("")
