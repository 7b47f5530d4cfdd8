"""A method's declaration as plain data: for `methods`, the HTTP API, the docs and the record of a run."""

from collections.abc import Mapping

from indirecta.counts.table_selection import PARENT
from indirecta.domain.runs import Json
from indirecta.runs.settings import method_named
from indirecta_estimation.method import Input, Method, Settings

TYPES = {"number": "number", "integer": "whole number", "boolean": "true or false", "array": "list"}
BOUNDS = {"minimum": "from", "exclusiveMinimum": "above", "maximum": "to", "exclusiveMaximum": "below"}


def declaration(method: Method) -> Json:
    return {
        "name": method.name,
        "version": method.version,
        "topic": method.topic,
        "title": method.title,
        "assumes": method.assumes,
        "citation": method.citation,
        "sexes": list(method.sexes),
        "variants": list(method.variants),
        "inputs": [
            {
                "measures": list(needed.measures),
                "by": [needed.by, needed.across] if needed.across else [needed.by],
                "census": needed.census,
                "optional": needed.optional,
                "text": in_words(needed),
            }
            for needed in method.inputs.values()
        ],
        "builds_on": list(dict.fromkeys(uses.method for uses in method.uses.values())),
        "indicators": [{"name": i.name, "label": i.label, "unit": i.unit.label} for i in method.indicators],
        "settings": method.settings.model_json_schema()["properties"],
    }


def in_words(needed: Input) -> str:
    measures = [
        " or ".join(measure.replace("parent", parent) for parent in PARENT.values())
        if measure.startswith("parent")
        else measure
        for measure in needed.measures
    ]
    whose = f" ({needed.sex})" if needed.sex in PARENT else ""
    by = " and ".join(filter(None, (needed.by, needed.across)))
    where = ", at the previous census" if needed.census == "previous" else ""
    return f"{', '.join(measures)}{whose} by {by}{where}{' (optional)' if needed.optional else ''}"


def measures_sought(name: str, settings: Mapping[str, Settings]) -> dict[str, set[str]]:
    """What the method, with those that it builds on, looks for in "this" census and in the "previous" one."""
    method = method_named(name)
    sought: dict[str, set[str]] = {"this": set(), "previous": set()}
    for needed in method.inputs.values():
        sought[needed.census] |= {m.replace("parent", p) for m in needed.measures for p in PARENT.values()}
    for uses in method.dependencies(settings[name]).values():
        further = measures_sought(uses.method, settings)
        sought[uses.census] |= further["this"]
        sought["previous"] |= further["previous"]
    return sought


def setting_in_words(schema: Json) -> tuple[str, str]:
    """What a setting of a declaration takes, and its default."""
    own = schema | next(iter(schema.get("anyOf", [])), {})
    takes = " or ".join(map(str, own["enum"])) if "enum" in own else TYPES.get(own.get("type", ""), "text")
    takes += "".join(f" {word} {own[key]:g}" for key, word in BOUNDS.items() if key in own)
    default = schema.get("default")
    return takes, "not set" if default is None else str(default).lower() if isinstance(
        default, bool
    ) else str(default)
