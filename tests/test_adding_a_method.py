"""The guide's example, followed to the letter in a copy of the estimation package."""

import os
import re
import shlex
import shutil
import subprocess
import sys

from pypdf import PdfReader

from tests.places import ROOT

GUIDE = (ROOT / "docs/adding-a-method.md").read_text(encoding="utf-8")


def block(language):
    return re.search(rf"```{language}\n(.*?)```", GUIDE, re.DOTALL)[1]


def test_the_example_needs_nothing_but_its_file(database, tmp_path):
    shutil.copytree(ROOT / "estimation/indirecta_estimation", tmp_path / "estimation/indirecta_estimation")
    (tmp_path / re.search(r"Save it as `(.*?)`", GUIDE)[1]).write_text(block("python"), encoding="utf-8")
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    path = os.pathsep.join([str(tmp_path / "estimation"), *sys.path])
    environment = os.environ | {"PYTHONPATH": path, "INDIRECTA_DATABASE_URL": database}
    for line in block("sh").splitlines():
        command = [sys.executable, "-m", *shlex.split(line)]
        subprocess.run(command, cwd=tmp_path, env=environment, check=True)

    text = " ".join(" ".join(page.extract_text() for page in PdfReader(tmp_path / "trial.pdf").pages).split())
    assert f"They have had {2251 / 360:.2f} children per woman (95% interval, chance alone:" in text
    assert "Women aged 45-49 have had nearly all their children." in text
    assert "Parity by age" in text


def test_the_files_that_it_names_exist():
    named = set(re.findall(r"`((?:service|estimation|reports)/[\w/.]+)`", GUIDE))
    assert [path for path in named if not (ROOT / path).exists() and "completed_fertility" not in path] == []
