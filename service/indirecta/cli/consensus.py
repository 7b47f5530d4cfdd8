"""`consensus`: its points, those that analysts leave out, and outside estimates."""

import warnings
from pathlib import Path
from typing import Annotated

from typer import Option, Typer

from indirecta.cli.output import FormatOption, OutOption, show, warn, write
from indirecta.domain.messages import Message

commands = Typer(help="Outside estimates, and the points behind the consensus.", no_args_is_help=True)

Reason = Annotated[str, Option(help="Why, for the record and the bulletin.")]
AGAIN = Message("It takes effect at the next `estimate` of the adopted figures or of the consensus.")
COMPARED = Message("It changes no figure. `indirecta show CENSUS` prints it beside the adopted estimates.")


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
    indicator: Annotated[str, Option(help="Only this indicator, such as u5mr.")] = "",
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
    compare_only: Annotated[
        bool, Option("--compare-only", help="Show them beside the adopted figures, and never move those.")
    ] = False,
    country_in_file: Annotated[
        str | None, Option(help="The file's code for the country, if another.")
    ] = None,
) -> None:
    """Add or revise outside estimates, from a tidy table or a download of the World Bank or UN IGME."""
    from indirecta.api import curating

    with warnings.catch_warnings(record=True, action="always", category=UserWarning) as caught:
        revision = curating.add_estimates(
            name,
            file,
            country=country,
            citation=citation,
            decimal=decimal,
            compare_only=compare_only,
            country_in_file=country_in_file,
        )
    stored = Message("{name} is at revision {revision}.", name=name, revision=revision)
    show(stored, " ", COMPARED if compare_only else AGAIN)
    for warning in caught:
        warn(warning.message.args[0] if isinstance(warning.message, UserWarning) else str(warning.message))


@commands.command()
def withdraw(
    name: str,
    country: Annotated[str | None, Option(help="If several have an outside source of that name.")] = None,
) -> None:
    """Withdraw a source of outside estimates. Its revisions stay on record."""
    from indirecta.api import curating

    if ended := curating.withdraw_estimates(name, country):
        show(Message("{name} is withdrawn.", name=name), *((" ", AGAIN) if ended.is_evidence else ()))
    else:
        show(Message("{name} was already withdrawn.", name=name))


@commands.command()
def sources(format: FormatOption = None, out: OutOption = None) -> None:
    """List every revision of the outside estimates, with its use and citation."""
    from indirecta.api import curating

    write([curating.source_list()], format, out)
