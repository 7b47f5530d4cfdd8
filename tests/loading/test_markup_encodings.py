"""HTML and XML in the encoding that they declare, or despite it."""

import pytest

from indirecta.domain.errors import InputError
from tests.loading.files import counts, load

HTML = """<html><meta http-equiv="Content-Type" content="text/html; charset={declared}"><table>
    <tr><td>area<td>age<td>population<tr><td>{area}<td>0-14<td>12</table>"""
XML = """<?xml version="1.0" encoding="{declared}"?><Workbook><Worksheet ss:Name="t"><Table>
    <Row><Cell>area</Cell><Cell>age</Cell><Cell>population</Cell></Row>
    <Row><Cell>{area}</Cell><Cell>0-14</Cell><Cell>12</Cell></Row></Table></Worksheet></Workbook>"""
FALSE = ("utf-8", "us-ascii", "utf-16", "utf-7", "cp037", "hex", "unicode_escape", "undefined")
UNKNOWN = ("iso-8859-12", "windows-1259", "x-user-defined", "")


def page(tmp_path, form, declared, actual, area):
    path = tmp_path / "t.xls"
    path.write_bytes(form.format(declared=declared, area=area).encode(actual))
    return path


@pytest.mark.parametrize("form", [HTML, XML], ids=["html", "xml"])
@pytest.mark.parametrize(
    ("declared", "actual", "area"),
    [
        ("iso-8859-13", "iso-8859-13", "Šiaulių"),
        ("ISO-8859-15", "iso-8859-15", "Cœur"),
        ("iso-8859-16", "iso-8859-16", "Brașov"),
        ("koi8-r", "koi8-r", "Минск"),
        ("Shift_JIS", "shift_jis", "東京"),
        ("iso-2022-jp", "iso-2022-jp", "東京"),
        ("iso-8859-1", "cp1252", "L’Estère"),
        ("iso-8859-1", "utf-8", "Petén"),
        ("iso-8859-1", "utf-16", "Petén"),
        ("utf-16", "utf-16-le", "Beni"),
        *((declared, "cp1252", "Petén") for declared in FALSE + UNKNOWN),
    ],
)
def test_names_are_read_as_written(tmp_path, form, declared, actual, area):
    assert counts(load(page(tmp_path, form, declared, actual, area)), "population", "area") == {area: 12}


@pytest.mark.parametrize("declared", ["x-cyrillic", "euc-kr"])
def test_text_that_cannot_be_told_needs_the_flag(tmp_path, declared):
    path = page(tmp_path, HTML, declared, "cp1251", "Минск")
    with pytest.raises(InputError, match="--encoding"):
        load(path)
    assert counts(load(path, encoding="cp1251"), "population", "area") == {"Минск": 12}
