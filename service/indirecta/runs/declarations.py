"""A method's declaration as plain data: for `methods`, the HTTP API, the docs and the record of a run."""

from collections.abc import Mapping

from indirecta.counts.table_selection import PARENT
from indirecta.domain.messages import Message, joined
from indirecta.domain.runs import Json
from indirecta.domain.terms import OR, of_sex, terms
from indirecta.runs.settings import method_named
from indirecta_estimation.method import Input, Method, Settings
from indirecta_estimation.notices import N_

TYPES = {
    "number": Message("number"),
    "integer": Message("whole number"),
    "boolean": Message("true or false"),
    "array": Message("list"),
}
BOUNDS = {
    "minimum": N_("{takes} from {bound:g}"),
    "exclusiveMinimum": N_("{takes} above {bound:g}"),
    "maximum": N_("{takes} to {bound:g}"),
    "exclusiveMaximum": N_("{takes} below {bound:g}"),
}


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
    measures = tuple(
        terms(dict.fromkeys(measure.replace("parent", parent) for parent in PARENT.values()), OR)
        for measure in needed.measures
    )
    by = terms((needed.by, needed.across))
    text = Message("{counts} by {dimensions}", counts=of_sex(measures, needed.sex), dimensions=by)
    if needed.census == "previous":
        text = Message("{counts}, at the previous census", counts=text)
    return Message("{counts} (optional)", counts=text) if needed.optional else text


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
    takes = joined(map(str, own.get("enum", ())), OR) or TYPES.get(own.get("type", ""), Message("text"))
    for key, template in BOUNDS.items():
        if key in own:
            takes = Message(template, takes=takes, bound=own[key])
    if (default := schema.get("default")) is None:
        return takes, Message("not set")
    return takes, str(default).lower() if isinstance(default, bool) else str(default).lower() if isinstance(
        default, bool
    ) else str(default)
