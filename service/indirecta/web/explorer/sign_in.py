"""Signing in and out."""

import re
from typing import Annotated

from fastapi import APIRouter, Form, Query, Request, Response

from indirecta.web import access
from indirecta.web.explorer.pages import go_to, page

router = APIRouter()

Then = Annotated[str, Query(alias="next")]


@router.get("/sign-in")
def sign_in_page(request: Request, then: Then = "/") -> Response:
    return page(request, "sign_in", refused=False, then=_local(then))


@router.post("/sign-in")
def sign_in(request: Request, token: Annotated[str, Form()] = "", then: Then = "/") -> Response:
    if access.sign_in(request, response := go_to(_local(then)), token):
        return response
    return page(request, "sign_in", 401, refused=True, then=_local(then))


@router.post("/sign-out")
def sign_out(request: Request) -> Response:
    access.sign_out(request, response := go_to("/"))
    return response


def _local(address: str) -> str:
    """A link must not lead a person who has just signed in to another site."""
    return address if re.fullmatch(r"/[a-z][\w%&=?/+.~:-]*", address, re.ASCII) else "/"
