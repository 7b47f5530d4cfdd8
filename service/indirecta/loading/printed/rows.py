"""From the texts beside each row to tidy labels, for the rows of the census's country and year."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from indirecta.domain.errors import InputError
from indirecta.domain.messages import Message
from indirecta.loading import countries, labels, vocabulary
from indirecta.loading.phrases import normal, phrase
from indirecta.loading.printed.row_labels import LabelColumn, RowLabels
from indirecta.loading.request import LoadRequest
from indirecta.loading.sheet import Mask, combine, constant, labels_of, letter, relabel, where
from indirecta.loading.tidy import EXAMPLES, bad_label, dates_warning
from indirecta.loading.wording import first_few

ALL_PARITIES = "all"
# Follows a label that several texts add up to, such as "undetermined" and "not stated".
PART = "#"


def chosen_rows(row_labels: RowLabels, request: LoadRequest) -> Mask:
    """A download may hold several countries, and estimates beside the census."""
    keep = row_labels.has_counts & ~row_labels.skipped
    for column, wanted in request.mapping.select.items():
        keep = _selected(row_labels, keep, column, labels.fold(str(wanted)), request)
    code = request.census.country
    for label_column in row_labels.of("country"):
        names = labels_of(label_column.texts[keep])
        own = keep & where(label_column.texts, lambda name: countries.is_country(name, code))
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
            raise InputError(cause, file=row_labels.grid.sheet.place, field="country")
    return keep


def _selected(row_labels: RowLabels, keep: Mask, column: str, wanted: str, request: LoadRequest) -> Mask:
    found = [
        s for s in row_labels.found if column == letter(s.column) or normal(column) == normal(s.header.text)
    ]
    if not found:
        cause = Message("[select] names '{column}', which is not a column of labels.", column=column)
        raise request.mapping.error(cause)
    for label_column in found:
        if (own := keep & where(label_column.texts, lambda text: labels.fold(text) == wanted)).any():
            label_column.role = (
                label_column.role if label_column.role in ("year", "age", "sex", "record") else "selected"
            )
            return own
    cause = Message(
        "No row has '{wanted}' under '{column}': {names}.",
        wanted=wanted,
        column=column,
        names=first_few(labels_of(found[0].texts)),
    )
    raise request.mapping.error(cause)


def of_one_record(row_labels: RowLabels, keep: Mask, year: int) -> Mask:
    """Of the versions that the United Nations keep of one year, the complete census, as last reported."""
    for years in row_labels.of("year"):
        own = keep & where(years.texts, lambda text: phrase(text).year == str(year))
        for label_column in row_labels.of("source_year"):
            keep = keep & own | _latest(row_labels, label_column, keep & ~own)[0]
        rivals = [(label_column.texts, r"census") for label_column in row_labels.of("record")]
        rivals += [(label_column.texts, r"complete") for label_column in row_labels.of("record")] + [
            (years.texts, r"\(c")
        ]
        best = own
        for texts, pattern in rivals:
            preferred = best & where(texts, lambda text: re.search(pattern, text.lower()))  # noqa: B023
            best = preferred if preferred.any() else best
        for label_column in row_labels.of("record"):
            if len(kinds := labels_of(label_column.texts[best])) > 1:
                example = f'select = {{ "{label_column.header.text}" = "{kinds[0]}" }}'
                remedy = Message("Choose one in a --mapping file, as in: {example}", example=example)
                cause = Message(
                    "It has {names} for {year}. {remedy}", names=first_few(kinds), year=year, remedy=remedy
                )
                raise InputError(cause, file=row_labels.grid.sheet.place, field="mapping")
            if kinds and "estimate" in kinds[0].lower():
                warning = Message("These figures are not a census's, but '{kind}'.", kind=kinds[0])
                row_labels.warnings.append(warning)
        for label_column in row_labels.of("source_year"):
            best, older = _latest(row_labels, label_column, best)
            if older:
                warning = Message(
                    "{older:,} figures were reported more than once. The latest are taken.", older=older
                )
                row_labels.warnings.append(warning)
        keep = keep & ~own | best
    return keep


def _latest(row_labels: RowLabels, reported: LabelColumn, rows: Mask) -> tuple[Mask, int]:
    """These rows without the figures that were reported again later, and how many those are."""
    if len(labels_of(reported.texts[rows])) < 2:
        return rows, 0
    others = [label_column.texts.codes for label_column in row_labels.found if label_column is not reported]
    cells = pd.DataFrame(dict(enumerate(others)))[rows]
    order = np.argsort(np.asarray(reported.texts[rows], str), kind="stable")
    older = cells.index[order][cells.iloc[order].duplicated(keep="last")]
    return rows & ~np.isin(np.arange(len(rows)), older), len(older)


def labels_by_dimension(row_labels: RowLabels, keep: Mask, country: str) -> dict[str, pd.Categorical]:
    """Every dimension but the area, for each kept row."""
    found: dict[str, pd.Categorical] = {}
    for label_column in row_labels.found:
        if read := READERS.get(label_column.role):
            dimension = {"residence": "group", "order": "parity"}.get(label_column.role, label_column.role)
            own = _tidy(row_labels, label_column, keep, read)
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


def _tidy(
    row_labels: RowLabels, label_column: LabelColumn, keep: Mask, read: Callable[[str], str | None]
) -> pd.Categorical:
    texts = label_column.texts[keep]
    if label_column.role in EXAMPLES:
        row_labels.warnings += dates_warning(labels_of(texts), read)

    def tidy(text: str) -> str:
        if (label := read(text)) is None:
            line = int((keep & np.asarray(label_column.texts == text)).argmax())
            cause = bad_label(text, label_column.role)
            if text.strip().isdigit():
                cause = Message("{cause} A mapping can give the meaning of codes.", cause=cause)
            raise row_labels.error(cause, line, label_column.column)
        is_part = label in (labels.UNKNOWN, labels.MONTHS_OF_AGE) and label_column.role != "group"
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
    if age is not None:
        return age
    return "" if _is_total(text) else phrase(text).interval or None


def _parity(text: str) -> str | None:
    if text.strip().isdigit() and int(text) > labels.MOST_CHILDREN:
        return labels.UNKNOWN
    return ALL_PARITIES if _is_total(text) else labels.parity(text)


def _sex(text: str) -> str | None:
    sex = labels.sex(text)
    return sex if sex is not None else phrase(text).sex or ("" if _is_total(text) else None)


def _group(text: str) -> str:
    said = phrase(text)
    if said.unknown_words:
        return labels.name(text)
    return said.residence or ("" if _is_total(text) else labels.name(text))


def _measure(text: str) -> str | None:
    said = phrase(text)
    if said.parent and said.answer:
        return f"{said.parent}_{said.answer}"
    return said.measure or ("women" if said.sex == "female" else "none")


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
