"""MkDocs hooks that put the pages of the repository's root into the site, beside those of docs/."""

import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

ROOT_PAGES = ("README.md", "README.es.md", "CONTRIBUTING.md")


def on_files(files: Files, config: MkDocsConfig) -> Files:
    root = Path(config.config_file_path).parent
    for name in ROOT_PAGES:
        text = (root / name).read_text(encoding="utf-8")
        files.append(File.generated(config, name, content=re.sub(r'(\]\(|src=")docs/', r"\1", text)))
    return files


def on_page_markdown(markdown: str, **_: object) -> str:
    """In the site, a root page is one folder nearer than in the repository."""
    for name in ROOT_PAGES:
        markdown = markdown.replace(f"../{name}", name)
    return markdown
