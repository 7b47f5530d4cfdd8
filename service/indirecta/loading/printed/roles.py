"""Which dimension a column of labels holds, or each of its labels where it holds several."""

import re
from collections import Counter
from functools import lru_cache

from indirecta.loading import labels, vocabulary
from indirecta.loading.phrases import Phrase, normal, phrase

# A column that only says which rows are counts.
STATISTIC = re.compile(rf"{vocabulary.COUNT}|validos?|valid|perdidos?")
MEANS = ("promedio", "mediana", "mean", "median", "average", "moyenne")
NEUTRAL = {"", "total", "unknown", "skip"}
# What was probably meant for an age, and so must not become the name of an area.
LIKE_AN_AGE = re.compile(
    r"\b(anos?|years?|yrs?|ans|meses|menor(es)?|under)\b"
    r"|^(de )?\d+ ?([-+]|(a|y|to|e|ou|and) )(?! ?[a-z]{5})|^[\d\W]+$|^\d+[a-z]"
)


@lru_cache(maxsize=50_000)
def kind_of(text: str) -> str:
    """The dimension that a label belongs to by its own words; "name" where they do not tell."""
    said, folded = phrase(text), normal(text)
    if not folded:
        return ""
    if said.is_total and not said.sex and not said.residence and not said.unknown_words and not said.measure:
        return "sex" if said.dimensions == {"sex"} else "total"
    if labels.is_unknown(text):
        return "unknown"
    if labels.is_not_applicable(text):
        return "skip"
    if said.interval and not said.sex:
        return "parity" if said.unit == "parity" else "age"
    if vocabulary.NATION.fullmatch(folded):
        return "name"
    if said.is_derived and (len(folded.split()) > 2 or "age" in said.dimensions or "%" in folded):
        return "skip" if not re.search(r"\bmedi[ao]\b", folded) or "age" in said.dimensions else "name"
    is_of_relatives = said.children or said.parent
    if is_of_relatives and not re.search(vocabulary.SUBGROUP, folded) and len(said.unknown_words) < 4:
        return "measure" if said.measure or said.answer else "name"
    if said.unknown_words and not vocabulary.YEARBOOK_DATE.match(folded):
        return "skip" if said.is_derived and folded in MEANS else "name"
    if said.year:
        return "year"
    if said.residence and not said.sex:
        return "residence"
    if said.sex and not said.residence and "area" not in said.dimensions:
        return "sex"
    if said.measure:
        return "total" if said.is_total and said.measure == "population" else "measure"
    return "skip" if said.dimensions - {"area"} and not re.search(r"\d", folded) else "name"


def single_role(texts: list[str], header: Phrase, title: Phrase) -> str | None:
    """The role of the whole column; "number" or "name" where only the rest of the table can tell."""
    named = header.dimensions
    if "ignored" in named and not named & {"age", "area"}:
        return "source_year" if "source year" in normal(header.text) else "ignore"
    if "record" in named:
        return "record"
    proper = [text for text in texts if kind_of(text) not in NEUTRAL]
    kinds = Counter(map(kind_of, proper))
    are_numbers = bool(proper) and all(labels.clean(text).isdigit() for text in proper)
    if proper and all(STATISTIC.fullmatch(normal(text)) for text in proper):
        return "statistic"
    if named == {"sex"} and (are_numbers or not kinds["name"] or not kinds["sex"]):
        return "child_sex" if header.children else "sex"
    if "code" in named and "age" not in named and all(" " not in labels.clean(text) for text in proper):
        return "ignore" if named & {"sex", "year", "category", "residence", "country"} else "code"
    if {"code", "age"} <= named and are_numbers and None in map(labels.age, proper):
        return "ignore"
    if are_numbers and named & {"area"} and not named & {"age", "year", "residence"}:
        return "code"
    if set(kinds) == {"year"}:
        return "year"
    if named == {"area"} and not header.children:  # a place may be called Tres
        kinds["name"] += kinds.pop("parity", 0)
        kinds = +kinds
    if kinds["age"] + kinds["parity"] > len(proper) / 2 and not (kinds["age"] and kinds["parity"]):
        role = _interval_role(header, title, kinds["parity"] > 0, are_numbers)
        if set(kinds) <= {"age", "parity"} or role != "age":
            return role
    if are_numbers:
        return "age" if "age" in named else "group" if named & {"category", "residence"} else "number"
    if not proper:
        return "age" if named == {"age"} else "ignore"
    if len(kinds) == 1 and not kinds["name"]:
        return next(iter(kinds))
    if all(vocabulary.SETTLEMENT.search(normal(text)) for text in proper) or (
        named & {"category"} and not named & {"age", "area", "sex"}
    ):
        return "group"
    return None


def _interval_role(header: Phrase, title: Phrase, are_parities: bool, are_numbers: bool) -> str:
    named = header.dimensions
    if "duration" in named:
        return "duration"
    if "age" in named:
        return "age"
    if "order" in named:
        return "order" if header.children or title.children else "ignore"
    if are_parities or header.children:
        return "parity"
    if "category" in named or (header.unknown_words and "age" not in title.dimensions and not are_numbers):
        return "group"
    return "number" if are_numbers else "age"


def kinds_of_names(names: Counter[str], header: Phrase, title: Phrase) -> dict[str, str]:
    """Whether each name is an area's or a group's; "name" if nothing says."""
    named = header.dimensions if header.dimensions & {"area", "category", "country"} else title.dimensions
    if "country" in header.dimensions and ("area" not in named or "country or area" in normal(header.text)):
        return dict.fromkeys(names, "country")
    is_category = "category" in named or any(
        re.fullmatch(vocabulary.SUBGROUP, normal(name)) for name in names
    )
    if "area" not in named:
        if is_category or "residence" in header.dimensions:
            return dict.fromkeys(names, "group")
        return dict.fromkeys(names, "name" if header.unknown_words else "area")
    if not is_category and not (header.unknown_words and len(header.dimensions) > 1):
        return dict.fromkeys(names, "area")
    # A group comes again under each area. An area's name comes once, or a few times among many.
    often = max(2, 0.3 * sum(count == 1 for count in names.values()))
    return {
        name: "group" if count >= often or re.fullmatch(vocabulary.SUBGROUP, normal(name)) else "area"
        for name, count in names.items()
    }
