"""Simulated input files, and ways to look at what was loaded from them."""

import datetime
import math

import openpyxl

from indirecta.loading import Options, read

DATE = datetime.date(2010, 7, 1)


def options(**flags):
    return Options(**{"census": "sim", "country": "SIM", "date": DATE} | flags)


def load_all(*paths, **flags):
    (loaded,) = read(paths, options(**flags))
    return loaded.tabulations


def load(*paths, **flags):
    (tabulation,) = load_all(*paths, **flags)
    return tabulation


def grid(text):
    """Rows from lines with | between cells. The first line's indentation is taken off them all."""
    lines = text.strip("\n").rstrip().split("\n")
    margin = len(lines[0]) - len(lines[0].lstrip())
    return [line[margin:].split("|") for line in lines]


def write_csv(path, text, separator=";", encoding="utf-8"):
    rows = grid(text)
    width = max(map(len, rows))
    lines = [
        separator.join(f'"{c}"' if separator in c else c for c in [*row, *[""] * width][:width])
        for row in rows
    ]
    path.write_bytes(
        "\n".join(lines).encode(encoding) + "\n".encode(encoding).removeprefix("".encode(encoding))
    )
    return path


def typed(cell):
    return int(cell) if cell.isdigit() and str(int(cell)) == cell else cell or None


def write_xlsx(path, merged=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for row in grid(text):
            sheet.append([typed(cell) for cell in row])
        for cells in merged:
            sheet.merge_cells(cells)
    book.save(path)
    return path


def counts(tabulation, measure, *dimensions, **where):
    """{labels: count} by these dimensions, among the cells whose other dimensions are blank or as given."""
    cells = tabulation.cells
    found = {}
    for row in cells[cells[measure].notna()].to_dict("records"):
        others = {"group", "sex", "child_sex", "parity", "year", "duration"} - {*dimensions, *where}
        if all(row[name] in ("", "both") for name in others) and all(row[k] == v for k, v in where.items()):
            key = tuple(row[name] for name in dimensions)
            key = key[0] if len(key) == 1 else key
            found[key] = math.fsum((found.get(key, 0), row[measure]))
    return found


def parents(tabulation):
    return dict(zip(tabulation.areas["code"], tabulation.areas["parent"], strict=True))


def said(tabulation):
    return " ".join(tabulation.warnings)
