"""What the methods declare: their inputs, settings and indicators."""

from indirecta.domain.runs import Json
from indirecta.runs.declarations import declaration
from indirecta.runs.declarations import setting_in_words as setting_in_words
from indirecta.runs.settings import every_method, method_named
from indirecta_estimation.method import Method


def describe(name: str) -> Json:
    return declaration(method_named(name))


def describe_all() -> list[Json]:
    return [declaration(method) for method in every_method().values()]


def by_topic() -> dict[str, list[Method]]:
    topics: dict[str, list[Method]] = {}
    for method in every_method().values():
        topics.setdefault(method.topic, []).append(method)
    return topics
