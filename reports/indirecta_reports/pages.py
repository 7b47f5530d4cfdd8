"""Fills the pages as a compositor would.

A table or chart that does not fit waits for the next page, while what follows it fills the gap. Plots then
grow into the room that is left.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from indirecta_reports.charts import Plot
from indirecta_reports.description import ChartBlock, TableBlock
from indirecta_reports.pieces import Heading, Piece

HEIGHTS = {"A4": 715.0, "letter": 666.0}  # points, between the margins
SLACK = 15.0  # for a line that the typesetter breaks otherwise
MOST_GROWTH = 85.0
WIDEST_GAP = 200.0  # that is left blank so that a section's text stays with its tables and charts


def paginate(pieces: Iterable[Piece], paper: str) -> list[list[Piece]]:
    waiting, pages = list(pieces), []
    while waiting:
        page, room = list[Piece](), HEIGHTS[paper] - SLACK
        overtaken = False  # whether a section has begun ahead of the last one's table or chart
        while choice := _choose(waiting, page, room, overtaken):
            i, (piece, *rest) = choice
            overtaken |= i > 0 and isinstance(piece.block, Heading)
            room -= _gap(page, piece) + piece.height
            page.append(piece)
            waiting[i : i + 1] = rest
            if not piece.closes:
                waiting.sort(key=lambda one: one.block is not piece.block)
        pages.append(_grown(page, room))
    return pages


def _choose(
    waiting: Sequence[Piece], page: Sequence[Piece], room: float, overtaken: bool
) -> tuple[int, list[Piece]] | None:
    """Which piece comes next, and how it is cut."""
    if waiting and not page:
        return 0, waiting[0].cut(room) or [waiting[0]]
    for i in _eligible(waiting, room, overtaken):
        piece, left = waiting[i], room - _gap(page, waiting[i])
        if isinstance(piece.block, Heading) and not _has_company(waiting[i:], left, page):
            break
        if parts := piece.cut(left):
            return i, parts
    return None


def _eligible(waiting: Sequence[Piece], room: float, overtaken: bool) -> Iterator[int]:
    """Text keeps its order, and so do tables and charts, each among themselves."""
    passed: set[type] = {TableBlock, ChartBlock} if overtaken else set()
    for i, piece in enumerate(waiting):
        block = piece.block
        if i and isinstance(block, Heading) and (block.level == 1 or i > 1 or room < WIDEST_GAP):
            return
        if type(block) not in passed:
            yield i
            if not piece.opens or not isinstance(block, TableBlock | ChartBlock):
                return
        passed.add(type(block))


def _has_company(pieces: Sequence[Piece], room: float, page: Sequence[Piece]) -> bool:
    """Whether a heading fits with its first paragraph or, low on the page, with its first table or chart."""
    is_low = room - MOST_GROWTH * sum(isinstance(piece.chart, Plot) for piece in page) < WIDEST_GAP
    for i, piece in enumerate(pieces):
        if isinstance(piece.block, Heading):
            if i and not isinstance(pieces[i - 1].block, Heading):
                break
        elif not is_low or isinstance(piece.block, TableBlock | ChartBlock):
            return bool(piece.cut(room - _gap(pieces[:i], piece)))
        room -= _gap(pieces[:i], piece) + piece.height
    return room > 0


def _gap(page: Sequence[Piece], piece: Piece) -> float:
    return max(page[-1].margins[1], piece.margins[0]) if page else 0


def _grown(page: list[Piece], room: float) -> list[Piece]:
    plots = [(i, piece.chart) for i, piece in enumerate(page) if isinstance(piece.chart, Plot)]
    for i, plot in plots:
        growth = max(0, min(room / len(plots), MOST_GROWTH))
        taller = replace(plot, height=plot.height + growth)
        page[i] = replace(page[i], chart=taller, head=page[i].head + growth)
    return page
