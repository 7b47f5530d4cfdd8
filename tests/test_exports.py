"""Exports keep text as text and numbers in full, and tables read back unchanged."""

import csv
import io
import json

import numpy as np
import openpyxl
import pandas as pd
import pytest

from indirecta.counts.tidy import tidy
from indirecta.domain.blocks import as_arrays
from indirecta.domain.errors import InputError
from indirecta.exports import export
from tests.loading.files import load

TEXTS = ["=1+1", "+34", "-x", "@SUM(A1)", "'=quoted", "007", 'a "b", c; d', "Ñuble <&>", "_x0041_", "1e5"]
NUMBERS = [0.1 + 0.2, 1.234, 1e-7, 12345678901.0, 0.0, np.nan, 1 / 3, 987.0, 2.5, 1e11 / 3]


@pytest.fixture
def frame():
    return pd.DataFrame({"name": TEXTS, "value": NUMBERS})


def test_a_workbook_holds_no_formula(frame):
    _, *rows = openpyxl.load_workbook(io.BytesIO(export(frame, "xlsx"))).active.iter_rows()
    assert {name.data_type for name, _ in rows} == {"s"}
    assert [name.value for name, _ in rows][:8] == TEXTS[:8]
    assert [value.value for _, value in rows] == [None if np.isnan(n) else n for n in NUMBERS]


def test_a_csv_is_marked_as_utf8_and_starts_no_formula(frame):
    content = export(frame, "csv")
    assert content.startswith(b"\xef\xbb\xbf")
    _, *rows = csv.reader(io.StringIO(content.decode("utf-8-sig")))
    assert not any(name.startswith(tuple("=+-@")) for name, _ in rows)
    np.testing.assert_array_equal([float(value or "nan") for _, value in rows], NUMBERS)


def test_json_has_null_for_what_is_missing(frame):
    assert json.loads(export(frame, "json"))[5] == {"name": "007", "value": None}
    assert json.loads(export(frame.head(0), "json")) == []


def test_an_unknown_format_suggests_the_nearest(frame):
    with pytest.raises(InputError, match="Did you mean 'xlsx'"):
        export(frame, "xls")


@pytest.mark.parametrize("format", ["csv", "json", "xlsx", "parquet"])
def test_what_tables_writes_loads_unchanged(tmp_path, format):
    rows = pd.DataFrame(
        {"area": TEXTS, "area_name": TEXTS[::-1], "group": TEXTS, "population": NUMBERS, "women": 1.234}
    )
    rows = pd.concat([rows.assign(age=age, sex="female") for age in ("1-4", "10-14", "15+", "unknown")])
    rows.to_parquet(tmp_path / "first.parquet", index=False)
    first = tidy([as_arrays(load(tmp_path / "first.parquet"))])
    assert set(first["area"]) == set(TEXTS) - {"'=quoted"} | {"=quoted"}
    (path := tmp_path / f"again.{format}").write_bytes(export(first, format))
    pd.testing.assert_frame_equal(tidy([as_arrays(load(path))]), first, check_exact=True)
