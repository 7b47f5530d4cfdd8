"""`report`."""

import warnings
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from indirecta.cli import language
from indirecta.cli.output import progress, show, warn
from indirecta.domain.errors import InputError
from indirecta.domain.messages import Message


def report(
    census: str,
    out: Annotated[Path, Option(help="A PDF; a .xlsx for the tables alone; a folder with --each-area.")],
    area: Annotated[str | None, Option(help="Its code or name. By default the country.")] = None,
    run: Annotated[int | None, Option(help="Show the estimates as they stood after this run.")] = None,
    lang: Annotated[str, Option(metavar="es|en|pt", help="The language; or set INDIRECTA_LANG.")] = "es",
    kind: Annotated[
        str | None,
        Option(metavar="national|area|comparative|historical", help="By default, what suits the area."),
    ] = None,
    each_area: Annotated[bool, Option("--each-area", help="One for each area below --area.")] = False,
    depth: Annotated[int, Option(help="How many levels down to compare, or to write --each-area.")] = 1,
    publisher: Annotated[
        Path | None, Option(help="A TOML file with the name, logo and series; or set INDIRECTA_PUBLISHER.")
    ] = None,
    annex: Annotated[bool, Option("--annex", help="Write the Excel annex too, beside the PDF.")] = False,
) -> None:
    """Write a bulletin from stored runs."""
    from indirecta.api import reporting

    lang = language.chosen or lang
    choices: dict[str, Any] = {"area": area, "run": run, "lang": lang, "kind": kind, "depth": depth}
    if out.is_dir() and not each_area:
        raise InputError(
            Message("It is a folder. Name a file, or pass --each-area."), file=str(out), field="out"
        )
    said: set[str] = set()

    def say_once(message: Warning | str, *where: object, **more: object) -> None:
        if str(message) not in said:
            said.add(str(message))
            warn(message.args[0] if isinstance(message, UserWarning) else str(message))

    with warnings.catch_warnings(action="always", category=UserWarning):
        warnings.showwarning = say_once
        if not each_area:
            for path in dict.fromkeys([out, out.with_suffix(".xlsx")] if annex else [out]):
                show(str(reporting.report(census, path, publisher=publisher, **choices)))
            return
        for format in ("pdf", "xlsx") if annex else ("pdf",):
            with progress() as advance:
                for path in reporting.report_each(
                    census, out, publisher=publisher, format=format, progress=advance, **choices
                ):
                    show(str(path))
