# Each target creates .venv and compiles what is missing or out of date.
PYTHON ?= python3
BIN := .venv/bin
CYTHON := $(shell find textdbscan -name '*.pyx' -o -name '*.pxd')
HEADERS := $(shell find textdbscan -name '*.h')
PIP := $(BIN)/pip install --quiet --no-compile --disable-pip-version-check
# With the build tools in .venv, pip finds the compiled modules up to date, and leaves them.
INSTALL := $(PIP) --no-build-isolation --editable

.PHONY: demo test lint build

demo: .venv/has-package build
	$(BIN)/textdbscan cluster corpora_scripts/sample.txt

# Many tests start a Python, which without cached bytecode takes seconds each time.
test: export PYTHONDONTWRITEBYTECODE :=
test: .venv/has-test build
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile

# cython-lint looks for pycodestyle on PATH.
lint: export PATH := $(abspath $(BIN)):$(PATH)
lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@echo cython-lint; $(BIN)/cython-lint $(CYTHON)
	$(BIN)/mypy --strict textdbscan

build: .venv/has-build

.venv/has-tools: pyproject.toml
	@echo "Creating .venv, with the build tools."
	@$(PYTHON) -m venv .venv
	@$(PIP) $$($(BIN)/python -c 'import tomllib; \
		print(*tomllib.load(open("$<", "rb"))["build-system"]["requires"])')
	@touch $@

.venv/has-build: setup.py $(CYTHON) $(HEADERS) | .venv/has-tools
	@echo "Compiling the core. The first time, that takes a minute or two on two cores."
	@$(BIN)/python setup.py --quiet build_ext --inplace
	@touch $@

# Each install includes those above it, and marks them done.
.venv/has-package: pyproject.toml | .venv/has-build
	@echo "Installing textdbscan and its dependencies."
	@$(INSTALL) .
	@touch $@

.venv/has-test: pyproject.toml | .venv/has-build
	@echo "Installing textdbscan and what its tests need."
	@$(INSTALL) '.[test]'
	@touch $@ .venv/has-package

.venv/has-dev: pyproject.toml | .venv/has-build
	@echo "Installing textdbscan and what its tests and checks need."
	@$(INSTALL) '.[dev]'
	@touch $@ .venv/has-test .venv/has-package
