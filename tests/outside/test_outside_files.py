"""Reading outside estimates. Every number is invented."""

import csv
import io
import zipfile

import pytest
import xlsxwriter
from pytest import approx

from indirecta import InputError
from indirecta.runs.synthesis.outside import read_outside
from tests.outside import layouts

FROM_THE_BANK = [
    ("KIR", "imr", 1970.5, 0.12, None, None, ""),
    ("KIR", "imr", 1971.5, 0.1105, None, None, ""),
    ("KIR", "tfr", 1971.5, 5.125, None, None, ""),
    ("KIR", "ex", 1969.5, 50.25, None, None, "male"),
]
# 80 and 125 are 100 divided and multiplied by 1.25, and 1.25 ** (1.96 / 1.645) is 1.3046.
UNDER_FIVE = ("KIR", "u5mr", 1970.5, 0.1, approx(0.1 / 1.3046, 1e-4), approx(0.13046, 1e-4), "")
GIRLS = ("KIR", "imr", 1971.5, 0.0705, None, None, "female")
DOWNLOADS = {
    "WORLD_BANK": FROM_THE_BANK,
    "DATABANK": FROM_THE_BANK,
    "CHILD_MORTALITY_ORG": [UNDER_FIVE, GIRLS],
    "WAREHOUSE": [UNDER_FIVE, GIRLS],
    "WAREHOUSE_APART": [UNDER_FIVE, GIRLS],
    "COUNTRY_ESTIMATES": [UNDER_FIVE],
}


def cells(text):
    return list(csv.reader(io.StringIO(text.lstrip("\ufeff"))))


def as_csv(text, folder):
    (path := folder / "file.csv").write_text(text, encoding="utf-8")
    return path


def with_decimal_commas(text, folder):
    rows = [[cell.replace(".", ",") if cell[:1].isdigit() else cell for cell in row] for row in cells(text)]
    return as_csv("\r\n".join(map(";".join, rows)), folder)


def as_workbook(text, folder):
    with xlsxwriter.Workbook(path := folder / "file.xlsx", {"strings_to_numbers": True}) as book:
        sheet = book.add_worksheet("Data")
        for i, row in enumerate(cells(text)):
            sheet.write_row(i, 0, row)
        book.add_worksheet("Metadata - Countries").write_row(0, 0, ["Country Code", "Region"])
    return path


def as_zip(text, folder):
    with zipfile.ZipFile(path := folder / "file.zip", "w") as archive:
        archive.writestr("Metadata_Country_API.csv", '"Country Code","Region",\n"KIR","Pacific",\n')
        archive.writestr("API.csv", text)
    return path


def read(path, country="KIR", is_evidence=False, **options):
    return read_outside(path, country, {country, "01"}, None, is_evidence=is_evidence, **options)


@pytest.mark.parametrize("saved", [as_csv, with_decimal_commas, as_workbook, as_zip])
@pytest.mark.parametrize("layout", DOWNLOADS)
def test_a_download_gives_the_country_per_person_at_mid_year(layout, saved, tmp_path):
    assert read(saved(getattr(layouts, layout), tmp_path)).estimates == DOWNLOADS[layout]


@pytest.mark.parametrize("layout", DOWNLOADS)
def test_a_country_that_is_not_in_the_file_is_named(layout, tmp_path):
    path = as_csv(getattr(layouts, layout), tmp_path)
    with pytest.raises(InputError, match=r"No row has the country code 'GEL'.*--country-in-file"):
        read(path, "GEL")
    expected = [("GEL", *one[1:]) for one in DOWNLOADS[layout]]
    assert read(path, "GEL", country_in_file="KIR").estimates == expected
    assert len(read(path, "KI").estimates) == len(expected)


def test_what_cannot_be_evidence_is_passed_over_with_the_reason(tmp_path):
    found = read(as_csv(layouts.WORLD_BANK, tmp_path), is_evidence=True)
    assert found.estimates == FROM_THE_BANK[:3]
    assert "Life expectancy cannot be evidence" in found.passed_over[0]
    with pytest.raises(InputError, match="only for both sexes together"):
        read(as_csv(layouts.WAREHOUSE, tmp_path), "FJI", is_evidence=True)


@pytest.mark.parametrize(
    ("layout", "old", "new", "said"),
    [
        ("WORLD_BANK", '"120"', '"12O"', "row 7, column 1970: '12O' is not a number"),
        ("WORLD_BANK", '"120"', '"1200"', "row 7, column 1970: This is not a possible value of imr"),
        ("WORLD_BANK", "SP.DYN.", "NY.GDP.", "none of the indicators"),
        ("DATABANK", "Fiji,FJI", "Kiribati,KIR", "given twice"),
        ("CHILD_MORTALITY_ORG", "UN_IGME,UN IGME estimate", "7,A survey", "no estimate by UN IGME"),
        ("WAREHOUSE", "DATA_SOURCE:Data Source", "NOTE", "no estimate by UN IGME"),
        ("WAREHOUSE", "100,80,125", "100,80,95", "between its bounds"),
        ("COUNTRY_ESTIMATES", "Under-five", "Neonatal", "only two can be read"),
        ("COUNTRY_ESTIMATES", "mortality rate", "deaths", "only two can be read"),
        ("COUNTRY_ESTIMATES", "Country-specific", "Sex-specific", "only two can be read"),
        ("COUNTRY_ESTIMATES", "100.0000", "", "Every figure of KIR is blank"),
        ("COUNTRY_ESTIMATES", "Upper", "Lower", "one row each"),
    ],
)
def test_a_faulty_download_is_refused(layout, old, new, said, tmp_path):
    with pytest.raises(InputError, match=said):
        read(as_csv(getattr(layouts, layout).replace(old, new), tmp_path))


def test_the_tidy_form_takes_every_indicator_by_sex_and_one_country(tmp_path):
    text = """country,area,indicator,sex,year,value
KIR,,tfr,female,1970,5.5
KIR,,birth_rate,both,1970,0.035
KIR,01,u5mr,,1970.2,0.1
FJI,99,u5mr,,1970,0.05
KIR,,adult_mortality,Male,1970,0.3
KIR,,adult_mortality,female,1970,0.25
KIR,,ex,male,1970,51
"""
    path = as_csv(text, tmp_path)
    assert [(one.area, one.indicator, one.sex, one.time, one.value) for one in read(path).estimates] == [
        ("KIR", "tfr", "female", 1970.5, 5.5),
        ("KIR", "birth_rate", "both", 1970.5, 0.035),
        ("01", "u5mr", "both", 1970.2, 0.1),
        ("KIR", "adult_mortality", "male", 1970.5, 0.3),
        ("KIR", "adult_mortality", "female", 1970.5, 0.25),
        ("KIR", "ex", "male", 1970.5, 51),
    ]
    with pytest.raises(InputError, match="No row has the country code 'TUV'"):
        read(path, "TUV")


@pytest.mark.parametrize(
    ("row", "is_evidence", "said"),
    [
        ("ex,male,1970,50", True, "column indicator: Life expectancy cannot be evidence"),
        ("imr,male,1970,0.1", True, "column sex: Child mortality is evidence only for both sexes"),
        ("adult_mortality,,1970,0.3", True, "column sex: .* Give female or male"),
        ("ex,both,1970,50", False, "column sex: .* Give female or male"),
        ("tfr,male,1970,5", False, "column sex: Only estimates for everyone"),
        ("imr,boys,1970,0.1", False, "column sex: The sex must be"),
        ("birth_rate,,1970,35", False, "column value: This must be above zero and per person"),
        ("ex,male,1970,0.5", False, "column value: This must be a life expectancy"),
        ("tfr,female,1960,6", False, "column year: .* given twice"),
    ],
)
def test_a_faulty_tidy_row_is_refused(row, is_evidence, said, tmp_path):
    path = as_csv(f"indicator,sex,year,value\ntfr,both,1960,6\n{row}\n", tmp_path)
    with pytest.raises(InputError, match=f"row 3, {said}"):
        read(path, is_evidence=is_evidence)
