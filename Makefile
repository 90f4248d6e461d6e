# Each target creates .venv and builds the extension when it is missing or out of date.
PYTHON ?= python3
BIN := .venv/bin
BUILD_INPUTS := pyproject.toml setup.py \
	$(shell find textdbscan -name '*.pyx' -o -name '*.pxd' -o -name '*.h' -o -name '*.cpp')

.PHONY: demo test lint

demo: .venv/has-package
	$(BIN)/textdbscan cluster corpora_scripts/sample.txt

test: .venv/has-test
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile

# cython-lint looks for pycodestyle on PATH.
lint: export PATH := $(abspath $(BIN)):$(PATH)
lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/cython-lint $(filter %.pyx %.pxd,$(BUILD_INPUTS))
	$(BIN)/mypy --strict textdbscan

$(BIN)/pip:
	$(PYTHON) -m venv .venv

# Each install includes those above it and marks them done, so the extension is compiled once.
.venv/has-package: $(BUILD_INPUTS) | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	@touch $@

.venv/has-test: $(BUILD_INPUTS) | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[test]'
	@touch $@ .venv/has-package

.venv/has-dev: $(BUILD_INPUTS) | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[dev]'
	@touch $@ .venv/has-test .venv/has-package
