"""The manual is true of the product."""

import re
import shlex
import subprocess
import tomllib

import pytest

from indirecta.cli.commands import app
from indirecta.runs.settings import every_method
from indirecta_reports.language import translations
from tests.places import ROOT
from tools.write_docs import DOCS, rewritten

PAGES = [*sorted(ROOT.glob("*.md")), *sorted(DOCS.rglob("*.md"))]


def python_of(page):
    return re.findall(r"```python\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL)


def test_the_generated_parts_are_up_to_date():
    outdated = [page.name for page in PAGES if rewritten(page) != page.read_text(encoding="utf-8")]
    assert outdated == [], "run `make docs`"


def test_every_method_and_command_has_its_place():
    assert {page.stem for page in (DOCS / "methods").glob("*.md")} == set(every_method())
    manual = (DOCS / "commands.md").read_text(encoding="utf-8")
    names = [c.name or c.callback.__name__ for c in app.registered_commands] + [
        g.name for g in app.registered_groups
    ]
    assert [name for name in names if f"`{name}" not in manual] == []


def test_every_link_leads_somewhere():
    for page in PAGES:
        for target, _, anchor in re.findall(
            r"\]\((?!http)([^)#]*)(#([^)]*))?\)", page.read_text(encoding="utf-8")
        ):
            path = page.parent / target if target else page
            assert path.exists(), f"{page.name}: {target}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
                assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings], (
                    page.name
                )


def test_the_source_files_and_modules_that_are_named_exist():
    folders = "service|estimation|reports|migrations|tests|tools|examples|benchmarks"
    missing = []
    for page in PAGES:
        if page.name == "adding-a-method.md":  # it names the files that its reader will write
            continue
        text = page.read_text(encoding="utf-8")
        paths = re.findall(rf"[` ]((?:{folders})/[\w./*-]*\w)", text)
        modules = [module.replace(".", "/") for module in re.findall(r"python -m ([\w.]+)", text)]
        paths += [f"{name}/__main__.py" if (ROOT / name).is_dir() else f"{name}.py" for name in modules]
        patterns = [re.sub(r"VERSION|NNNN\w*", "*", path) for path in paths]
        missing += [(page.name, pattern) for pattern in patterns if not any(ROOT.glob(pattern))]
    assert missing == []


@pytest.mark.parametrize(
    ("english", "spanish"), [("README.md", "README.es.md"), ("docs/tutorial.md", "docs/es/tutorial.md")]
)
def test_a_translated_page_has_the_same_commands(english, spanish):
    def code_of(page):
        blocks = re.findall(r"```.*?```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)
        return [re.sub(r" +# .*", "", block) for block in blocks]

    assert code_of(english)
    assert code_of(spanish) == code_of(english)


def test_the_glossary_agrees_with_the_catalogues():
    text = (DOCS / "glossary.md").read_text(encoding="utf-8")
    terms = re.findall(r"^\| (?!English)(.*?) \| (.*?) \| (.*?) \|", text, re.MULTILINE)
    assert terms
    assert terms == [(term, translations("es")[term], translations("pt")[term]) for term, _, _ in terms]


def test_the_architecture_has_the_layers_that_are_enforced():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    (layers,) = (c["layers"] for c in project["tool"]["importlinter"]["contracts"] if "containers" in c)
    section = (DOCS / "architecture.md").read_text(encoding="utf-8").partition("## The layers")[2]
    described = [re.findall(r"\w+", cell) for cell in re.findall(r"^\| (`.*?) \|", section, re.MULTILINE)]
    assert described == [re.findall(r"\w+", layer) for layer in layers if layer != "__main__"]


def test_the_python_examples_run(database, monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    for example in python_of("python.md"):
        exec(example, {})
    assert "0.088" in capsys.readouterr().out  # Feeney's 88 per thousand


def test_the_tutorial_prints_what_it_shows(command, tmp_path, monkeypatch):
    """In the tutorial, `...` stands for any text."""
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    sessions = re.findall(
        r"```console\n(.*?)```", (DOCS / "tutorial.md").read_text(encoding="utf-8"), re.DOTALL
    )
    for typed, shown in re.findall(r"^\$ (.*)\n((?:[^$\n].*\n|\n)*)", "".join(sessions), re.MULTILINE):
        if not typed.startswith("indirecta "):
            subprocess.run(typed, shell=True, check=True)
            continue
        done = command(*shlex.split(typed)[1:])
        pattern = ".*".join(re.escape(part.strip()) for part in shown.split("..."))
        assert done.code == 0, done.err
        assert re.fullmatch(pattern, (done.err + done.out).strip(), re.DOTALL), typed
