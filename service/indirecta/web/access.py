"""Who is asking, and what they may do."""

import hmac
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, HTTPException, Request, Response

from indirecta.api import sessions
from indirecta.api.tokens import ROLES
from indirecta.domain.messages import Message

COOKIE = "indirecta_session"
SAFE_METHODS = ("GET", "HEAD", "OPTIONS")


@dataclass(frozen=True)
class Caller:
    """The public has no role. Only a browser's session has `csrf`, which its forms must send back."""

    name: str = ""
    role: str | None = None
    csrf: str = ""

    @property
    def is_public(self) -> bool:
        return self.role is None

    def may(self, role: str) -> bool:
        return self.role is not None and ROLES.index(self.role) >= ROLES.index(role)

    def require(self, role: str) -> None:
        if self.role is None:
            raise unauthorized(Message("This needs a token. Without one there are only published estimates."))
        if not self.may(role):
            raise HTTPException(
                403,
                Message("This needs the role {needed}, and yours is {role}.", needed=role, role=self.role),
            )


def unauthorized(detail: str) -> HTTPException:
    return HTTPException(401, detail, {"WWW-Authenticate": "Bearer"})


def identify(request: Request) -> Caller:
    """A wrong token is refused, lest its holder take published figures for the latest."""
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() not in ("", "bearer", "basic"):  # a proxy in front may ask for a password of its own
        raise unauthorized(Message("Send the token as Authorization: Bearer TOKEN."))
    if scheme.lower() == "bearer":
        if holder := sessions.token_holder(token):
            return Caller(holder.name, holder.role)
        raise unauthorized(Message("The token is wrong, or has been revoked."))
    session = request.cookies.get(COOKIE, "")
    holder = sessions.session_holder(session)
    csrf = hmac.new(session.encode(errors="replace"), b"csrf", "sha256").hexdigest()
    return Caller(holder.name, holder.role, csrf) if holder else Caller()


def caller_of(request: Request) -> Caller:
    return request.scope.get("caller") or Caller()


async def check_csrf(request: Request) -> None:
    """A dependency of the whole app, so that no route can forget it."""
    if request.method in SAFE_METHODS or not (expected := caller_of(request).csrf):
        return
    given = request.headers.get("X-CSRF-Token") or (await request.form()).get("csrf")
    if not hmac.compare_digest(str(given).encode(errors="replace"), expected.encode()):
        raise HTTPException(403, Message("The form has expired, or came from another site. Reload the page."))


def _at_least(role: str | None) -> Callable[[Request], Awaitable[Caller]]:
    async def caller(request: Request) -> Caller:
        if role:
            caller_of(request).require(role)
        return caller_of(request)

    return caller


READER, ANALYST, ADMIN = (Depends(_at_least(role)) for role in ROLES)
Anyone = Annotated[Caller, Depends(_at_least(None))]
Reader = Annotated[Caller, READER]
Analyst = Annotated[Caller, ANALYST]


def sign_in(request: Request, response: Response, secret: str, by_link: bool = False) -> bool:
    """Give the browser a session in exchange for a token, or for a link's code. False if it is wrong."""
    if not (session := sessions.sign_in(secret, by_link, request.cookies.get(COOKIE, ""))):
        return False
    seconds, secure = int(sessions.SESSION_LIFETIME.total_seconds()), request.url.scheme == "https"
    response.set_cookie(COOKIE, session, max_age=seconds, httponly=True, samesite="lax", secure=secure)
    return True


def sign_out(request: Request, response: Response) -> None:
    sessions.sign_out(request.cookies.get(COOKIE, ""))
    response.delete_cookie(COOKIE, httponly=True)
