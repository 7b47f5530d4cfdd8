"""A bulletin's blocks as the fragments that pages are filled with, each measured as bulletin.css sets it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from indirecta_reports.charts import Chart, Plot, height_of
from indirecta_reports.description import (
    ChartBlock,
    ContentBlock,
    Headline,
    Headlines,
    Items,
    Paragraph,
    TableBlock,
)
from indirecta_reports.labels import capitals
from indirecta_reports.language import Language
from indirecta_reports.tables import PADDING, PAGE_WIDTH, TablePanel, note_letters, set_table
from indirecta_reports.typeface import BOLD, REGULAR, count_lines, width

LOWEST_PLOT = 112.0  # points
WHOLE_TABLE = 13  # rows; a longer one may run on to the next page
CONTINUED = 17.0  # the line that says so


@dataclass(frozen=True)
class Heading:
    level: int
    text: str
    anchor: str


@dataclass(frozen=True)
class Fragment:
    """A block, or a part of one. A list or a table may be cut between its `rows`. Lengths are in points."""

    block: ContentBlock | Heading
    margins: tuple[float, float]
    head: float
    rows: Sequence[float] = ()
    foot: float = 0
    fewest: int = 0  # rows on either side of a cut; 0 if it may not be cut
    head_again: float = 0  # after a cut
    start: int = 0  # which of the block's rows comes first
    opens: bool = True
    closes: bool = True
    panel: TablePanel | None = None
    chart: Chart | None = None

    @property
    def height(self) -> float:
        return self.head + sum(self.rows) + self.foot

    def cut(self, room: float) -> "list[Fragment]":
        """What fits the room and then the rest, or nothing if too little fits."""
        if self.height <= room:
            return [self]
        count, used = 0, self.head
        while count < len(self.rows) - self.fewest and (used := used + self.rows[count]) <= room:
            count += 1
        if count and self.panel and self.panel.is_heading(self.start + count - 1):
            count -= 1
        if not 0 < self.fewest <= count:
            return []
        return [
            replace(self, rows=self.rows[:count], foot=0, closes=False),
            replace(
                self, head=self.head_again, rows=self.rows[count:], start=self.start + count, opens=False
            ),
        ]


def heading(level: int, text: str, anchor: str) -> Fragment:
    if level == 1:
        return Fragment(Heading(level, text, anchor), (28, 11), _text(text, 17, 1.2, BOLD) + 6.2)
    return Fragment(Heading(level, text, anchor), (18, 6), _text(text, 12.5, 1.2, BOLD))


def fragments(
    blocks: Sequence[ContentBlock], _: Language, pointer: Callable[[Paragraph], str]
) -> Iterator[Fragment]:
    """`pointer` gives the sentence with which a paragraph ends."""
    for block in blocks:
        match block:
            case Paragraph():
                lead = width(f"{block.lead} ", 10.5) if block.lead else 0
                yield Fragment(block, (0, 7), _text(f"{block.text} {pointer(block)}", 10.5, 1.38, used=lead))
            case Items():
                yield _items(block)
            case TableBlock():
                yield from _table(block, _)
            case ChartBlock(chart=chart):
                chart = replace(chart, height=LOWEST_PLOT) if isinstance(chart, Plot) else chart
                height = _caption(block) + height_of(chart, _) + _notes(block, _)
                yield Fragment(block, (12, 13), height, chart=chart)
            case Headlines():
                yield Fragment(block, (0, 10), sum(map(_headlines, rows_of(block))))


def _text(
    text: str, size: float, leading: float, weight: int = REGULAR, room: float = PAGE_WIDTH, used: float = 0
) -> float:
    return size * leading * count_lines(text, size, room, weight, used)


def rows_of(block: Headlines) -> list[Sequence[Headline]]:
    length = 4 if len(block.figures) in (4, 7, 8) else 3
    return [block.figures[i : i + length] for i in range(0, len(block.figures), length)]


def _headlines(row: Sequence[Headline]) -> float:
    text = partial(_text, leading=1.2, room=PAGE_WIDTH / len(row) - 21)
    return 65 + max(
        max(23, text(one.label, 9.5, weight=BOLD)) + sum(text(detail, 8) for detail in one.details)
        for one in row
    )


def _items(block: Items) -> Fragment:
    title = _text(block.title, 9.5, 1.2, BOLD) + 2 if block.title else 0
    if block.kind == "warnings":
        rows = [_text(item, 9, 1.28, room=PAGE_WIDTH - 20.5) + 2.5 for item in block.items]
        return Fragment(block, (9, 10), title + 8, rows, fewest=3, head_again=8)
    rows = [_text(item, 8.5, 1.28, room=PAGE_WIDTH - 14, used=-14) + 2 for item in block.items]
    return Fragment(block, (0, 8), title, rows, fewest=2)


def _table(block: TableBlock, _: Language) -> Iterator[Fragment]:
    panels = set_table(block, _)
    for panel in panels:
        opens, closes, header = panel is panels[0], panel is panels[-1], _header(panel)
        yield Fragment(
            block,
            (12, 13),
            (_caption(block) if opens else CONTINUED) + header,
            [_row(panel, i) for i in range(len(panel.rows))],
            _notes(block, _) if closes else 0,
            fewest=6 if len(panel.rows) > WHOLE_TABLE else 0,
            head_again=CONTINUED + header,
            opens=opens,
            closes=closes,
            panel=panel,
        )


def _header(panel: TablePanel) -> float:
    text, widths = partial(_text, size=panel.size, leading=1.2, weight=BOLD), iter(panel.widths)
    shared = [
        text(over, room=sum(next(widths) for _ in range(span)) - PADDING - 3) + 5.5
        for over, span in panel.spanners()
    ]
    own = [
        text(f"{one.column.heading}{one.letter and 'a/'}\n({one.number})", room=room)
        for one, room in zip(panel.columns, panel.rooms, strict=True)
    ]
    return max(shared, default=0) + max(own) + 8


def _row(panel: TablePanel, i: int) -> float:
    cells, strong = panel.rows[i]
    if panel.is_heading(i):
        return _text(cells[0], panel.size, 1.2, BOLD, sum(panel.widths) - PADDING) + 5.7
    weight, rooms = BOLD if strong else REGULAR, zip(cells, panel.rooms, strict=True)
    return max(_text(cell, panel.size, 1.2, weight, room) for cell, room in rooms) + 3.4


def _caption(block: TableBlock | ChartBlock) -> float:
    unit = _text(f"({block.unit})", 8.5, 1.25) if isinstance(block, TableBlock) and block.unit else 0
    return CONTINUED + _text(capitals(block.title), 8.5, 1.25, BOLD) + unit


def _notes(block: TableBlock | ChartBlock, _: Language) -> float:
    lines = [
        f"{_('Source:')} {block.source}",
        *([" ".join([_("Note:"), *block.notes])] if block.notes else []),
    ]
    lines += [f"a/ {note}" for note in note_letters(block)] if isinstance(block, TableBlock) else []
    return 4 + sum(_text(line, 7.5, 1.25, used=2) for line in lines)
