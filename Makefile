# Every target sets up what it needs in .venv. See nbs/guide/develop.ipynb.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo lab test test-slow studies data export refresh docs bench wheel oldest

demo: .venv/base.stamp
	$(BIN)/refprior demo

lab: .venv/lab.stamp
	PATH="$(CURDIR)/$(BIN):$$PATH" jupyter lab --allow-root --ip 127.0.0.1 --notebook-dir . $(LAB_OPTIONS) nbs/paper/00_introduction.ipynb

test: .venv/dev.stamp
	$(BIN)/python -m tools.check

test-slow: .venv/dev.stamp
	FLAGS=slow $(BIN)/python -m tools.check --notebooks

studies: export
	$(BIN)/python -m tools.refresh --flags slow $(shell grep -rl '"LONG = False"' nbs/paper nbs/beyond nbs/guide)

data: .venv/dev.stamp
	$(BIN)/python -c "from refprior_nb import datasets; print(*datasets.fetch(), sep='\n')"

export: .venv/dev.stamp
	$(BIN)/ruff format --quiet nbs tools
	$(BIN)/nbdev_export
	$(BIN)/python -m tools.render readme

refresh: export
	$(BIN)/python -m tools.refresh --flags "$(FLAGS)" $(NAMES)
	$(BIN)/python -m tools.render readme

docs: .venv/docs.stamp
	$(BIN)/python -m tools.render docs $(if $(MATHJAX),--mathjax "$(MATHJAX)")

bench: .venv/bench.stamp
	$(BIN)/python -m tools.refresh --flags bench benchmarks

wheel: .venv/dev.stamp
	$(BIN)/python -m tools.wheel $(FOR)

oldest:
	$(PYTHON) -m venv --clear .venv-oldest
	$(PYTHON) -m tools.oldest > .venv-oldest/constraints.txt
	.venv-oldest/bin/python -m pip install --quiet --constraint .venv-oldest/constraints.txt --editable ".[dev,data,excel,geo,sklearn,dask]"
	.venv-oldest/bin/python -m tools.check --notebooks

$(BIN)/python:
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'Python 3.11 or newer is needed: set PYTHON.')"
	$(PYTHON) -m venv .venv

.venv/base.stamp: settings.ini setup.py | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/dev.stamp: settings.ini setup.py | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev,data,excel,geo,sklearn,dask]"
	touch $@

.venv/lab.stamp: settings.ini setup.py | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[lab]"
	touch $@

.venv/docs.stamp: settings.ini setup.py | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[docs]"
	touch $@

.venv/bench.stamp: .venv/dev.stamp
	$(BIN)/python -m pip install --quiet --editable ".[bench]"
	touch $@
