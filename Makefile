# Each target sets up what it needs in .venv.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --editable

.PHONY: demo test lint docs benchmarks

demo: .venv/.library
	$(BIN)/python examples/synthetic_school.py
	$(BIN)/netdemic forecast build/synthetic-school.csv --nodes build/synthetic-people.csv \
		--groups year --r0 2.5 --infectious-period 5 --time-unit day --infected 0.05 --seed 1 \
		-o build/report.html

test: .venv/.dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/.docs
	$(BIN)/python -m sphinx --quiet --fail-on-warning --fresh-env --conf-dir docs/site docs build/manual
	@echo "The manual is at build/manual/index.html."

benchmarks: .venv/.benchmarks
	$(BIN)/python -m benchmarks $(WITH)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.library: pyproject.toml | $(BIN)/python
	$(INSTALL) .
	@touch $@

.venv/.dev: pyproject.toml | $(BIN)/python
	$(INSTALL) '.[cluster,dev]'
	@touch $@ .venv/.library .venv/.docs

.venv/.docs: pyproject.toml | $(BIN)/python
	$(INSTALL) '.[docs]'
	@touch $@ .venv/.library

.venv/.benchmarks: pyproject.toml | $(BIN)/python
	$(INSTALL) '.[benchmarks]'
	@touch $@ .venv/.library
