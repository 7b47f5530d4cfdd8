"""An Excel workbook to fill in, in the tidy layout, which loads as it is."""

import io
from pathlib import Path
from typing import Any

from indirecta.domain.errors import InputError
from indirecta.domain.messages import Message
from indirecta_estimation.ages import FERTILE_AGES, age_groups, open_at

ALL_AGES = ["0", "1-4", *map(str, open_at(85, first=5)), "unknown"]
AREA = ["area", "area_name", "parent"]
# Each sheet's columns after the area, and the labels that its rows come with.
SHEETS = {
    "population": (
        ["sex", "age", "population", "deaths"],
        [[sex, age] for sex in ("female", "male") for age in ALL_AGES],
    ),
    "fertility": (
        [
            "age",
            "women",
            "children_born",
            "children_surviving",
            "births_last_year",
            "mothers",
            "first_births",
        ],
        [[str(age)] for age in FERTILE_AGES],
    ),
    "orphanhood": (
        ["age", "mother_alive", "mother_dead", "father_alive", "father_dead"],
        [[str(age)] for age in age_groups(5, 65)],
    ),
}
HELP = (
    ("How to fill in this workbook", ""),
    ("", "Fill in what you have, and leave the rest empty. An empty cell is missing, not zero."),
    ("", "Then run: indirecta load THIS-FILE --census ID --country CODE --date YYYY-MM-DD"),
    ("area", "Leave it empty for the whole country. For each other area, copy the rows and give its code."),
    (
        "parent",
        "The code of the area that this one is part of. A parent with no rows is summed from its parts.",
    ),
    (
        "age",
        "Any groups that do not overlap, such as 7, 15-19, 80+ and unknown. Rows may be added and removed.",
    ),
    ("deaths", "Deaths in one year."),
    ("women", "Women who stated how many children they have had."),
    ("children_born", "Children ever born alive to the women of that age."),
    ("children_surviving", "Those of them still alive."),
    ("births_last_year", "Births to those women in the twelve months before the census."),
    ("mothers", "Women who have had at least one child."),
    ("first_births", "Those births of the last twelve months that were a woman's first."),
    ("mother_alive", "People of that age whose mother is alive. The other three columns are alike."),
)


def template(path: Path) -> None:
    """Write the workbook. Its labels are formatted as text, so that 01 and 10-14 stay as they are typed."""
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for name, (columns, rows) in SHEETS.items():
            _write_sheet(book, name, [*AREA, *columns], rows)
        notes = book.add_worksheet("help")
        notes.set_column(0, 0, 28, book.add_format({"bold": True}))
        notes.set_column(1, 1, 110)
        for i, (name, text) in enumerate(HELP):
            notes.write_row(i, 0, [name and f"{name}:", text])
    try:
        path.write_bytes(content.getvalue())
    except OSError as error:
        cause = Message("It cannot be written: {reason}.", reason=error.strerror)
        raise InputError(cause, file=str(path)) from error


def _write_sheet(book: Any, name: str, columns: list[str], rows: list[list[str]]) -> None:
    sheet, text = book.add_worksheet(name), book.add_format({"num_format": "@"})
    labels = len(AREA) + len(rows[0])
    sheet.set_column(0, labels - 1, 13, text)
    sheet.set_column(labels, len(columns) - 1, 19)
    sheet.write_row(0, 0, columns, book.add_format({"bold": True, "bottom": 1, "bg_color": "#E8EEF4"}))
    sheet.freeze_panes(1, 0)
    for i, row in enumerate(rows, 1):
        sheet.write_row(i, len(AREA), row, text)
    rule = {
        "validate": "decimal",
        "criteria": ">=",
        "value": 0,
        "error_message": "A count is a number, 0 or more.",
    }
    sheet.data_validation(1, labels, 1_048_575, len(columns) - 1, rule)
