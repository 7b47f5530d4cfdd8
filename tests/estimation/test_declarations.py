"""What every method and function must say of itself."""

import ast
from collections import defaultdict
from pathlib import Path

import pytest

import indirecta_estimation
from indirecta_estimation.catalogue import methods, syntheses
from indirecta_estimation.vocabulary import CHOICE_LABELS, SETTING_LABELS

PACKAGE = Path(indirecta_estimation.__file__).parent
EVERY = (methods() | syntheses()).values()


@pytest.mark.parametrize("name", methods())
def test_a_method_gives_its_inputs_formula_units_and_source(name):
    text = methods()[name].function.__doc__ or ""
    assert [part for part in ("Inputs:", "Formula:", "Units:", "Source:") if part not in text] == []


def test_every_public_function_has_a_docstring():
    lacking = [
        f"{path.stem}.{node.name}"
        for path in PACKAGE.rglob("*.py")
        if path.parent.name != "synthesis"
        for node in ast.parse(path.read_text(encoding="utf-8")).body
        if isinstance(node, ast.FunctionDef) and not node.name.startswith("_") and not ast.get_docstring(node)
    ]
    assert lacking == []


def test_a_name_has_one_scale_and_one_label_in_every_method():
    """Pages that mix methods look these up by the name alone."""
    found = defaultdict(set)
    for method in EVERY:
        for indicator in method.indicators:
            found["indicator", indicator.name].add(indicator.scale)
        for key, label in [*SETTING_LABELS.items(), *method.display.setting_labels.items()]:
            found["setting", key].add(label)
        for choice, label in [*CHOICE_LABELS.items(), *method.display.choice_labels.items()]:
            found["choice", choice].add(label)
    assert {name: given for name, given in found.items() if len(given) > 1} == {}


@pytest.mark.parametrize("method", EVERY, ids=lambda method: method.name)
def test_a_display_names_only_what_the_method_declares(method):
    display = method.display
    named = {part.indicator for part in (*display.diagnostics, *display.charts) if hasattr(part, "indicator")}
    assert named <= {indicator.name for indicator in method.indicators}
    assert set(display.setting_labels) <= set(method.settings.model_fields)
