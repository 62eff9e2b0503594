# Each target installs what it needs into $(VENV) first.
PYTHON ?= python3
VENV ?= .venv
PIP_FLAGS ?=
BIN = $(VENV)/bin

.PHONY: demo test test-slow lint docs bench clean

demo: $(VENV)/has-required
	$(BIN)/python examples/quickstart.py

test: $(VENV)/has-test
	$(BIN)/python -m pytest -q -n auto --maxprocesses 4 -m "not slow"

test-slow: $(VENV)/has-test
	$(BIN)/python -m pytest -q -n auto --maxprocesses 4 -m slow

lint: $(VENV)/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs: $(VENV)/has-docs
	$(BIN)/python -m sphinx -q -W --keep-going docs docs/_build
	@echo "Open docs/_build/index.html"

bench: $(VENV)/has-bench
	$(BIN)/python -m benchmarks speed

clean:
	rm -rf $(VENV) build dist docs/_build docs/gallery docs/generated

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

# pip would compile every module on one core, the packages' own tests too, which takes longer than
# installing them. Like pip, we pass over a file that does not compile.
$(VENV)/has-%: pyproject.toml | $(BIN)/python
	@echo "Installing into $(VENV) ..."
	$(BIN)/python -m pip install --quiet --no-compile $(PIP_FLAGS) --editable ".$(if $(filter required,$*),,[$*])"
	@$(BIN)/python -m compileall -qq -j 0 -x 'site-packages/.*/tests/' $(VENV)/lib 2>/dev/null || true
	@touch $@
