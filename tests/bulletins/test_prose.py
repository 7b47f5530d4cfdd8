"""No sentence says more than the figures show, on published examples that tempt it to."""

import shutil

import pytest

import indirecta
from indirecta.presentation.labels import opening
from indirecta_reports.description import Headlines
from indirecta_reports.language import Language
from tests.bulletins.reading import described, prose
from tests.places import CASES, ROOT


@pytest.fixture(scope="module")
def summary(new_database):
    def of(census, *methods):
        indirecta.load(CASES / census)
        indirecta.estimate(census, methods)
        return described(census).summary

    with new_database():
        yield of


def headlines(blocks):
    return [one.label for block in blocks if isinstance(block, Headlines) for one in block.figures]


def test_millions_of_women_do_not_make_a_trend_of_one_per_thousand(summary):
    text = prose(summary("bgd-1974", "trussell", "brass-pf"))
    assert "too small to show a trend" in text
    assert "older women omit some children" in text


def test_an_implausible_figure_is_no_headline(summary):
    """Mexico's tables are shares, so they give a life of a few weeks."""
    blocks = summary("mex-1950", "life-table")
    assert headlines(blocks) == []
    assert "No method gives a plausible figure" in prose(blocks)


def test_a_stable_populations_birth_rate_is_not_austrias(summary):
    blocks = summary("aut-1992", "growth-balance")
    assert headlines(blocks) == ["Completeness of death registration, males"]
    assert "only if the population is stable" in prose(blocks)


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
