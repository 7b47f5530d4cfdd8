"""No sentence says more than the figures show, on published examples that tempt it to."""

import re
import shutil

import pytest

import indirecta
from indirecta.presentation.labels import opening
from indirecta_reports.language import Language
from tests.bulletins.reading import described, headlines, prose
from tests.places import CASES, ROOT


@pytest.fixture(scope="module")
def bulletin(new_database):
    def of(census, *methods):
        indirecta.load(CASES / census)
        indirecta.estimate(census, methods)
        return described(census)

    with new_database():
        yield of


def test_millions_of_women_do_not_make_a_method_claim_a_trend(bulletin):
    text = prose(bulletin("bgd-1974", "trussell", "brass-pf").blocks())
    assert "By this method. The under-five mortality rate comes out at" in text
    assert re.findall("It fell|It rose|suggests a decline|chance explains", text) == []
    assert "older women omit some children" in text


def test_lifetime_parity_is_no_current_fertility(bulletin):
    found = bulletin("gel-1973", "mortara", "trussell", "adopted")
    assert "Total fertility" not in headlines(found)
    assert "It describes the births of past decades" in prose(found.chapters[1].sections[0].blocks)


def test_an_implausible_figure_is_called_so(bulletin):
    """Mexico's tables are shares, so they give a life of a few weeks."""
    found = bulletin("mex-1950", "life-table")
    assert headlines(found) == {}
    assert "Not all of these figures are plausible" in prose(found.blocks())


def test_a_stable_populations_birth_rate_is_not_austrias(bulletin):
    found = bulletin("aut-1992", "growth-balance")
    assert headlines(found) == {}
    assert "only if the population is stable" in prose(found.blocks())


def test_a_symbol_keeps_its_case_at_the_start_of_a_sentence():
    assert [opening(text) for text in ("k is held", "f1/f2 is 0.5", "both sexes")] == [
        "k is held",
        "f1/f2 is 0.5",
        "Both sexes",
    ]


def test_the_warnings_of_loading_are_in_the_bulletins_language(database, tmp_path):
    shutil.copytree(ROOT / "examples/cases/gtm-1970", tmp_path / "census")
    table = tmp_path / "census/fertility.csv"
    table.write_text(table.read_text().replace("15-19,1046,239,221,93,", "15-19,1046,239,221,293,"))
    indirecta.load(tmp_path / "census")
    indirecta.estimate("gtm-1970", "trussell", intervals=False)
    english, spanish = (
        described("gtm-1970", language=Language(code)).annexes[-1].opening[-1] for code in ("en", "es")
    )
    assert "more births in the last year than children ever born" in english.items[0]
    assert spanish.title == "Advertencias de la carga"
    assert Language("es")("more births in the last year than children ever born") in spanish.items[0]
    assert "births" not in spanish.items[0]
