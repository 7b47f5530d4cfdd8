"""How the points of each kind of evidence err, as the table `error-model` has it.

The true rate is the point times `factor`, apart from four errors. Each is a standard deviation of the
logarithm:

    own      the point's alone
    shared   by all the points of its table
    drift    likewise, for each ten years that the point lies from the table's middle
    lasting  by that evidence at every census of the country

`between` is how much the error of an area's table differs from that of its parent's.
"""

from typing import NamedTuple

import numpy as np

from indirecta_estimation.ages import Age, Floats
from indirecta_estimation.notices import N_, SettingError
from indirecta_estimation.references import Multipliers
from indirecta_estimation.synthesis.adopted.evidence_base import TablePoints
from indirecta_estimation.synthesis.points import Point
from indirecta_estimation.synthesis.pooling import median

TABLE = "error-model"
MIDDLE_OF_A_TABLE = 7.5  # years before the census


class PointErrors(NamedTuple):
    """Each is (row, pooled point)."""

    factor: Floats
    own: Floats
    shared: Floats
    drift: Floats
    lasting: Floats
    between: Floats


def point_errors(model: Multipliers, table: TablePoints) -> PointErrors:
    """Interpolated at the level of the table's points. Beyond the model's levels, the nearest is used."""
    level = np.log(median(np.where(table.value > 0, table.value, np.nan)))
    columns = []
    for group in table.columns:
        point = table.points[group[0]]
        found = _at_level(_rows_for(model, point, ""), level)
        for kind in sorted(set(model.labels("when")) & set(point.remarks)):
            if len((special := _rows_for(model, point, kind))["level"]):
                found = np.where(point.has(kind)[table.rows], _at_level(special, level), found)
        columns.append(found)
    return PointErrors(*np.stack(columns, axis=-1))


def _rows_for(model: Multipliers, point: Point, when: str) -> Multipliers:
    """The rows of the narrowest age group that holds the point's. A blank sex or group is any."""
    wanted = point.evidence.name, point.indicator, when
    names = zip(*map(model.labels, ("evidence", "indicator", "when", "sex", "ages")), strict=True)
    widths = np.array(
        [
            _width(ages, point) if tuple(key) == wanted and sex in ("", point.sex) else np.nan
            for *key, sex, ages in names
        ]
    )
    if np.isnan(widths).all() and not when:
        raise SettingError(
            N_("The table {table} has no row for {indicator} from {evidence} at {ages}"),
            table=model.name,
            indicator=point.indicator,
            evidence=point.evidence.name,
            ages=point.label,
        )
    return model.rows(widths == np.fmin.reduce(widths))


def _width(label: str, point: Point) -> float:
    """Of an age group of the model; NaN if it does not hold the point's."""
    if not label:
        return np.inf
    try:
        group = Age.parse(label)
    except ValueError:
        raise SettingError(
            N_("'{ages}' in the table {table} is no age group"), ages=label, table=TABLE
        ) from None
    holds = point.ages is not None and group.start <= point.ages.start and point.ages.end <= group.end
    return group.width if holds else np.nan


def _at_level(rows: Multipliers, level: Floats) -> Floats:
    """(kind of error, place). A row with no level holds at every level."""
    if (
        not all((rows[name] >= 0).all() for name in PointErrors._fields)
        or not (rows["factor"] * rows["own"]).all()
    ):
        raise SettingError(
            N_("In the table {table}, factor and own must be above zero, and no error blank or negative"),
            table=rows.name,
        )
    levels = np.nan_to_num(np.log(rows["level"]))
    order = np.argsort(levels)
    known = np.nan_to_num(level, nan=levels.min())
    return np.array([np.interp(known, levels[order], rows[name][order]) for name in PointErrors._fields])
