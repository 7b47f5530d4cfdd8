"""The published examples, run with no database."""

import csv
import tomllib
from functools import cache

from indirecta.api.calculating import Calculation, outcomes_of
from indirecta.bundled_references import references
from indirecta.counts.table_selection import CensusCounts
from indirecta.domain.blocks import as_arrays
from indirecta.loading import Options, read
from indirecta.loading.reference_files import read_standard
from tests.places import CASES, OUTSIDE


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@cache
def folders():
    """Each case's folder and description, by the census's id."""
    paths = [
        *CASES.glob("*/census.toml"),
        *OUTSIDE.glob("cases/*/census.toml"),
        *OUTSIDE.glob("later/*/census.toml"),
    ]
    described = [(path.parent, tomllib.loads(path.read_text(encoding="utf-8"))) for path in paths]
    return {about["id"]: (folder, about) for folder, about in described}


@cache
def counts_of(census):
    (delivery,) = read([folders()[census][0]], Options())
    return CensusCounts(delivery.census, [as_arrays(tabulation) for tabulation in delivery.tabulations])


@cache
def reference_tables():
    """The published tables, and the examples' own standards."""
    return [*references(), *(read_standard(path.stem, path, "") for path in CASES.glob("standards/*.csv"))]


@cache
def case_outcomes(census, method, settings=""):
    """`settings` is written as on the command line: "brass-pf.mean_age=29.13 other.key=value"."""
    about = folders()[census][1]
    earlier = [
        other
        for _, other in folders().values()
        if other["country"] == about["country"] and other["date"] < about["date"]
    ]
    ids = [census] + [other["id"] for other in sorted(earlier, key=lambda other: other["date"])[-1:]]
    overrides = {}
    for setting in settings.split():
        name, _, value = setting.partition("=")
        owner, _, key = name.partition(".")
        overrides.setdefault(owner, {})[key] = value
    return outcomes_of(method, [counts_of(id) for id in ids], overrides, reference_tables())


def matching(outcomes, want):
    """The numbers that answer to a row of an expected/ file. A blank area, sex or variant is any."""
    return [
        getattr(figure, want["column"])
        for one in outcomes
        for figure in one.figures
        if (figure.indicator, figure.age) == (want["indicator"], want["age"])
        and want["area"] in ("", one.area)
        and want["sex"] in ("", one.sex)
        and want["variant"] in ("", figure.variant)
    ]


def run_case(census, method, settings="", area=None):
    """One area of a case (by default the first), as `indirecta.calculate` would return it."""
    outcomes = case_outcomes(census, method, settings)
    area = area or outcomes[0].area
    return Calculation([type(one)(**vars(one) | {"area": "0"}) for one in outcomes if one.area == area], None)
