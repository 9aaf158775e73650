# Each target sets up what it needs in .venv.

PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint package-check benchmark clean

demo: .venv/has-core
	$(BIN)/imdb-centrality demo

test: .venv/has-test
	$(BIN)/pytest -q --numprocesses auto --dist worksteal

lint: .venv/has-lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

# The demo, from a built wheel that is installed and run outside the checkout.
package-check:
	set -e; elsewhere=$$(mktemp -d); trap 'rm -rf "$$elsewhere"' EXIT; \
	cd "$$elsewhere"; $(PYTHON) -m venv venv; \
	venv/bin/pip wheel --quiet --no-deps "git+file://$(CURDIR)"; venv/bin/pip install --quiet *.whl; \
	venv/bin/imdb-centrality demo > /dev/null; test -s demo/report.md; test -s demo/report.html

benchmark: .venv/has-peers
	$(BIN)/python -m benchmarks $(ARGS)

clean:
	rm -rf .venv build demo *.egg-info

.venv/has-core: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/has-%: .venv/has-core
	$(BIN)/pip install --quiet --editable '.[$*]'
	touch $@
