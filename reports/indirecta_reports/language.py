"""Texts, numbers and dates in the reader's language.

A message is English text with `str.format` placeholders. Its translations are in the gettext catalogues
locale/LANGUAGE/DOMAIN.po, which are read as they stand. A message that none of them has stays in English.
"""

import datetime
import math
import re
from collections.abc import Iterable
from functools import cache
from numbers import Real
from pathlib import Path
from string import Formatter
from typing import Any

from babel.dates import format_date
from babel.lists import format_list
from babel.messages.pofile import read_po

LANGUAGES = ("es", "en", "pt")
CATALOGUES = Path(__file__).parent / "locale"
MISSING = "…"  # the statistical offices' sign for a figure that is not available

# A space between thousands cannot be taken for the decimal mark of a neighbouring country.
_DECIMAL_COMMA = str.maketrans({",": "\N{NO-BREAK SPACE}", ".": ",", "-": "\N{MINUS SIGN}"})
_DECIMAL_POINT = str.maketrans({"-": "\N{MINUS SIGN}"})


def N_(message: str) -> str:
    """Mark a message for the catalogues, to be translated later."""
    return message


@cache
def translations(code: str) -> dict[str, str]:
    """Every domain of one language, merged. Where two have the same message, the first by name wins."""
    merged: dict[str, str] = {}
    for path in sorted((CATALOGUES / code).glob("*.po")):
        with path.open(encoding="utf-8") as file:
            for message in read_po(file, abort_invalid=True):
                if message.id and message.string and not message.fuzzy:
                    merged.setdefault(str(message.id), str(message.string))
    return merged


class Language(Formatter):
    """Call it to translate: with `_ = Language("es")`, `_("Table {number}", number=3)` is "Cuadro 3"."""

    def __init__(self, code: str) -> None:
        if code not in LANGUAGES:
            raise ValueError(f"Unknown language '{code}'. There are: {', '.join(LANGUAGES)}.")
        self.code = code
        self._marks = _DECIMAL_POINT if code == "en" else _DECIMAL_COMMA

    def __call__(self, message: str, /, **values: object) -> str:
        """The translation, filled in. Numbers take the language's marks, and a tuple is a list."""
        text = translations(self.code).get(message, message)
        return self.vformat(text, (), values) if values else text

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, tuple):
            return self.join(self.format_field(one, format_spec) for one in value)
        if isinstance(value, datetime.date):
            return self.date(value)
        if value is None or (isinstance(value, Real) and not math.isfinite(value)):
            return MISSING
        if isinstance(value, Real):
            return format(value, format_spec).translate(self._marks)
        return format(value, format_spec)

    def number(self, value: float | None, decimals: int = 0) -> str:
        """1234.5 to two decimals is "1 234,50" in Spanish and Portuguese, and "1,234.50" in English."""
        return self.format_field(value, f"z,.{decimals}f")

    def decimals(self, label: str) -> str:
        """A label such as "B+7.5", with the language's decimal mark."""
        return re.sub(r"(?<=\d)\.(?=\d)", ".".translate(self._marks), label)

    def year(self, value: float | None, decimals: int = 1) -> str:
        """A decimal year, which has no mark for thousands."""
        return self.format_field(value, f".{decimals}f")

    def date(self, day: datetime.date) -> str:
        """As in "13 de diciembre de 1970"."""
        return format_date(day, "long", locale=self._locale)

    def month(self, day: datetime.date) -> str:
        """As in "diciembre de 1970"."""
        return format_date(day, "MMMM y" if self.code == "en" else "MMMM 'de' y", locale=self._locale)

    def join(self, items: Iterable[str]) -> str:
        """As in "a, b y c"; but "mujeres e hijos"."""
        *first, last = list(items) or [""]
        text = format_list([*first, last], locale=self._locale)
        if self.code == "es" and first and re.match(r"h?[ií](?![aeo])", last, re.IGNORECASE):
            return f"{text.removesuffix(f' y {last}')} e {last}"
        return text

    @property
    def _locale(self) -> str:
        return "en_GB" if self.code == "en" else self.code
