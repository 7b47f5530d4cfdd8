import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from indirecta_reports.charts import Axis, Dot, DotPlot, Plot, PlotSeries, Pyramid
from indirecta_reports.charts.canvas import TEXT, round_ticks
from tests.reports import samples
from tests.reports.drawings import SVG, assert_legible, drawn, labels


@pytest.mark.parametrize("chart", [samples.PLOT, samples.PYRAMID, samples.DOTS], ids=type)
def test_labels_neither_overlap_nor_leave_the_chart(chart):
    assert_legible(drawn(chart))


@pytest.mark.parametrize("chart", [samples.PLOT, samples.PYRAMID, samples.DOTS], ids=type)
def test_a_strict_content_security_policy_allows_the_svg(chart):
    svg = drawn(chart)
    assert {element.tag.removeprefix(SVG) for element in svg.iter()} == {"svg", "path", "text"}
    assert not any("style" in element.attrib for element in svg.iter())
    assert svg.get("aria-label") == samples.MARKUP


values = st.floats(-1e9, 1e9) | st.sampled_from([math.nan, math.inf, 0.0, 1.0])


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.tuples(values, values), max_size=5), st.booleans())
def test_any_values_give_a_legible_chart(points, is_year):
    x, y = [a for a, _ in points], [b for _, b in points]
    for chart in (
        Plot(Axis("x", is_year=is_year), Axis("y"), [PlotSeries("a", x, y, low=x, high=y)]),
        DotPlot([Dot("a", a, a, b) for a, b in points], "unit"),
    ):
        svg = drawn(chart)
        assert_legible(svg)
        assert not any("nan" in p.get("d") or "inf" in p.get("d") for p in svg.iter(f"{SVG}path"))


def test_a_point_is_drawn_at_its_ticks():
    svg = drawn(Plot(Axis("x"), Axis("y"), [PlotSeries("", [0, 30, 70], [0, 0.2, 0.5], "points")]))
    at = {text.text: text for text in svg.iter(f"{SVG}text")}
    marker = list(svg.iter(f"{SVG}path"))[-1].get("d").split("M")[2].split("m")[0]
    x, y = map(float, marker.split())
    assert x == float(at["30"].get("x"))
    assert y == pytest.approx(float(at["0,2"].get("y")) - TEXT / 3, abs=0.11)


def test_series_differ_by_more_than_colour():
    svg = drawn(Plot(Axis("x"), Axis("y"), [PlotSeries("", [0, 1], [i, i]) for i in range(12)]))
    paths = list(svg.iter(f"{SVG}path"))[-24:]
    pairs = zip(paths[::2], paths[1::2], strict=True)
    assert len({(line.get("stroke-dasharray"), mark.get("d").split("m")[-1]) for line, mark in pairs}) == 12


def test_a_pyramid_may_have_one_side():
    svg = drawn(Pyramid(["0-4", "5+"], [], [40, 60], "Men", "Women", "%"))
    assert_legible(svg)
    assert "Men" not in [text for text, *_ in labels(svg)]


def test_ticks_are_round_and_span_the_values():
    ticks, decimals = round_ticks([0.013, 0.088], 5)
    assert (ticks, decimals) == (pytest.approx([0, 0.02, 0.04, 0.06, 0.08, 0.1]), 2)
