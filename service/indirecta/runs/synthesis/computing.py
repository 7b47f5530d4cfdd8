"""The function behind each synthesis. It must find the same again years later."""

from collections.abc import Callable, Iterable
from typing import Any

from indirecta.domain.packing import PackedResult
from indirecta.domain.runs import Plan
from indirecta.runs.settings import method_named, settings_for
from indirecta.runs.synthesis import adopted, consensus, small_areas
from indirecta.store.database import Connection

FUNCTIONS: dict[str, Callable[[Connection, Plan, Any], Iterable[PackedResult]]] = {
    "small-area": small_areas.compute,
    "consensus": consensus.compute,
    "adopted": adopted.compute,
}


def synthesise(connection: Connection, plan: Plan, name: str) -> Iterable[PackedResult]:
    """Raises `Lacking` if the run's estimates are not enough."""
    return FUNCTIONS[name](connection, plan, settings_for(method_named(name), plan.settings[name]))
