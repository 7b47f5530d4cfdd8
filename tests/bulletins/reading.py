"""Reading a bulletin back: from its PDF, or from its description, which takes a tenth of the time."""

import re
import shutil
import subprocess
from functools import cached_property
from xml.etree import ElementTree

import pytest
from pypdf import PdfReader

from indirecta.api.connecting import transaction
from indirecta.bulletins.kinds import describe
from indirecta.bulletins.snapshot import Snapshot
from indirecta_reports.description import Headlines, Items, Paragraph, Publisher
from indirecta_reports.language import Language


def plain(text):
    return " ".join(text.split())


def spanish(value, decimals):
    return f"{value:,.{decimals}f}".replace(",", " ").replace(".", ",").replace("-", "−")


class Printed:
    def __init__(self, path):
        self.path, self.reader = path, PdfReader(path)

    @cached_property
    def pages(self):
        return [plain(page.extract_text()) for page in self.reader.pages]

    @property
    def text(self):
        return " ".join(self.pages)

    @property
    def chapters(self):
        """The page on which each starts, counted from 0, by the title of its bookmark."""
        marks = [mark for mark in self.reader.outline if not isinstance(mark, list)]
        return {mark.title: self.reader.get_destination_page_number(mark) for mark in marks}

    def table(self, title):
        """From its title, in capitals, to its source."""
        return re.search(f"{re.escape(title)}.*?(Fuente|Source|Fonte):", self.text).group()

    def overhanging(self):
        """The words that reach beyond the margins of an A4 page."""
        if not shutil.which("pdftotext"):
            pytest.skip("Poppler's pdftotext is not installed")
        boxes = subprocess.run(["pdftotext", "-bbox", self.path, "-"], capture_output=True, check=True).stdout
        words = ElementTree.fromstring(boxes).findall(".//{*}word")
        return [w.text for w in words if float(w.get("xMin")) < 56 or float(w.get("xMax")) > 539]


def described(census, kind=None, *, area=None, run=None, language=None, depth=1, published=False):
    with transaction() as connection:
        snapshot = Snapshot(connection, census, run, published)
        return describe(snapshot, snapshot.area(area), kind, language or Language("en"), Publisher(), depth)


def headlines(bulletin):
    blocks = [block for block in bulletin.summary if isinstance(block, Headlines)]
    return {one.label: one for block in blocks for one in block.figures}


def table(bulletin, words):
    """The cells of the one table with these words in its title."""
    (found,) = [one for one in bulletin.tables() if words in one.title]
    return [row.cells for row in found.rows]


def prose(blocks):
    """Paragraphs and lists, as one text."""
    texts = [
        f"{block.lead} {block.text}" if isinstance(block, Paragraph) else " ".join(block.items)
        for block in blocks
        if isinstance(block, Paragraph | Items)
    ]
    return plain(" ".join(texts))
