# Each target sets up what it needs, in the folder VENV.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
INSTALL := $(BIN)/python -m pip install --quiet --no-compile --disable-pip-version-check -c constraints.txt
EXAMPLES := $(patsubst %/project.toml,%,$(wildcard projects/*/project.toml))

.PHONY: demo test lint regression baselines bench

demo: $(VENV)/.tool  ## Verify a published pressure protection system, and write its report
	$(BIN)/sifverify report projects/hipps --cross-check --output report

test: $(VENV)/.dev
	$(BIN)/python -m pytest -n auto --dist loadgroup

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

regression: $(VENV)/.tool  ## Compare each example with its stored results
	@status=0; for project in $(EXAMPLES); do \
	  echo "$$project"; $(BIN)/sifverify diff $$project/expected.json $$project || status=1; \
	done; exit $$status

baselines: $(VENV)/.tool  ## Write again all that is made from the code. Read the diff before you commit it
	for project in $(EXAMPLES); do \
	  $(BIN)/sifverify verify $$project --format json --output $$project/expected.json || [ $$? = 1 ] || exit 2; \
	done
	$(BIN)/sifverify schema project > schemas/project.schema.json
	$(BIN)/sifverify schema results > schemas/results.schema.json
	$(BIN)/sifverify selftest --format markdown > docs/validation.md
	$(BIN)/python tools/key_tables.py

bench: $(VENV)/.bench
	$(BIN)/python -m benchmarks $(ONLY)

$(VENV)/.tool: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) --editable .
	touch $@

$(VENV)/.dev: $(VENV)/.tool
	$(INSTALL) --editable ".[dev]"
	touch $@

$(VENV)/.bench: $(VENV)/.tool
	$(INSTALL) --editable ".[bench]"
	touch $@
