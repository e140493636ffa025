PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
NATIVE := $(wildcard native/*/*.[ch])
SOURCES := pyproject.toml setup.py native/build.py $(NATIVE)
WARNINGS := -std=c11 -Wall -Wextra -Wpedantic -Wshadow -Wvla -Inative -Werror

.PHONY: demo test lint format sanitize sanitize-threads mutants clean platforms

demo: $(VENV)/.installed
	$(BIN)/bcp demo

test: $(VENV)/.installed-dev
	$(BIN)/pytest --numprocesses auto --maxprocesses 8 --dist loadfile

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/clang-format --dry-run --Werror $(NATIVE)
	for file in $(filter %.c,$(NATIVE)); do $(CC) $(WARNINGS) -O2 -c $$file -o /dev/null || exit 1; done

format: $(VENV)/.installed-dev
	$(BIN)/ruff check --select I --fix .
	$(BIN)/ruff format .
	$(BIN)/clang-format -i $(NATIVE)

sanitize: $(VENV)/.installed-dev
	$(BIN)/python -m tests.sanitize address,undefined

sanitize-threads: $(VENV)/.installed-dev
	$(BIN)/python -m tests.sanitize thread

mutants: $(VENV)/.installed-dev
	$(BIN)/python -m tests.mutants

# These need the programs that CONTRIBUTING.md lists. TESTS holds arguments for pytest.
PLATFORMS := linux arm windows newest oldest exchange installs
platforms: $(PLATFORMS:%=platform-%)

platform-%: $(VENV)/.installed-wheels
	$(BIN)/python -m tests.platforms $* $(TESTS)

clean:
	rm -rf $(VENV) build dist *.egg-info pricing/*.so bcp/*/*.so

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

# Editable, because from this folder the sources shadow any installed copy.
$(VENV)/.installed: $(SOURCES) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

$(VENV)/.installed-dev: $(SOURCES) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $(VENV)/.installed $@

$(VENV)/.installed-wheels: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[wheels]'
	touch $@
