"""Tables of coefficients, as spreadsheets save them."""

import pytest

from indirecta.domain.errors import InputError
from indirecta.loading import read_plain_table

TABLE = "age,family,a\n15-19,west,1.125\n20-24,west,-0.5\n"


@pytest.mark.parametrize(
    "text",
    [
        "Simulated coefficients\n\n" + TABLE,
        "Labels,,Coefficients\n" + TABLE,
        TABLE.replace("a\n", "a\n-,-,[rate]\n", 1),
        TABLE + "Total,,0.625\n",
        TABLE.replace("west", "west\0", 1),
    ],
)
def test_what_stands_around_the_table_is_passed_over(tmp_path, text):
    (path := tmp_path / "table.csv").write_text(text)
    expected = {"age": ["15-19", "20-24"], "family": ["west", "west"], "a": [1.125, -0.5]}
    assert read_plain_table(path).to_dict("list") == expected


def test_a_mistyped_coefficient_is_named(tmp_path):
    (path := tmp_path / "table.csv").write_text(TABLE.replace("-0.5", "(0.5)"))
    with pytest.raises(InputError, match=r"row 3, column a: '\(0.5\)' is not a number"):
        read_plain_table(path)
