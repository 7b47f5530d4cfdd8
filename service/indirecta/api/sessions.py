"""Who holds a token or a browser's session, and signing in and out."""

import datetime

from indirecta.api.connecting import transaction
from indirecta.store import tokens
from indirecta.store.database import ACTOR as ACTOR  # whose name is recorded with what is stored

SESSION_LIFETIME = datetime.timedelta(days=7)
LINK_LIFETIME = datetime.timedelta(hours=24)
OWNER = "owner"


def token_holder(token: str) -> tokens.Holder | None:
    with transaction() as connection:
        return tokens.holder(connection, token.strip())


def session_holder(session: str) -> tokens.Holder | None:
    with transaction() as connection:
        return tokens.session_holder(connection, session, "cookie")


def create_owner_link() -> str | None:
    """The code of a one-time link for the owner, unless the owner is signed in or has been revoked."""
    with transaction() as connection:
        token = tokens.prepare_sign_in_link(connection, OWNER, "admin")
        return None if token is None else tokens.begin_session(connection, token, "link", LINK_LIFETIME)


def sign_in(secret: str, by_link: bool, old_session: str) -> str | None:
    """A new session in exchange for a token, or for a link's code. None if it is wrong."""
    with transaction() as connection:
        if by_link:
            holder = tokens.session_holder(connection, secret, "link")
        else:
            holder = tokens.holder(connection, secret.strip())
        if not holder or (by_link and not tokens.end_session(connection, secret)):
            return None
        tokens.end_session(connection, old_session)
        return tokens.begin_session(connection, holder.id, "cookie", SESSION_LIFETIME)


def sign_out(session: str) -> None:
    with transaction() as connection:
        tokens.end_session(connection, session)
