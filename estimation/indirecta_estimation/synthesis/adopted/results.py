"""The adopted estimates as a method's result: figures, ranges, worksheets and notices, for each sex."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from indirecta_estimation import vocabulary as common
from indirecta_estimation.ages import Floats, Mask
from indirecta_estimation.evidence import LIFETIME_BIRTHS
from indirecta_estimation.life_tables import columns
from indirecta_estimation.life_tables.log_quadratic_model import AGES
from indirecta_estimation.method import Sex
from indirecta_estimation.notices import N_
from indirecta_estimation.references import Library
from indirecta_estimation.result import Column, Result
from indirecta_estimation.synthesis import CHANCE, ESTIMATE
from indirecta_estimation.synthesis.adopted import ranges, remarks
from indirecta_estimation.synthesis.adopted.decisions import Decisions, Override, is_current
from indirecta_estimation.synthesis.adopted.declaration import (
    ADULT_MORTALITY,
    BY_CHILD_SEX,
    HEADLINES,
    HISTORY,
    IMR,
    LATEST,
    LIFE_EXPECTANCY,
    METHOD,
    OBSERVED,
    SOURCES,
    U5MR,
    Quantity,
)
from indirecta_estimation.synthesis.adopted.estimation import Estimation
from indirecta_estimation.synthesis.adopted.evidence_base import EvidenceBase
from indirecta_estimation.synthesis.adopted.rules import grounds
from indirecta_estimation.synthesis.consensus import POINT_TITLE, RULE, TIME
from indirecta_estimation.synthesis.points import leave_out
from indirecta_estimation.synthesis.spline import CHANGE_YEARS

FACTOR = Column("factor", N_("Factor for its usual bias"), digits=2)
ERROR = Column("error", N_("Relative standard error, of all kinds"), digits=2)
WEIGHT = Column("weight", N_("Weight in the latest figure"), digits=2)
LEVELS = (
    Column("own", N_("Own level, before it is drawn towards another"), digits=2),
    CHANCE,
    Column("towards", N_("Level that it is drawn towards"), digits=2),
    Column("spread", N_("Relative spread between areas"), digits=2),
    Column("weight", N_("Weight of the area's own figure"), digits=2),
    Column("scaling", N_("Factor that makes the parts average to the whole")),
    Column("level", N_("Adopted level"), digits=2),
)
OWN_ERROR = Column("own_error", N_("The part not shared with the parent"))
CHANGE = Column("change", N_("Ratio to the figure of ten years before"), digits=2)
CHANGE_ERROR = Column("change_error", N_("Relative standard error of that ratio"))
K = Column("k", N_("Adult mortality beyond what child mortality implies"), "k", digits=1)


def adopted(
    base: EvidenceBase, library: Library, bend: float, overrides: Sequence[Override] = ()
) -> Iterator[tuple[Sex, Result, tuple[Floats, Floats]]]:
    """For each sex, the result and the low and high ends of its figures' 90% ranges."""
    with np.errstate(all="ignore"):
        estimation = Estimation(base, library, bend, Decisions(overrides, base.places))
        found = [(sex, *_of_sex(estimation, library, sex)) for sex in METHOD.sexes]
    yield from found


def _of_sex(estimation: Estimation, library: Library, sex: Sex) -> tuple[Result, tuple[Floats, Floats]]:
    result, bounds = Result(estimation.base.places), []
    quantities = [quantity for quantity in (*HEADLINES, *BY_CHILD_SEX) if quantity.sex == sex]
    for quantity in quantities:
        bounds += _write_figures(estimation, library, quantity, result)
        _write_remarks(estimation, library, quantity, result)
    if sex == "both":
        _write_sources(estimation, result)
        bounds.append(np.full((2, result.rows, 1), np.nan))
    _write_points(estimation, [quantity for quantity in quantities if quantity in OBSERVED], result)
    _write_errors(estimation, [quantity for quantity in quantities if quantity in HEADLINES], result)
    if sex != "both":
        _write_life_table(estimation, sex, result)
    low, high = np.concatenate([np.empty((2, result.rows, 0)), *bounds], axis=-1)
    return result, (low, high)


def _decided_as(quantity: Quantity) -> Quantity:
    """Girls' and boys' child mortality follow the decisions on that of both sexes."""
    return quantity._replace(sex="both") if quantity in BY_CHILD_SEX else quantity


def _is_given(estimation: Estimation, quantity: Quantity) -> Mask:
    current = is_current(estimation.series[quantity], quantity.indicator, estimation.base.date)
    return current & ~estimation.decisions.withheld(_decided_as(quantity))


def _write_figures(
    estimation: Estimation, library: Library, quantity: Quantity, result: Result
) -> list[Floats]:
    """The latest figure and the history. Returns the bounds of each."""
    series, decisions = estimation.series[quantity], estimation.decisions
    shown = series.supported & ~decisions.withheld(_decided_as(quantity))[:, None]
    if not shown.any():
        return []
    values = np.where(shown, series.value, np.nan)
    bounds = ranges.limits(library, METHOD.indicator(quantity.indicator), values, series.error)
    stated = decisions.figures(quantity)
    rows = np.flatnonzero(np.isfinite(stated.low))
    bounds[:, rows, series.last[rows]] = stated.low[rows], stated.high[rows]

    given, years = _is_given(estimation, quantity), shown.any(axis=0)
    latest = [np.where(given, series.latest(cells), np.nan) for cells in (values, series.time, *bounds)]
    result.of_variant(LATEST).add(quantity.indicator, latest[0], time=latest[1])
    result.of_variant(HISTORY).add(quantity.indicator, values[:, years], time=series.time[:, years])
    return [np.array(latest[2:])[..., None], bounds[..., years]]


def _write_remarks(estimation: Estimation, library: Library, quantity: Quantity, result: Result) -> None:
    series, name, decided_as = estimation.series[quantity], quantity.indicator, _decided_as(quantity)
    withheld = estimation.decisions.withheld(decided_as)
    if quantity in HEADLINES or series.exists.any():
        estimation.decisions.record(decided_as, result, name)
    for notice, said in series.remarks.items():
        say = result.note if notice.kind == remarks.BASIS else result.warn
        say(notice, series.exists & ~withheld & np.isfinite(said), said, indicators=(name,))
    ranges.note_grading(library, name, series, result)
    if quantity not in HEADLINES:
        return

    rests_on = {
        IMR: [U5MR],
        **{LIFE_EXPECTANCY[sex]: [U5MR, *ADULT_MORTALITY.values()] for sex in ADULT_MORTALITY},
    }
    has_points, has_series, refused = np.zeros((3, result.rows), dtype=bool)
    for source in rests_on.get(quantity, [quantity]):
        usable = [
            np.isfinite(point.value)
            for point in estimation.points[source]
            if point.evidence != LIFETIME_BIRTHS
        ]
        has_points |= np.any(usable, axis=0)
        has_series |= estimation.series[source].exists
        refused |= estimation.base.refused.get(source, False)
    refuse = partial(result.of_variant(LATEST).refuse, indicators=(name,))
    none = ~series.exists & ~withheld
    refuse(remarks.missing(name, quantity.sex), none & ~has_points & ~has_series & ~refused)
    refuse(remarks.TABLES_REFUSED, none & ~has_points & ~has_series & refused)
    refuse(remarks.ALL_LEFT_OUT, none & has_points & ~has_series)
    refuse(remarks.NO_TABLE, none & has_series)
    too_old = series.exists & ~withheld & ~_is_given(estimation, quantity)
    refuse(remarks.TOO_OLD, too_old, np.floor(series.latest(series.time)))


def _write_sources(estimation: Estimation, result: Result) -> None:
    """Every place has this figure, so a run in which all the others are withheld is still the latest."""
    gives: dict[str, Mask] = {}
    for quantity, points in estimation.points.items():
        for point, used in zip(points, estimation.used[quantity].T, strict=True):
            gives[point.source] = used | gives.get(point.source, False)
    result.of_variant(LATEST).add(
        SOURCES.name, sum(gives.values(), np.zeros(result.rows)), time=estimation.base.date
    )


def _write_points(estimation: Estimation, quantities: Sequence[Quantity], result: Result) -> None:
    """Each point with its weight, or the rule that left it out; and each area's level beside its parent's."""
    every = [point for quantity in quantities for point in estimation.points[quantity]]
    rules = (
        leave_out(every, result, partial(grounds, estimation.base)) if every else np.empty((result.rows, 0))
    )
    for quantity in (quantity for quantity in quantities if estimation.points[quantity]):
        points, sheet = estimation.points[quantity], estimation.sheets[quantity]
        own, rules = np.split(rules, [len(points)], axis=-1)
        result.worksheet(
            quantity.indicator,
            METHOD.indicator(quantity.indicator).label,
            POINT_TITLE,
            [point.name for point in points],
            {
                TIME: np.column_stack([point.time for point in points]),
                ESTIMATE: np.column_stack([point.value for point in points]),
                RULE: np.where(own == 0, np.nan, own),
                FACTOR: sheet.factor,
                ERROR: sheet.error,
                WEIGHT: sheet.weight,
            },
        )
    if followed := [quantity for quantity in quantities if np.isfinite(estimation.levels[quantity]).any()]:
        cells = np.stack([estimation.levels[quantity] for quantity in followed], axis=-1)
        names = [quantity.indicator for quantity in followed]
        title = N_("Level relative to the parent area, or for a group to the whole population")
        result.worksheet("levels", title, N_("Indicator"), names, dict(zip(LEVELS, cells, strict=True)))


def _write_errors(estimation: Estimation, quantities: Sequence[Quantity], result: Result) -> None:
    """What a reader needs to tell whether two places, or two years, really differ."""
    rows = []
    for quantity in quantities:
        series = estimation.series[quantity]
        earlier = np.full(series.value.shape, np.nan)
        earlier[:, CHANGE_YEARS:] = np.where(series.supported, series.value, np.nan)[:, :-CHANGE_YEARS]
        cells = series.error, series.own_error, series.value / earlier, series.change_error + 0 * earlier
        rows.append(np.where(_is_given(estimation, quantity), list(map(series.latest, cells)), np.nan))
    by_column = zip((ERROR, OWN_ERROR, CHANGE, CHANGE_ERROR), np.stack(rows, axis=-1), strict=True)
    names = [quantity.indicator for quantity in quantities]
    result.worksheet("errors", N_("Errors of the latest figures"), N_("Indicator"), names, dict(by_column))


def _write_life_table(estimation: Estimation, sex: Sex, result: Result) -> None:
    """That of the latest life expectancy, unless it shows a withheld figure or contradicts a decided one."""
    ex, given = estimation.series[LIFE_EXPECTANCY[sex]], _is_given(estimation, LIFE_EXPECTANCY[sex])
    for quantity in (IMR, U5MR, ADULT_MORTALITY[sex], LIFE_EXPECTANCY[sex]):
        given &= ~estimation.decisions.withheld(quantity) & ~estimation.series[quantity].says(
            remarks.NOT_ONE_TABLE
        )
    if given.any():
        table = estimation.model.table(sex, *np.where(given, estimation.life_tables.latest[sex], np.nan))
        cells = {"lx": table.lx, "qx": table.qx, "Lx": table.person_years, "ex": table.ex}
        result.worksheet(
            "life-table",
            N_("Adopted life table"),
            common.AGE,
            AGES,
            {column: cells[column.name] for column in columns.COLUMNS if column.name in cells},
            foot={TIME: np.where(np.isfinite(table.k), ex.latest(ex.time), np.nan), K: table.k},
        )
