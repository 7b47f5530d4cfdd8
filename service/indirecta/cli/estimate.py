"""`estimate` and `publish`."""

import json
from dataclasses import asdict
from typing import Annotated

from typer import Option

from indirecta.cli.output import progress, say, show, warn
from indirecta.cli.show import print_headlines
from indirecta.domain.errors import InputError
from indirecta.domain.messages import Message


def estimate(
    census: str,
    method: Annotated[
        list[str] | None, Option(help="Run only this, and what it builds on. May be repeated.")
    ] = None,
    set: Annotated[
        list[str] | None, Option(metavar="METHOD.KEY=VALUE", help="A setting. May be repeated.")
    ] = None,
    previous: Annotated[
        str | None, Option(help="The census to pair with; by default the one before.")
    ] = None,
    prefer: Annotated[list[str] | None, Option(help="The tabulation that wins where two disagree.")] = None,
    intervals: Annotated[bool, Option(help="The methods' 95% intervals for chance alone.")] = True,
    design_effect: Annotated[float, Option(help="For a sample: what multiplies the variance.")] = 1.0,
    as_json: Annotated[bool, Option("--json", help="Print the outcome as JSON.")] = False,
) -> None:
    """Run every method that the data support over every area, store the run, and print what it adopts."""
    from indirecta.api import estimating

    with progress() as advance:
        run = estimating.estimate(
            census,
            method or (),
            settings=_settings(set or []),
            previous=previous,
            prefer=prefer or (),
            intervals=intervals,
            design_effect=design_effect,
            progress=advance,
        )
    for name, reason in run.skipped.items():
        say(Message("Skipped {method}: {reason}", method=name, reason=reason))
    for warning in estimating.warnings_by_kind(run.id):
        warn(warning)
    if as_json:
        outcome = asdict(run)
        print(json.dumps({"run": outcome.pop("id"), **outcome}))
    else:
        about = {"run": run.id, "census": run.census, "count": sum(run.figures.values())}
        show(
            Message(
                "Run {run} of {census}: {count:,} figures from {methods}", **about, methods=tuple(run.figures)
            )
        )
        if "adopted" in run.figures | run.skipped:
            print_headlines(run.census, run.id)


def publish(
    run: int,
    withdraw: Annotated[bool, Option("--withdraw", help="Take it back. It is kept, as a draft.")] = False,
    reason: Annotated[str, Option(help="Why, for the record.")] = "",
) -> None:
    """Release a run's estimates to those who have no token."""
    from indirecta.api import estimating

    changed = estimating.publish(run, withdraw=withdraw, reason=reason)
    if withdraw:
        now, already = (
            Message("Run {run} is now a draft.", run=run),
            Message("Run {run} was already a draft.", run=run),
        )
    else:
        now, already = (
            Message("Run {run} is now published.", run=run),
            Message("Run {run} was already published.", run=run),
        )
    show(now if changed else already)


def _settings(given: list[str]) -> dict[str, str]:
    settings: dict[str, str] = {}
    for setting in given:
        key, equals, value = (part.strip() for part in setting.partition("="))
        if not equals:
            raise InputError(
                Message("Write the setting '{name}' as METHOD.key=value", name=setting), field="set"
            )
        if settings.setdefault(key, value) != value:
            raise InputError(
                Message("The setting {name} is given twice, with different values", name=key), field="set"
            )
    return settings
