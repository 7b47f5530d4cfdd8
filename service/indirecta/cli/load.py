"""`load`, `template` and `withdraw`."""

import re
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from indirecta.cli.output import progress, say, show

if TYPE_CHECKING:
    from indirecta.domain.tabulation import CensusTabulations

WARNINGS_SHOWN = 10


def load(
    paths: Annotated[list[Path], Argument(help="Folders that have a census.toml, or files.")],
    census: Annotated[str | None, Option(help="The census's id, such as mex-2020.")] = None,
    country: Annotated[str | None, Option(help="Any short code for the country.")] = None,
    date: Annotated[str | None, Option(help="The census's date, such as 2020-03-15.")] = None,
    title: Annotated[str | None, Option(help="The census's title, for bulletins.")] = None,
    source: Annotated[str | None, Option(help="Who published the tables, for bulletins.")] = None,
    name: Annotated[
        str | None, Option(help="The tabulation's name; by default that of the file and sheet.")
    ] = None,
    sheet: Annotated[list[str] | None, Option(help="Read only this sheet. May be repeated.")] = None,
    measure: Annotated[str | None, Option(help="What the file counts, if it does not say.")] = None,
    parent: Annotated[str | None, Option(help="The area that the file's areas make up.")] = None,
    group: Annotated[str | None, Option(help="The sub-population that the whole file describes.")] = None,
    decimal: Annotated[str | None, Option(help="The decimal mark, '.' or ',', if it is in doubt.")] = None,
    encoding: Annotated[str | None, Option(help="The text encoding, if it is in doubt.")] = None,
    mapping: Annotated[Path | None, Option(help="A TOML file that describes an unusual layout.")] = None,
    dictionary: Annotated[Path | None, Option(help="The CSPro dictionary of person records.")] = None,
    amend: Annotated[bool, Option("--amend", help="Correct the date of a stored census.")] = False,
    dry_run: Annotated[
        bool, Option("--dry-run", help="Show what was understood, and store nothing.")
    ] = False,
) -> None:
    """Load tabulations: all of them, or none."""
    from indirecta.api import loading

    options = loading.load_options(
        census=census,
        country=country,
        date=date,
        title=title,
        source=source,
        name=name,
        sheets=sheet,
        measure=measure,
        parent=parent,
        group=group,
        decimal=decimal,
        encoding=encoding,
        mapping=mapping,
        dictionary=dictionary,
    )
    with progress() as advance:
        deliveries = loading.read(paths, options, lambda doing, share: advance(doing, 0.7 * share))
        if not dry_run:
            advance("storing", 0.7)
            stored = loading.store(deliveries, amend)
    if dry_run:
        for delivery in deliveries:
            _preview(delivery)
        say("Nothing was stored.")
        return
    for loaded in stored:
        state = "stored as" if loaded.changed else "unchanged since"
        show(f"{loaded.census}: {loaded.name} {state} revision {loaded.revision}")
        _warn(loaded.name, loaded.warnings)


def template(
    path: Annotated[Path | None, Argument(help="By default census.xlsx.")] = None,
    out: Annotated[Path | None, Option(help="The same as PATH.")] = None,
) -> None:
    """Write an Excel workbook to fill in and load."""
    from indirecta import loading
    from indirecta.domain.errors import InputError

    path = out or path or Path("census.xlsx")
    if path.exists():
        raise InputError("It exists, and may have been filled in. Choose another name.", file=str(path))
    loading.template(path)
    show(str(path))


def withdraw(
    census: str,
    tabulation: str,
    reason: Annotated[str, Option(help="Why, for the record.")] = "",
) -> None:
    """Keep a tabulation that was loaded by mistake out of later runs."""
    from indirecta.api import loading

    loading.withdraw(census, tabulation, reason)
    show(f"{census}: {tabulation} withdrawn. Runs that read it are kept, and marked stale.")


def _preview(delivery: "CensusTabulations") -> None:
    from indirecta.api.loading import methods_after
    from indirecta.loading import summary

    census = delivery.census
    show(f"Census {census.id}: {census.country}, {census.date}")
    for table in summary(delivery).tabulations:
        more = ", ..." if table.area_count > len(table.areas) else ""
        facts = {
            "layout": table.layout,
            "columns": _columns(table.columns),
            "rows": f"{table.rows:,}",
            "areas": f"{table.area_count:,}: {', '.join(table.areas)}{more}",
            "groups": ", ".join(table.groups),
            "ages": ", ".join(
                table.ages if len(table.ages) < 25 else (*table.ages[:3], "...", *table.ages[-3:])
            ),
            "totals": "; ".join(f"{measure} {total:,.10g}" for measure, total in table.totals.items()),
        }
        show(f"\nTabulation {table.name}, from {table.file}")
        show("\n".join(f"  {name:8} {fact}" for name, fact in facts.items() if fact))
        _warn(table.name, table.warnings)
    possible = [name for name, lacking in methods_after(delivery).items() if not lacking]
    show(f"\nMethods that would have their inputs: {', '.join(possible) or 'none'}")


def _columns(columns: dict[str, str]) -> str:
    """One a line. Of a long run that differs only in its age or parity, the ends are enough."""
    lines: list[str] = []
    for _, run in groupby(columns.items(), lambda pair: re.sub(r"\d[-+\d]*", "", pair[1])):
        own = [name if name == meaning else f"{name} → {meaning}" for name, meaning in run]
        lines += own if len(own) < 6 else [*own[:2], "...", own[-1]]
    return f"\n{'':11}".join(lines)


def _warn(name: str, warnings: tuple[str, ...]) -> None:
    for warning in warnings[:WARNINGS_SHOWN]:
        say(f"Warning: {name}: {warning}")
    if more := len(warnings[WARNINGS_SHOWN:]):
        say(f"Warning: {name}: and {more:,} more, which are stored with the tabulation.")
