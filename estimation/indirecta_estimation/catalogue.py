"""Every declared method. A module that defines a Method in one of the topics' folders is found here."""

import importlib
import pkgutil
from functools import cache
from typing import get_args

from indirecta_estimation.method import Method, Topic
from indirecta_estimation.synthesis import consensus, small_area
from indirecta_estimation.synthesis.adopted import declaration as adopted


@cache
def methods() -> dict[str, Method]:
    """By name, in the order of the topics and then of the alphabet."""
    found: dict[str, Method] = {}
    for topic in get_args(Topic):
        package = importlib.import_module(f"indirecta_estimation.{topic}")
        for entry in pkgutil.iter_modules(package.__path__):
            module = importlib.import_module(f"{package.__name__}.{entry.name}")
            found |= {item.name: item for item in vars(module).values() if isinstance(item, Method)}
    order = sorted(found.values(), key=lambda method: (get_args(Topic).index(method.topic), method.name))
    return {method.name: method for method in order}


def syntheses() -> dict[str, Method]:
    """The methods that read other methods' estimates rather than counts, in the order in which they run."""
    return {method.name: method for method in (small_area.METHOD, consensus.METHOD, adopted.METHOD)}
