"""What the loader says can be stored, sent to another process and told in another language."""

import ast
import json
import pickle
import re
from pathlib import Path

import pytest

from indirecta import loading
from indirecta.domain.errors import InputError
from indirecta.domain.messages import from_json, to_json, translated
from indirecta_reports.language import Language
from tests.loading.files import load, write_csv, write_xlsx

TABLE = "Población por edad\nEdad|Hombres|Mujeres|Xyz\n0-14|120|110|7\n15 y más|340|360|9"


def after_travel(value):
    return pickle.loads(pickle.dumps(value))


def in_spanish(message):
    return translated(from_json(json.loads(json.dumps(to_json(message)))), Language("es"))


def test_columns_and_warnings(tmp_path):
    table = after_travel(load(write_csv(tmp_path / "t.csv", TABLE)))
    columns = table.reading["columns"]
    assert json.loads(json.dumps(columns)) == {
        "A": "age", "B": "sex male", "C": "sex female", "D": "left out (not understood)"
    }  # fmt: skip
    assert [in_spanish(columns[name]) for name in "ABD"] == [
        "edad",
        "sexo masculino",
        "omitida (no se entendió)",
    ]
    assert list(map(in_spanish, table.warnings)) == ["Columnas omitidas, porque no se entendieron: 'D Xyz'."]


def test_an_error_with_its_sheet_and_counts(tmp_path):
    with pytest.raises(InputError) as caught:
        load(write_xlsx(tmp_path / "t.xlsx", uno="age|women|mothers\n15-19|10.5|1200"))
    assert in_spanish(after_travel(caught.value).args[0]) == (
        "t.xlsx, hoja uno, fila 2, columna mothers: "
        "Hay más madres que mujeres: área SIM, edad 15-19, 1 200 frente a 10,5."
    )


def test_rival_sheets_come_as_data(tmp_path):
    with pytest.raises(InputError) as caught:
        load(write_xlsx(tmp_path / "t.xlsx", uno=TABLE, dos=TABLE))
    cause = from_json(to_json(after_travel(caught.value).cause))
    assert cause.values["sheets"] == tuple(
        (name, "population", "Población por edad") for name in ("uno", "dos")
    )
    assert cause == (
        "Several sheets count the same people. Choose with --sheet, which may be repeated:\n"
        "  uno: population. Población por edad\n  dos: population. Población por edad"
    )


def test_every_sentence_is_a_message_and_every_flag_a_remedy():
    for path in Path(loading.__file__).parent.rglob("*.py"):
        if path.name == "workbook_template.py":  # the text of a workbook
            continue
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        templates = {n.args[0] for n in nodes if isinstance(n, ast.Call) and ast.unparse(n.func) == "Message"}
        assigned = [n for n in nodes if isinstance(n, ast.Assign) and ast.unparse(n.targets[0]) == "remedy"]
        remedies = {part for node in assigned for part in ast.walk(node)}
        for node in nodes:
            if node in templates:
                assert isinstance(node, ast.Constant), (path, node.lineno)
                assert node in remedies or not re.search(r"--[a-z]", node.value), node.value
            elif isinstance(node, ast.Constant) and node not in docstrings:
                assert not re.search(r"^[A-Z][a-z]* |[a-z]{2} [a-z]+\.$", str(node.value)), (path, node.value)
