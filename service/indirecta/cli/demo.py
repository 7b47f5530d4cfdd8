"""`demo`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from indirecta.cli import language
from indirecta.cli.language import _
from indirecta.cli.output import say, show, table_text
from indirecta.domain.messages import Message

CENSUSES = ("gel-1968", "gel-1973", "gtm-1970")
# Each indicator's label, and the factor and decimals with which it is printed.
HEADLINES = {
    "tfr": (Message("Total fertility, children per woman"), 1, 2),
    "imr": (Message("Infant mortality, per thousand"), 1000, 0),
    "u5mr": (Message("Under-five mortality, per thousand"), 1000, 0),
    "ex": (Message("Women's life expectancy, years"), 1, 2),
}


def demo(
    out: Annotated[Path, Option(help="Where to write the bulletin.")] = Path("guatemala-1970.pdf"),
) -> None:
    """Load the bundled examples, estimate, and write Guatemala's bulletin."""
    import indirecta

    package = Path(indirecta.__file__).parent
    examples = (
        package / "examples" if (package / "examples").is_dir() else package.parents[1] / "examples/cases"
    )
    indirecta.load(*(examples / census for census in CENSUSES))
    for census in CENSUSES:
        run = indirecta.estimate(census)
        counts = {"count": sum(run.figures.values()), "methods": len(run.figures)}
        say(
            Message(
                "Run {run} of {census}: {count:,} figures from {methods} methods",
                run=run.id,
                census=census,
                **counts,
            )
        )
    show(Message("Guatemala, experimental census of 1970"), "\n\n", _headlines(run.id), "\n")
    show(
        Message(
            "Bulletin: {path}",
            path=str(indirecta.report(run.census, out, run=run.id, lang=language.chosen or "es")),
        )
    )


def _headlines(run: int) -> str:
    """The figures that lead the bulletin, as a table."""
    import pandas as pd

    from indirecta.api.visibility import visible_data
    from indirecta.presentation.quantities import ESTIMATES, leads

    with visible_data(is_public=False) as visible:
        views = visible.views(visible.latest(run=run), visible.census_of(run).country)
    rows = []
    for lead in (leads([quantity], views)[0] for quantity in ESTIMATES if quantity.indicator in HEADLINES):
        label, factor, decimals = HEADLINES[lead.figure.indicator]
        numbers = (lead.figure.value, lead.figure.low, lead.figure.high)
        value, low, high = (_decimal(number * factor, decimals) for number in numbers)
        time = _("past years") if lead.time is None else _decimal(lead.time, 1)
        rows.append((label, value, Message("{low} to {high}", low=low, high=high), time, lead.view.method))
    return table_text(
        pd.DataFrame(
            rows, columns=["", _("estimate"), _("95% interval"), _("refers to"), "method"], dtype=object
        )
    )


def _decimal(number: float, decimals: int) -> str:
    text = f"{number:.{decimals}f}"
    return chosen.decimals(text) if (chosen := language.current()) else text
