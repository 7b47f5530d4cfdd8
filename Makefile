PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed

.PHONY: demo test test-long lint format docs site translations

demo: $(INSTALLED)
	$(BIN)/indirecta demo

test: $(INSTALLED)
	$(BIN)/pytest -q -n auto --dist loadfile -rsfE $(TESTS)

test-long: $(INSTALLED)
	$(BIN)/pytest -q -m long -rsfE

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

format: $(INSTALLED)
	$(BIN)/ruff check --fix --quiet .
	$(BIN)/ruff format .

docs: $(INSTALLED)
	$(BIN)/python -m tools.write_docs

site: $(INSTALLED)
	$(BIN)/mkdocs build --strict

translations: $(INSTALLED)
	$(BIN)/python -m tools.translations

$(INSTALLED): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --no-compile --disable-pip-version-check --constraint constraints.txt --editable '.[dev]'
	$(BIN)/python -m compileall -q -j 0 -x /tests/ .venv/lib service estimation reports migrations
	touch $@
