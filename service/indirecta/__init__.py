"""Indirect estimates of fertility and mortality from census tables.

The names in `__all__` are the public API, which later releases keep. Everything else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from indirecta.domain.errors import DatabaseError, IndirectaError, InputError, NotFoundError

if TYPE_CHECKING:
    from indirecta.api.adopting import adopt
    from indirecta.api.calculating import calculate
    from indirecta.api.connecting import connect
    from indirecta.api.curating import add_estimates, exclude, include
    from indirecta.api.estimating import estimate
    from indirecta.api.loading import load
    from indirecta.api.querying import history, query, tables
    from indirecta.api.reporting import report
    from indirecta.api.showing import show

__all__ = [
    "DatabaseError",
    "IndirectaError",
    "InputError",
    "NotFoundError",
    "add_estimates",
    "adopt",
    "calculate",
    "connect",
    "estimate",
    "exclude",
    "history",
    "include",
    "load",
    "query",
    "report",
    "show",
    "tables",
]

# Imported on first use, so that `indirecta --help` need not wait for pandas.
_HOMES = {
    "add_estimates": "curating",
    "adopt": "adopting",
    "calculate": "calculating",
    "connect": "connecting",
    "estimate": "estimating",
    "exclude": "curating",
    "history": "querying",
    "include": "curating",
    "load": "loading",
    "query": "querying",
    "report": "reporting",
    "show": "showing",
    "tables": "querying",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'indirecta' has no attribute '{name}'")
    return getattr(import_module(f"indirecta.api.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
