PYTHON ?= python3
BIN := .venv/bin
pytest = PYTHONDONTWRITEBYTECODE= OPENBLAS_NUM_THREADS=1 $(1)/bin/pytest -q -n 2 --dist loadgroup
QUICK = tests/test_architecture.py tests/test_benchmarks.py tests/stats tests/study tests/tables/test_import.py \
	tests/simulators/test_outputs.py tests/search/test_genetic.py tests/search/test_opening.py \
	tests/search/test_plugins.py tests/selection/test_bounded.py tests/selection/test_papers.py \
	tests/commands/test_api.py tests/commands/test_results.py

.PHONY: demo lint quick test test-lowest test-windows bench

demo: .venv/has-examples
	$(BIN)/seeker run studies/assembly-line/demo.yaml --fresh

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# For use while working. Or any tests: make quick ONLY=tests/engine
quick: lint
	$(call pytest,.venv) $(or $(ONLY),$(QUICK))

test: lint
	$(call pytest,.venv)

# The same tests on the lowest versions that pyproject.toml allows, in an environment of their own.
test-lowest: .venv-lowest/has-dev
	$(call pytest,.venv-lowest)

# The same tests on Python for Windows, under Wine. Or some: make test-windows ONLY=tests/windows
# On one core, since Wine's server answers three times as fast from there.
test-windows: .venv-windows/has-dev
	PYTHONDONTWRITEBYTECODE= OPENBLAS_NUM_THREADS=1 taskset -c 0 tests/wine/run python -m pytest -q -rfEs $(ONLY)

# Measures, and rewrites the tables in the docs. All sections, or some: make bench ONLY="race papers"
bench: .venv/has-dev
	$(BIN)/python -m tests.benchmarks $(ONLY)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/has-examples: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[examples]'
	touch $@

.venv/has-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[examples,dask,sumo,dev]'
	touch $@ .venv/has-examples

.venv-lowest/has-dev: pyproject.toml
	$(PYTHON) -m venv --clear .venv-lowest
	.venv-lowest/bin/python tests/support/lowest.py > .venv-lowest/constraints.txt
	.venv-lowest/bin/python -m pip install --quiet --constraint .venv-lowest/constraints.txt --editable '.[examples,dask,sumo,dev]'
	touch $@

.venv-windows/has-dev: pyproject.toml tests/wine/set-up
	PYTHON=$(PYTHON) tests/wine/set-up
	touch $@

# The peers hold NumPy back, so they stay out of .venv.
.venv-peers/has-peers: pyproject.toml
	$(PYTHON) -m venv --clear .venv-peers
	.venv-peers/bin/python -m pip install --quiet --editable '.[bench]'
	touch $@
