"""/api/v1/estimates gives what `indirecta query` gives."""

import io
import json
from urllib.parse import urlencode

import pandas as pd
import pytest

import indirecta
from indirecta.api import large_queries
from indirecta.api.estimating import publish
from indirecta.web.api import estimates
from tests import tidy
from tests.commands import Command
from tests.places import CASES
from tests.web.asking import API, ok, problem, provinces

ESTIMATES = f"{API}/estimates"
FILTERS = [
    {},
    {"census": "gtm-1970"},
    {"country": "TST", "area": "02"},
    {"area": "Sur", "method": "trussell", "variant": "west", "age": "20-24"},
    {"area": "GTM", "sex": "female", "indicator": "tfr", "age": "", "group": ""},
    {"area": "01", "census": "odd-1973"},
    {"group": "=urban"},
    {"run": 2, "indicator": "imr"},
    {"as_of": "2000-01-01"},
]


@pytest.fixture(scope="module")
def reader(service, tmp_path_factory):
    folder = tmp_path_factory.mktemp("censuses")
    odd = tidy.children(
        ('01,"Ñu ""<b>"" \\ 5%b 村",', 1),
        ('01,"Ñu ""<b>"" \\ 5%b 村",=urban', 0.9),
        header="area,area_name,group",
    )
    indirecta.load(
        CASES / "gtm-1970",
        provinces(folder / "a"),
        tidy.census(folder / "b", "odd-1973", "ODD", children=odd),
    )
    indirecta.estimate("gtm-1970", ["brass-pf", "brass-polynomial", "brass-child"])
    indirecta.estimate("test-1973", ["feeney", "trussell"], intervals=False)
    indirecta.estimate("test-1973", "feeney")
    indirecta.estimate("odd-1973", "feeney", intervals=False)
    return service.client("reader")


def pages(client, address):
    while address:
        response = client.get(address)
        yield ok(response)
        address = response.links.get("next", {}).get("url")


def test_a_figure_is_the_published_one(reader):
    (row,) = ok(reader.get(f"{ESTIMATES}?census=gtm-1970&method=brass-pf&indicator=pf_ratio&age=20-24"))
    assert row["value"] == pytest.approx(1.226, abs=0.008)  # Farnós (1972), cuadro 1
    assert row["low"] < row["value"] < row["high"]


@pytest.mark.parametrize("filters", FILTERS, ids=urlencode)
@pytest.mark.parametrize("format", ["json", "csv", "table"])
def test_the_text_is_that_of_the_command(reader, capfd, filters, format):
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in filters.items()]
    printed = Command(capfd)("query", *flags, "--format", format)
    sent = reader.get(ESTIMATES, params=filters | {"format": format})
    assert (printed.code, sent.status_code) == (0, 200)
    read = (lambda text: json.loads(text, object_pairs_hook=list)) if format == "json" else str
    assert read(sent.content.decode("utf-8-sig")) == read(printed.out)
    assert ("No stored estimate" in printed.err) == ("as_of" in filters)


def test_files_hold_every_digit(reader):
    expected = indirecta.query()
    parquet, workbook = (reader.get(ESTIMATES, params={"format": format}) for format in ("parquet", "xlsx"))
    pd.testing.assert_frame_equal(pd.read_parquet(io.BytesIO(parquet.content)), expected, check_exact=True)
    assert pd.read_excel(io.BytesIO(workbook.content), engine="calamine")["value"].equals(expected["value"])
    assert workbook.headers["Content-Disposition"] == 'attachment; filename="estimates.xlsx"'


@pytest.mark.parametrize("filters", ["", "area=02&", "indicator=imr&"])
def test_pages_make_up_the_whole(reader, filters, monkeypatch):
    whole = ok(reader.get(f"{ESTIMATES}?{filters}"))
    monkeypatch.setattr(estimates, "PAGE", 60)
    monkeypatch.setattr(large_queries, "ROWS_A_READ", 60)
    for size in (len(whole) // 7, len(whole) - 1, len(whole)):
        got = list(pages(reader, f"{ESTIMATES}?{filters}limit={size}"))
        assert [row for page in got for row in page] == whole
        assert {len(page) for page in got[:-1]} <= {size} and got[-1]
    assert ok(reader.get(f"{ESTIMATES}?{filters}")) == whole[:60]
    assert ok(reader.get(f"{ESTIMATES}?{filters}offset={len(whole)}")) == []


def test_a_file_is_never_cut_short_unasked(reader, monkeypatch):
    monkeypatch.setattr(estimates, "MOST_ROWS", 100)
    assert problem(reader.get(f"{ESTIMATES}?format=csv"), 422)["field"] == "limit"
    page = reader.get(f"{ESTIMATES}?format=csv&limit=50")
    assert len(page.text.splitlines()) == 51 and "offset=50" in page.links["next"]["url"]


@pytest.mark.parametrize(
    ("query", "status", "field", "hint"),
    [
        ("census=gtm-197", 404, "census", "gtm-1970"),
        ("country=GT", 404, "country", "GTM"),
        ("area=Nort", 404, "area", "Norte"),
        ("method=feeny", 404, "method", "feeney"),
        ("indicator=tfrr", 404, "indicator", "tfr"),
        ("sex=women", 404, "sex", "female"),
        ("run=99", 404, "run", "99"),
        ("run=1&census=test-1973", 404, "run", "gtm-1970"),
        ("run=one", 422, "run", "integer"),
        ("as_of=yesterday", 422, "as_of", "2026-03-01"),
        ("format=xml", 422, "format", "parquet"),
        ("limit=0", 422, "limit", "1"),
        ("offset=-1", 422, "offset", "0"),
        ("indicater=tfr", 422, "indicater", "Did you mean 'indicator'"),
        ("area=01&area=02", 422, "area", "once"),
    ],
)
def test_a_bad_filter_is_named(reader, query, status, field, hint):
    said = problem(reader.get(f"{ESTIMATES}?{query}"), status)
    assert said["field"] == field and hint in said["detail"]


def test_a_run_that_ends_between_pages_does_not_shift_them(reader):
    address = f"{ESTIMATES}?census=test-1973&area=01"
    whole, paged = ok(reader.get(address)), pages(reader, f"{address}&limit=40")
    first = next(paged)
    run = indirecta.estimate("test-1973", "brass-child", intervals=False).id
    assert first + [row for page in paged for row in page] == whole
    assert ok(reader.get(address))[0]["run"] == run


@pytest.mark.parametrize("withdraw", [False, True])
def test_a_release_between_pages_is_told_not_passed_over(service, reader, withdraw):
    publish(2)
    public = service.client()
    following = public.get(f"{ESTIMATES}?limit=40").links["next"]["url"]
    assert len(ok(public.get(following))) == 40
    assert publish(1, withdraw=withdraw)
    assert "first page" in problem(public.get(following), 409)["detail"]


def test_a_correction_makes_figures_stale_at_once(reader, tmp_path):
    address = f"{ESTIMATES}?area=GTM&method=brass-pf"
    assert {row["stale"] for row in ok(reader.get(address))} == {False}
    tidy.edit((folder := tidy.copy_of("gtm-1970", tmp_path)) / "fertility.csv", "1046", "1064")
    indirecta.load(folder)
    assert {row["stale"] for row in ok(reader.get(address))} == {True}
