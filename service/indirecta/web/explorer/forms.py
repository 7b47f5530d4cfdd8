"""A form for a method's settings, made from its declaration, and the reading of its answers."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from indirecta.api.methods import describe
from indirecta.domain.runs import Json, ReferenceRecord
from indirecta_reports.language import Language

MOST_CHOICES = 30


@dataclass(frozen=True)
class SettingField:
    """One setting. `choices` are all that it takes; `suggestions`, some of it."""

    method: str
    key: str
    schema: Json
    stored: object

    @property
    def name(self) -> str:
        return f"{self.method}.{self.key}"

    @property
    def kinds(self) -> list[Json]:
        return [one for one in self.schema.get("anyOf", [self.schema]) if one.get("type") != "null"]

    @property
    def is_optional(self) -> bool:
        return any(one.get("type") == "null" for one in self.schema.get("anyOf", ()))

    @property
    def bounds(self) -> tuple[float | None, float | None]:
        own = self.kinds[0]
        least = own.get("minimum", own.get("exclusiveMinimum"))
        return least, own.get("maximum", own.get("exclusiveMaximum"))

    @property
    def choices(self) -> list[str]:
        (own, *others), (least, most) = self.kinds, self.bounds
        found: Sequence[object] = own.get("enum", ())
        if own.get("type") == "boolean":
            found = ["true", "false"]
        elif own.get("type") == "integer" and (step := own.get("multipleOf")) and most is not None:
            found = range(int(least or 0), int(most) + 1, step)
        if others or not 0 < len(found) <= MOST_CHOICES:
            return []
        return ([""] if self.is_optional else []) + list(map(str, found))

    def suggestions(self, tables: Sequence[ReferenceRecord]) -> list[str]:
        """A setting called `standard` or `multipliers` names a reference table of that kind."""
        named = [table.name for table in tables if table.kind == self.key]
        return [*named, *(str(value) for one in self.kinds for value in one.get("enum", ()))]

    def text(self, value: object, _: Language) -> str:
        """As it is typed: `read` gives the very value back."""
        if isinstance(value, float):
            return str(value).removesuffix(".0").replace(".", _decimal_mark(_))
        if isinstance(value, bool):
            return str(value).lower()
        return "" if value is None else str(value)

    def read(self, text: str, _: Language) -> object:
        """What cannot be read is passed on as it is, for the method's own checks to refuse."""
        text, types = text.strip(), {one.get("type") for one in self.kinds}
        if not text and self.is_optional:
            return None
        if "boolean" in types:
            return {"true": True, "false": False}.get(text, text)
        number = text.replace(_decimal_mark(_), ".").replace("\N{MINUS SIGN}", "-")
        if types & {"number", "integer"} and re.fullmatch(r"-?\d{0,15}\.?\d{1,30}(e-?\d\d?)?", number):
            return int(number) if "integer" in types and number.isdigit() else float(number)
        return text


def fields_of(settings: Mapping[str, Json]) -> list[SettingField]:
    """For these methods, whose stored settings are given."""
    return [
        SettingField(method, key, schema, stored.get(key, schema.get("default")))
        for method, stored in settings.items()
        for key, schema in describe(method)["settings"].items()
    ]


def changes_in(answers: Mapping[str, str], fields: Sequence[SettingField], _: Language) -> dict[str, Json]:
    """By method, the settings that differ from those stored."""
    changes: dict[str, Json] = {}
    for field in (field for field in fields if field.name in answers):
        if (value := field.read(answers[field.name], _)) != field.stored:
            changes.setdefault(field.method, {})[field.key] = value
    return changes


def _decimal_mark(_: Language) -> str:
    return _.number(0.5, 1)[1]
