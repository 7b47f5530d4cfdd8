"""Outside estimates beside the adopted figures. Every number is invented."""

import math

import pytest

import indirecta
from indirecta.api.connecting import transaction
from indirecta.domain.adopted import AdoptedErrors, AdoptedFigure
from indirecta.domain.blocks import Place
from indirecta.domain.comparisons import ComparisonPoint, Comparisons, ComparisonSeries
from indirecta.presentation.comparisons import comparison_sentence, comparison_value
from indirecta.store import history
from indirecta.store.comparisons import read_comparisons
from indirecta_reports.language import Language
from tests.outside import layouts
from tests.places import CASES


def series(*points):
    return ComparisonSeries("Other", 1, "Invented.", [ComparisonPoint(*point) for point in points])


@pytest.mark.parametrize(
    ("points", "time", "expected"),
    [
        ([(2000, 6), (2004, 4)], 2001, (2001, 5.5)),
        ([(2000, 6), (2004, 4)], 2000, (2000, 6)),
        ([(2000, 6), (2004, 4)], 2006, (2004, 4)),
        ([(2000, 6), (2004, 4)], 2006.1, None),
        ([(2000, 6), (2001, 4)], 1999, (2000, 6)),
        ([(2000, 6), (2001, 4)], 1998.9, None),
        ([(2000, 6)], 2001, (2000, 6)),
        ([(2000, 6)], 2001.1, None),
        ([(1970, 6), (2000, 4)], 1985, None),
        ([(1970, 6), (2000, 4)], 1998, (2000, 4)),
        ([(1970, 6), (2000, 4)], 2003, None),
    ],
)
def test_a_series_is_interpolated_and_never_extended(points, time, expected):
    assert series(*points).at(time) == expected


def beside(value, time=2000.5, low=0.0204, high=0.0296, group=""):
    figure = AdoptedFigure(
        Place("A", group), "both", "u5mr", 2000.5, 0.025, low, high, "good", "", (), None, AdoptedErrors()
    )
    return Comparisons({("A", "u5mr", "both"): [series((time, value))]}).beside(figure)


def test_a_gap_is_judged_on_the_numbers_as_printed():
    def said(*arguments, **options):
        return comparison_sentence(*beside(*arguments, **options), Language("en"))

    assert said(0.0165) == "Other gives 16.5 per thousand for 2000, below the adopted 90% range of 20 to 30."
    assert "30.1 per thousand for 2000, above" in said(0.0301)
    assert "30.0 per thousand for 2000, within" in said(0.03004)
    assert said(0.04, low=math.nan, high=math.nan) == "Other gives 40.0 per thousand for 2000."
    assert comparison_value(*beside(0.0165, 1999.5), Language("es")) == "16,5 (1999)"
    assert beside(0.0165, group="urban") == []


@pytest.fixture
def islands(database):
    indirecta.load(CASES / "gel-1968", CASES / "gel-1973")


@pytest.fixture
def add(command, tmp_path):
    def run(text, *options, name="Other"):
        (path := tmp_path / "other.csv").write_text(text, encoding="utf-8")
        return command(
            "consensus", "add", name, path, "--country", "GEL", "--citation", "Invented.", *options
        )

    return run


def level(value):
    return f"indicator,year,value\nu5mr,1964,{value}\nu5mr,1974,{value}\n"


def estimate():
    return indirecta.estimate("gel-1973", intervals=False).id


def seen(run, public=False):
    with transaction() as connection:
        (chosen,) = history.choose(connection, run=run, method="adopted")
        found = read_comparisons(connection, chosen, public=public)
    return [one.points[0].value for one in found.series(Place("GEL"), "u5mr", "both")]


def test_a_comparison_is_shown_at_once_and_moves_nothing(islands, add, command):
    estimate()
    before = command("show", "gel-1973", "--format", "csv").out
    figures = indirecta.show("gel-1973")
    assert add(level(0.6), "--compare-only").err == ""
    shown = command("show", "gel-1973")
    assert shown.err == ""
    assert "600.0" in next(line for line in shown.out.splitlines() if "Under-five mortality  " in line)
    assert "Under-five mortality. Other gives 600.0 per thousand" in shown.out
    assert "above the adopted 90% range" in shown.out
    assert "Only to compare: Other, revision 1. Invented." in shown.out
    assert command("show", "gel-1973", "--history").out.count("Other gives") == 1
    assert command("show", "gel-1973", "--format", "csv").out == before

    assert "is only to compare" in add(level(0.6)).err
    assert "is not evidence" in command("consensus", "exclude", "Other", "--reason", "None").err
    estimate()
    assert indirecta.show("gel-1973").drop(columns="run").equals(figures.drop(columns="run"))
    assert "is withdrawn" in command("consensus", "withdraw", "Other").out
    assert "already withdrawn" in command("consensus", "withdraw", "Other").out
    shown = command("show", "gel-1973")
    assert ("Other" in shown.out, shown.err) == (False, "")
    listed = command("consensus", "sources", "--format", "csv").rows
    assert [row["use"] for row in listed] == ["compare-only", "withdrawn"]


def test_an_earlier_run_and_the_public_keep_the_revision_of_their_time(islands, add, command):
    first = estimate()
    add(level(0.1), "--compare-only")
    assert (seen(first), seen(first, public=True)) == ([0.1], [])
    command("publish", first)
    add(level(0.2), "--compare-only")
    assert (seen(first), seen(first, public=True)) == ([0.2], [0.1])
    second = estimate()
    add(level(0.3), "--compare-only")
    assert (seen(first), seen(second)) == ([0.2], [0.3])
    command("consensus", "withdraw", "Other")
    assert (seen(first), seen(first, public=True), seen(second)) == ([0.2], [], [])


def test_a_download_as_evidence_is_warned_of_and_can_be_withdrawn(islands, add, command):
    done = add(layouts.WORLD_BANK, "--country-in-file", "KIR")
    assert done.code == 0
    assert "same censuses" in done.err
    assert "Life expectancy cannot be evidence" in done.err
    assert "same censuses" in add(level(0.1), name="WPP2024").err
    assert "is evidence" in add(level(0.1), "--compare-only").err
    estimate()
    command("consensus", "withdraw", "Other")
    assert "The outside estimates have changed" in command("show", "gel-1973").err
    assert "revision 3" in add(level(0.1), "--compare-only").out
