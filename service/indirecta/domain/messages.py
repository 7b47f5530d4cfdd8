"""What the product says to a user, in a form that can be stored and told in any language."""

import datetime
from collections.abc import Callable, Iterable
from functools import reduce
from pathlib import Path
from typing import Any, Self


class Message(str):
    """English text that remembers its template and values: `Message("Run {run} is stale.", run=3)`.

    The template has `str.format` placeholders, and is the key in the catalogues of translations. A value is
    text, a number, a date, another message, or a tuple of these, which is told as a list. Joining messages
    as strings loses their templates: put them in another message instead.
    """

    template: str
    values: dict[str, Any]

    def __new__(cls, template: str, /, **values: Any) -> Self:
        values = {
            name: str(one) if isinstance(one, Exception | Path) else one for name, one in values.items()
        }
        text = _in_english(template, **values)
        message = super().__new__(cls, text)
        message.template, message.values = template, values
        return message

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:  # for pickle and copy
        return (self.template,), self.values


def joined(parts: Iterable[Any], template: str = "{one}\n{other}") -> str:
    """Texts joined two at a time by a template, by default as lines. Unlike `str.join`, it keeps messages."""
    first, *rest = list(parts) or [""]
    return reduce(lambda one, other: Message(template, one=one, other=other), rest, first)  # type: ignore[no-any-return]


def storable(value: Any) -> Any:
    """A message may quote bytes of a damaged file that neither PostgreSQL nor UTF-8 can hold."""
    if isinstance(value, Message):
        return Message(value.template, **{name: storable(one) for name, one in value.values.items()})
    if isinstance(value, tuple):
        return tuple(map(storable, value))
    return value.replace("\0", "?").encode(errors="replace").decode() if isinstance(value, str) else value


def translated(text: Any, language: Callable[..., str]) -> Any:
    """A message in a `Language`. Anything else, such as a user's own text, stays as it is."""
    if isinstance(text, Message):
        values = {name: translated(value, language) for name, value in text.values.items()}
        return language(text.template, **values)
    return tuple(translated(one, language) for one in text) if isinstance(text, tuple) else text


def to_json(value: Any) -> Any:
    """A message, or one of its values, as JSON can hold it."""
    if isinstance(value, Message):
        return {"template": value.template, "values": {k: to_json(v) for k, v in value.values.items()}}
    if isinstance(value, tuple):
        return list(map(to_json, value))
    if isinstance(value, datetime.date):
        return {"date": value.isoformat()}
    if isinstance(value, float) and value - value != 0:  # JSON has no NaN or infinity
        return {"number": str(value)}
    return value.item() if hasattr(value, "item") else value  # a NumPy number


def from_json(stored: Any) -> Any:
    match stored:
        case {"template": template, "values": values}:
            return Message(template, **{name: from_json(value) for name, value in values.items()})
        case {"date": date}:
            return datetime.date.fromisoformat(date[:10])
        case {"number": number}:
            return float(number)
        case list():
            return tuple(map(from_json, stored))
    return stored


def _in_english(template: str, /, **values: Any) -> str:
    lists = {name: ", ".join(map(str, value)) for name, value in values.items() if isinstance(value, tuple)}
    return template.format(**values | lists) if values else template
