"""`consensus`: its points, those that analysts leave out, and outside estimates."""

from pathlib import Path
from typing import Annotated

from typer import Option, Typer

from indirecta.cli.output import FormatOption, OutOption, show, write
from indirecta.domain.messages import Message

commands = Typer(help="The points behind `estimate CENSUS --method consensus`.", no_args_is_help=True)

Reason = Annotated[str, Option(help="Why, for the record and the bulletin.")]
AGAIN = Message("It takes effect at the next `estimate CENSUS --method consensus`.")


@commands.command()
def points(
    census: str,
    area: Annotated[str | None, Option(help="A code or a name; by default the country.")] = None,
    run: Annotated[int | None, Option(help="By default the latest consensus.")] = None,
    adopted: Annotated[
        bool, Option("--adopted", help="Those of the adopted estimates, as when there is no consensus.")
    ] = False,
    format: FormatOption = None,
    out: OutOption = None,
) -> None:
    """List the points of a consensus, with their weights or why they were left out."""
    from indirecta.api import curating

    write([curating.point_list(census, area, run, adopted)], format, out)


@commands.command()
def exclude(
    source: str,
    reason: Reason,
    method: Annotated[str, Option(help="Only this method's points.")] = "",
    indicator: Annotated[str, Option(help="Only imr, u5mr or tfr.")] = "",
    age: Annotated[str, Option(help="Only this age group of mothers.")] = "",
    year: Annotated[str, Option(help="Only this year, for points with no age group.")] = "",
    area: Annotated[str, Option(help="Only the area with this code.")] = "",
    country: Annotated[str | None, Option(help="If several have an outside source of that name.")] = None,
) -> None:
    """Leave out the points of SOURCE, a census or a source of outside estimates."""
    from indirecta.api import curating

    number = curating.exclude(
        source,
        reason=reason,
        method=method,
        indicator=indicator,
        age=age,
        year=year,
        area=area,
        country=country,
    )
    show(Message("Exclusion {number} is recorded.", number=number), " ", AGAIN)


@commands.command()
def include(exclusion: int, reason: Reason) -> None:
    """Undo an exclusion. It stays on record."""
    from indirecta.api import curating

    if curating.include(exclusion, reason=reason):
        show(Message("Exclusion {number} is undone.", number=exclusion), " ", AGAIN)
    else:
        show(Message("Exclusion {number} was already undone.", number=exclusion))


@commands.command()
def exclusions(format: FormatOption = None, out: OutOption = None) -> None:
    """List every exclusion, with its reason and author."""
    from indirecta.api import curating

    write([curating.exclusion_list()], format, out)


@commands.command()
def add(
    name: str,
    file: Path,
    country: Annotated[str, Option(help="The country's code.")],
    citation: Annotated[str, Option(help="Where the estimates come from.")],
    decimal: Annotated[str | None, Option(help="The decimal mark, if it is in doubt.")] = None,
) -> None:
    """Add or revise outside estimates. FILE has indicator, year and value, and may have area, low, high."""
    from indirecta.api import curating

    revision = curating.add_estimates(name, file, country=country, citation=citation, decimal=decimal)
    show(Message("{name} is at revision {revision}.", name=name, revision=revision), " ", AGAIN)
