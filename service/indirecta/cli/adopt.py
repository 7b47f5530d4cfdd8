"""`adopt` and `decisions`."""

from typing import Annotated

from typer import Option

from indirecta.cli.output import FormatOption, OutOption, show, write
from indirecta.cli.show import print_headlines
from indirecta.domain.messages import Message


def adopt(
    census: str,
    indicator: Annotated[str, Option(help="tfr, birth_rate, imr, u5mr, adult_mortality or ex.")],
    reason: Annotated[str, Option(help="Why, for the record and the bulletin.")],
    area: Annotated[
        str | None, Option(help="A code or a name. By default every area, but for a value the country.")
    ] = None,
    group: Annotated[str, Option(help="A sub-population; by default everyone.")] = "",
    sex: Annotated[str, Option(help="female or male, for adult_mortality and ex.")] = "",
    method: Annotated[str, Option(help="Take this method's latest figure.")] = "",
    variant: Annotated[str, Option(help="That of this variant of the method.")] = "",
    age: Annotated[str, Option(help="That of this age group of respondents.")] = "",
    value: Annotated[
        float | None, Option(help="Set the figure. Rates are per person: 0.088, not 88.")
    ] = None,
    low: Annotated[float | None, Option(help="The low end of the value's 90% range.")] = None,
    high: Annotated[float | None, Option(help="The high end of the value's 90% range.")] = None,
    time: Annotated[float | None, Option(help="The year of the value, or of the method's figure.")] = None,
    withhold: Annotated[bool, Option("--withhold", help="Give no figure.")] = False,
    undo: Annotated[bool, Option("--undo", help="Undo the decision in force. It stays on record.")] = False,
) -> None:
    """Record the office's decision on an adopted figure, and make the run that applies it."""
    from indirecta.api import adopting

    run = adopting.adopt(
        census,
        indicator,
        reason=reason,
        area=area,
        group=group,
        sex=sex,
        method=method,
        variant=variant,
        age=age,
        value=value,
        low=low,
        high=high,
        time=time,
        withhold=withhold,
        undo=undo,
    )
    show(Message("The decision is recorded, and run {run} applies it.", run=run.id))
    print_headlines(census, run.id, [area] if area else None)


def decisions(census: str, format: FormatOption = None, out: OutOption = None) -> None:
    """List the decisions on a census's adopted figures, with their reasons and authors."""
    from indirecta.api import adopting

    write([adopting.decision_list(census)], format, out)
