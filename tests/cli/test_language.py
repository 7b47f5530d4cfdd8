"""`--lang` and INDIRECTA_LANG."""

import pytest

from indirecta.cli.language import CODES
from indirecta_reports.language import LANGUAGES
from tests.places import CASES


def test_the_command_has_every_language():
    assert CODES == LANGUAGES


def test_the_flag_goes_before_or_after_the_subcommand_and_overrides_the_variable(command, monkeypatch):
    spanish = "Ninguna estimación guardada coincide.\n"
    assert command("--lang", "es", "query").err == command("query", "--lang=es").err == spanish
    assert command("query").err == "No stored estimate matches.\n"
    monkeypatch.setenv("INDIRECTA_LANG", "pt")
    assert command("query").err == "Nenhuma estimativa guardada corresponde.\n"
    assert command("query", "--lang", "es").err == spanish
    assert command("tokens", "revoke", "ana").err.startswith("Erro: ")


def test_a_bad_language_is_refused(command, monkeypatch):
    assert command("runs", "--lang", "fr") == (1, "", "Error: --lang must be es, en or pt, not 'fr'.\n")
    monkeypatch.setenv("INDIRECTA_LANG", "es_MX")
    assert command("runs") == (1, "", "Error: INDIRECTA_LANG must be es, en or pt, not 'es_MX'.\n")


def test_only_what_is_for_people_changes(command):
    loaded = command("load", CASES / "gel-1973", "--lang", "es")
    assert loaded.out == "gel-1973: children se guardó como revisión 1\n"
    assert "Se omitió brass-pf: " in command("estimate", "gel-1973", "--no-intervals", "--lang", "es").err
    assert command("query", "--lang", "es").out.split()[:3] == ["censo", "país", "área"]
    assert "\nCita: " in command("explain", 1, "--method", "feeney", "--lang", "es").out
    for arguments in (
        *(["query", "--format", format] for format in ("csv", "json")),
        ["runs", "--format", "csv"],
        ["methods", "--json"],
        ["diff", 1, 1, "--json"],
    ):
        assert command(*arguments, "--lang", "es").out == command(*arguments).out != ""


def test_help_and_mistakes_of_usage_are_translated(command):
    shown = command("tokens", "add", "--help", "--lang", "es").out
    assert all(text in shown for text in ("Uso: ", "Muestra una clave nueva", "Opciones:", "[obligatorio]"))
    assert "Lista los censos." in command("--lang", "es", "--help").out
    assert "List the censuses." in command("--help").out
    refused = command("report", "x", "--lang", "es")
    assert refused.code == 2 and "Falta --out." in refused.err
    assert command("--lang", "pt", "runs", "--bad").err.startswith("Erro: Há uma opção desconhecida")


@pytest.mark.parametrize(
    ("before", "after", "variable", "expected"),
    [
        ([], [], "", "es"),
        (["--lang", "en"], [], "", "en"),
        ([], [], "pt", "pt"),
        ([], ["--lang", "es"], "pt", "es"),
    ],
)
def test_a_bulletin_is_spanish_unless_a_language_is_given(
    command, monkeypatch, before, after, variable, expected
):
    monkeypatch.setenv("INDIRECTA_LANG", variable)
    monkeypatch.setattr("indirecta.api.reporting.report", lambda *given, lang, **others: lang)
    assert command(*before, "report", "x", "--out", "x.pdf", *after).out == f"{expected}\n"
