"""Choosing methods and checking their settings."""

from collections.abc import Iterable, Mapping
from typing import Any

from pydantic import ValidationError

from indirecta.domain.errors import InputError, unknown
from indirecta_estimation.catalogue import methods, syntheses
from indirecta_estimation.method import Method, Settings

Overrides = Mapping[str, Mapping[str, Any]]


def every_method() -> dict[str, Method]:
    return methods() | syntheses()


def default_methods() -> list[str]:
    return [*methods(), "small-area"]


def method_named(name: str) -> Method:
    if method := methods().get(name) or every_method().get(name):
        return method
    raise unknown("method", name, every_method())


def nested(settings: Mapping[str, Any], method: str = "") -> dict[str, dict[str, Any]]:
    """By method, the settings given as "method.key". A bare key belongs to `method`."""
    overrides: dict[str, dict[str, Any]] = {}
    for full, value in settings.items():
        owner, _, key = full.rpartition(".")
        if not (owner or method):
            raise InputError(f"Write the setting '{full}' as METHOD.key", field=f"settings.{full}")
        overrides.setdefault(owner or method, {})[key] = value
    return overrides


def settings_for(method: Method, given: Mapping[str, Any]) -> Settings:
    """The method's settings, with defaults filled in."""
    fields = method.settings.model_fields
    for key in given:
        if key not in fields:
            known = [f"{method.name}.{field}" for field in fields]
            raise unknown("setting", f"{method.name}.{key}", known, field=f"settings.{method.name}.{key}")
    try:
        return method.settings.model_validate(given)
    except ValidationError as error:
        first = error.errors()[0]
        name = ".".join([method.name, *map(str, first["loc"][:1])])
        value = f" cannot be {first['input']!r}" if first["loc"] else ""
        cause = first["msg"].removeprefix("Value error, ")
        raise InputError(f"The setting {name}{value}: {cause}", field=f"settings.{name}") from None


def with_dependencies(names: Iterable[str], overrides: Overrides) -> dict[str, Settings]:
    """The settings of these methods and of all that they build on, each after those that it builds on."""
    ordered: dict[str, Settings] = {}

    def visit(name: str) -> None:
        if name not in ordered:
            method = method_named(name)
            settings = settings_for(method, overrides.get(name, {}))
            for uses in method.dependencies(settings).values():
                visit(uses.method)
            ordered[name] = settings

    for name in names:
        visit(name)
    for name in overrides:
        settings_for(method_named(name), overrides[name])
        if name not in ordered:
            raise InputError(
                f"There are settings for {name}, which is not among the methods to run",
                field=f"settings.{name}",
            )
    return ordered
