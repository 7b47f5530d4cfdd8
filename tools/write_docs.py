"""Rewrite the parts of the docs that follow from the code: `make docs`.

Each lies between `<!-- NAME -->` and `<!-- end -->`.
"""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import indirecta
from indirecta.runs.declarations import declaration, setting_in_words
from indirecta.runs.settings import every_method
from tests.cases import case_outcomes, matching, rows_of
from tests.places import CASES, ROOT

DOCS = ROOT / "docs"
PAPERS = ("farnos-feeney-preston.csv", "bocaz.csv")


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(
        "| " + " | ".join(str(cell).replace("|", r"\|") for cell in line) + " |" for line in lines
    )


def of_a_method(page: Path) -> str:
    about = declaration(every_method()[page.stem])
    facts = {
        "Needs": "; ".join(dict.fromkeys(needed["text"] for needed in about["inputs"])),
        "Builds on": ", ".join(f"[{name}]({name}.md)" for name in about["builds_on"]),
        "Assumes": about["assumes"],
        "Sexes": ", ".join(about["sexes"]),
        "Variants": ", ".join(f"`{variant}`" for variant in about["variants"]),
        "Source": about["citation"],
    }
    settings = [
        (f"`{key}`", *setting_in_words(s), s.get("description", "")) for key, s in about["settings"].items()
    ]
    indicators = [(f"`{i['name']}`", i["label"], i["unit"]) for i in about["indicators"]]
    parts = [
        "\n".join(f"- **{name}:** {fact}" for name, fact in facts.items() if fact),
        table(("setting", "takes", "default", "meaning"), settings) if settings else "",
        table(("writes", "which is", "unit"), indicators),
    ]
    return "\n\n".join(filter(None, parts))


def every_method_in_brief(page: Path) -> str:
    topics: dict[str, list[Sequence[str]]] = {}
    for name, method in every_method().items():
        about = declaration(method)
        needs = [needed["text"] for needed in about["inputs"]] or about["builds_on"]
        topics.setdefault(method.topic, []).append(
            (f"[{name}](methods/{name}.md)", method.title, "; ".join(dict.fromkeys(needs)))
        )
    return "\n\n".join(
        f"### {topic.replace('_', ' ').capitalize()}\n\n{table(('name', 'method', 'needs'), rows)}"
        for topic, rows in topics.items()
    )


def printed_and_computed(page: Path) -> str:
    rows = []
    for want in (row for name in PAPERS for row in rows_of(CASES / "expected" / name)):
        (value,) = matching(case_outcomes(want["census"], want["method"], want["settings"]), want)
        digits = len(want["target"].partition(".")[2])
        figure = " ".join(filter(None, (want[key] for key in ("area", "sex", "variant", "indicator", "age"))))
        settings = want["settings"].replace(f"{want['method']}.", "")
        name = f"{figure} (time)" if want["column"] == "time" else figure
        rows.append(
            (
                want["census"],
                f"`{want['method']}` {settings}",
                name,
                want["target"],
                f"{value:.{digits}f}",
                want["note"],
            )
        )
    return table(("case", "method and settings", "figure", "printed or right", "computed", "note"), rows)


def public_names(page: Path) -> str:
    """One line for mkdocstrings to expand for each public name, functions first."""
    return "\n\n".join(f"::: indirecta.{name}" for name in sorted(indirecta.__all__, key=str.swapcase))


WRITERS = {
    "api": public_names,
    "declaration": of_a_method,
    "methods": every_method_in_brief,
    "figures": printed_and_computed,
}


def rewritten(page: Path) -> str:
    pattern = rf"(<!-- ({'|'.join(WRITERS)}) -->).*?(<!-- end -->)"
    text = page.read_text(encoding="utf-8")
    return re.sub(
        pattern, lambda part: f"{part[1]}\n\n{WRITERS[part[2]](page)}\n\n{part[3]}", text, flags=re.DOTALL
    )


if __name__ == "__main__":
    for page in DOCS.rglob("*.md"):
        page.write_text(rewritten(page), encoding="utf-8")
