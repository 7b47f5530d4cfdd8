"""Fills the pages as a compositor would.

A table or chart that does not fit waits for the next page, while what follows it fills the gap. Plots then
grow into the room that is left.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from indirecta_reports.charts import Plot
from indirecta_reports.description import ChartBlock, TableBlock
from indirecta_reports.fragments import Fragment, Heading

HEIGHTS = {"A4": 715.0, "letter": 666.0}  # points, between the margins
SLACK = 15.0  # for a line that the typesetter breaks otherwise
MOST_GROWTH = 85.0
WIDEST_GAP = 200.0  # that is left blank so that a section's text stays with its tables and charts


def paginate(fragments: Iterable[Fragment], paper: str) -> list[list[Fragment]]:
    waiting, pages = list(fragments), []
    while waiting:
        page, room = list[Fragment](), HEIGHTS[paper] - SLACK
        overtaken = False  # whether a section has begun ahead of the last one's table or chart
        while choice := _choose(waiting, page, room, overtaken):
            i, (fragment, *rest) = choice
            overtaken |= i > 0 and isinstance(fragment.block, Heading)
            room -= _gap(page, fragment) + fragment.height
            page.append(fragment)
            waiting[i : i + 1] = rest
            if not fragment.closes:
                waiting.sort(key=lambda one: one.block is not fragment.block)
        pages.append(_grown(page, room))
    return pages


def _choose(
    waiting: Sequence[Fragment], page: Sequence[Fragment], room: float, overtaken: bool
) -> tuple[int, list[Fragment]] | None:
    """Which fragment comes next, and how it is cut."""
    if waiting and not page:
        return 0, waiting[0].cut(room) or [waiting[0]]
    for i in _eligible(waiting, room, overtaken):
        fragment, left = waiting[i], room - _gap(page, waiting[i])
        if isinstance(fragment.block, Heading) and not _has_company(waiting[i:], left, page):
            break
        if parts := fragment.cut(left):
            return i, parts
    return None


def _eligible(waiting: Sequence[Fragment], room: float, overtaken: bool) -> Iterator[int]:
    """Text keeps its order, and so do tables and charts, each among themselves."""
    passed: set[type] = {TableBlock, ChartBlock} if overtaken else set()
    for i, fragment in enumerate(waiting):
        block = fragment.block
        if i and isinstance(block, Heading) and (block.level == 1 or i > 1 or room < WIDEST_GAP):
            return
        if type(block) not in passed:
            yield i
            if not fragment.opens or not isinstance(block, TableBlock | ChartBlock):
                return
        passed.add(type(block))


def _has_company(fragments: Sequence[Fragment], room: float, page: Sequence[Fragment]) -> bool:
    """Whether a heading fits with its first paragraph or, low on the page, with its first table or chart."""
    is_low = room - MOST_GROWTH * sum(isinstance(fragment.chart, Plot) for fragment in page) < WIDEST_GAP
    for i, fragment in enumerate(fragments):
        if isinstance(fragment.block, Heading):
            if i and not isinstance(fragments[i - 1].block, Heading):
                break
        elif not is_low or isinstance(fragment.block, TableBlock | ChartBlock):
            return bool(fragment.cut(room - _gap(fragments[:i], fragment)))
        room -= _gap(fragments[:i], fragment) + fragment.height
    return room > 0


def _gap(page: Sequence[Fragment], fragment: Fragment) -> float:
    return max(page[-1].margins[1], fragment.margins[0]) if page else 0


def _grown(page: list[Fragment], room: float) -> list[Fragment]:
    plots = [(i, fragment.chart) for i, fragment in enumerate(page) if isinstance(fragment.chart, Plot)]
    for i, plot in plots:
        growth = max(0, min(room / len(plots), MOST_GROWTH))
        taller = replace(plot, height=plot.height + growth)
        page[i] = replace(page[i], chart=taller, head=page[i].head + growth)
    return page
