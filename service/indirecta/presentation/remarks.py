"""Stored notes, warnings and refusals in the reader's language, each said once."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from string import Formatter

from indirecta.domain.errors import NotFoundError
from indirecta.domain.messages import Message, translated
from indirecta.domain.outcomes import Remark
from indirecta.presentation.labels import SEXES, measure_name, opening, variant_name
from indirecta.presentation.outcome_view import OutcomeView
from indirecta.runs.settings import method_named
from indirecta_reports.description import Items
from indirecta_reports.language import Language

Scope = list[tuple[str, str]]  # sexes and variants


def sentence(remarks: Sequence[Remark], view: OutcomeView, _: Language) -> str:
    """One sentence for remarks that differ only in their age group and value."""
    first = remarks[0]
    values: dict[str, object] = {key: _worded(key, value, view, _) for key, value in first.values.items()}
    said = opening(_(first.text, **values | _varying(remarks)))
    if "{age" not in first.text and first.age not in first.text:
        return f"{said.removesuffix('.')} ({_.join(dict.fromkeys(remark.age for remark in remarks))})."
    return said


def sentences(remarks: Iterable[Remark], view: OutcomeView, _: Language) -> list[str]:
    return list(dict.fromkeys(sentence(own, view, _) for own in _alike(remarks).values()))


def notes(view: OutcomeView, _: Language) -> list[str]:
    return sentences((remark for remark in view.remarks() if remark.level == "note"), view, _)


def warnings(views: Sequence[OutcomeView], _: Language) -> list[str]:
    """Every warning and refusal of one method, once each, with its values in other sexes or variants."""
    cases: dict[object, dict[str, Scope]] = defaultdict(lambda: defaultdict(list))
    said: dict[object, str] = {}
    for view in sorted(views, key=lambda one: list(SEXES).index(one.sex)):
        raised = [remark for remark in view.outcome.remarks if remark.level != "note"]
        for variant in dict.fromkeys(["", view.variant, *(remark.variant for remark in raised)]):
            for key, own in _alike(remark for remark in raised if remark.variant == variant).items():
                said.setdefault(key, sentence(own, view, _))
                cases[key][_particulars(own, _)].append((view.sex, variant))

    texts = []
    for key, text in said.items():
        (__, first), *others = cases[key].items()
        if scope := _scope(first, views, _):
            text = f"{opening(scope)}. {text}"
        if further := [f"{_scope(where, views, _)} ({values})".strip() for values, where in others]:
            text += " " + _("Also: {cases}.", cases="; ".join(further))
        texts.append(text)
    return list(dict.fromkeys(texts))


def by_method(views: Iterable[OutcomeView]) -> dict[str, list[OutcomeView]]:
    methods = defaultdict(list)
    for view in views:
        methods[view.method].append(view)
    return dict(methods)


def raised_by(views: Sequence[OutcomeView], _: Language) -> dict[str, list[str]]:
    """Each warning of several methods of one census, with the titles of those that raise it."""
    found = defaultdict(list)
    for own in by_method(views).values():
        for text in warnings(own, _):
            found[text].append(_(own[0].title))
    return dict(found)


def attributed(raised: dict[str, list[str]]) -> list[str]:
    return [f"{text} [{'; '.join(methods)}]" for text, methods in raised.items()]


def box(texts: Sequence[str], _: Language, title: str = "") -> list[Items]:
    return [Items(texts, title or _("Warnings"), "warnings")] if texts else []


def _alike(remarks: Iterable[Remark]) -> dict[object, list[Remark]]:
    groups: dict[object, list[Remark]] = defaultdict(list)
    for remark in remarks:
        constants = [(key, str(value)) for key, value in remark.values.items() if key not in ("age", "value")]
        own = groups[remark.text, *constants]
        if (remark.age, str(remark.values["value"])) not in [(r.age, str(r.values["value"])) for r in own]:
            own.append(remark)
    return groups


def _varying(remarks: Sequence[Remark]) -> dict[str, object]:
    return {
        "age": tuple(dict.fromkeys(remark.age for remark in remarks)),
        "value": tuple(remark.values["value"] for remark in remarks),
    }


def _particulars(remarks: Sequence[Remark], _: Language) -> str:
    """The ages and values alone, as the sentence prints them."""
    specs = [spec for _text, name, spec, _how in Formatter().parse(remarks[0].text) if name == "value"]
    varying = _varying(remarks)
    values = [_.format_field(varying["value"], spec or "") for spec in specs[:1]]
    return ": ".join(filter(None, [_.format_field(varying["age"], ""), *values]))


def _scope(where: Scope, views: Sequence[OutcomeView], _: Language) -> str:
    """The sexes and variants in words. Nothing is said of either if it is all of them."""
    about, by_variants = views[0].about, defaultdict(list)
    for sex in dict.fromkeys(sex for sex, __ in where):
        variants = [variant for whose, variant in where if whose == sex]
        every = "" in variants or len(variants) == len(about["variants"])
        by_variants["" if every else _.join(variant_name(variant, _) for variant in variants)].append(sex)
    parts = []
    for named, sexes in by_variants.items():
        plain = len(sexes) == len(views) or about["topic"] == "synthesis"
        parts.append(
            ", ".join(filter(None, ("" if plain else _.join(_(SEXES[sex]) for sex in sexes), named)))
        )
    return " / ".join(parts)


def _worded(key: str, value: str | float, view: OutcomeView, _: Language) -> str | float:
    """A name for programs, in words."""
    if isinstance(value, Message):
        return str(translated(value, _))
    if not isinstance(value, str):
        return value
    if key in ("measure", "measures"):
        lists = [[measure_name(name, _) for name in names.split(", ")] for names in value.split(" / ")]
        return " / ".join(map(_.join, lists))
    if key == "indicator":
        return _("“{name}”", name=_(view.label(value)))
    if key == "method":
        with suppress(NotFoundError):
            return _("“{name}”", name=_(method_named(value).title))
    return value
