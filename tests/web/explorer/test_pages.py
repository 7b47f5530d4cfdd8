"""What the pages show is what is stored, to those who may see it, in their language."""

import re
from urllib.parse import parse_qsl, urlsplit

import pytest

import indirecta
from indirecta.web.explorer import comparing
from indirecta.web.explorer.addresses import url
from indirecta_reports.language import translations
from tests.web.explorer.office import CHILD_METHODS, HOSTILE, LONG_NAME, ODD_CODE
from tests.web.explorer.reading import get, text_of

pytestmark = pytest.mark.usefixtures("office")


@pytest.fixture(scope="module")
def staff(service):
    with service.client("admin") as client:
        yield client


@pytest.fixture
def nobody(service):
    with service.client() as client:
        yield client


@pytest.fixture(scope="module")
def screens(office):
    return [
        "/",
        "/countries/GEL",
        "/countries/TST?q=a",
        "/censuses/gtm-1970",
        "/countries/GEL?show=methods",
        "/countries/TST?area=01",
        "/areas/test-1973",
        "/areas/test-1973?method=trussell",
        f"/runs/{office.areas}/adopted?indicator=u5mr",
        f"/runs/{office.areas}/adopted?indicator=ex&area=01",
        "/runs",
        f"/runs/{office.guatemala}",
        f"/runs/{office.guatemala}/logit-life-table?indicator=ex&age=0",
        f"/runs/{office.guatemala}/brass-pf/settings?brass-pf.timing=at-birth",
        f"/differences?old={office.islands_1968}&new={office.islands_1973}",
        "/load",
        "/sign-in",
    ]


def points_of(page):
    """By the address that it leads to, what each point of the charts says."""
    links = page.main.findall(".//div[@class='desktop']//a")
    return {one.get("href"): text_of(one) for one in links}


def test_the_history_has_a_point_for_every_figure_of_every_census_and_method(staff):
    page, stored = get(staff, "/countries/GEL", show="methods"), indirecta.query(country="GEL")
    stored = stored[stored["indicator"].isin(["imr", "u5mr"]) & stored["variant"].isin(["", "west"])]
    assert set(stored["method"]) == set(CHILD_METHODS)
    assert set(stored["census"]) == {"gel-1968", "gel-1973"}
    shown = {}
    for address, hint in points_of(page).items():
        parts = urlsplit(address)
        asked = dict(parse_qsl(parts.query))
        shown[parts.path, asked["indicator"], asked["age"]] = hint.partition(" per thousand")[0]
    assert shown == {
        (f"/runs/{one.run}/{one.method}", one.indicator, one.age): f"{one.time:.1f}: {1000 * one.value:.1f}"
        for one in stored.itertuples()
    }
    rows = page.rows("Infant mortality rate, from every census and method")
    assert len(rows) == (stored["indicator"] == "imr").sum()
    # Feeney (1977), cuadro 2, prints 86.
    assert ["gel-1973", "Feeney's infant mortality", "25-29", "1969.9", "86.4"] in [row[:5] for row in rows]


def test_a_methods_figure_says_whose_it_is_and_that_its_interval_is_for_chance(staff, office):
    asked = {"variant": "west", "indicator": "u5mr", "age": "25-29"}
    page = get(staff, f"/runs/{office.islands_1973}/trussell", **asked)
    (one,) = indirecta.query(census="gel-1973", method="trussell", **asked).itertuples()
    assert "of one method, “Trussell's child mortality”, and not the adopted estimates" in page.text
    assert (
        f"{1000 * one.value:.1f} per thousand 95% interval, chance alone: {1000 * one.low:.1f}–"
        f"{1000 * one.high:.1f} Refers to {one.time:.1f} Age of women: 25-29"
    ) in page.text


def test_fertility_from_parities_alone_is_not_dated_at_the_census(staff):
    census = get(staff, "/censuses/gtm-1970")
    for title, date in {"Mortara's method": "past decades", "Brass's P/F ratio": "1970.4"}.items():
        rows = get(staff, census.link(title)).rows("Estimates")
        assert next(row[3] for row in rows if row[0].startswith("Total fertility")) == date


def test_a_figure_opens_its_worksheet_inputs_and_citation(staff):
    page = get(staff, get(staff, get(staff, "/censuses/gtm-1970").link("Brass's P/F ratio")).link("6.14"))
    assert page.headlines() == {"Total fertility rate": "6.14"}
    # Farnós (1972), cuadro 1.
    worksheet = page.rows("P/F ratios from children ever born and births in the last year")
    assert worksheet[1][:6] == ["20-24", "845", "1,199", "1.419", "212", "0.251"]
    assert page.rows("fertility")[0] == ["15-19", "1,046", "239", "93"]
    assert "gtm-1970: fertility, revision 1 fertility.csv" in page.text
    assert "Citation Farnós, A. (1972)" in page.text


@pytest.mark.parametrize("asked", [{"age": "90-94"}, {"variant": "moon"}, {"sex": "male"}])
def test_no_other_figure_stands_in_for_one_that_does_not_exist(staff, office, asked):
    page = get(staff, f"/runs/{office.islands_1973}/trussell", **{"indicator": "imr", "age": "25-29"} | asked)
    assert page.headlines() == {}
    assert "The method gave no such figure here." in page.text


def test_areas_are_ranked_by_the_figure_asked_for(staff):
    asked = {"method": "trussell", "indicator": "imr", "variant": "south", "age": "30-34"}
    page = get(staff, "/areas/test-1973", level=2, **asked)
    value = indirecta.query(census="test-1973", **asked).set_index("area")["value"]
    whole, *rows = page.rows("Areas")
    assert whole[2] == f"{1000 * value['TST']:.1f}"
    ranked = {"01": "Ñandú Alto", ODD_CODE: HOSTILE, "04": "Cañada", "02": "Bajo"}  # as they were made
    for rank, (row, (code, name)) in enumerate(zip(rows, ranked.items(), strict=True), 1):
        assert (row[0], row[2]) == (str(rank), f"{1000 * value[code]:.1f}")
        assert row[1].startswith(f"{name} {code}")
        figure = get(staff, page.link(row[2]))
        assert list(figure.headlines().values()) == [row[2]]
    assert len(points_of(page)) == 4


def test_an_area_keeps_its_rank_when_searched_for_or_on_a_later_page(staff, monkeypatch):
    assert [row[0] for row in get(staff, "/areas/test-1973", q="CANADA").rows("Areas")] == ["", "3"]
    monkeypatch.setattr(comparing, "A_PAGE", 3)
    first = get(staff, "/areas/test-1973", level=2, order="lowest")
    assert [row[0] for row in first.rows("Areas")] == ["", "4", "3", "2"]
    assert [row[0] for row in get(staff, first.link("Next")).rows("Areas")] == ["", "1"]


def test_an_area_is_found_without_its_accents_and_reached_whatever_its_code(staff):
    found = get(staff, "/countries/TST", q="nandu")
    assert "Areas found: 1" in found.text
    assert text_of(get(staff, found.link("Ñandú Alto")).main.find(".//h1")) == "Ñandú Alto"
    parent = get(staff, get(staff, "/countries/TST").link(LONG_NAME))
    assert text_of(get(staff, parent.link(HOSTILE)).main.find(".//h1")) == HOSTILE


def test_hostile_names_make_no_element(staff, office):
    for address in (
        "/",
        url("/countries/TST", q=HOSTILE),
        url("/censuses/test-1973", area=ODD_CODE, group=HOSTILE),
        url("/areas/test-1973", within="S", q=HOSTILE[:9]),
        url("/runs", office.areas, "adopted", area=ODD_CODE, indicator="imr"),
        url("/runs", office.areas, "small-area", area=ODD_CODE),
        url("/runs", office.areas, "trussell", "settings", area=ODD_CODE),
        url("/differences", old=office.areas, new=office.areas, area=ODD_CODE),
    ):
        page = get(staff, address)
        assert HOSTILE in page.text, address
        assert not [one for one in page.root.iter() if one.tag == "img" or "onerror" in one.attrib]
        assert {one.get("src") for one in page.root.iter("script")} <= {"/static/explorer.js"}


def test_pages_name_nothing_outside_and_have_no_inline_style_or_script(staff, screens):
    for address in screens:
        for element in get(staff, address).root.iter():
            assert element.tag != "style"
            assert element.tag != "script" or not text_of(element)
            for name, value in element.attrib.items():
                assert not re.match("style$|on[a-z]+$", name), address
                assert name not in ("href", "src", "action") or re.match("/(?!/)|#", value), address
    assert not re.search("//|@import", staff.get("/static/explorer.css").text)


@pytest.mark.parametrize("code", ["es", "pt"])
def test_no_english_is_left_on_a_page_in_another_language(service, office, screens, code):
    def texts(page):
        prose = (one for one in page.root.iter() if one.tag not in ("cite", "code", "small") or one.get("id"))
        return {" ".join(text.split()) for one in prose for text in [one.text or "", one.tail or ""]}

    def is_english(text):
        is_marked = translations(code).get(text, text) != text and text not in (
            "fertility",
            "orphanhood",
        )  # files
        return is_marked or re.search(r"\b(the|of|by|and|with|is|not|none)\b", text, re.IGNORECASE)

    with service.client("admin") as client:
        client.headers["Accept-Language"] = f"fr-CH, {code}-XX;q=0.9, en;q=0.8"
        for address in screens:
            page = get(client, address)
            assert page.root.get("lang") == code
            assert [text for text in texts(page) if is_english(text)] == [], address
        assert get(client, f"/runs/{office.guatemala}/brass-pf").link("6,14")


def test_a_chosen_language_is_kept(nobody):
    assert get(nobody, "/").root.get("lang") == "en"
    get(nobody, "/countries/GEL", lang="pt")
    assert get(nobody, "/", lang="xx").root.get("lang") == "pt"


def test_nobody_reaches_only_the_published_estimates_by_any_link(nobody, office):
    waiting, seen, opened = ["/"], set(), set()
    while waiting:
        page = get(nobody, waiting.pop())
        assert not re.search("1973|Guatemala|Draft|Stale|Worksheet|Inputs|children.csv", page.text), page.url
        for link in page.main.iter("a"):
            path = urlsplit(link.get("href")).path
            opened |= {path} if path.startswith("/runs/") else set()
            if path not in seen and not path.startswith("/api/"):
                seen.add(path)
                waiting.append(link.get("href"))
    assert opened == {f"/runs/{office.islands_1968}/{method}" for method in CHILD_METHODS}


def test_to_nobody_a_draft_is_as_if_it_did_not_exist(nobody, office):
    nobody.headers["Accept"] = "text/html"
    absent = get(nobody, "/censuses/none", 404).text
    for address in (
        "/countries/GTM",
        "/censuses/gel-1973",
        "/areas/test-1973",
        f"/runs/{office.islands_1973}/trussell",
    ):
        assert get(nobody, address, 404).text == absent
    assert get(nobody, f"/runs/{office.islands_1968}").url.path == "/sign-in"


@pytest.mark.parametrize("then", ["//example.org", "https://example.org", "/\\example.org"])
def test_signing_in_leads_to_no_other_site(service, nobody, then):
    answer = nobody.post("/sign-in", params={"next": then}, data={"token": service.tokens["reader"]})
    assert answer.headers["Location"] == "/"
