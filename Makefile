PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

# The tests start hundreds of processes, and each would compile its imports afresh.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-published test-processes gate test-newer test-oldest soak lint bench docs paper

# One proof and one refutation. The counterexample goes to a folder that is then removed.
demo: $(VENV)/.core
	$(BIN)/auditor check random_serial_dictatorship
	@folder=$$(mktemp -d) && trap 'rm -rf "$$folder"' EXIT && bin=$$(cd $(BIN) && pwd) && cd "$$folder" && echo && \
	{ "$$bin/auditor" check greedy_matching -n 4 -k 1; test $$? -eq 1; }

PUBLISHED := tests/docs tests/release tests/ci/test_paper.py
PROCESSES := tests/runtime/workers tests/cli/test_hostile_files.py tests/cli/test_absurd_sizes.py

test: lint
	$(BIN)/pytest -q -n auto $(addprefix --ignore=,$(PUBLISHED) $(PROCESSES))

# Workers, clusters and time limits. Much of this is spent in waiting.
test-processes: $(VENV)/.test
	$(BIN)/pytest -q -n auto $(PROCESSES)

# The manual's commands, the paper's results, and the files and programs of earlier releases.
test-published: $(VENV)/.test
	$(BIN)/pytest -q -n auto $(PUBLISHED)

# The catalog's own claims, from auditor.toml.
gate: $(VENV)/.core
	$(BIN)/auditor gate

# A share of the tests, with each library at the lowest version that is allowed.
test-oldest:
	PYTHON=$(PYTHON) VENV=$(VENV) .ci/oldest-libraries

# A share of the tests on each newer Python that this machine has.
test-newer:
	PYTHON=$(PYTHON) VENV=$(VENV) .ci/newer-pythons

# About an hour. `make soak SEEDS=10000-19999` takes other programs; a stopped run goes on by itself.
SEEDS ?= 0-9999
soak: $(VENV)/.test $(VENV)/.libraries
	$(BIN)/pytest -q -n auto -m soak --ignore tests/libraries
	$(VENV)/libraries/bin/pytest -q -n auto -m soak tests/libraries
	PYTHONPATH=tests $(BIN)/python -m soak programs $(SEEDS)
	PYTHONPATH=tests $(BIN)/python -m soak bugs

lint: $(VENV)/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# `make bench ONLY="check ratio"` runs some of tests/benchmarks/bench_*.py.
bench: $(VENV)/.bench
	$(BIN)/python tests/benchmarks $(ONLY)

# The manual, in build/site. A broken link fails the build.
docs: $(VENV)/.docs
	$(BIN)/python docs/generate_reference.py
	$(BIN)/mkdocs build --strict

paper: $(VENV)/.core
	rm -rf counterexamples
	$(BIN)/auditor reproduce

$(VENV)/pyvenv.cfg:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.core: pyproject.toml | $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install -q -e .
	@touch $@

# Most of what the test libraries bring is never imported, so it is not compiled ahead.
$(VENV)/.test $(VENV)/.docs $(VENV)/.bench: $(VENV)/.%: pyproject.toml $(VENV)/.core
	$(BIN)/python -m pip install -q --no-compile -e ".[$*]"
	@touch $@

$(VENV)/.libraries: pyproject.toml | $(VENV)/pyvenv.cfg
	$(PYTHON) -m venv $(VENV)/libraries
	$(VENV)/libraries/bin/python -m pip install -q --no-compile -e ".[libraries]" pytest pytest-xdist
	@touch $@
