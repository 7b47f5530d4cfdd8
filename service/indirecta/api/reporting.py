"""Writing bulletins."""

import multiprocessing
import os
import re
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from pathlib import Path

from indirecta.api.connecting import transaction
from indirecta.bulletins.kinds import KINDS, describe
from indirecta.bulletins.publisher import read_publisher
from indirecta.bulletins.snapshot import Snapshot
from indirecta.domain.errors import IndirectaError, InputError, unknown
from indirecta.domain.messages import Message
from indirecta.domain.progress import Progress, no_progress
from indirecta.files import replacing
from indirecta.store import history
from indirecta.store.database import Connection
from indirecta_reports.description import BulletinDescription, Publisher
from indirecta_reports.language import LANGUAGES, Language
from indirecta_reports.pdf import MissingLibraryError, to_pdf
from indirecta_reports.workbook import to_workbook

FORMATS: dict[str, Callable[[BulletinDescription], bytes]] = {"pdf": to_pdf, "xlsx": to_workbook}
TYPESETTERS = min(os.cpu_count() or 1, 4)

PathLike = str | os.PathLike[str]


def report(
    census: str,
    out: PathLike,
    *,
    area: str | None = None,
    run: int | None = None,
    lang: str = "es",
    kind: str | None = None,
    depth: int = 1,
    publisher: PathLike | None = None,
) -> Path:
    """Write a bulletin as a PDF, or its annex as an Excel workbook.

    What has changed since the run is given as Python warnings, and stays out of the bulletin.

    Args:
        census: The id of a census that has been estimated.
        out: The file to write or replace, ending in .pdf or .xlsx.
        area: The code or the name of an area. By default, the country.
        run: Show the estimates as they stood when this run was completed. By default, the census's latest.
        lang: "es", "en" or "pt".
        kind: "national", "area", "comparative" or "historical". By default, the one that suits `area`.
        depth: How many levels below `area` are the areas that a comparative bulletin ranks.
        publisher: A TOML file that describes the office. By default, the one in INDIRECTA_PUBLISHER.

    Returns:
        The absolute path of the file.
    """
    path, letterhead = Path(out).absolute(), publisher_of(publisher)
    format = path.suffix.lower().removeprefix(".") or "pdf"
    if format not in FORMATS:
        raise InputError(
            Message("A bulletin is written as .pdf or .xlsx, not as {suffix}.", suffix=path.suffix),
            field="out",
        )
    with replacing(path) as file:
        with transaction() as connection:
            snapshot = Snapshot(connection, census, run)
            description = _describe(snapshot, area, lang, kind, depth, letterhead, format)
            _warn(snapshot)
        file.write(_typeset(description, format))
    return path


def bulletin(
    connection: Connection,
    census: str,
    *,
    area: str | None = None,
    run: int | None = None,
    lang: str = "es",
    kind: str | None = None,
    depth: int = 1,
    publisher: Publisher | None = None,
    format: str = "pdf",
    published: bool = False,
) -> bytes:
    """A bulletin's bytes. With `published` it draws on no draft."""
    snapshot = Snapshot(connection, census, run, published)
    return _typeset(_describe(snapshot, area, lang, kind, depth, publisher or Publisher(), format), format)


def report_each(
    census: str,
    folder: Path,
    *,
    area: str | None = None,
    run: int | None = None,
    lang: str = "es",
    kind: str | None = None,
    depth: int = 1,
    publisher: PathLike | None = None,
    format: str = "pdf",
    progress: Progress = no_progress,
) -> Iterator[Path]:
    """Write a bulletin for each area `depth` levels below `area`. One with no figures is skipped."""
    letterhead = publisher_of(publisher)
    check(lang, kind, depth, format)
    with transaction() as connection:
        snapshot = Snapshot(connection, census, run)
        if not (areas := snapshot.below(snapshot.area(area), depth)):
            raise InputError(
                Message("{area} has no areas {depth} level(s) below it.", area=area or census, depth=depth),
                field="area",
            )
        _warn(snapshot)
        folder.mkdir(parents=True, exist_ok=True)
        names = _file_names([one.code for one in areas])

        def described() -> Iterator[tuple[Path, BulletinDescription]]:
            for i, one in enumerate(areas):
                progress(one.name or one.code, i / len(areas))
                try:
                    description = describe(
                        snapshot, one, kind, Language(lang), letterhead, 1, format == "xlsx"
                    )
                    yield folder.absolute() / f"{names[i]}.{format}", description
                except InputError as error:
                    warnings.warn(
                        Message("No bulletin for {area}: {error}", area=one.code, error=error), stacklevel=1
                    )

        written = 0
        for path, content in _in_parallel(described(), format):
            with replacing(path) as file:
                file.write(content)
            written += 1
            yield path
    if not written:
        raise InputError(Message("No bulletin could be written."), field="area")


def _describe(
    snapshot: Snapshot,
    area: str | None,
    lang: str,
    kind: str | None,
    depth: int,
    letterhead: Publisher,
    format: str,
) -> BulletinDescription:
    check(lang, kind, depth, format)
    return describe(snapshot, snapshot.area(area), kind, Language(lang), letterhead, depth, format == "xlsx")


def check(lang: str, kind: str | None, depth: int, format: str) -> None:
    if lang not in LANGUAGES:
        raise InputError(
            Message("Unknown language '{lang}'. There are: {names}.", lang=lang, names=", ".join(LANGUAGES)),
            field="lang",
        )
    if kind is not None and kind not in KINDS:
        raise InputError(unknown(Message("kind"), kind, KINDS).cause, field="kind")
    if format not in FORMATS:
        raise InputError(
            Message(
                "Unknown format '{format}'. There are: {names}.", format=format, names=", ".join(FORMATS)
            ),
            field="format",
        )
    if not 1 <= depth <= 20:
        raise InputError(Message("The depth must be from 1 to 20."), field="depth")


def publisher_of(path: PathLike | None) -> Publisher:
    path = path or os.environ.get("INDIRECTA_PUBLISHER")
    return read_publisher(Path(path)) if path else Publisher()


def _warn(snapshot: Snapshot) -> None:
    """The present state stays out of the bulletin, so its writer is told."""
    connection, census, used = snapshot.connection, snapshot.census, [*snapshot.chosen, *snapshot.earlier]
    stale = history.stale(connection, list({one.run for one in used}))
    cautions = [
        Message("The figures of run {run} are stale: {reason}", run=run, reason=reason)
        for run, reason in sorted({(one.run, why) for one in used for why in stale.get(one[:2], ())})
    ]
    if snapshot.outdated:
        names = ", ".join(one.method for one in snapshot.outdated)
        cautions.append(
            Message(
                "Left out, as their inputs were corrected before run {run}: {names}.",
                run=snapshot.run.id,
                names=names,
            )
        )
    cautions += [
        Message(
            "{other} was estimated after run {run}. Estimate {census} again to take that in.",
            other=id,
            run=snapshot.run.id,
            census=census.id,
        )
        for id in dict.fromkeys(
            one.census
            for one in history.choose(connection, country=census.country)
            if one not in used and snapshot.census_of(one.run).date < census.date
        )
    ]
    if not snapshot.adopted and not snapshot.has_tried_adopting:
        cautions.append(
            Message(
                "Run {run} has no adopted estimates, so the bulletin has no headline figures or rankings. "
                "`indirecta estimate {census}` makes them.",
                run=snapshot.run.id,
                census=census.id,
            )
        )
    for text in cautions:
        warnings.warn(text, stacklevel=3)


def _typeset(description: BulletinDescription, format: str) -> bytes:
    try:
        return FORMATS[format](description)
    except MissingLibraryError as error:
        raise IndirectaError(Message(str(error))) from None


def _in_parallel(
    jobs: Iterable[tuple[Path, BulletinDescription]], format: str
) -> Iterator[tuple[Path, bytes]]:
    """Typesetting is pure Python, so it takes processes. They are spawned, to share no connection."""
    pool = ProcessPoolExecutor(TYPESETTERS, multiprocessing.get_context("spawn"))
    waiting = deque[tuple[Path, Future[bytes]]]()
    try:
        for path, description in jobs:
            waiting.append((path, pool.submit(FORMATS[format], description)))
            if len(waiting) > TYPESETTERS:
                path, future = waiting.popleft()
                yield path, future.result()
        yield from ((path, future.result()) for path, future in waiting)
    except MissingLibraryError as error:
        raise IndirectaError(Message(str(error))) from None
    finally:
        pool.shutdown(cancel_futures=True)


def _file_names(codes: list[str]) -> list[str]:
    """Names that stay in the folder, and differ even where case does not count."""
    names, taken = [], set()
    for code in codes:
        name = stem = re.sub(r"[^\w-]+", "_", code)[:60]
        copy = 1
        while name.casefold() in taken:
            copy += 1
            name = f"{stem}~{copy}"
        taken.add(name.casefold())
        names.append(name)
    return names
