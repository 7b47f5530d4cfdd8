"""Who signs the bulletin, from a small TOML file."""

import io
import tomllib
from dataclasses import fields
from pathlib import Path
from xml.etree import ElementTree

from PIL import Image

from indirecta.domain.errors import InputError, unknown
from indirecta.domain.messages import Message
from indirecta_reports.description import Logo, Publisher

LONGEST = {"name": 120, "unit": 160, "series": 120, "number": 20, "place": 80}  # what the cover has room for
PAPERS = {"a4": "A4", "letter": "letter"}
LARGEST_LOGO = 5_000_000  # bytes
JPEG_SCAN, JPEG_END = b"\xff\xda", b"\xff\xd9"


def read_publisher(path: Path) -> Publisher:
    def fault(cause: str) -> InputError:
        return InputError(cause, file=str(path), field="publisher")

    try:
        given = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise fault(Message("It cannot be read: {reason}.", reason=error.strerror)) from None
    except ValueError as error:
        raise fault(Message("It is not TOML in UTF-8: {reason}", reason=str(error))) from None

    keys = [field.name for field in fields(Publisher)]
    for key, value in given.items():
        if key not in keys:
            raise fault(unknown(Message("key"), key, keys).cause)
        if not isinstance(value, str) and not (key == "number" and type(value) is int):
            raise fault(Message("{key} must be text in quotes.", key=key))
        given[key] = " ".join(str(value).split()) if key in LONGEST else value
        if len(given[key]) > LONGEST.get(key, len(given[key])):
            raise fault(
                Message(
                    "{key} is too long for the cover: at most {most} characters fit.",
                    key=key,
                    most=LONGEST[key],
                )
            )
    given["paper"] = PAPERS.get(given.get("paper", "A4").lower())
    if not given["paper"]:
        raise fault(Message('paper must be "A4" or "letter".'))
    given["logo"] = _logo(path.parent / given["logo"]) if given.get("logo") else None
    return Publisher(**given)


def _logo(path: Path) -> Logo:
    try:
        with path.open("rb") as file:
            content = file.read(LARGEST_LOGO + 1)
    except (OSError, ValueError) as error:
        cause = Message("The logo cannot be read: {reason}.", reason=str(getattr(error, "strerror", error)))
        raise InputError(cause, file=str(path), field="publisher") from None
    if len(content) <= LARGEST_LOGO and (media_type := _media_type(content)):
        return Logo(content, media_type)
    cause = Message("The logo must be a whole PNG, JPEG or SVG picture of at most 5 MB.")
    raise InputError(cause, file=str(path), field="publisher")


def _media_type(content: bytes) -> str:
    """Blank for a picture that would be left off the cover without a word."""
    try:
        if content.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
            return "image/svg+xml" if ElementTree.fromstring(content).tag.endswith("svg") else ""
        with Image.open(io.BytesIO(content), formats=["PNG", "JPEG"]) as picture:
            picture.verify()  # loading would not do: WeasyPrint tells Pillow to accept a truncated picture
            if picture.format == "PNG":
                return "image/png"
            return "image/jpeg" if content.rfind(JPEG_END) > content.rfind(JPEG_SCAN) else ""
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError):
        return ""
