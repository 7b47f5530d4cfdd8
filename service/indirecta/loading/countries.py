"""Whether a printed name is that of the country whose code the user gave."""

import gettext
import re
from functools import cache

from indirecta.loading.labels import fold

LANGUAGES = ("en", "es", "pt", "fr")
SMALL_WORDS = {"of", "the", "and", "de", "del", "la", "do", "da", "du", "el", "y", "total"}


def _words(name: str) -> frozenset[str]:
    """Order does not matter: Bolivia (Plurinational State of) is the Plurinational State of Bolivia."""
    return frozenset(re.findall(r"[^\W\d]+", fold(name))) - SMALL_WORDS


@cache
def _iso(code: str) -> dict[str, str]:
    import pycountry

    found = pycountry.countries.get(alpha_3=code) or pycountry.countries.get(alpha_2=code)
    return dict(found) if found else {}


def is_iso(code: str) -> bool:
    return bool(_iso(code))


def alpha_3(code: str) -> str:
    return _iso(code).get("alpha_3", code)


def numeric_code(code: str) -> str:
    return _iso(code).get("numeric", "").lstrip("0")


@cache
def _names(code: str) -> set[frozenset[str]]:
    import pycountry
    from babel import Locale

    names = [code, *(text for key, text in _iso(code).items() if key not in ("flag", "numeric"))]
    if is_iso(code):
        for language in LANGUAGES[1:]:
            translation = gettext.translation("iso3166-1", pycountry.LOCALES_DIR, [language], fallback=True)
            names += [translation.gettext(name) for name in _iso(code).values()]
        names += [Locale(language).territories.get(_iso(code)["alpha_2"], code) for language in LANGUAGES]
    return {_words(name) for name in names} - {frozenset()}


def is_country(name: str, code: str) -> bool:
    """The name may be in two languages, as in "Peru - Pérou"."""
    return any(_words(half) in _names(code) for half in (name, *name.split(" - ")))


def mentions_country(name: str, code: str) -> bool:
    return any(words <= _words(name) for words in _names(code))
