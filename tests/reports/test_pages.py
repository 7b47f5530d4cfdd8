import random
from dataclasses import replace
from itertools import pairwise

import pytest

from indirecta_reports.description import ChartBlock, Items, Paragraph, TableBlock, TableColumn, TableRow
from indirecta_reports.fragments import Heading, fragments, heading
from indirecta_reports.language import Language
from indirecta_reports.pages import HEIGHTS, paginate
from tests.reports import samples


def pages_of(*sections, paper="A4"):
    found = []
    for blocks in sections:
        found += [heading(2, "Section", ""), *fragments(blocks, Language("en"), lambda paragraph: "")]
    return paginate(found, paper)


def table(rows):
    return TableBlock(
        "Simulated",
        [TableColumn("A"), TableColumn("B")],
        [TableRow([str(i), "x"]) for i in range(rows)],
        "None.",
    )


def lines(count):
    return Paragraph("\n".join("x" * count))


def test_what_follows_fills_the_gap_that_a_table_leaves():
    late, text = table(13), lines(3)
    first, second = pages_of([lines(35), late, text])
    assert (first[-1].block, second[0].block) == (text, late)


@pytest.mark.parametrize("paper", HEIGHTS)
@pytest.mark.parametrize("seed", range(5))
def test_every_row_is_set_once_and_in_order_on_a_page_that_holds_it(paper, seed):
    draw = random.Random(seed).randint
    sections = [
        [
            lines(draw(1, 9)),
            Items([str(i) for i in range(draw(1, 25))], "Warnings", "warnings"),
            table(draw(1, 70)),
            replace(samples.WIDE_TABLE),
            ChartBlock("Simulated", samples.PLOT, "None."),
        ]
        for _ in range(6)
    ]
    pages = pages_of(*sections, paper=paper)
    assert all(sum(fragment.height for fragment in page) < HEIGHTS[paper] for page in pages)
    assert not any(isinstance(page[-1].block, Heading) for page in pages)

    placed = [fragment for page in pages for fragment in page]
    for kind in (Paragraph, Items, TableBlock, ChartBlock):
        opened = [
            fragment.block for fragment in placed if fragment.opens and isinstance(fragment.block, kind)
        ]
        assert opened == [block for blocks in sections for block in blocks if isinstance(block, kind)]
    for _, items, long, *_ in sections:
        for block, count in ((items, len(items.items)), (long, len(long.rows))):
            rows = [p.start + i for p in placed if p.block is block for i in range(len(p.rows))]
            assert rows == list(range(count))
    assert all(b.block is a.block for a, b in pairwise(placed) if not a.closes)
