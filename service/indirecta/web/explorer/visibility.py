"""What a caller may see. Pages that are open to all read the store through this alone.

To the public a draft is as if it did not exist, and a published run is its estimates: no counts, no
worksheets, and none of the values or names that its warnings quote.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property

from fastapi import HTTPException

from indirecta.api.connecting import transaction
from indirecta.domain.blocks import Area
from indirecta.domain.outcomes import Outcome, Remark
from indirecta.domain.runs import RunRecord
from indirecta.domain.tabulation import Census
from indirecta.presentation.outcome_view import OutcomeView
from indirecta.runs import reading
from indirecta.store import censuses, history, results, runs
from indirecta.store.database import Connection
from indirecta.store.history import ChosenMethod
from indirecta.web.access import Caller
from indirecta_reports.language import MISSING

PUBLIC_VALUES = ("age", "ages", "indicator", "method")


class Sight:
    def __init__(self, connection: Connection, caller: Caller) -> None:
        self.connection, self.is_public = connection, not caller.may("reader")

    def latest(self, *, census: str | None = None, country: str | None = None) -> list[ChosenMethod]:
        return history.choose(self.connection, census=census, country=country, published=self.is_public)

    @cached_property
    def censuses(self) -> dict[str, Census]:
        """By country and date. For the public, as the last published run of each describes it."""
        if not self.is_public:
            return {census.id: census for census in censuses.every(self.connection)}
        last = {run.census: run.id for run in reversed(self.runs().values())}
        seen = [runs.plan(self.connection, run).census for run in last.values()]
        return {census.id: census for census in sorted(seen, key=lambda c: (c.country, c.date, c.id))}

    def census(self, id: str) -> Census:
        if id not in self.censuses:
            raise HTTPException(404)
        return self.censuses[id]

    def of_run(self, run: int, method: str) -> ChosenMethod:
        if found := history.choose(self.connection, run=run, method=method, published=self.is_public):
            return found[0]
        raise HTTPException(404)

    def runs(self, census: str | None = None) -> dict[int, RunRecord]:
        """From the newest."""
        listed = reversed(history.listing(self.connection, census))
        return {run.id: run for run in listed if run.published or not self.is_public}

    def stale(self, chosen: Sequence[ChosenMethod]) -> dict[tuple[int, str], list[str]]:
        """By run and method, the reasons. They tell of work that is not public."""
        found = {} if self.is_public else history.stale(self.connection, list({one.run for one in chosen}))
        return {one[:2]: found[one[:2]] for one in chosen if one[:2] in found}

    def areas(self, chosen: Sequence[ChosenMethod]) -> dict[str, Area]:
        """By code, each as the last of these has it."""
        ids = list(dict.fromkeys(one.run for one in chosen))
        by_run = history.areas(self.connection, ids)
        return {code: area for run in ids for code, area in by_run[run].items()}

    def groups(self, chosen: Sequence[ChosenMethod], area: str) -> list[str]:
        found = results.read(self.connection, [one[:2] for one in chosen], areas=[area], workings=False)
        return sorted({place.group for one in found for place in one.places})

    def views(
        self, chosen: Sequence[ChosenMethod], area: str, group: str | None = "", worksheets: bool = False
    ) -> list[OutcomeView]:
        """With None, those of every group."""
        found = reading.outcomes(self.connection, chosen, [area], group, worksheets and not self.is_public)
        return [OutcomeView.of(_estimates_only(outcome) if self.is_public else outcome) for outcome in found]


@contextmanager
def seen_by(caller: Caller) -> Iterator[Sight]:
    with transaction() as connection:
        yield Sight(connection, caller)


def _estimates_only(outcome: Outcome) -> Outcome:
    return replace(outcome, remarks=[_unquoting(remark) for remark in outcome.remarks])


def _unquoting(remark: Remark) -> Remark:
    values = {
        key: value if key in PUBLIC_VALUES else MISSING if isinstance(value, str) else math.nan
        for key, value in remark.values.items()
    }
    return replace(remark, values=values)
