import datetime

import numpy as np
import pytest

from indirecta_reports.language import Language, translations
from tools import translations as catalogues


@pytest.fixture(scope="module")
def messages():
    return catalogues.every_message()


@pytest.mark.parametrize("code", catalogues.TRANSLATED)
def test_every_marked_message_is_translated(messages, code):
    faults = catalogues.faults(messages, translations(code))
    assert not faults, "`make translations` adds them as entries to fill in"


def test_messages_are_found_in_python_and_in_templates(tmp_path):
    (tmp_path / "a.py").write_text('A = N_("One " "line")\nb = _("Two {n}", n=2)\nMessage("Three")\n_(name)')
    (tmp_path / "b.html").write_text('{% if x %}{{ _("Four", n=4) | upper }}{% endif %}')
    assert set(catalogues.marked(tmp_path)) == {"One line", "Two {n}", "Three", "Four"}


def test_missing_empty_and_mismatched_translations_are_faults():
    catalogue = {"empty": " ", "{a:.1f} old": "{a} años", "{a} or {b}": "{b} o {a}"}
    assert catalogues.faults(["absent", *catalogue], catalogue) == {
        "absent": "missing",
        "empty": "missing",
        "{a:.1f} old": "other placeholders",
    }


@pytest.mark.parametrize(
    ("code", "number", "date", "month", "listed"),
    [
        ("es", "−1\xa0234,50", "13 de diciembre de 1970", "diciembre de 1970", "a, b y c"),
        ("pt", "−1\xa0234,50", "13 de dezembro de 1970", "dezembro de 1970", "a, b e c"),
        ("en", "−1,234.50", "13 December 1970", "December 1970", "a, b and c"),
    ],
)
def test_numbers_dates_and_lists(code, number, date, month, listed):
    language, day = Language(code), datetime.date(1970, 12, 13)
    assert language.number(-1234.5, 2) == number
    assert (language.date(day), language.month(day), language.join("abc")) == (date, month, listed)


def test_a_message_is_translated_and_filled_in():
    assert Language("es")("Table {number}", number=3) == "Cuadro 3"
    assert Language("pt")("Table {number}", number=3) == "Tabela 3"


def test_an_unknown_message_stays_english_but_takes_the_decimal_mark():
    message = "{name}: {ratio:.2f} in {year} at {ages}"
    text = Language("es")(message, name="S. {x}", ratio=np.float32(1.226), year=1970, ages="20-24")
    assert text == "S. {x}: 1,23 in 1970 at 20-24"


def test_no_figure_and_negative_zero():
    spanish = Language("es")
    assert [spanish.number(value, 1) for value in (None, np.nan, np.inf, -0.01)] == ["…", "…", "…", "0,0"]
    assert spanish.year(1968.93) == "1968,9"


def test_an_unknown_language_is_refused():
    with pytest.raises(ValueError, match="es, en, pt"):
        Language("fr")


def test_spanish_and_is_e_before_the_sound_of_i():
    lists = [("mujeres", "hijos"), ("Lima", "Ica"), ("agua", "hielo"), ("hijos",), ()]
    assert [Language("es").join(one) for one in lists] == [
        "mujeres e hijos",
        "Lima e Ica",
        "agua y hielo",
        "hijos",
        "",
    ]
