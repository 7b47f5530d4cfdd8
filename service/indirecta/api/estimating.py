"""Making runs, and releasing them to the public."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from indirecta.api.connecting import transaction
from indirecta.domain.errors import located
from indirecta.domain.messages import Message
from indirecta.domain.progress import Progress, no_progress
from indirecta.domain.runs import NoticeCount, RunOptions
from indirecta.runs import completing, planning, storing
from indirecta.runs.settings import nested
from indirecta.store import history, runs
from indirecta_estimation.synthesis.adopted.declaration import METHOD as ADOPTED


@dataclass(frozen=True)
class Run:
    """A stored run. Each mapping is by method: its number of figures, why it gave none, and its warnings."""

    id: int
    census: str
    figures: dict[str, int]
    skipped: dict[str, str]
    warnings: dict[str, list[str]]


def estimate(
    census: str,
    methods: str | Sequence[str] = (),
    *,
    settings: Mapping[str, Any] | None = None,
    previous: str | None = None,
    prefer: str | Sequence[str] = (),
    intervals: bool = True,
    design_effect: float = 1.0,
    progress: Progress = no_progress,
) -> Run:
    """Run methods over every area and group of a census, and store the results as a new run.

    Args:
        census: The id of a loaded census.
        methods: One name or several. By default, every method that the data support.
        settings: Values by "method.key". With one method, "key" is enough.
        previous: The earlier census for methods that use two. By default, the one before.
        prefer: The tabulations to use where two disagree, in order of preference.
        intervals: Whether to compute 95% intervals, which cover chance alone.
        design_effect: The factor by which a sample's design multiplies variances. It is 1 for a full count.
        progress: Called with a text and the share of the work that is done, from 0 to 1.

    Returns:
        The run's `id` and `census` and, by method, its number of `figures`, why it was `skipped`, and its
        `warnings`. `query(run=...)` gives the figures.

    Raises:
        InputError: A name or a setting is wrong, or no method gave a figure. Nothing is stored.
    """
    options = RunOptions(_names(methods), previous, _names(prefer), intervals, design_effect)
    with transaction() as connection:
        plan = planning.begin(connection, census, options, overrides_of(settings or {}, options))
        storing.store_batch(connection, plan, progress=progress)
        completing.complete(connection, plan, progress)
    return summary(plan.run)


def overrides_of(settings: Mapping[str, Any], options: RunOptions) -> dict[str, dict[str, Any]]:
    return nested(settings, options.methods[0] if len(options.methods) == 1 else "")


def summary(run: int) -> Run:
    with transaction() as connection:
        census, methods = history.get(connection, run).census, history.methods(connection, run)
    warnings = {name: list(map(_in_words, m.tally)) for name, m in methods.items() if m.figures and m.tally}
    figures = {name: method.figures for name, method in methods.items() if method.figures}
    skipped = {name: method.skipped for name, method in methods.items() if method.skipped}
    return Run(run, census, figures, skipped, warnings)


def warnings_by_kind(run: int) -> list[str]:
    """One line for all the methods that say the same thing but for its numbers."""
    with transaction() as connection:
        methods = history.methods(connection, run)
    alike: dict[tuple[str, ...], dict[str, NoticeCount]] = defaultdict(dict)
    for name, method in methods.items():
        # What is said of the adopted figures is printed beside them.
        for tally in method.tally if method.figures and name != ADOPTED.name else ():
            alike[tally.level, tally.kind, re.sub(r"[-+]?\d[\d.,]*", "", tally.message)][name] = tally
    lines = []
    for tallies in alike.values():
        names = sorted(tallies, key=lambda name: -tallies[name].places)  # the example is the first one's
        up_to = tallies[names[0]].places > tallies[names[-1]].places
        lines.append(located(_in_words(tallies[names[0]], up_to), ", ".join(names)))
    return lines


def publish(run: int, *, withdraw: bool = False, reason: str = "") -> bool:
    """Release a run, or take it back. Returns False if it already was so."""
    with transaction() as connection:
        wanted = not withdraw
        if changes := history.get(connection, run).published != wanted:
            runs.set_published(connection, run, wanted, reason)
    return changes


def _names(names: str | Sequence[str]) -> list[str]:
    return list(dict.fromkeys([names] if isinstance(names, str) else names))


def _in_words(tally: NoticeCount, up_to: bool = False) -> str:
    place = f"{tally.area} ({tally.group})" if tally.group else tally.area
    if up_to:
        place = Message("up to {count:,} areas or groups, such as {place}", count=tally.places, place=place)
    elif tally.places > 1:
        place = Message("{count:,} areas or groups, such as {place}", count=tally.places, place=place)
    return Message("{kind} in {place}: {message}", kind=tally.kind, place=place, message=tally.message)
