# `make demo` and `make test` each set up what they need in .venv.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --editable

.PHONY: demo test lint benchmarks

demo: .venv/.library
	@mkdir -p build
	$(BIN)/python examples/synthetic_school.py build
	$(BIN)/netdemic forecast build/synthetic-school.csv --nodes build/synthetic-people.csv \
		--groups year --r0 2.5 --infectious-period 5 --infected 0.05 --seed 1 -o build/report.html

test: .venv/.dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmarks: .venv/.benchmarks
	$(BIN)/python -m benchmarks

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.library: pyproject.toml | $(BIN)/python
	$(INSTALL) .
	@touch $@

.venv/.dev: pyproject.toml | $(BIN)/python
	$(INSTALL) '.[cluster,dev]'
	@touch $@ .venv/.library

.venv/.benchmarks: pyproject.toml | $(BIN)/python
	$(INSTALL) '.[benchmarks]'
	@touch $@ .venv/.library
