"""Simulated tables as Redatam, UNdata and the Demographic Yearbook export them."""

import pytest

from indirecta.domain.errors import InputError
from tests.loading.files import counts, said

REDATAM = """
    CEPAL/CELADE Redatam+SP
    Crosstab
      de Edad
      por Hijos nacidos vivos

    |AREA # 01|Alto

    |Edad|Total de hijos nacidos vivos
    ||0|1|3|Ignorado|Total
    | 15-19|8|2|-|1|11
    | 20-24|1|2|3|-|6
    | Total|9|4|3|1|17

    |NSA :|500

    |AREA # 02|Bajo

    |Edad|Total de hijos nacidos vivos
    ||0|1|Total
    | 20-24|1|2|3
    | Total|1|2|3

    Procesado con Redatam+SP
"""


def test_redatam_blocks_leave_out_empty_rows_and_columns(table):
    loaded = table(REDATAM)
    assert loaded.reading["layout"] == "redatam"
    born = {("01", "15-19"): 2, ("01", "20-24"): 11, ("02", "15-19"): 0, ("02", "20-24"): 2}
    assert counts(loaded, "children_born", "area", "age") == born
    assert counts(loaded, "women", "area") == {"01": 17, "02": 3}
    assert counts(loaded, "women", "parity", area="01") == {
        "": 17,
        "0": 9,
        "1": 4,
        "2": 0,
        "3": 3,
        "unknown": 1,
    }
    assert list(loaded.areas["name"]) == ["Alto", "Bajo"]


def test_women_by_children_surviving_give_children_and_no_women(table):
    loaded = table(REDATAM.replace("ijos nacidos vivos", "ijos sobrevivientes"))
    assert counts(loaded, "children_surviving", "area") == {"01": 13, "02": 2}
    assert "women" not in loaded.cells
    assert "did not state" in said(loaded)


UNDATA = """
    Country or Area|Year|Area|Sex|Age|Record Type|Reliability|Source Year|Value|Value Footnotes
    Bolivia (Plurinational State of)|2010|Total|Male|Total|Census - complete|Final|2012|30|1,2
    Bolivia (Plurinational State of)|2010|Total|Male|0 - 4|Census - complete|Final|2012|10|
    Bolivia (Plurinational State of)|2010|Total|Male|5 +|Census - complete|Final|2012|20|
    Bolivia (Plurinational State of)|2010|Urban|Male|0 - 4|Census - complete|Final|2012|4|
    Bolivia (Plurinational State of)|2010|Total|Male|0 - 4|Estimate - de facto|Final|2011|11|
    Bolivia (Plurinational State of)|2000|Total|Male|0 - 4|Census - complete|Final|2002|9|
    Viet Nam|2010|Total|Male|0 - 4|Census - de jure|Final|2012|1999|

    footnoteSeqID|Footnote
    1|Simulated.
"""


def test_undata_gives_the_census_of_one_country_and_year(table):
    loaded = table(UNDATA, country="BOL")
    assert counts(loaded, "population", "group", "age", sex="male") == {
        ("", "0-4"): 10,
        ("", "5+"): 20,
        ("urban", "0-4"): 4,
    }
    assert counts(table(UNDATA, country="VNM"), "population", sex="male") == {(): 1999}
    with pytest.raises(InputError, match=r"None of its countries is PER.*Viet Nam"):
        table(UNDATA, country="PER")
    chosen = table(UNDATA, mapping='select = {"Country or Area" = "Viet Nam"}')
    assert counts(chosen, "population", sex="male") == {(): 1999}


def test_undata_women_by_children_ever_born(table):
    loaded = table(
        """
        Country or Area|Year|Area|Age|Number of children ever born|Record Type|Source Year|Value
        Peru|2010|Total|15 - 19|Total|Census - de facto|2012|300
        Peru|2010|Total|15 - 19|0|Census - de facto|2012|200
        Peru|2010|Total|15 - 19|1|Census - de facto|2012|70
        Peru|2010|Total|15 - 19|2|Census - de facto|2012|20
        Peru|2010|Total|15 - 19|Unknown|Census - de facto|2012|10
    """,
        country="PER",
    )
    assert (counts(loaded, "women"), counts(loaded, "children_born")) == ({(): 300}, {(): 110})


def test_the_demographic_yearbook(table):
    loaded = table(
        """
        7. Population by age, sex and urban/rural residence
        Continent, country or area, date, code and age|Total|||Urban - Urbaine||
        |Both sexes - Les deux sexes|Male - Masculin|Female - Féminin|Both sexes|Male|Female
        AMERICA, SOUTH - AMÉRIQUE DU SUD
        Chile - Chili
        1 VII 2010 (ESDF)
        Total|3000|1400|1600|...|...|...
        0 - 14|1000|400|600|...|...|...
        15 +|2000|1000|1000|...|...|...
        Peru - Pérou2
        22 X 2010 (CDFC)
        Total|700|300|400|350|150|200
        0 - 14|200|100|100|100|50|50
        15 +|490|195|295|250|100|150
        Unknown - Inconnu|10|5|5|-|-|-
    """,
        country="PER",
    )
    assert counts(loaded, "population", "age", sex="male") == {"0-14": 100, "15+": 195, "unknown": 5}
    assert counts(loaded, "population", "group") == {"": 700, "urban": 350}
