PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-slow lint docs reference

demo: .venv/.core
	$(BIN)/python examples/aes_demo.py

test: .venv/.dev
	$(BIN)/python -m proofs
	$(BIN)/python -m pytest -q -n auto --maxprocesses 4

test-slow: .venv/.dev
	$(BIN)/python -m pytest -q --slow -m slow
	$(BIN)/python -m proofs --slow --cvc5

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict refsynth proofs doctools
	$(BIN)/lint-imports

# The manual, as site/index.html. A broken link or anchor fails the build.
docs: .venv/.docs
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build --strict

# The generated pages of docs/reference/, after a change to a help text, a method or a docstring.
reference: .venv/.dev
	$(BIN)/python -m doctools.reference

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.core: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.docs: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[docs]"
	touch $@ .venv/.core

.venv/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ .venv/.core .venv/.docs
