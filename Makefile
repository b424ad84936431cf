PYTHON ?= python3
BIN := .venv/bin

# $(call install-into,FOLDER) installs into an environment. INSTALLER=uv is much faster, but pip is the default
# because uv ignores pip's settings, such as a cluster's mirror.
ifeq ($(INSTALLER),uv)
TOOLS := $(BIN)/uv
install-into = $(BIN)/uv pip install --quiet --python $(1)
else
TOOLS := $(BIN)/python
install-into = $(1)/bin/python -m pip install --quiet --disable-pip-version-check
endif
INSTALL := $(call install-into,.venv) -c constraints.txt
QUICK_TESTS := tests/text tests/formats tests/problem tests/runners/config tests/runners/plan

.PHONY: test-ray demo install test quick lint docs hooks bench

demo: .venv/.installed
	$(BIN)/frpexp run quickstart

install: .venv/.installed
	$(BIN)/frpexp compile

# Compiled first, so that no two test processes compile the same, and `exact` takes the same routes every time.
test: lint .venv/ortools/.installed
	$(BIN)/frpexp compile
	$(BIN)/pytest -n 2 --dist loadfile

# The tests that start no Ray, MLflow or browser and wait for no compiler.
quick: .venv/.installed-test
	$(BIN)/pytest -n 2 -q $(QUICK_TESTS)

# The quickstart on another Ray, by default the oldest that pyproject.toml allows. Before you name a version
# that runners/cluster/environment.py does not, read its source for the settings there.
RAY ?= 2.52.1
test-ray: .venv/.installed-test
	$(call install-into,.venv) --no-deps --target .venv/ray-$(RAY) ray==$(RAY)
	FRPEXP_OTHER_RAY=.venv/ray-$(RAY) $(BIN)/pytest tests/runners/cluster/test_networks.py -k another_ray

lint: .venv/.installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/.installed-docs
	$(BIN)/mkdocs build --strict

hooks: .venv/.installed-test .venv/.installed-hooks
	$(BIN)/pre-commit install

bench: .venv/.installed-bench
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

$(BIN)/uv: | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt uv

.venv/.installed: pyproject.toml constraints.txt | $(TOOLS)
	$(INSTALL) -e .
	touch $@

.venv/.installed-%: pyproject.toml constraints.txt | $(TOOLS)
	$(INSTALL) -e '.[$*]'
	touch $@ .venv/.installed

# OR-Tools needs an older protobuf than Ray and MLflow get, so its example has an environment of its own.
.venv/ortools/.installed: | $(TOOLS)
	$(BIN)/python -m venv .venv/ortools
	$(call install-into,.venv/ortools) ortools==9.15.6755
	touch $@
