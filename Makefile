PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

# The tests start hundreds of processes, and each would compile its imports afresh.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint bench paper

# One proof and one refutation. The counterexample goes to a folder that is then removed.
demo: $(VENV)/.core
	$(BIN)/auditor check random_serial_dictatorship
	@folder=$$(mktemp -d) && trap 'rm -rf "$$folder"' EXIT && bin=$$(cd $(BIN) && pwd) && cd "$$folder" && echo && \
	{ "$$bin/auditor" check greedy_matching -n 4 -k 1; test $$? -eq 1; }

test: lint
	$(BIN)/auditor gate
	$(BIN)/pytest -q -n auto

lint: $(VENV)/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# `make bench ONLY="check ratio"` runs some of tests/benchmarks/bench_*.py.
bench: $(VENV)/.bench
	$(BIN)/python tests/benchmarks $(ONLY)

paper: $(VENV)/.core
	rm -rf counterexamples
	$(BIN)/auditor reproduce

$(VENV)/pyvenv.cfg:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.core: pyproject.toml | $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install -q -e .
	@touch $@

# Most of what the test libraries bring is never imported, so it is not compiled ahead.
$(VENV)/.test $(VENV)/.bench: $(VENV)/.%: pyproject.toml $(VENV)/.core
	$(BIN)/python -m pip install -q --no-compile -e ".[$*]"
	@touch $@
