"""Simulated person records, in each container, against sums made here with pandas."""

import gzip
import json

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from indirecta.api.calculating import outcomes_of
from indirecta.bundled_references import references
from indirecta.counts.table_selection import CensusCounts
from indirecta.domain.blocks import as_arrays
from indirecta.domain.errors import InputError
from indirecta.loading import read
from indirecta.loading.records import formats
from indirecta_estimation.ages import Age
from indirecta_estimation.catalogue import methods
from tests.loading.files import counts, load_all, options, parents, said


@pytest.fixture(scope="module")
def people():
    random, size = np.random.default_rng(5), 3000
    age, sex = random.integers(0, 70, size), random.integers(1, 3, size)
    born = random.poisson(np.clip(age - 14, 0, 30) / 8)
    is_asked, is_unknown = (sex == 2) & (age >= 12), random.random(size) < 0.03
    return pd.DataFrame(
        {
            "GEOLEV1": random.choice([901001, 901002], size),
            "PERWT": random.integers(500, 1500, size) / 100,
            "AGE": np.where(random.random(size) < 0.01, 999, age),
            "SEX": sex,
            "CHBORN": np.where(is_asked, np.where(is_unknown, 98, born), 99),
            "CHSURV": np.where(is_asked, np.where(is_unknown, 98, random.binomial(born, 0.9)), 99),
            "BIRTHSLYR": np.where(is_asked & (age < 50), (born > 0) & (random.random(size) < 0.2), 9),
            "MORTMOT": random.choice([1, 1, 1, 2, 7], size),
        }
    )


WRITERS = {
    "csv": lambda frame, path: frame.to_csv(path, index=False),
    "tsv": lambda frame, path: frame.rename(columns=str.lower).to_csv(
        path, index=False, sep=";", decimal=","
    ),
    "csv.gz": lambda frame, path: path.write_bytes(gzip.compress(frame.to_csv(index=False).encode())),
    "parquet": lambda frame, path: frame.to_parquet(path),
    "sav": lambda frame, path: pyreadstat.write_sav(frame, str(path)),
    "dta": lambda frame, path: pyreadstat.write_dta(frame, str(path)),
}


@pytest.mark.parametrize("suffix", WRITERS)
def test_ipums_records_are_weighted_and_only_their_sums_kept(people, tmp_path, suffix, monkeypatch):
    monkeypatch.setattr(formats, "CHUNK", 700)
    WRITERS[suffix](people, path := tmp_path / f"people.{suffix}")
    population, fertility = load_all(path)
    assert population.file.gzipped is None
    assert parents(population) == {"901001": "SIM", "901002": "SIM", "SIM": ""}
    by_area = people.groupby(people.GEOLEV1.astype(str)).PERWT.sum().to_dict()
    assert counts(population, "population", "area", "sex").keys() == {
        (a, s) for a in by_area for s in ("female", "male")
    }
    assert population.cells.groupby("area").population.sum().to_dict() == pytest.approx(by_area)
    assert population.cells.query("age == 'unknown'").population.sum() == pytest.approx(
        people.PERWT[people.AGE == 999].sum()
    )
    assert population.cells.mother_dead.sum() == pytest.approx(people.PERWT[people.MORTMOT == 2].sum())

    women = people.query("SEX == 2 and AGE == 30")
    stated = women.query("CHBORN < 98")
    assert counts(fertility, "women", "age")["30"] == pytest.approx(women.PERWT.sum())
    for measure, column in (("children_born", "CHBORN"), ("children_surviving", "CHSURV")):
        assert counts(fertility, measure, "age")["30"] == pytest.approx(stated[column] @ stated.PERWT)
    assert counts(fertility, "births_last_year", "age")["30"] == pytest.approx(women.BIRTHSLYR @ women.PERWT)
    unknown = people.query("30 <= AGE < 35 and CHBORN == 98").PERWT.sum()
    assert counts(fertility, "women", "age", parity="unknown")["30-34"] == pytest.approx(unknown)


def test_a_method_divides_by_the_women_who_answered(people, tmp_path):
    people.to_csv(path := tmp_path / "people.csv", index=False)
    (loaded,) = read([path], options())
    census = CensusCounts(loaded.census, [as_arrays(table) for table in loaded.tabulations])
    chosen = census.choose(next(iter(methods()["brass-pf"].inputs.values())), "female")
    stated = people.query("20 <= AGE < 25 and CHBORN < 98")
    women = chosen["women"].candidates[0].panel
    assert women.on((Age(20, 25),))[census.geography.rows([("SIM", "")])[0], 0] == pytest.approx(
        stated.PERWT.sum()
    )
    assert {one.area for one in outcomes_of("trussell", [census], {}, references())} == {
        "SIM",
        "901001",
        "901002",
    }


LOCAL = "dpto,mun,zona,p2,p3,p20,p21\n01,1,1,M,30,3,2\n01,1,2,M,30,,\n01,2,2,M,30,2,3\n"
LOCAL += "02,1,1,H,30,,\n02,1,1,M,8,,\n"
MAPPING = """
[records]
area = ["dpto", "mun"]
group = "zona"
sex = "p2"
age = "p3"
children_born = "p20"
children_surviving = "p21"

[labels]
group = { 1 = "urban", 2 = "rural" }
"""


def test_other_names_come_from_a_mapping(tmp_path):
    (path := tmp_path / "p.csv").write_text(LOCAL)
    (mapping := tmp_path / "m.toml").write_text(MAPPING)
    population, fertility = load_all(path, mapping=mapping)
    assert parents(population) == {"01": "SIM", "02": "SIM", "011": "01", "012": "01", "021": "02", "SIM": ""}
    assert counts(population, "population", "group", sex="female") == {"": 4, "urban": 2, "rural": 2}
    # Not asked is not zero, and more surviving than born is no answer.
    assert counts(fertility, "women", "parity") == {"": 3, "0": 0, "1": 0, "2": 0, "3": 1, "unknown": 2}
    assert counts(fertility, "children_born") == {(): 3}
    assert "1 women gave their children born but" in said(fertility)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("M,8,", "1,8,", r"row 6, column p2: '1' is not understood as sex.*labels.sex"),
        ("30,3,2", "30,99,2", r"row 2, column p20: '99' is not understood as children_born"),
        ("M,8,", "M,-8,", "row 6, column p3"),
        ("p21\n", "p22\n", "Unknown variable 'p21'"),
        ("M,8,,", "M,8", "Expected 7 columns, got 5$"),
    ],
)
def test_a_code_with_no_known_meaning_is_refused(tmp_path, old, new, message):
    (path := tmp_path / "p.csv").write_text(LOCAL.replace(old, new))
    (mapping := tmp_path / "m.toml").write_text(MAPPING)
    with pytest.raises(InputError, match=message):
        load_all(path, mapping=mapping)


def test_one_census_is_taken_from_an_extract_of_several(tmp_path):
    (path := tmp_path / "p.csv").write_text(
        "COUNTRY,YEAR,PERWT,AGE,SEX\n218,2010,2,30,1\n218,2001,5,30,1\n604,2010,9,30,1\n"
    )
    (population,) = load_all(path, country="ECU")
    assert population.cells.population.sum() == 2
    with pytest.raises(InputError, match="several values of COUNTRY"):
        load_all(path)


def test_spss_variables_are_known_by_their_labels(tmp_path):
    frame = pd.DataFrame({"a": [2, 2, 1], "b": [30, 30, 40], "c": [4, 99, np.nan], "w": [2.5, 3, 4]})
    pyreadstat.write_sav(
        frame,
        str(path := tmp_path / "p.sav"),
        column_labels=[
            "Sexo",
            "Edad en años cumplidos",
            "Total de hijos nacidos vivos",
            "Factor de expansión",
        ],
        variable_value_labels={"a": {1: "Hombre", 2: "Mujer"}, "c": {99: "Ignorado"}},
    )
    _, fertility = load_all(path)
    assert (counts(fertility, "women"), counts(fertility, "children_born")) == ({(): 5.5}, {(): 10})


SECTIONS = (
    "[Dictionary]\nRecordTypeStart=1\nRecordTypeLen=1\n[Level]\n[IdItems]\n[Item]\nLabel=Provincia\nName=PROV\nStart=2\nLen=2\n"
    "[Record]\nRecordTypeValue='V'\n[Item]\nLabel=Techo\nName=TECHO\nStart=4\nLen=1\n[Record]\nRecordTypeValue='P'\n"
    "[Item]\nLabel=Sexo\nName=SEXO\nStart=4\nLen=1\n[ValueSet]\nValue=1;Hombre\nValue=2;Mujer\n"
    "[Item]\nLabel=Edad\nName=EDAD\nStart=5\nLen=2\n"
    "[Item]\nLabel=Hijos nacidos vivos\nName=HNV\nStart=7\nLen=2\n"
    "[ValueSet]\nValue=0:30\nValue=99;Sin dato\nName=MISSING,Special\n"
)


def json_dictionary():
    def item(name, label, length, **values):
        listed = [{"labels": [{"text": text}], "pairs": [{"value": code}]} for text, code in values.items()]
        return {
            "name": name,
            "labels": [{"text": label}],
            "length": length,
            "valueSets": [{"values": listed}],
        }

    person = [item("SEXO", "Sexo", 1, Hombre="1", Mujer="2"), item("EDAD", "Edad", 2)]
    person += [item("DIGITO", "Dígito", 1) | {"subitem": True, "subitemOffset": 1}]
    person += [item("HNV", "Hijos nacidos vivos", 2, Ignorado="99")]
    records = [
        {"recordType": "V", "items": [item("TECHO", "Techo", 1)]},
        {"recordType": "P", "items": person},
    ]
    level = {"ids": {"items": [item("PROV", "Provincia", 2)]}, "records": records}
    return json.dumps({"recordType": {"start": 1, "length": 1}, "levels": [level]})


@pytest.mark.parametrize("dictionary", [SECTIONS.replace("\n", "\r\n"), json_dictionary()], ids=["7", "8"])
def test_cspro_data_are_cut_by_their_dictionary(tmp_path, dictionary):
    (tmp_path / "censo.dcf").write_bytes(dictionary.encode("utf-8-sig"))
    (path := tmp_path / "p.dat").write_text("V011\nP0123003\nP01140\n~0123009\nP0223099\nP02230 2\n")
    population, fertility = load_all(path)
    assert counts(population, "population", "area", sex="female") == {"01": 1, "02": 2}
    assert counts(fertility, "children_born", "area") == {"01": 3, "02": 2}


def test_an_export_with_a_title_blank_rows_and_a_countrys_own_areas(tmp_path):
    (path := tmp_path / "people.csv").write_text(
        "Simulated persons\n\nGEO1_XX2010,PERWT,AGE,SEX\n7.0,2.5,30,1\n  \n7.0,1.5,31,2\n,,,\n"
    )
    (population,) = load_all(path)
    assert counts(population, "population", "area", "sex") == {("7", "male"): 2.5, ("7", "female"): 1.5}
