"""Delimited text: its encoding, its separator, and its cells."""

import codecs
import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from itertools import islice

import pyarrow as pa
import pyarrow.csv

from indirecta.domain.errors import InputError
from indirecta.domain.messages import Message
from indirecta.loading import limits
from indirecta.loading.area_limit import AreaLimitedBuilder
from indirecta.loading.sheet import ColumnBuilder, Sheet

SAMPLE = 200_000
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
WESTERN = ("cp1252", "cp850", "mac_roman")
ACCENTED = set("áéíóúñüçãõâêôàèëîïûùœ")


def encoding_of(content: bytes, file: str, stated: str | None = None, *, whole: bool = True) -> str:
    """The marked or stated encoding, else UTF-8 if it fits, else the code page that spells words."""
    if marked := next((name for mark, name in MARKS if content.startswith(mark)), stated):
        encoding = marked
    elif content[:SAMPLE].count(0) > len(content[:SAMPLE]) / 4:
        encoding = "utf-16-le" if content[1:SAMPLE:2].count(0) > content[:SAMPLE:2].count(0) else "utf-16-be"
    elif first_undecodable(content, "utf-8", whole) is None:
        return "utf-8"
    else:
        encoding = _code_page(content, file)
    if (at := first_undecodable(content, encoding, whole)) is not None:
        raise wrong_encoding(encoding, file, row=content.count(b"\n", 0, at) + 1)
    return encoding


def wrong_encoding(encoding: str, file: str, row: int | None = None) -> InputError:
    remedy = Message("Name its encoding with --encoding.")
    cause = Message("This is not {encoding} text. {remedy}", encoding=encoding, remedy=remedy)
    return InputError(cause, file=file, row=row, field="encoding")


def first_undecodable(content: bytes, encoding: str, whole: bool = True) -> int | None:
    """The position of the first byte that is not of this encoding, if any is."""
    decoder, step = codecs.getincrementaldecoder(encoding)(), 1 << 22
    for start in range(0, len(content), step):
        try:
            decoder.decode(content[start : start + step], whole and start + step >= len(content))
        except UnicodeError as error:
            return start + getattr(error, "start", 0)
    return None


def _code_page(content: bytes, file: str) -> str:
    found = islice(re.finditer(rb"[\x80-\xff]+", content), 5_000)
    words = {content[max(match.start() - 2, 0) : match.end() + 2] for match in found}

    def oddities(encoding: str) -> int:
        return sum(_is_odd(word.decode(encoding, "replace")) for word in words)

    best = min(WESTERN, key=oddities)
    mixed = any(
        re.search(rb"[\xc2\xc3][\x80-\xbf]", word) and not first_undecodable(word, "utf-8") for word in words
    )
    if mixed or oddities(best) > len(words) / (3 if best == "cp1252" else 10):
        remedy = Message("Save it as UTF-8, or pass --encoding.")
        cause = Message("It is neither UTF-8 throughout nor plainly Western. {remedy}", remedy=remedy)
        raise InputError(cause, file=file, field="encoding")
    return best


def _is_odd(word: str) -> bool:
    """Whether these few characters could not be Spanish, Portuguese, French or English."""
    foreign = [
        c for c in word if not c.isascii() and c.lower() not in ACCENTED and c not in "\xa0ºª°–—’“”…¹²³¿«»·"
    ]
    capital_inside = re.search(r"[a-z][À-Ý]|[A-Z]{2}[ß-ÿ][A-Z]|[a-z][–—“”…·][a-z]|\w[³²¹]\w", word)
    return bool(foreign or capital_inside or re.search(r"[À-ÿ]{4}", word))


def decode(content: bytes, file: str, stated: str | None = None) -> str:
    return unicodedata.normalize("NFC", content.decode(encoding_of(content, file, stated))).lstrip("\ufeff")


def separator_of(sample: str) -> str:
    """The one that cuts the most lines into one number of cells. A comma wins last: it may be decimal."""
    if declared := re.match(r'"?sep=(.)', sample):
        return declared[1]

    def agreement(separator: str) -> int:
        lines = io.StringIO(sample[:100_000], newline="")
        widths = Counter(
            len(row) for row in islice(csv.reader(lines, delimiter=separator), 500) if len(row) > 1
        )
        return max(widths.values(), default=0)

    scores = {separator: agreement(separator) for separator in "\t;|,"}
    best = max(scores, key=lambda separator: scores[separator])
    return best if scores[best] else ","


def read_delimited(content: bytes, file: str, encoding: str | None = None) -> Sheet:
    encoding = encoding_of(content, file, encoding)
    sample = content[:SAMPLE].decode(encoding, "ignore").lstrip("\ufeff")
    if sample.count("\0") > 1 + len(sample) / 100:
        raise InputError(Message("This is neither text nor a kind of workbook that can be read."), file=file)
    separator = separator_of(sample)
    short_rows: dict[int, int] = {}
    builder = len(content) > SAMPLE and _read_regular(content, file, encoding, separator, sample)
    if not builder:
        builder = AreaLimitedBuilder(file)
        rows = _rows(content, file, encoding, separator)
        widths: list[int] = []
        lines = content.count(b"\n")
        while batch := list(islice(rows, 2_000)):
            widths += map(len, batch)
            width = max(len(builder.batches), *widths[-len(batch) :], 1)
            limits.COLUMNS.check(width, file)
            limits.UNEVEN_CELLS.check(max(len(widths), lines) * width, file)
            builder.add_rows(batch)
        short_rows = {i: width for i, width in enumerate(widths) if 1 < width < len(builder.batches)}
    return Sheet(file, builder.finish(), separator=separator, encoding=encoding, short_rows=short_rows)


def _rows(content: bytes, file: str, encoding: str, separator: str) -> Iterator[list[str]]:
    text = io.TextIOWrapper(io.BytesIO(content), encoding, newline="")

    def lines() -> Iterator[str]:
        while line := text.readline(limits.LINE_LENGTH.most + 1):
            limits.LINE_LENGTH.check(len(line), file)
            yield line.lstrip("\ufeff").rstrip("\x1a").replace("\0", "")
        yield "\n"
        yield "\0"  # comes out as a row of its own unless a quotation mark was left open

    count = 0
    try:
        for count, row in enumerate(csv.reader(lines(), delimiter=separator, skipinitialspace=False), 1):
            if row and row[-1].endswith("\0"):
                if row == ["\0"]:
                    return
                count -= 1
                break
            yield row
    except csv.Error:
        pass
    raise InputError(Message("A quotation mark opens here and is never closed."), file=file, row=count + 1)


def _read_regular(
    content: bytes, file: str, encoding: str, separator: str, sample: str
) -> ColumnBuilder | None:
    """The quick way, for a large file whose rows are all of one length. None if they are not."""
    width = len(next(csv.reader(io.StringIO(sample[:100_000], newline=""), delimiter=separator)))
    limits.COLUMNS.check(width, file)
    if width < 2:
        return None
    limits.TABLE_CELLS.check(content.count(b"\n") * width, file)
    names = [str(i) for i in range(width)]
    builder = AreaLimitedBuilder(file)
    try:
        for batch in pyarrow.csv.open_csv(
            pa.BufferReader(content),
            pyarrow.csv.ReadOptions(
                column_names=names, encoding=encoding.removesuffix("-sig"), block_size=1 << 21
            ),
            pyarrow.csv.ParseOptions(delimiter=separator, newlines_in_values=True, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        ):
            builder.add(batch.columns, batch.num_rows)
            limits.TABLE_CELLS.check(builder.cells, file)
    except pa.ArrowInvalid:
        return None
    return builder
