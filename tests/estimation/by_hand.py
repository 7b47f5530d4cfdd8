"""Running a method on made-up counts, to set its figures against the formula worked in plain arithmetic."""

import math

import pytest
from scipy.integrate import quad

from indirecta import calculate
from indirecta.bundled_references import references

DATE = 2001.5  # noon on 2 July; the earlier census is ten years before


def groups(start, end, width=5):
    return [str(age) if width == 1 else f"{age}-{age + width - 1}" for age in range(start, end, width)]


def up_to_open(open_age, width=5):
    return [*groups(0, open_age, width), f"{open_age}+"]


def exactly(expected):
    return pytest.approx(expected, rel=1e-9, abs=1e-12)


def coefficients(name, **wanted):
    """The rows of a published table, whose values test_coefficients.py checks."""
    columns = next(table for table in references() if table.name == name).columns
    rows = [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]
    return [row for row in rows if wanted.items() <= row.items()]


def made_up_lx(age):
    """A life table whose logit is a line in ln(age) from 1 to 5 and in age from 5 on."""
    if age < 1:
        return 1 - (1 - made_up_lx(1)) * math.sqrt(age)
    logit = -1.1 + 0.2 * math.log(age) / math.log(5) if age < 5 else -0.9 + 0.025 * (age - 5)
    return 1 / (1 + math.exp(2 * logit))


MADE_UP = {age: made_up_lx(age) for age in (0, 1, *range(5, 105, 5))}


def gompertz_ex(before, last):
    """The years left where l is `last`, five years after `before`, if the death rate grows by 10% a year."""
    rate = math.log(before / last) / quad(lambda t: math.exp(0.1 * t), -5, 0)[0]
    return quad(lambda t: math.exp(-rate * (math.exp(0.1 * t) - 1) / 0.1), 0, 80)[0]


class Calculated:
    """One area's figures. The setting standard="made-up" names the life table above."""

    def __init__(self, method, counts, previous=None, **settings):
        found = calculate(
            method,
            counts,
            date="2001-07-02",
            previous=previous,
            previous_date="1991-07-02",
            settings=settings,
            standards={"made-up": {"female": MADE_UP, "male": MADE_UP}},
        )
        self.estimates, self.worksheets = found.estimates, found.worksheets

    def values(self, indicator, **where):
        return _picked(self.estimates, "value", indicator=indicator, **where)

    def value(self, indicator, age="", **where):
        (value,) = self.values(indicator, age=age, **where)
        return value

    def times(self, indicator, **where):
        return _picked(self.estimates, "time", indicator=indicator, **where)

    def cells(self, column, **where):
        return _picked(self.worksheets, "value", column=column, **where)


def _picked(table, name, **where):
    for key, value in where.items():
        table = table[table[key] == value]
    return table[name].tolist()
