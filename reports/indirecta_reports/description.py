"""What a bulletin says, as plain data. Every text is already translated, and is printed as typed.

Chapters, tables and charts carry no numbers: they get them in order of appearance.
"""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from indirecta_reports.charts import Chart


@dataclass(frozen=True)
class Number:
    """A figure in a table. None or NaN prints as not available."""

    value: float | None
    decimals: int = 0
    is_year: bool = False


@dataclass(frozen=True)
class Range:
    """An interval: one cell on paper, two in a spreadsheet."""

    low: float
    high: float
    decimals: int = 0


Cell = str | Number | Range


@dataclass(frozen=True)
class TableColumn:
    heading: str
    over: str = ""  # a heading shared with the neighbours that have the same one
    note: str = ""  # lettered, and printed under the table


@dataclass(frozen=True)
class TableRow:
    """One cell alone, in a table of several columns, heads the rows below it."""

    cells: Sequence[Cell]
    strong: bool = False


@dataclass(frozen=True, eq=False)
class TableBlock:
    title: str
    columns: Sequence[TableColumn]
    rows: Sequence[TableRow]
    source: str
    unit: str = ""
    notes: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class ChartBlock:
    title: str
    chart: Chart
    source: str
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class Paragraph:
    """Prose. It may open with a few words in bold, and end by pointing to tables and charts."""

    text: str
    lead: str = ""
    see: Sequence[TableBlock | ChartBlock] = ()


@dataclass(frozen=True)
class Items:
    """A list: warnings in a box, or small entries such as references."""

    items: Sequence[str]
    title: str = ""
    kind: Literal["warnings", "entries"] = "entries"


@dataclass(frozen=True)
class Headline:
    label: str
    value: Number
    unit: str
    details: Sequence[str] = ()


@dataclass(frozen=True)
class Headlines:
    figures: Sequence[Headline]


ContentBlock = Paragraph | Items | TableBlock | ChartBlock | Headlines


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[ContentBlock]


@dataclass(frozen=True)
class Chapter:
    title: str
    opening: Sequence[ContentBlock] = ()
    sections: Sequence[Section] = ()

    def blocks(self) -> Iterator[ContentBlock]:
        yield from self.opening
        for section in self.sections:
            yield from section.blocks


@dataclass(frozen=True)
class Logo:
    content: bytes
    media_type: str


@dataclass(frozen=True)
class Publisher:
    """Who signs the bulletin. Whatever is blank is left off the cover."""

    name: str = ""
    unit: str = ""
    series: str = ""
    number: str = ""
    place: str = ""
    logo: Logo | None = None
    paper: Literal["A4", "letter"] = "A4"


@dataclass(frozen=True)
class BulletinDescription:
    language: str
    title: str
    subtitle: str
    date: datetime.date
    publisher: Publisher
    provenance: str  # one line that names the runs, at the foot of every page
    summary: Sequence[ContentBlock]
    chapters: Sequence[Chapter]
    annexes: Sequence[Chapter] = ()
    worksheets: Sequence[TableBlock] = ()  # tables that only the spreadsheet holds

    def blocks(self) -> Iterator[ContentBlock]:
        yield from self.summary
        for chapter in (*self.chapters, *self.annexes):
            yield from chapter.blocks()

    def tables(self) -> list[TableBlock]:
        return [block for block in self.blocks() if isinstance(block, TableBlock)]

    def figures(self) -> list[ChartBlock]:
        return [block for block in self.blocks() if isinstance(block, ChartBlock)]
