PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: demo install test lint bench

demo: install
	$(BIN)/frpexp run quickstart

install: .venv/.installed

test: lint .venv/ortools/.installed
	$(BIN)/pytest -n 2 --dist loadfile

lint: .venv/.installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.installed-bench
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e .
	touch $@

.venv/.installed-%: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e '.[$*]'
	touch $@ .venv/.installed

# OR-Tools needs an older protobuf than Ray and MLflow get, so its example has an environment of its own.
.venv/ortools/.installed: | $(BIN)/python
	$(BIN)/python -m venv .venv/ortools
	.venv/ortools/bin/python -m pip install --quiet --disable-pip-version-check ortools==9.15.6755
	touch $@
