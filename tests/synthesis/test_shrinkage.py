"""Small-area estimates against known truth."""

import numpy as np
import pytest

from benchmarks.small_areas import WORLDS, compare
from indirecta.bundled_references import references
from indirecta_estimation.synthesis.shrinkage import shrink
from indirecta_estimation.synthesis.small_area import TARGETS, SmallAreaSettings
from simulation import Population, draw_areas
from simulation.running import as_counts, tasks


def shrunk(own, variance, parents, kinds=None, wild=0):
    with np.errstate(all="ignore"):
        return shrink(
            np.array(own, float),
            np.array(variance, float),
            np.array(parents),
            np.array(kinds or [0] * len(own)),
            wild,
        )


def test_the_error_in_small_areas_falls_by_a_third():
    for errors in compare(*WORLDS["low rates"], provinces=8).values():
        assert errors.drawn < 2 / 3 * min(errors.own, errors.published)
        assert 0.9 < errors.covered < 0.99


@pytest.mark.parametrize("target", TARGETS, ids=lambda target: target.method)
def test_the_variance_of_an_own_figure_is_that_between_like_areas(target):
    counts = as_counts(draw_areas(Population(), 2000, [4000] * 600))
    (task,) = tasks(target.method, [counts], target.sex)
    with np.errstate(all="ignore"):
        own = target.own(task.run(references()), SmallAreaSettings())
    variance = target.variance(own.counts, own.counts.sum(axis=0, keepdims=True))
    assert np.sqrt(variance.mean()) == pytest.approx(own.value.std() / own.value.mean(), rel=0.12)


def test_the_spread_between_areas_is_recovered_for_each_kind():
    random = np.random.default_rng(1)
    spreads = np.repeat([0.1, 0.3], 1500)
    own = 1 + np.hypot(spreads, 0.1) * random.standard_normal(3000)
    found = shrunk([1, *own], [0.01] * 3001, [-1] + [0] * 3000, [0] + [0] * 1500 + [1] * 1500)
    assert found.spread[1:] == pytest.approx(spreads, rel=0.1)
    assert found.weight[[1, -1]] == pytest.approx([0.5, 0.9], abs=0.05)


def test_a_village_with_three_deaths_does_not_top_the_ranking():
    own, deaths = [0.05, 0.04, 0.05, 0.07, 0.045, 0.15, 0], np.array([4000, 1000, 1000, 1000, 1000, 1, 1])
    found = shrunk(own, 1 / deaths, [-1] + [0] * 6)
    assert found.value.argmax() == 3
    assert found.value[1:5] == pytest.approx(own[1:5], rel=0.01)
    assert 0.04 < found.value[6] < 0.05 < found.value[5] < 0.07


def test_a_wild_ratio_is_drawn_in_and_an_exceptional_city_is_not():
    own, variance = [5, 5.1, 4.9, 5.3, 3.5, 16], [0.0001] + [0.0004] * 4 + [0.1]
    found = shrunk(own, variance, [-1] + [0] * 5, wild=TARGETS[1].wild)
    assert found.value[4] == pytest.approx(3.5, rel=0.02)
    assert found.value[5] < 6


def test_an_area_with_no_figure_takes_its_parents_and_an_only_child_is_its_parent():
    found = shrunk([1, 1.3, 0.8, np.nan, 1.3], [0.001, 0.05, 0.05, np.inf, 0.05], [-1, 0, 0, 0, 1])
    assert found.value[3] == 1
    assert found.variance[3] > found.variance[1]
    assert (found.value[4], found.variance[4]) == pytest.approx((found.value[1], found.variance[1]))


def test_children_of_a_parent_with_no_figure_are_drawn_towards_their_mean():
    found = shrunk([np.nan, 2, 4, 6], [np.inf, 0.1, 0.1, 0.1], [-1, 0, 0, 0])
    assert found.towards[1:] == pytest.approx(4)
    assert np.isnan(found.value[0])
    assert 2 < found.value[1] < found.value[2] < found.value[3] < 6
