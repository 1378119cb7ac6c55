# Each target installs what it needs, into a virtual environment inside the checkout.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# python-flint changes SymPy's ground types, so what needs it gets an environment of its own.
BENCH_VENV := $(VENV)-bench

.PHONY: demo test test-slow test-arb test-install lint notebooks bench clean
.PRECIOUS: $(VENV)/.has-% $(BENCH_VENV)/.has-%

demo: $(VENV)/.has-core
	$(BIN)/nigwh verify --theta -1 --sigma 1 --kappa 187/64 --mu -4 --q 1

test: $(VENV)/.has-test
	$(BIN)/python -m pytest -n auto --maxprocesses 8 -rs -m "not install and not slow" $(ARGS)

test-slow: $(VENV)/.has-test
	$(BIN)/python -m pytest -n auto --maxprocesses 8 -rs -m slow $(ARGS)

test-arb: $(BENCH_VENV)/.has-arb
	$(BENCH_VENV)/bin/python -m pytest --noconftest -o pythonpath=tests/arb tests/arb $(ARGS)

test-install: $(VENV)/.has-test
	$(BIN)/python -m pytest -n 2 -rs -m install tests/project/test_install.py $(ARGS)

lint: $(VENV)/.has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

notebooks: $(VENV)/.has-notebooks
	$(BIN)/jupyter lab notebooks $(ARGS)

bench: $(BENCH_VENV)/.has-bench
	$(BENCH_VENV)/bin/python -m tests.benchmarks $(ARGS)

clean:
	rm -rf $(VENV) $(BENCH_VENV) build dist .hypothesis .mypy_cache .pytest_cache .ruff_cache

$(VENV)/bin/pip $(BENCH_VENV)/bin/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed: make PYTHON=python3.13")'
	$(PYTHON) -m venv $(patsubst %/bin/pip,%,$@)

INSTALL = -m pip install --quiet --disable-pip-version-check --editable

$(VENV)/.has-core: pyproject.toml | $(BIN)/pip
	$(BIN)/python $(INSTALL) .
	@touch $@

$(VENV)/.has-%: pyproject.toml | $(BIN)/pip
	$(BIN)/python $(INSTALL) ".[$*]"
	@touch $@

$(BENCH_VENV)/.has-%: pyproject.toml | $(BENCH_VENV)/bin/pip
	$(BENCH_VENV)/bin/python $(INSTALL) ".[$*]"
	@touch $@
