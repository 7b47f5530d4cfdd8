"""A bulletin as one HTML page that refers to nothing outside itself."""

import base64
from collections.abc import Iterator
from functools import cache, partial
from string import ascii_uppercase

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from indirecta_reports import labels
from indirecta_reports.charts import to_svg
from indirecta_reports.description import BulletinDescription, Logo
from indirecta_reports.fragments import Fragment, fragments, heading, rows_of
from indirecta_reports.language import Language
from indirecta_reports.pages import HEIGHTS, paginate
from indirecta_reports.tables import cell_text, note_letters

SHORT_SUMMARY = 330  # points; the first chapter starts on its page
LONG_SUMMARY = 1.08  # pages of the body's type, which is larger; the first chapter starts where it ends


def to_html(bulletin: BulletinDescription) -> str:
    _, numbers = Language(bulletin.language), labels.numbers(bulletin)
    pointer = partial(labels.pointer, numbered=numbers, _=_)
    measured = partial(fragments, _=_, pointer=pointer)
    marks = [labels.roman(i) for i in range(1, len(bulletin.chapters) + 1)]
    marks += [_("Annex {letter}", letter=letter) for letter in ascii_uppercase[: len(bulletin.annexes)]]
    parts = list(zip(marks, (*bulletin.chapters, *bulletin.annexes), strict=True))

    def body() -> Iterator[Fragment]:
        for i, (mark, chapter) in enumerate(parts, 1):
            yield heading(1, f"{mark}. {chapter.title}", f"part-{i}")
            yield from measured(chapter.opening)
            for j, section in enumerate(chapter.sections, 1):
                yield heading(2, f"{j}. {section.title}", f"part-{i}-{j}")
                yield from measured(section.blocks)

    summary = [heading(1, _("Summary"), "summary"), *measured(bulletin.summary)]
    height = sum(fragment.height for fragment in summary)
    has_own_page = SHORT_SUMMARY <= height <= LONG_SUMMARY * HEIGHTS[bulletin.publisher.paper]
    return (
        _environment()
        .get_template("bulletin.html")
        .render(
            _=_,
            bulletin=bulletin,
            parts=parts,
            summary=summary if has_own_page else [],
            pages=paginate(body() if has_own_page else [*summary, *body()], bulletin.publisher.paper),
            label=lambda exhibit: labels.label(exhibit, numbers[exhibit], _),
            anchor=lambda exhibit: labels.anchor(exhibit, numbers[exhibit]),
            pointer=pointer,
            text=lambda cell: cell_text(cell, _),
            svg=lambda chart, title: Markup(to_svg(chart, _, title)),
        )
    )


def _data_url(logo: Logo) -> str:
    return f"data:{logo.media_type};base64,{base64.b64encode(logo.content).decode()}"


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("indirecta_reports"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        capitals=labels.capitals,
        rows_of=rows_of,
        data_url=_data_url,
        note_letters=note_letters,
        kind=lambda block: type(block).__name__,
    )
    return environment
