"""From the texts beside each row to tidy labels, for the rows of the census's country and year."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from indirecta.domain.errors import InputError
from indirecta.domain.messages import Message
from indirecta.loading import countries, labels, vocabulary
from indirecta.loading.phrases import normal, phrase
from indirecta.loading.printed.row_labels import Stub, Stubs
from indirecta.loading.request import Request
from indirecta.loading.sheet import Mask, combine, constant, labels_of, letter, relabel, where
from indirecta.loading.tidy import EXAMPLES, bad_label, dates_warning
from indirecta.loading.wording import first_few

ALL_PARITIES = "all"
# Follows a label that several texts add up to, such as "undetermined" and "not stated".
PART = "#"


def chosen_rows(stubs: Stubs, request: Request) -> Mask:
    """A download may hold several countries, and estimates beside the census."""
    keep = stubs.has_counts & ~stubs.skipped
    for column, wanted in request.mapping.select.items():
        keep = _selected(stubs, keep, column, labels.fold(str(wanted)), request)
    code = request.census.country
    for stub in stubs.of("country"):
        names = labels_of(stub.texts[keep])
        own = keep & where(stub.texts, lambda name: countries.is_country(name, code))
        if own.any():
            keep = own
        elif len(names) > 1 or not (
            request.mapping.select or not countries.is_iso(code) or countries.mentions_country(names[0], code)
        ):
            remedy = Message("Give --country the ISO code of one, or choose one under [select] in a mapping.")
            cause = Message(
                "None of its countries is {code}: it has {names}. {remedy}",
                code=code,
                names=first_few(names, 8),
                remedy=remedy,
            )
            raise InputError(cause, file=stubs.grid.sheet.place, field="country")
    return keep


def _selected(stubs: Stubs, keep: Mask, column: str, wanted: str, request: Request) -> Mask:
    found = [s for s in stubs.found if column == letter(s.column) or normal(column) == normal(s.header.text)]
    if not found:
        raise request.mapping.error(
            Message("[select] names '{column}', which is not a column of labels.", column=column)
        )
    for stub in found:
        if (own := keep & where(stub.texts, lambda text: labels.fold(text) == wanted)).any():
            stub.role = stub.role if stub.role in ("year", "age", "sex", "record") else "selected"
            return own
    raise request.mapping.error(
        Message(
            "No row has '{wanted}' under '{column}': {names}.",
            wanted=wanted,
            column=column,
            names=first_few(labels_of(found[0].texts)),
        )
    )


def of_one_record(stubs: Stubs, keep: Mask, year: int) -> Mask:
    """Of the versions that the United Nations keep of one year, the complete census, as last reported."""
    for years in stubs.of("year"):
        own = keep & where(years.texts, lambda text: phrase(text).year == str(year))
        for stub in stubs.of("source_year"):
            keep = keep & own | _latest(stubs, stub, keep & ~own)[0]
        rivals = [(stub.texts, r"census") for stub in stubs.of("record")]
        rivals += [(stub.texts, r"complete") for stub in stubs.of("record")] + [(years.texts, r"\(c")]
        best = own
        for texts, pattern in rivals:
            preferred = best & where(texts, lambda text: re.search(pattern, text.lower()))  # noqa: B023
            best = preferred if preferred.any() else best
        for stub in stubs.of("record"):
            if len(kinds := labels_of(stub.texts[best])) > 1:
                example = f'select = {{ "{stub.header.text}" = "{kinds[0]}" }}'
                remedy = Message("Choose one in a --mapping file, as in: {example}", example=example)
                cause = Message(
                    "It has {names} for {year}. {remedy}", names=first_few(kinds), year=year, remedy=remedy
                )
                raise InputError(cause, file=stubs.grid.sheet.place, field="mapping")
            if kinds and "estimate" in kinds[0].lower():
                stubs.warnings.append(
                    Message("These figures are not a census's, but '{kind}'.", kind=kinds[0])
                )
        for stub in stubs.of("source_year"):
            best, older = _latest(stubs, stub, best)
            if older:
                stubs.warnings.append(
                    Message(
                        "{older:,} figures were reported more than once. The latest are taken.", older=older
                    )
                )
        keep = keep & ~own | best
    return keep


def _latest(stubs: Stubs, reported: Stub, rows: Mask) -> tuple[Mask, int]:
    """These rows without the figures that were reported again later, and how many those are."""
    if len(labels_of(reported.texts[rows])) < 2:
        return rows, 0
    cells = pd.DataFrame({i: stub.texts.codes for i, stub in enumerate(stubs.found) if stub is not reported})[
        rows
    ]
    order = np.argsort(np.asarray(reported.texts[rows], str), kind="stable")
    older = cells.index[order][cells.iloc[order].duplicated(keep="last")]
    return rows & ~np.isin(np.arange(len(rows)), older), len(older)


def row_labels(stubs: Stubs, keep: Mask, country: str) -> dict[str, pd.Categorical]:
    """Every dimension but the area, for each kept row."""
    found: dict[str, pd.Categorical] = {}
    for stub in stubs.found:
        if read := READERS.get(stub.role):
            dimension = {"residence": "group", "order": "parity"}.get(stub.role, stub.role)
            own = _tidy(stubs, stub, keep, read)
            if dimension == "age":
                own = _without_months(own)
            if dimension == "group":
                own = relabel(own, lambda name: "" if _is_everyone(name, country) else name)
            join = joined_groups if dimension == "group" else lambda one, other: other or one
            found[dimension] = combine(found.get(dimension, constant("", len(own))), own, join)
    return found


def _is_everyone(name: str, country: str) -> bool:
    return bool(vocabulary.NATION.fullmatch(normal(name))) or countries.is_country(name, country)


def joined_groups(one: str, other: str) -> str:
    return " / ".join(filter(None, (one, other)))


def _tidy(stubs: Stubs, stub: Stub, keep: Mask, read: Callable[[str], str | None]) -> pd.Categorical:
    texts = stub.texts[keep]
    if stub.role in EXAMPLES:
        stubs.warnings += dates_warning(labels_of(texts), read)

    def tidy(text: str) -> str:
        if (label := read(text)) is None:
            line = int((keep & np.asarray(stub.texts == text)).argmax())
            cause = bad_label(text, stub.role)
            if text.strip().isdigit():
                cause = Message("{cause} A mapping can give the meaning of codes.", cause=cause)
            raise stubs.error(cause, line, stub.column)
        is_part = label in (labels.UNKNOWN, labels.MONTHS_OF_AGE) and stub.role != "group"
        return label + PART + labels.fold(text) if is_part else label

    return relabel(texts, tidy)


def _without_months(ages: pd.Categorical) -> pd.Categorical:
    """Months make up age 0, unless the table has that too. They are then dropped with the blank measures."""
    if "0" in labels_of(ages):
        return ages
    return relabel(
        ages, lambda age: age.replace(labels.MONTHS_OF_AGE, "0", 1) if age.startswith("m") else age
    )


def _is_total(text: str) -> bool:
    return not normal(text) or (phrase(text).is_total and not re.search(r"\d", normal(text)))


def _age(text: str) -> str | None:
    age = labels.UNKNOWN if text.strip() == "999" else labels.age(text)
    return age if age is not None else "" if _is_total(text) else phrase(text).interval or None


def _parity(text: str) -> str | None:
    if text.strip().isdigit() and int(text) > labels.MOST_CHILDREN:
        return labels.UNKNOWN
    return ALL_PARITIES if _is_total(text) else labels.parity(text)


def _sex(text: str) -> str | None:
    sex = labels.sex(text)
    return sex if sex is not None else phrase(text).sex or ("" if _is_total(text) else None)


def _group(text: str) -> str:
    said = phrase(text)
    return (
        said.residence
        if said.residence and not said.strange
        else ""
        if _is_total(text) and not said.strange
        else labels.name(text)
    )


def _measure(text: str) -> str | None:
    said = phrase(text)
    return (
        f"{said.parent}_{said.answer}"
        if said.parent and said.answer
        else said.measure or ("women" if said.sex == "female" else "none")
    )


READERS: dict[str, Callable[[str], str | None]] = {
    "age": _age,
    "duration": _age,
    "parity": _parity,
    "order": labels.parity,
    "sex": _sex,
    "child_sex": _sex,
    "year": lambda text: "" if _is_total(text) else phrase(text).year or None,
    "residence": _group,
    "group": _group,
    "measure": _measure,
}
