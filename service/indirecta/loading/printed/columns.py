"""The columns of counts of one block: their meanings, with the mapping's word and no cell claimed twice."""

from collections import defaultdict

import numpy as np

from indirecta.domain.messages import Message
from indirecta.loading import labels
from indirecta.loading.mapping import Mapping
from indirecta.loading.phrases import normal
from indirecta.loading.printed.grid import SMALL, Grid
from indirecta.loading.printed.headers import HeaderPath
from indirecta.loading.printed.meanings import NOT_UNDERSTOOD, ColumnHeaders, Meaning
from indirecta.loading.printed.rows import READERS
from indirecta.loading.printed.titles import Title
from indirecta.loading.request import NotATable
from indirecta.loading.sheet import letter

MappedColumns = dict[int, str | dict[str, str]]


def mapped_columns(grid: Grid, mapping: Mapping) -> MappedColumns:
    """The mapping's [columns] by position. Each is named by its header, its letter, or a range as D:Q."""
    letters = [letter(column) for column in range(len(grid.sheet.columns))]
    headings = [normal(grid.heading(column)) for column in range(len(letters))] if mapping.columns else []
    given: MappedColumns = {}
    for name, role in mapping.columns.items():
        first, _, last = name.partition(":")
        if first in letters and (last or first) in letters:
            columns = list(range(letters.index(first), letters.index(last or first) + 1))
        elif not (columns := [i for i, heading in enumerate(headings) if heading == normal(name)]):
            cause = Message(
                "[columns] names '{name}', which is no column of {file}.", name=name, file=grid.sheet.place
            )
            raise mapping.error(cause)
        given |= dict.fromkeys(columns, role if isinstance(role, str) else tidy_labels(role, mapping))
    return given


def tidy_labels(said: dict[str, str | int], mapping: Mapping) -> dict[str, str]:
    tidy = {}
    for name, text in said.items():
        read = labels.parity if name == "parity" else str if name in ("measure", "area") else READERS[name]
        if (label := read(str(text))) is None:
            raise mapping.error(Message("'{text}' cannot be a label of {name}.", text=text, name=name))
        tidy[name] = label
    return tidy


def column_meanings(
    grid: Grid,
    paths: dict[int, HeaderPath],
    title: Title,
    in_rows: set[str],
    given: MappedColumns,
    country: str,
) -> dict[int, Meaning]:
    meanings = ColumnHeaders(paths, title, in_rows, country).meanings()
    for column in meanings.keys() & given.keys():
        said = given[column]
        own = {} if meanings[column].left_out else meanings[column].labels
        if said == "ignore":
            meanings[column] = Meaning(left_out=Message("by the mapping"))
        else:
            meanings[column] = Meaning(
                own | ({"measure": said} if isinstance(said, str) else said), oddness=-1
            )
    _drop_duplicate_columns(grid, meanings, paths)
    return meanings


def _drop_duplicate_columns(grid: Grid, meanings: dict[int, Meaning], paths: dict[int, HeaderPath]) -> None:
    """Of columns that seem to hold the same, the plainest is taken."""
    rivals = defaultdict(list)
    for column, meaning in meanings.items():
        if not meaning.left_out:
            rivals[frozenset(pair for pair in meaning.labels.items() if pair[1])].append(column)
    for columns in (columns for columns in rivals.values() if len(columns) > 1):
        counts = {column: int((grid.kinds[:, column] >= SMALL).sum()) for column in columns}
        # A narrow column of footnote marks may share the header of the counts beside it.
        ranks = {c: (2 * counts[c] < max(counts.values()), meanings[c].oddness) for c in columns}
        best = min(columns, key=ranks.__getitem__)
        for column in columns:
            if ranks[column] > ranks[best]:
                meanings[column].left_out = NOT_UNDERSTOOD
            elif column != best and _are_alike(grid, column, best):
                meanings[column].left_out = Message("as {column}", column=letter(best))
            elif column != best:
                cause = Message(
                    "'{header}' seems to hold the same as column {column}, '{other}'. Say what each "
                    "holds under [columns] in a mapping.",
                    header=" / ".join(paths[column]),
                    column=letter(best),
                    other=" / ".join(paths[best]),
                )
                raise NotATable(cause, file=grid.sheet.place, column=letter(column), field="mapping")


def _are_alike(grid: Grid, one: int, other: int) -> bool:
    rows = np.flatnonzero(grid.kinds[:, one] >= SMALL)
    return all(grid.text(row, one) == grid.text(row, other) for row in rows[rows >= grid.first])
