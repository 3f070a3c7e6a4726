PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-slow lint

demo: .venv/.core
	$(BIN)/python examples/aes_demo.py

test: .venv/.dev
	$(BIN)/python -m proofs
	$(BIN)/python -m pytest -q -n auto --maxprocesses 4

test-slow: .venv/.dev
	$(BIN)/python -m pytest -q --slow -m slow
	$(BIN)/python -m proofs --slow

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict refsynth proofs
	$(BIN)/lint-imports

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.core: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ .venv/.core
