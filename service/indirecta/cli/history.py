"""`runs`, `diff`, `explain` and `verify`."""

import json
from typing import Annotated

import typer
from typer import Argument, Option

from indirecta.cli.language import translate
from indirecta.cli.output import Format, FormatOption, OutOption, progress, say, show, table_text, write
from indirecta.domain.messages import Message

ROWS_SHOWN = 200
METHODS_SHOWN = 3


def runs(
    of: Annotated[str | None, Argument(metavar="[CENSUS]")] = None,
    census: Annotated[str | None, Option(help="The same as CENSUS.")] = None,
    format: FormatOption = None,
    out: OutOption = None,
) -> None:
    """List the runs, and whether each is stale or published."""
    from indirecta.api.querying import history

    listed = history(of or census)
    if not out and format in (None, Format.table):
        listed["methods"] = listed["methods"].map(_names_or_count)
    write([listed], format, out)


def diff(
    old: int,
    new: int,
    area: Annotated[str | None, Option(help="Only this area's figures.")] = None,
    everything: Annotated[
        bool, Option("--all", help=f"Print every row, not the first {ROWS_SHOWN}.")
    ] = False,
    as_json: Annotated[bool, Option("--json", help="Print everything as JSON.")] = False,
) -> None:
    """Show what changed between two runs, and the figures that moved."""
    from indirecta.api import auditing
    from indirecta.exports import export

    found = auditing.difference(old, new, area)
    if as_json:
        cells, figures = (json.loads(export(frame, "json")) for frame in (found.cells, found.figures))
        print(
            json.dumps({"old": old, "new": new, "changes": found.changes, "cells": cells, "figures": figures})
        )
        return
    show(Message("From run {old} to run {new}", old=old, new=new))
    for change in found.changes or [Message("The inputs and settings are the same.")]:
        show("  ", change)
    for title, rows in (
        (Message("Cells that changed: {count:,}", count=len(found.cells)), found.cells),
        (Message("Figures that moved: {count:,}", count=len(found.figures)), found.figures),
    ):
        show("\n", title)
        if len(rows):
            show(table_text(rows if everything else rows.head(ROWS_SHOWN)))
        if len(rows) > ROWS_SHOWN and not everything:
            show("  ", Message("and {count:,} more, which --all prints", count=len(rows) - ROWS_SHOWN))


def explain(
    run: int,
    method: str | None = None,
    area: Annotated[str | None, Option(help="A code or a name; by default the country.")] = None,
    group: str = "",
    sex: str | None = None,
    variant: str | None = None,
    indicator: str | None = None,
    age: str | None = None,
) -> None:
    """Show a figure's inputs, settings, worksheet, warnings and citation."""
    from indirecta.api import auditing
    from indirecta.cli.explanation import show_explanation

    figure = {
        "area": area,
        "group": group,
        "sex": sex,
        "variant": variant,
        "indicator": indicator,
        "age": age,
    }
    for i, explanation in enumerate(auditing.explain(run, method=method, **figure)):
        if i:
            show()
        show_explanation(explanation)


def verify(runs: Annotated[list[int] | None, Argument(help="By default every run.")] = None) -> None:
    """Compute stored runs again from their recorded inputs, and report any that differ."""
    from indirecta.api import auditing, querying

    wanted, reproduced = runs or querying.history()["run"].tolist(), 0
    for run in wanted:
        with progress() as advance:
            faults = auditing.verify(run, advance)
        show(
            Message("Run {run} differs:", run=run) if faults else Message("Run {run} is reproduced.", run=run)
        )
        for fault in faults:
            show("  ", fault)
        reproduced += not faults
    say(Message("{count} of {total} runs are reproduced.", count=reproduced, total=len(wanted)))
    raise typer.Exit(0 if reproduced == len(wanted) else 1)


def _names_or_count(methods: str) -> str:
    count = len(methods.split())
    return methods if count <= METHODS_SHOWN else translate(Message("{count} methods", count=count))
