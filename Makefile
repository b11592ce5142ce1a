PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

.PHONY: tables test test-slow test-all lint setup

tables: $(READY)
	@$(BIN)/python run_judge.py tables $(ARGS)

# The tests start hundreds of interpreters, and the confined ones cannot save bytecode.
test: SELECTION := -m "not slow"
test-slow: SELECTION := -m slow
test test-slow test-all: $(READY)
	@$(BIN)/python -m compileall -q judge solutions
	$(BIN)/python -m pytest --numprocesses 2 --dist worksteal $(SELECTION) $(ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

setup: $(READY)

$(READY): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "polyjudge needs Python 3.11 or later; try make PYTHON=python3.11")'
	@echo "setting up .venv" >&2
	@$(PYTHON) -m venv .venv
	@$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev,flint,dask,ctd]' >&2
	@touch $@
