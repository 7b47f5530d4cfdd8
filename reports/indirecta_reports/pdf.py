"""A bulletin as PDF/A. The same description always gives the same bytes."""

import atexit
import gc
import io
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from functools import lru_cache
from importlib.resources import files
from typing import Any

from indirecta_reports import typeface
from indirecta_reports.description import BulletinDescription
from indirecta_reports.html import to_html

FONTS = {"font:regular": typeface.REGULAR, "font:bold": typeface.BOLD}
USUAL = frozenset([*map(chr, range(256)), *"–—‘’“”…′−₁₂αβωΔΣŶŷ\u2007\u2009\u200a"])
_ONE_AT_A_TIME = threading.Lock()  # the fonts and the environment are shared by all threads


class MissingLibraryError(Exception):
    """The system lacks a library that typesetting needs."""


def to_pdf(bulletin: BulletinDescription) -> bytes:
    html = to_html(bulletin)
    with _ONE_AT_A_TIME, _typesetting():
        weasyprint = _weasyprint()
        fetcher, fonts, style = _resources(frozenset(html) - USUAL)
        paper = weasyprint.CSS(string=f"@page {{ size: {bulletin.publisher.paper} }}")
        document = weasyprint.HTML(string=html, url_fetcher=fetcher)
        return bytes(
            document.write_pdf(stylesheets=[style, paper], font_config=fonts, pdf_variant="pdf/a-2u")
        )


def _weasyprint() -> Any:
    try:
        with redirect_stdout(io.StringIO()):  # where it prints its own advice
            import weasyprint
    except OSError as error:
        raise MissingLibraryError(
            "Writing a PDF needs Pango, which is not installed. On Debian or Ubuntu: "
            "apt install libpango-1.0-0 libpangoft2-1.0-0. On macOS: brew install pango."
        ) from error
    return weasyprint


@lru_cache(maxsize=4)
def _resources(rare: frozenset[str]) -> tuple[Any, Any, Any]:
    """The fetcher, fonts and style for a page that has these characters beside the usual ones."""
    from weasyprint import CSS
    from weasyprint.text.fonts import FontConfiguration
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    class OwnFontOnly(URLFetcher):  # type: ignore[misc]
        def fetch(self, url: str, headers: Any = None) -> Any:
            if url in FONTS:
                return URLFetcherResponse(url, typeface.static_font(FONTS[url], USUAL | rare))
            return super().fetch(url, headers)

    fetcher, fonts = OwnFontOnly(allowed_protocols={"data"}), FontConfiguration()
    atexit.register(_resources.cache_clear)  # while the fonts' temporary folder can still be removed
    text = files("indirecta_reports").joinpath("templates/bulletin.css").read_text(encoding="utf-8")
    return fetcher, fonts, CSS(string=text, font_config=fonts, url_fetcher=fetcher)


@contextmanager
def _typesetting() -> Iterator[None]:
    """Fix the time that embedded fonts are stamped with, and pause the collector, which finds no garbage."""
    epoch, collecting = os.environ.get("SOURCE_DATE_EPOCH"), gc.isenabled()
    os.environ["SOURCE_DATE_EPOCH"] = "0"
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()
        if epoch is None:
            del os.environ["SOURCE_DATE_EPOCH"]
        else:
            os.environ["SOURCE_DATE_EPOCH"] = epoch
