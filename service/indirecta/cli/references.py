"""`standards` and `multipliers`, each with `list`, `show` and `add`."""

from pathlib import Path
from typing import Annotated

import typer

from indirecta.cli.load import revision_stored
from indirecta.cli.output import FormatOption, OutOption, show, write

GROUP_HELP = {"standard": "Life-table standards.", "multipliers": "Tables of multipliers."}
ADD_HELP = {
    "standard": "Add your own, or revise one. FILE: A table with the columns sex, age and lx; "
    "and level, for a family.",
    "multipliers": "Add your own, or revise one. FILE: A table with the columns of the one "
    "that it is to stand in for.",
}


def commands(kind: str) -> typer.Typer:
    group = typer.Typer(help=GROUP_HELP[kind], no_args_is_help=True)

    @group.command("list")
    def list_them(format: FormatOption = None, out: OutOption = None) -> None:
        """List them, with their grades and citations."""
        from indirecta.api.referencing import reference_list

        write([reference_list(kind)], format, out)

    @group.command("show")
    def show_one(name: str, format: FormatOption = None, out: OutOption = None) -> None:
        """Print one, in the layout that `add` reads."""
        from indirecta.api.referencing import reference_table

        write([reference_table(kind, name)], format, out)

    @group.command(help=ADD_HELP[kind])
    def add(
        name: str,
        file: Path,
        citation: Annotated[str, typer.Option(help="Where it comes from, for bulletins.")] = "",
        decimal: Annotated[str | None, typer.Option(help="The decimal mark, if it is in doubt.")] = None,
    ) -> None:
        from indirecta.api.referencing import add_reference

        record, changed = add_reference(kind, name, file, citation, decimal)
        show(revision_stored(name, record.revision, changed))

    return group
