"""The forms with which an analyst decides an adopted figure, or undoes a decision."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from anyio import to_thread
from fastapi import APIRouter, Request, Response
from pydantic import TypeAdapter, ValidationError

from indirecta.api import records
from indirecta.api.adopting import POSSIBLE
from indirecta.domain.blocks import Place
from indirecta.domain.errors import InputError
from indirecta.domain.jobs import Fault
from indirecta.domain.messages import Message
from indirecta.presentation.scales import scale_of
from indirecta.web.access import ANALYST
from indirecta.web.api.adopted import DecisionRequest, decide
from indirecta.web.api.responses import PathId
from indirecta.web.explorer.addresses import adopted_url
from indirecta.web.explorer.adopted import figure_page, quantity_named
from indirecta.web.explorer.jobs import FormAnswers
from indirecta.web.explorer.pages import go_to
from indirecta_estimation.synthesis.adopted.declaration import Quantity

router = APIRouter()

# A method's figure in the list: its method, variant, age and time.
CHOICE: TypeAdapter[tuple[str, str, str, float | None]] = TypeAdapter(tuple[str, str, str, float | None])


@router.post("/runs/{run}/decisions", dependencies=[ANALYST])
async def decide_figure(
    request: Request,
    run: PathId,
    answers: FormAnswers,
    area: str = "",
    group: str = "",
    indicator: str = "",
    sex: str = "",
) -> Response:
    """The address names the figure that was on the page. The form says whom the decision reaches."""
    place, quantity = Place(area, group), quantity_named(indicator, sex)
    census = (await to_thread.run_sync(records.plan, run)).census.id
    try:
        applied = await decide(request, census, _decision(answers, quantity))
    except InputError as error:
        return await to_thread.run_sync(figure_page, request, run, place, quantity, Fault.of(error), answers)
    return go_to(adopted_url(applied.id, place, *quantity))


def _decision(answers: Mapping[str, str], quantity: Quantity) -> DecisionRequest:
    action = answers.get("action")
    own: dict[str, Any] = {"withhold": action == "withhold", "undo": action == "undo"}
    if action == "method":
        try:
            own["method"], own["variant"], own["age"], own["time"] = CHOICE.validate_json(
                answers.get("figure", "")
            )
        except ValidationError:
            raise InputError(Message("Choose a figure from the list."), field="figure") from None
    elif action == "value":
        own |= {name: _per_person(answers, name, quantity.indicator) for name in ("value", "low", "high")}
        own["time"] = _number(answers, "time")
    subject = {name: answers.get(name, "") for name in ("area", "group", "sex", "reason")}
    return DecisionRequest.model_validate({"indicator": quantity.indicator, **subject, **own})


def _per_person(answers: Mapping[str, str], name: str, indicator: str) -> float | None:
    """The form takes figures on the scale on which they are printed."""
    if (number := _number(answers, name)) is None:
        return None
    scale, (least, most) = scale_of(indicator), POSSIBLE[indicator]
    if not least <= (value := float(number / Decimal(scale.factor))) <= most:
        cause = Message(
            "Give a figure from {least:g} to {most:g} {unit}.",
            least=least * scale.factor,
            most=most * scale.factor,
            unit=Message(scale.unit),
        )
        raise InputError(cause, field=name)
    return value


def _number(answers: Mapping[str, str], name: str) -> Decimal | None:
    """With either decimal mark: nothing that the form asks for has a mark of thousands."""
    if not (text := answers.get(name, "").strip()):
        return None
    if not re.fullmatch(r"[0-9]{1,6}([.,][0-9]{1,12})?", text):
        raise InputError(Message("'{text}' is not a number.", text=text), field=name)
    return Decimal(text.replace(",", "."))
