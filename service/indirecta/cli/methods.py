"""`methods`."""

import json
import textwrap
from typing import Annotated, Any

from typer import Argument, Option

from indirecta.cli import language
from indirecta.cli.language import _, translate
from indirecta.cli.output import show
from indirecta.domain.messages import Message


def methods(
    name: Annotated[str | None, Argument(help="Describe this one in full.")] = None,
    as_json: Annotated[bool, Option("--json", help="Print the declarations as JSON.")] = False,
) -> None:
    """List the methods, or show what one needs, its settings and what it writes."""
    from indirecta.api.methods import by_topic, describe, describe_all
    from indirecta.presentation.labels import TOPICS

    if as_json:
        print(json.dumps([describe(name)] if name else describe_all()))
    elif name:
        _show_declaration(describe(name))
    else:
        for i, (topic, own) in enumerate(by_topic().items()):
            title = _(TOPICS[topic]) if language.current() else topic.replace("_", " ").capitalize()
            show("\n" if i else "", title)
            for method in own:
                show(f"  {method.name:24}{_(method.title)}")


def _show_declaration(about: dict[str, Any]) -> None:
    sections = {
        _("Assumes"): [_(about["assumes"])],
        _("Needs"): list(dict.fromkeys(translate(needed["text"]) for needed in about["inputs"])),
        _("Builds on"): about["builds_on"],
        _("Settings"): [_setting(key, schema) for key, schema in about["settings"].items()],
        _("Variants"): [", ".join(about["variants"])] if about["variants"] else [],
        _("Writes"): [f"{one['name']}: {_(one['label'])} ({_(one['unit'])})" for one in about["indicators"]],
        _("Citation"): [_(about["citation"])],
    }
    show(Message("{name}, version {version}: {title}", **about | {"title": _(about["title"])}))
    for title, lines in sections.items():
        if lines:
            show("\n", title)
        for line in lines:
            show(textwrap.fill(line, 100, initial_indent="  ", subsequent_indent="    "))


def _setting(key: str, schema: dict[str, Any]) -> str:
    from indirecta.api.methods import setting_in_words

    takes, default = setting_in_words(schema)
    values = {"key": key, "takes": takes, "default": default, "text": _(schema.get("description", ""))}
    return translate(Message("{key} ({takes}; by default {default}): {text}", **values))
