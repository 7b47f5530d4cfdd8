"""Gathering places into batches that one call of a method can serve."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from indirecta.counts.geography import Rows
from indirecta.counts.method_inputs import MethodInput, Origin, numbered
from indirecta.counts.table_selection import CensusCounts, decimal_year
from indirecta.domain.blocks import Place
from indirecta.domain.errors import InputError
from indirecta.runs.settings import method_named
from indirecta_estimation.ages import Mask
from indirecta_estimation.counts import Counts
from indirecta_estimation.evaluation import evaluate
from indirecta_estimation.method import Data, Method, Settings, Sex, Upstream
from indirecta_estimation.notices import SettingError
from indirecta_estimation.references import Library, Reference


class Lacking(Exception):
    """A method cannot run. The message says what it needs."""


@dataclass(frozen=True)
class Task:
    """A method with its counts for some places, and the tasks of the methods that it builds on."""

    method: Method
    settings: Settings
    census: str
    sex: Sex
    date: float
    previous_date: float
    places: Sequence[Place]
    counts: Mapping[str, Counts]
    origins: Mapping[str, Mapping[str, Origin]]  # by input, then by measure
    uses: Mapping[str, "Task"]

    def run(self, references: Sequence[Reference]) -> Upstream:
        upstream = {key: task.run(references) for key, task in self.uses.items()}
        data = Data(
            len(self.places),
            self.counts,
            Library(references),
            self.sex,
            self.date,
            self.previous_date,
            upstream,
        )
        try:
            return Upstream(data, self.settings, evaluate(self.method, data, self.settings))
        except SettingError as error:
            raise InputError(f"{self.method.name}: {error}", field=f"settings.{self.method.name}") from None

    def with_upstream(self) -> Iterator["Task"]:
        yield self
        for task in self.uses.values():
            yield from task.with_upstream()


class Requirements:
    """What a method needs for one sex at each of `places`. `censuses` is a census, then the one before."""

    def __init__(
        self,
        name: str,
        sex: Sex,
        settings: Mapping[str, Settings],
        censuses: Sequence[CensusCounts],
        places: Sequence[Place],
    ) -> None:
        self.method, self.sex, self._settings = method_named(name), sex, settings[name]
        self._censuses, self._places = censuses, places
        self._inputs: dict[str, MethodInput] = {}
        self._upstream: dict[str, Requirements] = {}
        self._kinds: dict[str, NDArray[np.intp]] = {}
        self.lacking: list[str] = []
        self.possible: Mask = np.ones(len(places), dtype=bool)
        any_at_all = np.zeros(len(places), dtype=bool)

        for key, needed in self.method.inputs.items():
            available, lacks = np.zeros(len(places), dtype=bool), ["an earlier census of the country"]
            if sources := censuses[needed.census == "previous" :]:
                method_input = self._inputs[key] = MethodInput(
                    needed, sex, sources[0], sources[0].geography.rows(places)
                )
                self._kinds[key] = method_input.kinds()
                available, lacks = self._kinds[key] >= 0, _describe(method_input)
            any_at_all |= available & needed.suffices
            self._require(available, lacks, needed.optional)
        for key, uses in self.method.dependencies(self._settings).items():
            available, lacks = np.zeros(len(places), dtype=bool), ["an earlier census of the country"]
            whose = sex if uses.sex == "same" else uses.sex
            if sources := censuses[uses.census == "previous" :]:
                requirements = self._upstream[key] = Requirements(
                    uses.method, whose, settings, sources, places
                )
                available = requirements.possible & (whose in requirements.method.sexes)
                requirements.possible = available
                where = f" at {sources[0].census.id}" if uses.census == "previous" else ""
                further = [lack for lack in requirements.lacking if where or lack not in self.lacking]
                lacks = [f"{lack} (for {uses.method}{where})" for lack in further]
            any_at_all |= available
            self._require(available, lacks, uses.optional)
        if self.possible.any() and not any_at_all.any():
            enough = [method_input for method_input in self._inputs.values() if method_input.needed.suffices]
            self.lacking = [" or ".join(", ".join(_describe(method_input)) for method_input in enough)]
        self.possible &= any_at_all

    def tasks(self, most: int, among: Mask | bool = True) -> Iterator[Task]:
        """Tasks of at most `most` places each, which cover the places where the method is possible."""
        rows = np.flatnonzero(self.possible & among)
        if not len(rows):
            return
        kinds = numbered([mark[rows] for mark in self._marks()])
        for kind in range(kinds.max() + 1):
            alike = rows[kinds == kind]
            for batch in np.array_split(alike, math.ceil(len(alike) / most)):
                yield self._task(batch)

    def _require(self, available: Mask, lacks: list[str], optional: bool) -> None:
        if not optional:
            self.possible &= available
            self.lacking += [] if available.any() else [lack for lack in lacks if lack not in self.lacking]

    def _marks(self) -> list[NDArray[np.intp]]:
        marks = [self.possible.astype(np.intp), *self._kinds.values()]
        return marks + [
            mark * requirements.possible
            for requirements in self._upstream.values()
            for mark in requirements._marks()
        ]

    def _task(self, batch: Rows) -> Task:
        cuts = {
            key: method_input.cut(batch)
            for key, method_input in self._inputs.items()
            if self._kinds[key][batch[0]] >= 0
        }
        dates = [decimal_year(source.census.date) for source in self._censuses] + [math.nan]
        return Task(
            self.method,
            self._settings,
            self._censuses[0].census.id,
            self.sex,
            dates[0],
            dates[1],
            [self._places[row] for row in batch],
            {key: counts for key, (counts, _) in cuts.items()},
            {key: origins for key, (_, origins) in cuts.items()},
            {
                key: requirements._task(batch)
                for key, requirements in self._upstream.items()
                if requirements.possible[batch[0]]
            },
        )


def requirements_by_sex(
    name: str, settings: Mapping[str, Settings], censuses: Sequence[CensusCounts]
) -> list[Requirements]:
    places = censuses[0].geography.places
    return [Requirements(name, sex, settings, censuses, places) for sex in method_named(name).sexes]


def what_is_lacking(by_sex: Sequence[Requirements]) -> str:
    """Why a method is possible nowhere; blank if it is possible somewhere."""
    if any(requirements.possible.any() for requirements in by_sex):
        return ""
    lacking = min((requirements.lacking for requirements in by_sex), key=lambda lacks: len(lacks))
    return f"needs {', '.join(lacking) or 'all its inputs for the same areas'}"


def _describe(method_input: MethodInput) -> list[str]:
    needed = method_input.needed
    sex = f" ({needed.sex})" if needed.sex in ("female", "male") else ""
    by = " and ".join(filter(None, (needed.by, needed.across)))
    where = f" at {method_input.source.census.id}" if needed.census == "previous" else ""
    if missing := method_input.missing():
        return [f"{measure}{sex} by {by}{where}" for measure in missing]
    return [f"{' and '.join(needed.measures)}{sex} for the same areas{where}"]
