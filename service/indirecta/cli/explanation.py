"""An explanation as lines of text."""

from collections.abc import Iterator

import pandas as pd

from indirecta.cli.output import aligned
from indirecta.domain.outcomes import Outcome
from indirecta.runs.explanations import Explanation


def in_words(found: Explanation) -> Iterator[str]:
    run, method, about = found.run, found.method, found.method.declaration
    yield f"{about['title']} ({method.method}, version {method.version})"
    made = f"made by {run.recorded_by} on {run.completed_at.astimezone():%Y-%m-%d}"
    yield f"Run {run.id} of {run.census} ({found.plan.census.date}), {made}"
    yield f"Area: {found.area.code} {found.area.name} {found.outcomes[0].group}".rstrip()
    yield from (f"STALE: {reason}." for reason in method.stale)
    yield f"Citation: {about['citation']}"
    yield f"Assumes: {about['assumes']}"
    settings = (f"{key}={'not set' if value is None else value}" for key, value in method.settings.items())
    yield f"Settings: {', '.join(settings) or 'none'}"
    for table in method.tabulations:
        origin = f"{table.file} (SHA-256 {table.sha256})"
        yield f"Read: {table.name} of {table.census}, revision {table.revision}, from {origin}"
    for reference in method.references:
        grade = f"grade {reference.grade}" if reference.grade else "your own"
        yield f"Read: {reference.name}, revision {reference.revision}, {grade}. {reference.citation}"
    yield from (f"Builds on: {name} of run {other}" for other, name in method.builds_on)
    if len(found.inputs):
        yield f"\nInputs\n{aligned(found.inputs, '  ')}"
    for outcome in found.outcomes:
        yield from _outcome(outcome)


def _outcome(outcome: Outcome) -> Iterator[str]:
    for sheet in outcome.worksheets:
        yield f"\nWorksheet: {sheet.title} ({', '.join(filter(None, (outcome.sex, sheet.variant)))})"
        cells = {column.name: values for column, values in sheet.columns.items()}
        yield aligned(pd.DataFrame({sheet.row_title: sheet.rows, **cells}), "  ")
        yield from (f"  {column.label}: {value:.6g}" for column, value in sheet.foot.items())
    if outcome.figures:
        yield f"\nFigures ({outcome.sex})\n{aligned(pd.DataFrame(outcome.figures), '  ')}"
    for remark in outcome.remarks:
        scope = ", ".join(filter(None, (outcome.sex, remark.variant, remark.age)))
        yield f"  {remark.level.capitalize()} {remark.kind} ({scope}): {remark.message}"
