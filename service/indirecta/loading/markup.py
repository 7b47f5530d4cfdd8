"""Tables in HTML, or in Excel's XML of 2003. Web servers send both under the name .xls."""

import codecs
import re
from contextlib import suppress
from html.parser import HTMLParser

from indirecta.domain.errors import InputError
from indirecta.domain.messages import Message
from indirecta.loading import limits
from indirecta.loading.delimited import decode, first_undecodable
from indirecta.loading.sheet import EXACT, ColumnBuilder, Sheet, Span

BREAKS = ("p", "div", "br", "h1", "h2", "h3", "h4", "h5", "h6", "caption", "table")
HIDDEN = ("script", "style", "title", "sup", "xml", "comment", "documentproperties", "worksheetoptions")
DECLARATION = re.compile(rb"(?i)(?:charset|encoding)\s*=\s*[\"']?([\w.:-]+)")
# A declaration was found by reading ASCII, so it cannot be of a codec that reads this otherwise, as UTF-16.
PLAIN_ASCII = rb"<td>+1 \u0041</td>"


def read_markup(content: bytes, file: str, encoding: str | None) -> dict[str, Sheet]:
    limits.MARKUP_BYTES.check(len(content), file)
    limits.MARKUP_TAGS.check(content.count(b"<"), file)
    text = decode(content, file, encoding or _declared_encoding(content))
    parser = MarkupParser(file)
    try:
        parser.feed(text)
        parser.close()
    except AssertionError as error:
        cause = Message("This HTML cannot be read: {reason}", reason=str(error))
        raise InputError(cause, file=file) from error
    parser.end_sheet()
    if not parser.has_cells:
        raise InputError(Message("This page holds no table. Save the table itself as a workbook."), file=file)
    return parser.sheets


def _declared_encoding(content: bytes) -> str | None:
    """The first declaration that can be true. With None, the bytes decide.

    Pages are often saved again as UTF-8 under their old declaration, or wrongly declare UTF-8 or ASCII.
    """
    if not content.isascii() and first_undecodable(content, "utf-8") is None:
        return None
    for name in DECLARATION.findall(content[:4000]):
        with suppress(LookupError, UnicodeError):
            encoding = codecs.lookup(name.decode()).name
            if encoding not in ("utf-8", "ascii") and PLAIN_ASCII.decode(encoding) == PLAIN_ASCII.decode():
                return "cp1252" if encoding == "iso8859-1" else encoding  # as browsers read it
    return None


class MarkupParser(HTMLParser):
    """All the tables of a page make one sheet, with a row for each line of text between them."""

    def __init__(self, file: str) -> None:
        super().__init__()
        self.file, self.name, self.has_cells = file, "", False
        self.sheets: dict[str, Sheet] = {}
        self.rows: list[list[str]] = []
        self.merged: list[Span] = []
        self.covered: dict[int, int] = {}  # for a column, the last row of a cell that reaches down into it
        self.text: list[str] = []
        self.in_cell = self.is_number = False
        self.column = self.width = 0
        self.hidden_tag = ""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag, attributes = (
            tag.removeprefix("ss:"),
            {name.removeprefix("ss:"): value or "" for name, value in attrs},
        )
        if tag in HIDDEN and not self.hidden_tag:
            self.hidden_tag = tag
        elif tag in ("tr", "row"):
            self._flush()
            self._new_rows(max(_number(attributes, "index") - len(self.rows), 1))
        elif tag in ("td", "th", "cell"):
            self._flush()
            self._open_cell(attributes)
        elif tag == "data":
            self.is_number = attributes.get("type") == "Number"
        elif tag == "worksheet":
            self.end_sheet()
            self.name = attributes.get("name", "")
        elif tag in BREAKS and tag != "table" and self.in_cell:
            self.text.append(" ")
        elif tag in BREAKS:
            self._flush()

    def handle_endtag(self, tag: str) -> None:
        tag = tag.removeprefix("ss:")
        if tag == self.hidden_tag:
            self.hidden_tag = ""
        elif tag in ("td", "th", "cell", "table") or (tag in BREAKS and not self.in_cell):
            self._flush()

    def handle_data(self, data: str) -> None:
        if not self.hidden_tag:
            self.text.append(data)

    def _new_rows(self, count: int) -> None:
        limits.SHEET_CELLS.check((len(self.rows) + count) * max(self.width, 10), self.file)
        self.rows += [[] for _ in range(count)]
        self.column = 0

    def _open_cell(self, attributes: dict[str, str]) -> None:
        if not self.rows:
            self._new_rows(1)
        row, column = len(self.rows) - 1, max(self.column, _number(attributes, "index") - 1)
        while self.covered.get(column, -1) >= row:
            column += 1
        across = max(_number(attributes, "colspan") - 1, _number(attributes, "mergeacross"))
        down = max(_number(attributes, "rowspan") - 1, _number(attributes, "mergedown"))
        self.column = column + across + 1
        self.width = max(self.width, self.column)
        limits.COLUMNS.check(self.width, self.file)
        if across or down:
            self.merged.append(((row, column), (row + down, column + across)))
            self.covered |= dict.fromkeys(range(column, self.column) if down else (), row + down)
        self.rows[-1] += [""] * (column + 1 - len(self.rows[-1]))
        self.in_cell = self.has_cells = True

    def _flush(self) -> None:
        text = re.sub(r"[ \t\r\n]+", " ", "".join(self.text)).strip(" ")
        if self.in_cell:
            self.rows[-1][-1] = text + EXACT if self.is_number and re.fullmatch(r"\d+\.\d+", text) else text
        elif text.strip():
            self._new_rows(1)
            self.rows[-1].append(text)
        self.text, self.in_cell, self.is_number = [], False, False

    def end_sheet(self) -> None:
        self._flush()
        if any(self.rows) and self.has_cells:
            builder = ColumnBuilder()
            builder.add_rows(self.rows)
            self.sheets[self.name] = Sheet(self.file, builder.finish(), self.name, self.merged)
        self.rows, self.merged, self.covered, self.width = [], [], {}, 0


def _number(attributes: dict[str, str], name: str) -> int:
    found = re.match(r"\s*(\d{1,9})", attributes.get(name, ""))
    return int(found[1]) if found else 0
