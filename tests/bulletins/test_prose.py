"""No sentence says more than the figures show, on published examples that tempt it to."""

import pytest

import indirecta
from indirecta.presentation.labels import opening
from indirecta_reports.description import Headlines
from tests.bulletins.reading import described, prose
from tests.places import CASES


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
