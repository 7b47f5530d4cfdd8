"""Guatemala's bulletin, read back from the PDF and the workbook and matched with the database."""

import hashlib
import re

import openpyxl
import pytest

import indirecta
from indirecta_reports.html import to_html
from indirecta_reports.language import Language
from tests.bulletins.reading import Printed, described, prose, spanish, table
from tests.places import CASES


@pytest.fixture(scope="module")
def run(new_database):
    with new_database():
        indirecta.load(CASES / "gtm-1970")
        yield indirecta.estimate("gtm-1970")


@pytest.fixture(scope="module")
def printed(run, tmp_path_factory):
    return Printed(indirecta.report("gtm-1970", tmp_path_factory.mktemp("national") / "guatemala.pdf"))


@pytest.fixture(scope="module")
def stored(run):
    estimates = indirecta.query(run=run.id).fillna({"variant": "", "age": ""})
    return estimates.set_index(["method", "variant", "indicator", "age"]).sort_index()


def one(stored, *key):
    return stored.loc[[key]].iloc[0]


@pytest.mark.parametrize(
    ("label", "indicator", "sex", "factor", "digits"),
    [
        ("Tasa global de fecundidad", "tfr", "female", 1, 1),
        ("Mortalidad infantil", "imr", "both", 1000, -1),
        ("Mortalidad de menores de 5 años", "u5mr", "both", 1000, -1),
        ("Mortalidad femenina de 15 a 60 años", "adult_mortality", "female", 1000, -1),
        ("Esperanza de vida de los hombres", "ex", "male", 1, 0),
    ],
)
def test_the_headlines_are_the_adopted_figures_with_few_digits(
    printed, label, indicator, sex, factor, digits
):
    figure = indirecta.show("gtm-1970").set_index(["indicator", "sex"]).loc[indicator, sex]
    value = spanish(round(factor * figure["value"], digits), max(digits, 0))
    summary = printed.pages[printed.chapters["Resumen"]]
    card = rf"{label} {value} ?[a-zñ ]+ Rango del 90%: (\S+) a (\S+) Año {int(figure['time'])}\. Calidad"
    low, high = (float(end.replace(",", ".")) / factor for end in re.search(card, summary).groups())
    step = 10**-digits / factor
    assert figure["low"] - step < low <= figure["low"] and figure["high"] <= high < figure["high"] + step


def test_a_missing_figure_names_the_table_that_would_give_it(run):
    text = prose(described("gtm-1970").summary)
    assert "Birth rate. It needs the population by sex and age." in text
    assert "Men's mortality from 15 to 60. It needs people by age and by whether their father" in text


def test_the_adopted_life_table_gives_the_headlines(run):
    rows, figures = table(described("gtm-1970"), "Adopted life table"), indirecta.show("gtm-1970")
    figures = figures.set_index(["indicator", "sex"])["value"]
    women, men = ({cells[0]: cells[column].value for cells in rows} for column in (1, 5))
    assert [rows[0][4].value, rows[0][8].value] == pytest.approx(
        [figures["ex", "female"], figures["ex", "male"]]
    )
    assert women["5"] > 1 - figures["u5mr", "both"] > men["5"]
    assert 1 - women["60"] / women["15"] == pytest.approx(figures["adult_mortality", "female"], rel=0.01)


def test_the_evidence_has_its_weights_and_says_what_was_left_out(run):
    (evidence,) = [one for one in described("gtm-1970").tables() if "Fertility, evidence" in one.title]
    rows = {row.cells[0].removeprefix("Census of 1970. "): row.cells[1:] for row in evidence.rows[1:]}
    assert rows["Fertility as reported"][1].value == pytest.approx(5.02, abs=0.005)  # Farnós, cuadro 1
    assert sum(cells[3].value for cells in rows.values() if cells[3]) == pytest.approx(1)
    assert rows["Mortara's method"] == ["", "", "", "", "1970 (1)"]
    assert evidence.notes == ["Left out (1): one census's children ever born describe past decades."]


def test_every_total_fertility_is_tabled_with_its_interval(printed, stored):
    table = printed.table("GUATEMALA: FECUNDIDAD SEGÚN CADA MÉTODO")
    totals = stored.xs(("", "tfr", ""), level=[1, 2, 3])
    expected = [
        f"{spanish(f.value, 2)} {spanish(f.low, 2)}–{spanish(f.high, 2)}" for f in totals.itertuples()
    ]
    assert len(expected) >= 8  # a new method adds one
    assert sorted(re.findall(r"\S+ \S+–\S+", table)) == sorted(expected)


def test_the_life_table_is_the_stored_one_cell_for_cell(printed, stored):
    figures = stored.loc["logit-life-table", ""]["value"]
    columns = {"lx": 5, "qx": 5, "dx": 5, "Lx": 4, "Tx": 4, "ex": 2}
    assert len(figures["ex"]) > 15
    for age in figures["ex"].index:
        assert (
            " ".join([age, *(spanish(figures[name, age], n) for name, n in columns.items())]) in printed.text
        )


def test_a_worksheet_has_numbered_columns_and_the_counts_that_farnos_printed(printed):
    table = printed.table("COCIENTES P/F SEGÚN LOS HIJOS NACIDOS VIVOS")
    assert re.findall(r"\((\d+)\)", table) == [str(n) for n in range(1, 9)]
    assert "20-24 1 199 1,419 0,251" in table
    assert "20-24 845 212 0,251" in printed.table("TASAS DE FECUNDIDAD DECLARADAS")


def test_the_chapters_are_in_order_and_the_summary_takes_one_page(printed):
    assert list(printed.chapters) == [
        *("Índice", "Resumen", "I. Los datos y su calidad", "II. Fecundidad", "III. Mortalidad en la niñez"),
        *("IV. Mortalidad adulta", "V. Tabla de vida", "Anexo A. Métodos y opciones", "Anexo B. Referencias"),
        "Anexo C. Ejecuciones y datos de entrada",
    ]
    assert printed.chapters["I. Los datos y su calidad"] == printed.chapters["Resumen"] + 1


def test_no_page_runs_over_its_measure(printed):
    """Each page is filled by calculation. One that was fuller would spill onto a page of its own."""
    body = len(printed.pages) - printed.chapters["I. Los datos y su calidad"]
    assert body == to_html(described("gtm-1970", language=Language("es"))).count('class="page"')


def test_every_page_names_the_run_and_the_last_has_the_hashes(printed, run):
    assert all(f"gtm-1970 · Ejecución {run.id}" in page for page in printed.pages)
    for file in (CASES / "gtm-1970").glob("*.csv"):
        assert hashlib.sha256(file.read_bytes()).hexdigest() in printed.text


def test_ranges_are_explained_and_intervals_are_labelled_as_chance_alone(printed):
    assert "nueve de cada diez veces" in printed.pages[printed.chapters["Resumen"]]
    assert set(re.findall(r"(?i)intervalos? del 95%(.{15})", printed.text)) == {", solo por azar"}


def test_a_year_has_no_mark_for_thousands(printed):
    assert re.findall(r": 1 9\d\d,\d\.", printed.text) == []
    assert re.search(r"años: 19\d\d,\d\.", printed.text)


def test_spanish_has_no_decimal_point_and_no_english(printed):
    body = " ".join(printed.pages[: printed.chapters["Anexo A. Métodos y opciones"]])
    assert re.findall(r"\S*\d\.\d\S*", body) == []
    assert re.findall(r"\b(?:the|of|and|nan|None)\b|[{}]", body) == []
    assert re.findall(r"\b(?:chapter|table|others)\b", printed.text.replace("life-table", "")) == []


def test_with_no_publisher_nobody_signs(printed):
    assert "CELADE" not in printed.pages[0]
    assert printed.reader.metadata.author is None


def test_the_prose_follows_from_the_figures(run, stored):
    text = prose(described("gtm-1970").blocks())
    assert "Last year's births, as reported, give 5.02 children per woman." in text  # Farnós, cuadro 1
    # Young mothers give a lower rate here, so the usual remark on a recent rise would be untrue.
    assert (
        one(stored, "trussell", "west", "imr", "15-19").value
        < one(stored, "trussell", "west", "imr", "25-29").value
    )
    assert "need not be a recent rise" not in text
    assert "suggests falling fertility" not in text


def test_the_workbook_has_every_table_at_full_precision(printed, stored, tmp_path):
    book = openpyxl.load_workbook(indirecta.report("gtm-1970", tmp_path / "annex.xlsx"), read_only=True)
    in_print = list(dict.fromkeys(re.findall(r"Cuadro \d+", printed.text)))
    assert [name for name in book.sheetnames if name.startswith("Cuadro")] == in_print
    cells = {f"{c:.12g}" for sheet in book for row in sheet.values for c in row if isinstance(c, int | float)}
    assert [
        v for v in stored["value"] if not {f"{v * factor:.12g}" for factor in (1, 100, 1000)} & cells
    ] == []
