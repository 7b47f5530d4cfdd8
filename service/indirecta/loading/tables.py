"""From one file of tables to its drafts: which sheets are read, and in which layout."""

import numpy as np
import pandas as pd

from indirecta.domain.errors import InputError, unknown
from indirecta.loading.containers import Book
from indirecta.loading.draft import Draft
from indirecta.loading.labels import fold
from indirecta.loading.request import NotATable, Request
from indirecta.loading.sheet import Sheet
from indirecta.loading.tidy import header_of, read_tidy


def read_tables(book: Book, file: str, request: Request) -> list[Draft]:
    """The sheets named or, if none is, all that hold counts, as long as no two count the same people."""
    named = [_sheet_named(name, book, file) for name in request.options.sheets if list(book) != [""]]
    drafts: list[Draft] = []
    passed_over: dict[str, InputError] = {}
    for name in dict.fromkeys(named or book):
        try:
            own = _read_sheet(book[name](), request)
        except NotATable as error:
            if named or len(book) == 1:
                raise
            passed_over[name] = error
            continue
        for draft in own:
            draft.part = name if len(book) > 1 else ""
            draft.reading |= {"sheet": name} if name else {}
        drafts += own
    if not drafts:
        causes = "".join(f"\n  {name}: {error.cause}" for name, error in list(passed_over.items())[:10])
        raise NotATable(f"No sheet holds counts by age.{causes}", file=file)
    if not named:
        _refuse_rivals([draft for draft in drafts if draft.reading["layout"] != "tidy"], file)
    # Notes and contents are passed over in silence; a table that was not understood is not.
    drafts[0].warnings += [
        f"The sheet {name} is left out. {error.cause}" for name, error in passed_over.items() if error.field
    ]
    return drafts


def _sheet_named(name: str, book: Book, file: str) -> str:
    found = [name] if name in book else [sheet for sheet in book if fold(sheet) == fold(name)]
    if len(found) != 1:
        raise InputError(unknown("sheet", name, book).cause, file=file, field="sheet")
    return found[0]


def _read_sheet(sheet: Sheet, request: Request) -> list[Draft]:
    if not len(sheet):
        raise NotATable("It is empty.", file=sheet.place)
    if not request.mapping.describes_layout and (header := header_of(sheet)):
        drafts = read_tidy(sheet, *header, request.options)
        if all(np.isnan(counts).all() for draft in drafts for counts in draft.counts.values()):
            raise NotATable("It holds no counts.", file=sheet.place)
        return drafts
    from indirecta.loading.printed import read_printed

    return [read_printed(sheet, request)]


def _refuse_rivals(drafts: list[Draft], file: str) -> None:
    """Offices print one count in several tables. Which of them is wanted is for the user to say."""
    seen: set[tuple[str, ...]] = set()
    for draft in drafts if len(drafts) > 1 else ():
        series = pd.DataFrame(
            {name: draft.labels[name] for name in ("area", "group", "sex", "child_sex", "year")}
        )
        own = {
            (measure, *labels)
            for measure in draft.counts
            for labels in series.iloc[draft.holding(measure)].drop_duplicates().itertuples(index=False)
        }
        if own & seen:
            listed = "".join(f"\n  {one.part}: {', '.join(one.counts)}. {_title(one)}" for one in drafts[:20])
            cause = (
                f"Several sheets count the same people. Choose with --sheet, which may be repeated:{listed}"
            )
            raise InputError(cause, file=file, field="sheet")
        seen |= own


def _title(draft: Draft) -> str:
    return max(str(draft.reading["title"]).split(" | "), key=len)[:200]
