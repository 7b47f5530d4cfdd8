"""The labels of each row, from the columns that hold them."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from indirecta.domain.errors import InputError
from indirecta.domain.messages import Message
from indirecta.loading import labels, vocabulary
from indirecta.loading.mapping import Mapping
from indirecta.loading.phrases import Phrase, normal, phrase
from indirecta.loading.printed.blocks import REDATAM_AREA, PrintedBlock
from indirecta.loading.printed.grid import SMALL, Grid
from indirecta.loading.printed.headers import label_header
from indirecta.loading.printed.outline import Outline
from indirecta.loading.printed.roles import LIKE_AN_AGE, NEUTRAL, kind_of, kinds_of_names, single_role
from indirecta.loading.sheet import Ints, Mask, column_of, labels_of, letter, relabel, where
from indirecta.loading.tidy import bad_label
from indirecta.loading.wording import first_few

AREA_ROLES = ("code", "area")
RESIDENCE_INITIALS = {"r": "rural", "u": "urban", "t": "total", "total": "total", "": ""}


@dataclass(eq=False)
class LabelColumn:
    """One dimension's texts as printed, one for each line."""

    role: str
    texts: pd.Categorical
    header: Phrase
    column: int


@dataclass
class RowLabels:
    grid: Grid
    blocks: list[PrintedBlock]
    title: Phrase
    mapping: Mapping
    given: dict[int, str]  # the roles that the mapping gives
    has_ages_across: bool
    warnings: list[str]
    found: list[LabelColumn] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.lines: Ints = np.concatenate([block.lines for block in self.blocks])
        headers = {row for block in self.blocks for row in block.header}
        self.has_counts: Mask = np.concatenate([self._have_counts(block, headers) for block in self.blocks])
        self.skipped = np.zeros(len(self.lines), bool)
        columns = self._columns()
        for i, texts in enumerate(columns):
            self._read(i, texts, columns)
        self._settle_numbers()
        self._settle_names()
        self.found = [
            label_column for label_column in self.found if label_column.role not in ("ignore", "statistic")
        ]

    def of(self, *roles: str) -> list[LabelColumn]:
        return [label_column for label_column in self.found if label_column.role in roles]

    def error(self, cause: str, line: int, column: int) -> InputError:
        return self.grid.sheet.error(cause, self.lines[line], letter(column))

    def _have_counts(self, block: PrintedBlock, headers: set[int]) -> Mask:
        cells = self.grid.kinds[np.ix_(block.lines, block.values)]
        has_counts = np.asarray((cells >= SMALL).any(axis=1))
        for i in np.flatnonzero(~has_counts & cells.any(axis=1)):
            texts = self.grid.texts(block.lines[i])
            has_counts[i] = len(texts) > 1 and not REDATAM_AREA.match(texts[0])
        return np.asarray(has_counts & [row not in headers for row in block.lines])

    def _columns(self) -> list[pd.Categorical]:
        """The texts of each column, with a blank standing for the label above it."""
        count = len(self.blocks[0].label_columns)
        at = np.concatenate([np.tile(block.label_columns, (len(block.lines), 1)) for block in self.blocks])
        texts = np.full(at.shape, "", dtype=object)
        for column in np.unique(at):
            lines, position = np.nonzero((at == column) & (self.grid.kinds[self.lines, column] > 0)[:, None])
            texts[lines, position] = np.asarray(self.grid.sheet.columns[column][self.lines[lines]], object)
        self._take_headings(texts)
        self.written = texts != ""
        for i in range(count):
            restarts = self.written[:, : i + 1].any(axis=1) | (
                i == count - 1 or self._blank_is_total(texts, i)
            )
            texts[:, i] = texts[np.maximum.accumulate(np.where(restarts, np.arange(len(texts)), 0)), i]
        return [relabel(pd.Categorical(texts[:, i]), str) for i in range(count)]

    def _blank_is_total(self, texts: np.ndarray, i: int) -> bool:
        """Whether each row has a code of its own, and the only blank stands beside a total."""
        own, beside = texts[self.has_counts, i], texts[self.has_counts, i + 1]
        is_blank = own == ""
        is_one_each = is_blank.sum() == 1 and 1 < len(set(own[~is_blank])) == len(own) - 1
        return bool(is_one_each and labels.is_total(beside[is_blank][0]))

    def _take_headings(self, texts: np.ndarray) -> None:
        """Move Redatam's areas to columns of their own, and a centred heading to the first."""
        areas, starts = [("", "")], np.zeros(len(texts), int)
        for line in np.flatnonzero(~self.has_counts):
            heading = " ".join(self.grid.texts(self.lines[line]))
            if found := REDATAM_AREA.match(heading):
                texts[line], starts[line] = "", len(areas)
                areas.append((found[1] or "", found[2] or ""))
            elif not texts[line].any():
                texts[line, 0] = heading
        self.is_redatam = len(areas) > 1
        for role, own in zip(AREA_ROLES, zip(*areas, strict=True), strict=True) if self.is_redatam else ():
            column = pd.Categorical(np.array(own, object)[np.maximum.accumulate(starts)])
            self.found.append(LabelColumn(role, column, phrase(""), -1))

    def _read(self, i: int, texts: pd.Categorical, columns: list[pd.Categorical]) -> None:
        column = self.blocks[0].label_columns[i]
        header = phrase(label_header(self.grid, self.blocks[0], column))
        role = self.given.get(column)
        for name in self.mapping.labels:
            if role == name or (
                role is None and (name in header.dimensions or (name == "age" and i == len(columns) - 1))
            ):
                recoded = self.mapping.recoded(name)
                texts = relabel(texts, lambda text: recoded.get(labels.fold(text), text))  # noqa: B023
        sexes = labels.sexes(labels_of(texts))
        if len(sexes) < 6 and "male" in sexes.values():
            initials = {text: sex or "both sexes" for text, sex in sexes.items() if sex is not None}
            texts = relabel(texts, lambda text: initials.get(text, text) if len(text.strip()) < 4 else text)
        if {"r", "u"} <= set(map(normal, sexes)) <= set(RESIDENCE_INITIALS):
            texts = relabel(texts, lambda text: RESIDENCE_INITIALS[normal(text)])
        if not (role or header.text) and column > self.blocks[0].values[0] and max(map(len, sexes)) < 4:
            role = "ignore"  # footnote marks
        if role == "area" and "area_name" in self.given.values():
            role = "code"
        role = "area" if role == "area_name" else role or single_role(labels_of(texts), header, self.title)
        if role:
            if role not in ("ignore", *AREA_ROLES):
                self.skipped |= where(texts, lambda text: kind_of(text) == "skip") & (role != "group")
            if role == "statistic":
                self.skipped |= where(texts, lambda text: phrase(text).is_derived)
            if role == "age":
                self.skipped |= where(
                    texts, lambda text: normal(text) in ("subtotal", "sub-total", "sous-total")
                )
            if role == "parity":  # the row of their children, below those of the women
                self.skipped |= where(texts, lambda text: phrase(text).is_total and phrase(text).children)
            self.found.append(LabelColumn(role, texts, header, column))
        else:
            self._read_outline(i, texts, columns, header)

    def _read_outline(
        self, i: int, texts: pd.Categorical, columns: list[pd.Categorical], header: Phrase
    ) -> None:
        column, printed = self.blocks[0].label_columns[i], np.asarray(texts, object).tolist()
        kind = {text: kind_of(text) for text in labels_of(texts)}
        if sum(one == "age" for one in kind.values()) < 2 and not header.dimensions & {"age"}:
            kind = {text: "name" if one in ("age", "parity") else one for text, one in kind.items()}
        if header.dimensions == {"area"} and "age" not in kind.values():
            kind = {
                text: "name" if one in ("measure", "skip", "year", "unknown") else one
                for text, one in kind.items()
            }
        if header.dimensions == {"age"}:  # "Total País" among ages names no area
            kind = {
                text: "total" if phrase(text).is_total and _is_nation(text) else one
                for text, one in kind.items()
            }
        if "measure" in kind.values() and all(phrase(text).sex != "male" for text in kind):
            kind = {text: "measure" if one == "sex" else one for text, one in kind.items()}  # "Women"
        changes = [text for j, text in enumerate(printed) if not j or text != printed[j - 1]]
        names = Counter(text for text in changes if kind[text] == "name")
        if "age" in kind.values():
            are_only_ages = header.dimensions == {"age"} and bool(self.of("area")) and not self.is_redatam
            self._refuse_misspelt_ages(printed, kind, column, are_only_ages and len(names) == 1)
        kind |= kinds_of_names(names, header, self.title)
        self.skipped |= where(texts, lambda text: kind[text] == "skip") & self.has_counts
        proper = set(kind.values()) - NEUTRAL
        if len(proper) == 1 and not (proper == {"area"} and i == len(columns) - 1):
            self.found.append(LabelColumn(proper.pop(), texts, header, column))
            return
        kinds = ["area" if kind[text] == "name" else kind[text] for text in printed]
        others = [label_column.texts for label_column in self.found if label_column.column < 0]
        left, every = (
            key_of([*others, *part], len(printed)) for part in (columns[:i], columns[:i] + columns[i + 1 :])
        )
        outline = Outline(
            printed, kinds, (self.has_counts & ~self.skipped).tolist(), left.tolist(), every.tolist()
        )
        for role, own in outline.read().items():
            self.found.append(LabelColumn(role, column_of(own), header, column))

    def _refuse_misspelt_ages(
        self, printed: list[str], kind: dict[str, str], column: int, strict: bool
    ) -> None:
        def start(text: str) -> int:
            digits = (labels.age(text) or "").rstrip("+").split("-")[0]
            return int(digits) if digits.isdigit() else -1

        around = zip(["", *printed], printed, [*printed[1:], ""], strict=False)
        for line, (before, text, after) in enumerate(around):
            if kind[text] == "name" and self.has_counts[line] and text != before:
                is_among_ages = start(before) >= 0 and (start(after) > start(before) or not after)
                if strict or is_among_ages or LIKE_AN_AGE.search(normal(text)):
                    raise self.error(bad_label(text, "age"), line, column)

    def _settle_numbers(self) -> None:
        """Bare numbers are the ages if nothing else is, the codes of the names beside them, or parities."""
        for label_column in reversed(self.of("number")):
            following = self.found[self.found.index(label_column) + 1 :][:1]
            is_small = all(labels.age(text) is not None for text in labels_of(label_column.texts))
            is_doubtful = bool(label_column.header.unknown_words) and "age" not in self.title.dimensions
            is_something_else = is_doubtful and len(labels_of(label_column.texts)) < 15
            if following and following[0].role in ("area", "name", "code"):
                label_column.role = "code"
            elif is_small and not self.has_ages_across and not self.of("age") and not is_something_else:
                label_column.role = "age"
                if is_doubtful:
                    warning = Message(
                        "'{text}' was taken for ages. A mapping can say otherwise.",
                        text=label_column.header.text,
                    )
                    self.warnings.append(warning)
            elif is_small and self.title.children and self._is_needed(label_column):
                label_column.role = "parity"
            else:
                label_column.role = "name"

    def _settle_names(self) -> None:
        for label_column in self.of("name"):
            before = self.found[: self.found.index(label_column)][-1:]
            texts = [labels.clean(text) for text in labels_of(label_column.texts) if text]
            column = Message(
                "Column {letter} ({texts})", letter=letter(label_column.column), texts=first_few(texts, 3)
            )
            if before and before[0].role == "code":
                label_column.role = "area"
            elif not self._is_needed(label_column):
                label_column.role = "ignore"
                self.warnings.append(Message("{column} was not understood, and is left out.", column=column))
            else:
                label_column.role = "group" if self.of(*AREA_ROLES) else "area"
                kind = Message("groups") if label_column.role == "group" else Message("areas")
                warning = Message(
                    "{column} was taken for {kind}. A mapping can say otherwise.", column=column, kind=kind
                )
                self.warnings.append(warning)

    def _is_needed(self, label_column: LabelColumn) -> bool:
        """Whether some rows differ in this column alone."""
        rest = [other.texts for other in self.found if other is not label_column and other.role != "ignore"]
        keys = (
            key_of(columns, len(self.lines))[self.has_counts]
            for columns in (rest, [*rest, label_column.texts])
        )
        without, with_it = (len(np.unique(key)) for key in keys)
        return without < with_it


def _is_nation(text: str) -> bool:
    return bool(vocabulary.NATION.fullmatch(normal(text)))


def key_of(columns: list[pd.Categorical], length: int) -> Ints:
    key = np.zeros(length, np.int64)
    for column in columns:
        key = pd.factorize(key * len(column.categories) + column.codes)[0]
    return key
