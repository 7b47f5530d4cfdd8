"""Estimates as JSON, written without Arrow, which would slow the lookup of one area."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np
from pydantic_core import to_json

from indirecta.runs.figures import Listing, ResultLabels


def figures_as_json(listings: Iterable[Listing], with_stale: bool) -> bytes:
    """The same members and numbers as `export` writes."""
    rows = [row for listing in listings if len(listing.subject) for row in _rows(listing, with_stale)]
    return b"[\n%b\n]\n" % b",\n".join(rows)


def _rows(listing: Listing, with_stale: bool) -> list[bytes]:
    subject, names = listing.subject.tolist(), listing.names
    about = {i: _template(listing.subjects[i], with_stale) for i in set(subject)}
    variants, indicators, ages = names["variant"], names["indicator"], names["age"]
    warnings = list(map(to_json, listing.warnings))
    numbers = to_json(np.concatenate(listing.numbers).tolist(), inf_nan_mode="null")[1:-1].split(b",")
    size = len(subject)
    columns = (numbers[i : i + size] for i in range(0, len(numbers), size))
    return [
        about[own] % (_name(variants[i], indicators[i], ages[i]), time, value, low, high, warnings[warned])
        for own, i, warned, time, value, low, high in zip(
            subject, listing.name.tolist(), listing.warned.tolist(), *columns, strict=True
        )
    ]


def _template(subject: ResultLabels, with_stale: bool) -> bytes:
    def members(*fields: str) -> bytes:
        return to_json({field: getattr(subject, field) for field in fields})[1:-1].replace(b"%", b"%%")

    first = members("census", "country", "area", "group", "sex", "method")
    last = members("run", "area_name", "stale") if with_stale else members("run", "area_name")
    return b"{" + first + b',%b,"time":%b,"value":%b,"low":%b,"high":%b,' + last + b',"warnings":%b}'


@lru_cache(maxsize=20_000)
def _name(variant: str, indicator: str, age: str) -> bytes:
    return to_json({"variant": variant, "indicator": indicator, "age": age})[1:-1]
