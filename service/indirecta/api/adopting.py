"""The office's decisions on adopted figures."""

import math
from dataclasses import replace

import pandas as pd

from indirecta.api.connecting import transaction
from indirecta.api.curating import plain_words
from indirecta.api.estimating import Run, summary
from indirecta.counts.table_selection import decimal_year
from indirecta.domain.blocks import Place
from indirecta.domain.decisions import Action, Decision
from indirecta.domain.errors import InputError, NotFoundError, unknown
from indirecta.domain.messages import Message
from indirecta.domain.runs import Plan
from indirecta.runs import completing, planning, reading, storing
from indirecta.runs.settings import method_named
from indirecta.runs.synthesis.overrides import method_figures
from indirecta.store import censuses, decisions, history, results, runs, tabulations
from indirecta.store.database import Connection
from indirecta_estimation.synthesis.adopted.declaration import HEADLINES, METHOD, OLDEST
from indirecta_estimation.synthesis.consensus import ConsensusSettings

# Beyond these a value is a slip, such as 88 for 0.088.
POSSIBLE = {
    "tfr": (0.1, 15),
    "birth_rate": (0.001, 0.1),
    "imr": (0.0002, 0.6),
    "u5mr": (0.0002, 0.8),
    "adult_mortality": (0.005, 0.95),
    "ex": (10, 100),
}
DECISION_COLUMNS = ["decision", *Decision.__dataclass_fields__, "by", "date", "current"]


def adopt(
    census: str,
    indicator: str,
    *,
    reason: str,
    area: str | None = None,
    group: str = "",
    sex: str = "",
    method: str = "",
    variant: str = "",
    age: str = "",
    value: float | None = None,
    low: float | None = None,
    high: float | None = None,
    time: float | None = None,
    withhold: bool = False,
    undo: bool = False,
) -> Run:
    """Record the office's decision on an adopted figure, and make the run that applies it.

    Give one of `method`, `value`, `withhold` and `undo`. The decision holds in every later run of the census.
    The areas below, and the other figures of the same life table, follow a decided figure.

    Args:
        census: The id of a census that has been estimated.
        indicator: "tfr", "birth_rate", "imr", "u5mr", "adult_mortality" or "ex".
        reason: Why. The bulletin prints it, with the author.
        area: A code or a name. By default every area, but for a `value` the country.
        group: A sub-population. By default, everyone.
        sex: "female" or "male", for "adult_mortality" and "ex". By default both, but a `value` needs one.
        method: Take this method's latest figure. `variant`, `age` and `time` choose another of its figures.
        variant: A variant of the method.
        age: The age group of the respondents whose figure is taken.
        value: Set the figure. Rates and probabilities are per person (0.088, not 88).
        low: With `high`, the 90% range of the value. By default it reaches the figure of the evidence.
        high: See `low`.
        time: The decimal year of the value, or of the method's figure. A whole year stands for its middle.
        withhold: Give no figure.
        undo: Undo the decision in force for this indicator, area, group and sex. It stays on record.

    Returns:
        The new run, as `estimate` does.

    Raises:
        InputError: The decision is incomplete, impossible or would change nothing. Nothing is stored.
    """
    actions: dict[Action, bool] = {
        "method": bool(method),
        "value": value is not None,
        "withhold": withhold,
        "undo": undo,
    }
    if sum(actions.values()) != 1:
        raise InputError(
            Message("Give one decision: a method, a value, to withhold, or to undo."), field="action"
        )
    action = next(name for name, given in actions.items() if given)
    time = time + 0.5 if time is not None and time % 1 == 0 else time
    reason = plain_words(reason, "reason")
    decision = Decision(
        census,
        indicator,
        _sex(indicator, sex),
        "",
        group,
        action,
        reason,
        method,
        variant,
        age,
        time,
        value,
        low,
        high,
    )
    with transaction() as connection:
        censuses.lock_census(connection, censuses.get(connection, census).id)
        last = _last_plan(connection, census)
        decision = _located(connection, last, decision, area)
        _check(connection, last, decision)
        tables = tabulations.current(connection, census)
        decisions.save(connection, decision, [table.id for table in tables])
        prefer = [name for name in last.options.prefer if name in {table.name for table in tables}]
        options = replace(last.options, methods=[METHOD.name], prefer=prefer)
        plan = planning.begin(connection, census, options, {METHOD.name: last.settings.get(METHOD.name, {})})
        storing.store_batch(connection, plan)
        completing.complete(connection, plan)
    return summary(plan.run)


def decision_list(census: str) -> pd.DataFrame:
    """Every decision on the census, oldest first."""
    with transaction() as connection:
        recorded = decisions.of_census(connection, censuses.get(connection, census).id)
    rows = [
        (one.id, *vars(one.decision).values(), one.recorded_by, str(one.recorded_at.date()), one.current)
        for one in recorded
    ]
    return pd.DataFrame(rows, columns=DECISION_COLUMNS).astype(
        dict.fromkeys(("time", "value", "low", "high"), float)
    )


def _sex(indicator: str, sex: str) -> str:
    """Blank for an indicator that is decided for one sex only, or for both together."""
    sexes = [quantity.sex for quantity in HEADLINES if quantity.indicator == indicator]
    if not sexes:
        raise unknown(Message("indicator"), indicator, OLDEST)
    if sex not in ("", *sexes):
        cause = Message("A decision on {indicator} is for: {sexes}.", indicator=indicator, sexes=tuple(sexes))
        raise InputError(cause, field="sex")
    return sex if sexes[1:] else ""


def _last_plan(connection: Connection, census: str) -> Plan:
    """That of the latest adopted estimates, whose settings are kept; else that of any run."""
    chosen = history.choose(connection, census=census, method=METHOD.name) or history.choose(
        connection, census=census
    )
    if not chosen:
        raise NotFoundError(
            Message("Run `indirecta estimate {census}` first.", census=census), field="census"
        )
    return runs.plan(connection, max(one.run for one in chosen))


def _located(connection: Connection, last: Plan, decision: Decision, area: str | None) -> Decision:
    if area or decision.action == "value":
        decision = replace(decision, area=reading.area_of(connection, last, area or None).code)
    groups = {
        place.group for place in results.places(connection, last.run) if decision.area in ("", place.area)
    }
    if decision.group and decision.group not in groups:
        raise unknown(Message("group"), decision.group, groups - {""})
    if decision.action == "undo":
        in_force = {
            one.decision.subject for one in decisions.of_census(connection, decision.census) if one.current
        }
        if (
            not area and decision.subject not in in_force
        ):  # a value that was set with no area is the country's
            decision = replace(decision, area=reading.area_of(connection, last, None).code)
        if decision.subject not in in_force:
            cause = Message(
                "No such decision is in force. `indirecta decisions {census}` lists them.",
                census=decision.census,
            )
            raise NotFoundError(cause, field="undo")
    return decision


def _check(connection: Connection, last: Plan, decision: Decision) -> None:
    allowed = {"method": ("variant", "age", "time"), "value": ("low", "high", "time")}.get(
        decision.action, ()
    )
    for name in ("variant", "age", "time", "low", "high"):
        if getattr(decision, name) not in ("", None) and name not in allowed:
            raise InputError(Message("This decision takes no {option}.", option=name), field=name)
    date, oldest = decimal_year(last.census.date), OLDEST[decision.indicator]
    if decision.time is not None and not date - oldest <= decision.time < math.floor(date) + 1:
        cause = Message(
            "The time must be in the census's year, or at most {years} years before the census.", years=oldest
        )
        raise InputError(cause, field="time")
    if decision.action == "value":
        _check_value(decision)
        _check_infants_among_children(connection, decision)
    elif decision.action == "method":
        _check_method(connection, last, decision)


def _check_value(decision: Decision) -> None:
    value, low, high, (least, most) = (
        decision.value,
        decision.low,
        decision.high,
        POSSIBLE[decision.indicator],
    )
    assert value is not None
    if not decision.sex and sum(quantity.indicator == decision.indicator for quantity in HEADLINES) > 1:
        raise InputError(
            Message("Say whose {indicator} it is: female or male.", indicator=decision.indicator), field="sex"
        )
    for name, number in {"value": value, "low": low, "high": high}.items():
        if number is not None and not least <= number <= most:
            cause = Message(
                "{indicator} must be from {least:g} to {most:g}. Rates are per person: 0.088, not 88.",
                indicator=decision.indicator,
                least=least,
                most=most,
            )
            raise InputError(cause, field=name)
    if (low, high) != (None, None) and (
        low is None or high is None or not low <= value <= high or low == high
    ):
        raise InputError(Message("Give both ends of the range, one on each side of the value."), field="low")


def _check_infants_among_children(connection: Connection, decision: Decision) -> None:
    in_force = [one.decision for one in decisions.of_census(connection, decision.census) if one.current]
    values = {
        one.indicator: one.value
        for one in (*in_force, decision)
        if one.value and (one.area, one.group) == (decision.area, decision.group)
    }
    if values.get("imr", 0) >= values.get("u5mr", 1):
        cause = Message(
            "Infant mortality ({imr:g}) must be below under-five mortality ({u5mr:g}). "
            "Change or undo the other decision first.",
            imr=values["imr"],
            u5mr=values["u5mr"],
        )
        raise InputError(cause, field="value")


def _check_method(connection: Connection, last: Plan, decision: Decision) -> None:
    method = method_named(decision.method)
    if decision.variant and decision.variant not in method.variants:
        raise unknown(Message("variant"), decision.variant, method.variants)
    chosen = (
        [] if method is METHOD else history.choose(connection, census=decision.census, method=method.name)
    )
    tried = {name for _, name in history.skipped(connection, decision.census)}
    if not chosen and method.name not in {*tried, METHOD.name}:
        cause = Message("{method} has not been run on {census}.", method=method.name, census=decision.census)
        raise InputError(cause, field="method")
    sexes = [q.sex for q in HEADLINES if q.indicator == decision.indicator and decision.sex in ("", q.sex)]
    stored = [
        one
        for one in results.read(connection, [one[:2] for one in chosen], workings=False)
        if one.sex in sexes
    ]
    places = sorted(
        {p for one in stored for p in one.places if p == Place(decision.area or p.area, decision.group)}
    )
    settings = ConsensusSettings.model_validate(last.settings.get(METHOD.name, {}))
    if not (
        method_figures(decision, stored, places, decimal_year(last.census.date), settings).value > 0
    ).any():
        cause = Message(
            "{method} has no such figure of {indicator} within {years} years of the census.",
            method=method.name,
            indicator=decision.indicator,
            years=OLDEST[decision.indicator],
        )
        raise InputError(cause, field="method")
