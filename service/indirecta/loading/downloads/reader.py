"""Tell a download by its header, whatever holds it, and read one country from it."""

from collections.abc import Iterator
from pathlib import Path

from indirecta.domain.errors import InputError
from indirecta.domain.messages import Message
from indirecta.loading import limits
from indirecta.loading.archives import is_archive, unpacked
from indirecta.loading.containers import open_book
from indirecta.loading.downloads import igme, world_bank
from indirecta.loading.downloads.table import DownloadedFigure, find_table
from indirecta.loading.sheet import Sheet

LAYOUTS = (
    (world_bank.is_header, world_bank.figures),
    (igme.is_series_header, igme.series_figures),
    (igme.is_country_header, igme.country_figures),
)
TABLES = ".csv", ".xls", ".xlsx"


def read_download(path: Path, country: str) -> list[DownloadedFigure] | None:
    """None if the file is in no publisher's layout. `country` is the code that the file uses."""
    try:
        limits.FILE_BYTES.check(path.stat().st_size, path.name)
        found = [
            list(figures(table, country))
            for sheet in _first_sheets(path)
            for is_header, figures in LAYOUTS
            if (table := find_table(sheet, is_header))
        ]
        if not found and is_archive(path):
            raise InputError(Message("It holds no download of the World Bank or UN IGME."), file=path.name)
    except OSError as error:
        cause = Message("It cannot be read: {reason}.", reason=error.strerror)
        raise InputError(cause, file=str(path)) from error
    if found and not any(found):
        raise InputError(Message("Every figure of {country} is blank.", country=country), file=path.name)
    return [figure for figures in found for figure in figures] or None


def _first_sheets(path: Path) -> Iterator[Sheet]:
    """Of the file, or of each table in an archive. The later sheets hold notes and regions."""
    if not is_archive(path):
        yield from _first_sheet(path)
        return
    with unpacked(path) as folder:
        for member in sorted(folder.rglob("*")):
            if member.is_file() and member.suffix.lower() in TABLES:
                yield from _first_sheet(member)


def _first_sheet(path: Path) -> Iterator[Sheet]:
    for read in open_book(path.read_bytes(), path.name).values():
        if len(sheet := read()):
            yield sheet
            return
