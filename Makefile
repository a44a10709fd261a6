PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test bench

demo: .venv/has-examples
	$(BIN)/seeker run studies/assembly-line/demo.yaml --fresh

test: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	PYTHONDONTWRITEBYTECODE= OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n 2 --dist loadgroup

# All of them, or some: make bench ONLY="rinott papers"
bench: .venv/has-bench
	$(BIN)/python -m tests.benchmarks $(ONLY)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/has-examples: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[examples]'
	touch $@

.venv/has-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[examples,dask,sumo,dev]'
	touch $@ .venv/has-examples

.venv/has-bench: .venv/has-dev
	$(BIN)/python -m pip install --quiet --editable '.[bench]'
	touch $@
