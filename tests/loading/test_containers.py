"""One simulated table in every container, and files that are damaged or too large."""

import gzip
import random
import zipfile
from dataclasses import replace

import openpyxl
import pandas as pd
import pytest
import xlwt

from indirecta.domain.errors import InputError
from indirecta.loading import limits, template
from tests.loading.files import counts, grid, load, load_all, typed, write_csv, write_xlsx

TABLE = """
    Población por edad
    Edad|Hombres|Mujeres
    0-14|1200|1100
    15 y más|3400|3600
"""
MEN = {"0-14": 1200, "15+": 3400}


def write_xls(path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("one")
    for i, row in enumerate(grid(TABLE)):
        for j, cell in enumerate(row):
            sheet.write(i, j, typed(cell))
    book.save(path)


def write_ods(path, extra=""):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    rows = "".join(
        f"<table:table-row>{''.join(map(cell.format, row))}</table:table-row>" for row in grid(TABLE)
    )
    blank = '<table:table-row table:number-rows-repeated="1048000">'
    blank += '<table:table-cell table:number-columns-repeated="1024"/></table:table-row>'
    spaces = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text")
    )
    with zipfile.ZipFile(path, "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest/>")
        book.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="one">{rows}{blank}{extra}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )


def write_html(path):
    page = """<html><head><meta charset="iso-8859-1"><style>td {color: red}</style></head><body>
        <h1>Población por edad</h1><table><tr><th rowspan=2>Edad<th colspan=2>Sexo<tr><th>Hombres<th>Mujeres
        <tr><td>0-14<td>1&nbsp;200<sup>1</sup><td>1100
        <tr><td>15 y m&aacute;s<td><b>3400</b><td>3600</table>"""
    path.write_bytes(page.encode("latin-1"))


def write_excel_xml(path):
    rows = "".join(
        "<Row>"
        + "".join(
            f'<Cell ss:Index="{i}"><Data ss:Type="String">{c}</Data></Cell>' for i, c in enumerate(row, 2)
        )
        + "</Row>"
        for row in grid(TABLE)
    )
    path.write_text(
        f'<?xml version="1.0"?><Workbook>'
        f'<Worksheet ss:Name="one"><Table>{rows}</Table></Worksheet></Workbook>',
        encoding="utf-8",
    )


def write_zip(path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(write_xlsx(path.with_suffix(".xlsx"), one=TABLE), "tables/t.xlsx")
        archive.writestr("LEEME.txt", "Simulado")
        archive.writestr("__MACOSX/._t.xlsx", "\0")


def write_parquet(path):
    pd.DataFrame({"sex": "male", "age": list(MEN), "population": list(MEN.values())}).to_parquet(path)


WRITERS = {
    "t.tsv": lambda path: write_csv(path, TABLE, "\t"),
    "t.xlsx": lambda path: write_xlsx(path, one=TABLE),
    "t.xls": write_xls,
    "t.ods": write_ods,
    "html.xls": write_html,
    "xml.xls": write_excel_xml,
    "t.zip": write_zip,
    "t.csv.gz": lambda path: path.write_bytes(gzip.compress(write_csv(path, TABLE).read_bytes())),
    "t.parquet": write_parquet,
}


@pytest.mark.parametrize("name", WRITERS)
def test_every_container(tmp_path, name):
    WRITERS[name](tmp_path / name)
    assert counts(load(tmp_path / name), "population", "age", sex="male") == MEN


@pytest.mark.parametrize("name", WRITERS)
def test_damage_gives_a_message_and_never_a_traceback(tmp_path, name):
    path = tmp_path / name
    WRITERS[name](path)
    whole, refused = path.read_bytes(), 0
    for seed in range(8):
        cut = random.Random(seed).randrange(len(whole)) if seed else 0
        path.write_bytes(whole[:cut] + (b"\xff" + whole[cut + 1 :] if seed % 2 else b""))
        try:
            load(path)
        except InputError:
            refused += 1
    assert refused


def test_a_zip_of_a_census_folder(tmp_path):
    with zipfile.ZipFile(tmp_path / "c.zip", "w") as archive:
        archive.writestr("c/census.toml", 'id = "sim"\ncountry = "ZIP"\ndate = 2010-07-01')
        archive.writestr("c/a.csv", "age,women\n15-19,3\n")
    assert counts(load(tmp_path / "c.zip", census=None, country=None), "women", "area") == {"ZIP": 3}


def test_a_zip_cannot_write_outside_its_folder(tmp_path):
    with zipfile.ZipFile(tmp_path / "c.zip", "w") as archive:
        archive.writestr("../a.csv", "age,women\n15-19,3\n")
    with pytest.raises(InputError, match="points outside"):
        load(tmp_path / "c.zip")


def test_an_archive_that_swells_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "c.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", b"0" * 51 * limits.MB)
    with pytest.raises(InputError, match="200 times its own size"):
        load(tmp_path / "c.zip")


def test_a_far_cell_is_refused_before_the_sheet_is_opened(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["ALL1048576"] = 1, 1
    book.save(tmp_path / "far.xlsx")
    far = '<table:table-cell table:number-columns-repeated="900" office:value-type="float" office:value="1"/>'
    write_ods(tmp_path / "far.ods", f"<table:table-row>{far}</table:table-row>")
    (tmp_path / "far.xls").write_text('<table><tr><td colspan="999999999">1</table>')
    for name in ("far.xlsx", "far.ods", "far.xls"):
        with pytest.raises(InputError, match="which is the limit"):
            load(tmp_path / name)


def test_too_large_a_file_is_not_read(tmp_path):
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES.most + 1)
    with pytest.raises(InputError, match="800,000,000 bytes"):
        load(tmp_path / "large.csv")


@pytest.mark.parametrize("header", ["area,age,women", "Distrito,Edad,Población"])
@pytest.mark.parametrize("count", [1001, 3000])
def test_too_many_areas(tmp_path, monkeypatch, header, count):
    monkeypatch.setattr(limits, "AREAS", replace(limits.AREAS, most=1000))
    path = tmp_path / "areas.csv"
    path.write_text(header + "".join(f"\n{i},15,1" for i in range(1, count + 1)), "utf-8")
    with pytest.raises(InputError, match="areas, which is the limit"):
        load(path)


def test_the_template_loads_back_once_filled_in(tmp_path):
    template(path := tmp_path / "census.xlsx")
    with pytest.raises(InputError, match="no counts"):
        load(path)
    book = openpyxl.load_workbook(path)
    sheet = book["fertility"]
    assert sheet["D2"].number_format == "@"
    for row in range(2, 9):
        sheet.cell(row, 5, 100), sheet.cell(row, 6, 10.125 * row)
    book.save(path)
    (loaded,) = load_all(path)
    assert (loaded.name, loaded.warnings) == ("census-fertility", ())
    assert counts(loaded, "women", "area") == {"SIM": 700}
    assert counts(loaded, "children_born", "age")["15-19"] == 20.25
