"""One method on plain arrays, with no database."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from indirecta.bundled_references import references
from indirecta.counts.table_selection import CensusCounts
from indirecta.domain.blocks import Area, Block, Facet, Place, TabulationArrays, label_order
from indirecta.domain.errors import InputError, located, unknown
from indirecta.domain.messages import Message
from indirecta.domain.outcomes import Outcome
from indirecta.domain.packing import pack
from indirecta.domain.tabulation import MEASURES, PERSON_MEASURES, WOMEN_MEASURES, Census
from indirecta.loading.reference_files import standard_from
from indirecta.runs.settings import nested, with_dependencies
from indirecta.runs.tasks import requirements_by_sex, what_is_lacking
from indirecta_estimation.ages import Age, Floats, overlap
from indirecta_estimation.catalogue import syntheses
from indirecta_estimation.references import Reference

Arrays = Mapping[str, Any]


@dataclass(frozen=True)
class Calculation:
    """What a method found. In `estimates`, `warnings` and `worksheets`, `area` is the row of the arrays."""

    _outcomes: list[Outcome]
    _areas: int | None  # None when the arrays had no axis of areas

    @property
    def estimates(self) -> pd.DataFrame:
        rows = [
            (int(one.area), one.sex, f.variant, f.indicator, f.age, f.time, f.value)
            for one in self._outcomes
            for f in one.figures
        ]
        return pd.DataFrame(rows, columns=["area", "sex", "variant", "indicator", "age", "time", "value"])

    @property
    def warnings(self) -> pd.DataFrame:
        """Notes, warnings and the reasons given in place of figures."""
        rows = [
            (int(one.area), one.sex, r.variant, r.age, r.level, r.kind, r.message)
            for one in self._outcomes
            for r in one.remarks
        ]
        return pd.DataFrame(rows, columns=["area", "sex", "variant", "age", "level", "kind", "message"])

    @property
    def worksheets(self) -> pd.DataFrame:
        """One cell a row. The values at a worksheet's foot have a blank `row`."""
        rows = [
            (int(one.area), one.sex, sheet.variant, sheet.name, label, column.name, cell)
            for one in self._outcomes
            for sheet in one.worksheets
            for labels, columns in (
                (sheet.rows, sheet.columns),
                ([""], {c: [v] for c, v in sheet.foot.items()}),
            )
            for column, cells in columns.items()
            for label, cell in zip(labels, cells, strict=True)
        ]
        return pd.DataFrame(rows, columns=["area", "sex", "variant", "worksheet", "row", "column", "value"])

    def value(
        self, indicator: str, age: str = "", *, variant: str | None = None, sex: str | None = None
    ) -> Floats:
        """One figure for each area, NaN where there is none. Name the variant and sex, if several."""
        values = np.full(self._areas or 1, np.nan)
        for one in self._outcomes:
            for figure in one.figures:
                named = (figure.indicator, figure.age) == (indicator, age)
                if named and variant in (None, figure.variant) and sex in (None, one.sex):
                    if not np.isnan(values[int(one.area)]):
                        raise InputError(
                            Message(
                                "Several figures are {indicator}: name a variant or sex, or use .estimates",
                                indicator=indicator,
                            )
                        )
                    values[int(one.area)] = figure.value
        return values if self._areas else values[0]


def calculate(
    method: str,
    counts: Arrays | Sequence[Arrays],
    *,
    date: datetime.date | str,
    previous: Arrays | Sequence[Arrays] | None = None,
    previous_date: datetime.date | str | None = None,
    settings: Mapping[str, Any] | None = None,
    standards: Mapping[str, Mapping[str, Mapping[float, float]]] | None = None,
) -> Calculation:
    """Run one method, and those that it builds on, on arrays. It uses no database and gives no intervals.

    Args:
        method: The name of the method, such as "feeney".
        counts: Maps "age" (or "duration") to labels such as "15-19", and each measure to an array of counts
            whose last axis follows those labels. A first axis, if any, is areas. It may also name one
            "sex", "child_sex", "parity" or "year". For several of these, give a list of such mappings.
        date: The day of the census, as a date or "1973-12-08".
        previous: The counts of the earlier census, for methods that use two.
        previous_date: The day of the earlier census.
        settings: Values by "key", or by "method.key" for a method that this one builds on.
        standards: More life-table standards, as {name: {sex: {age: lx}}}.

    Returns:
        An object with the DataFrames `estimates`, `worksheets` and `warnings`, and with
        `value(indicator, age)` for one figure of each area. Rates and probabilities are per person, and
        times are decimal years.

    Raises:
        InputError: The counts or the settings are wrong, or the method lacks a measure.
    """
    censuses = [_census("this", counts, date)]
    if previous is not None:
        if previous_date is None:
            raise InputError(Message("The earlier census needs its date"), field="previous_date")
        censuses.append(_census("the previous census", previous, previous_date))
        if censuses[1].census.date >= censuses[0].census.date:
            raise InputError(Message("previous_date must be before date"), field="previous_date")
    overrides = nested(settings or {}, method)
    own = [_standard(name, tables) for name, tables in (standards or {}).items()]
    outcomes = outcomes_of(method, censuses, overrides, [*references(), *own])
    parts = [counts] if isinstance(counts, Mapping) else counts
    by_area = any(np.ndim(part[key]) > 1 for part in parts for key in part if key in MEASURES)
    return Calculation(outcomes, len(censuses[0].geography) if by_area else None)


def outcomes_of(
    method: str, censuses: list[CensusCounts], overrides: dict[str, dict[str, Any]], tables: list[Reference]
) -> list[Outcome]:
    if method in syntheses():
        raise InputError(
            Message("{method} works on stored runs: use estimate", method=method), field="method"
        )
    by_sex = requirements_by_sex(method, with_dependencies([method], overrides), censuses)
    if lacking := what_is_lacking(by_sex):
        raise InputError(Message("{method} {reason}", method=method, reason=lacking))
    batches = [
        pack(task.run(tables).result, task.method.name, task.sex, task.places)
        for requirements in by_sex
        for task in requirements.tasks(5000)
    ]
    census = censuses[0].census.id
    return [batch.outcome(row, census) for batch in batches for row in range(len(batch.places))]


def _standard(name: str, tables: Mapping[str, Mapping[float, float]]) -> Reference:
    rows = [(sex, age, lx) for sex, table in tables.items() for age, lx in table.items()]
    return standard_from(
        name, pd.DataFrame(rows, columns=["sex", "age", "lx"]).rename(lambda i: i + 1), file=name
    )


def _census(name: str, counts: Arrays | Sequence[Arrays], date: datetime.date | str) -> CensusCounts:
    blocks = [
        block for part in ([counts] if isinstance(counts, Mapping) else counts) for block in _blocks(part)
    ]
    if not blocks or len({len(block.places) for block in blocks}) > 1:
        raise InputError(
            Message("Give at least one measure, and the same number of areas for each"), field="counts"
        )
    if len({block.facet for block in blocks}) < len(blocks):
        raise InputError(Message("A measure is given twice for the same people"), field="counts")
    _check_parts(blocks)
    try:
        day = datetime.date.fromisoformat(date) if isinstance(date, str) else date
    except ValueError:
        raise InputError(
            Message("'{date}' is not a date such as 1970-12-13", date=date), field="date"
        ) from None
    areas = [Area(place.area, "", "") for place in blocks[0].places]
    return CensusCounts(Census(name, "", day), [TabulationArrays("arrays", blocks, areas)])


def _blocks(part: Arrays) -> list[Block]:
    for key in part:
        if key not in (*MEASURES, *Facet._fields[1:], "age"):
            raise unknown(Message("measure"), key, MEASURES)
    axis = "age" if "age" in part else "duration"
    labels = [str(label) for label in part.get(axis, ())]
    try:
        if overlap(Age.parse(label) for label in labels if label != "unknown"):
            raise ValueError("the groups overlap")
    except ValueError as error:
        raise InputError(located(str(error), axis), field=axis) from None
    order = sorted(range(len(labels)), key=lambda i: label_order(labels[i]))
    facet = {
        key: str(part[key]).replace("both", "") for key in Facet._fields[1:] if key in part and key != axis
    }
    blocks = []
    for measure in (key for key in part if key in MEASURES):
        values = np.atleast_2d(np.asarray(part[measure], dtype=float))
        if values.ndim > 2 or values.shape[1] != len(labels) or (values < 0).any() or np.isinf(values).any():
            raise InputError(
                Message(
                    "{measure} needs a count of zero or more for each {axis}", measure=measure, axis=axis
                ),
                field=measure,
            )
        places = [Place(f"{row:09d}") for row in range(len(values))]
        own = Facet(measure, **facet)
        if measure not in PERSON_MEASURES:
            own = own._replace(sex="", child_sex="" if measure in WOMEN_MEASURES else own.child_sex)
        if axis == "age":
            blocks.append(Block(own, tuple(labels[i] for i in order), places, values[:, order]))
        else:
            blocks += [Block(own._replace(duration=labels[i]), ("",), places, values[:, [i]]) for i in order]
    return blocks


def _check_parts(blocks: list[Block]) -> None:
    by_facet = {block.facet: block for block in blocks}
    for part in blocks:
        measure = {"children_surviving": "children_born", "mothers": "women"}.get(part.facet.measure, "")
        whole = by_facet.get(part.facet._replace(measure=measure))
        if whole and whole.ages == part.ages and (part.values > whole.values * (1 + 1e-9)).any():
            raise InputError(
                Message(
                    "There are more {part} than {whole}",
                    part=Message(part.facet.measure),
                    whole=Message(measure),
                ),
                field=part.facet.measure,
            )
