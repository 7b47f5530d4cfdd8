"""All that a program may rely on: functions, commands, routes, methods, SQL views and their defaults.

Each thing `offers` what a later release may add to, and `requires` what a later release may only drop.
"""

import dataclasses
import inspect
import json
from collections.abc import Iterable, Iterator
from enum import Enum
from typing import Any, get_args, get_type_hints

import httpx
import psycopg
from typer.main import get_command

import indirecta
from indirecta.cli.commands import app
from indirecta.loading import Options

Promise = dict[str, list[str]]
Promises = Iterator[tuple[str, Promise]]

VIEWS = """SELECT table_name AS view, array_agg(column_name || ' ' || data_type) AS columns
           FROM information_schema.columns JOIN information_schema.views USING (table_schema, table_name)
           WHERE table_schema = current_schema() GROUP BY table_name"""

# A method that raises its version may change its figures, and so its defaults.
OF_ONE_VERSION = "defaults of method "


def surface(client: httpx.Client, url: str) -> dict[str, Promise]:
    """`client` asks the service, which serves the database at `url`."""
    commands = _commands(get_command(app), "indirecta")
    parts = (_python(), commands, _routes(client), _methods(client), _views(url))
    return dict(sorted(pair for part in parts for pair in part))


def broken(before: dict[str, Promise], now: dict[str, Promise]) -> list[str]:
    faults = [f"{name} is gone" for name in before if name not in now and not name.startswith(OF_ONE_VERSION)]
    for name in before.keys() & now.keys():
        old, new = before[name], now[name]
        faults += [f"{name} no longer has {what}" for what in old["offers"] if what not in new["offers"]]
        faults += [f"{name} now requires {what}" for what in new["requires"] if what not in old["requires"]]
    return sorted(faults)


def _promise(offers: Iterable[str], requires: Iterable[str] = ()) -> Promise:
    return {"offers": sorted(set(offers)), "requires": sorted(requires)}


def _python() -> Promises:
    for name in indirecta.__all__:
        thing = getattr(indirecta, name)
        if inspect.isclass(thing):
            attributes = [f".{attribute}" for attribute in vars(thing(""))]
            yield f"class {name}", _promise([*attributes, *(base.__name__ for base in thing.__mro__[1:-1])])
        else:
            yield f"function {name}", _call(thing)
    keywords = dataclasses.fields(Options)
    defaults = [f"{keyword.name} by default {keyword.default!r}" for keyword in keywords]
    yield "keywords of load", _promise([*(keyword.name for keyword in keywords), *defaults])
    results = {
        "Loaded": get_args(get_type_hints(indirecta.load)["return"])[0],
        "Run": get_type_hints(indirecta.estimate)["return"],
        "Calculation": get_type_hints(indirecta.calculate)["return"],
    }
    yield "function Calculation.value", _call(results["Calculation"].value)
    for label, result in results.items():
        names = [*dir(result), *result.__dataclass_fields__]
        yield f"result {label}", _promise(f".{name}" for name in names if name[0] != "_")
    yield "columns of history", _promise(indirecta.history().columns)
    yield "columns of query", _promise(indirecta.query(run=1).columns)


def _call(function: Any) -> Promise:
    offers, requires = [], []
    for position, parameter in enumerate(inspect.signature(function).parameters.values(), 1):
        offers.append(parameter.name)
        if parameter.kind <= parameter.VAR_POSITIONAL:
            offers.append(f"{parameter.name} as argument {position}")
        if not callable(parameter.default):  # which `empty` is, being a class
            offers.append(f"{parameter.name} by default {parameter.default!r}")
        variadic = parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
        if parameter.default is parameter.empty and not variadic:
            requires.append(parameter.name)
    return _promise(offers, requires)


def _commands(command: Any, name: str) -> Promises:
    offers, requires = [], []
    arguments = [parameter for parameter in command.params if parameter.param_type_name == "argument"]
    for parameter in command.params:
        if parameter in arguments:
            names = [f"argument {arguments.index(parameter) + 1}"]
        else:
            names = [*parameter.opts, *parameter.secondary_opts]
        offers += names
        offers += [f"{names[0]} repeated"] * (parameter.multiple or parameter.nargs == -1)
        if not parameter.required:
            default = parameter.default.value if isinstance(parameter.default, Enum) else parameter.default
            offers.append(f"{names[0]} by default {default!r}")
        requires += names[:1] * parameter.required
    yield f"command {name}", _promise(offers, requires)
    for word, inner in getattr(command, "commands", {}).items():
        yield from _commands(inner, f"{name} {word}")


def _routes(client: httpx.Client) -> Promises:
    """What they declare. tools.answers keeps what they really answer."""
    schema = client.get("/openapi.json").raise_for_status().json()
    for path, operations in schema["paths"].items():
        for verb, operation in operations.items():
            given = {
                f"{p['in']} {p['name']}": (p["schema"], p.get("required"))
                for p in operation.get("parameters", ())
            }
            given |= {f"body {k}": v for k, v in _fields(operation.get("requestBody", {}), schema).items()}
            offers = [
                f"answer {status} {field}".strip()
                for status, answer in operation["responses"].items()
                for field in ("", *_fields(answer, schema))
                if status.startswith("2")
            ]
            for name, (shape, required) in given.items():
                offers += [name, *_choices(name, shape)] + [_default(name, shape)] * (not required)
            requires = [name for name, (_, required) in given.items() if required]
            yield f"route {verb.upper()} {path}", _promise(offers, requires)


def _fields(message: dict[str, Any], schema: dict[str, Any]) -> dict[str, tuple[dict[str, Any], bool]]:
    """Those of a body, or of the items in it: the schema of each, and whether it is required."""
    fields = {}
    for content in message.get("content", {}).values():
        shape = content.get("schema", {})
        shape = next(iter(shape.get("anyOf", ())), shape.get("items", shape))
        shape = schema["components"]["schemas"].get(shape.get("$ref", "").rpartition("/")[2], shape)
        for name, own in shape.get("properties", {}).items():
            fields[name] = own, name in shape.get("required", ())
    return fields


def _choices(name: str, shape: dict[str, Any]) -> list[str]:
    return [f"{name}={choice}" for kind in shape.get("anyOf", [shape]) for choice in kind.get("enum", ())]


def _default(name: str, shape: dict[str, Any]) -> str:
    return f"{name} by default {json.dumps(shape.get('default'))}"


def _methods(client: httpx.Client) -> Promises:
    for about in client.get("/api/v1/methods").raise_for_status().json():
        settings = {f"setting {key}": shape for key, shape in about["settings"].items()}
        offers = [f"indicator {indicator['name']}" for indicator in about["indicators"]]
        offers += [f"variant {variant}" for variant in about["variants"] if variant]
        for name, shape in settings.items():
            offers += [name, *_choices(name, shape)]
        yield f"method {about['name']}", _promise(offers)
        defaults = [_default(name, shape) for name, shape in settings.items()]
        yield f"{OF_ONE_VERSION}{about['name']}, version {about['version']}", _promise(defaults)


def _views(url: str) -> Promises:
    with psycopg.connect(url) as connection:
        for view, columns in connection.execute(VIEWS).fetchall():
            yield f"view {view}", _promise(columns)
