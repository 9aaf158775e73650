# Each target sets up what it needs in .venv.

PYTHON ?= python3
WHEEL_PYTHON ?= $(PYTHON)
BIN := .venv/bin
DIST := $(CURDIR)/build/dist
WHEEL_BIN := $(DIST)/venv/bin
WINDOWS := $(CURDIR)/.ci/windows-python

# The tests start many processes, each of which would compile the libraries' source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo serve test kernels test-bounds wheel test-wheel test-windows lint benchmark clean

demo: .venv/has-core
	$(BIN)/imdb-centrality demo

serve: demo/demo.duckdb .venv/has-core
	$(BIN)/imdb-centrality serve --db demo/demo.duckdb --open $(ARGS)

demo/demo.duckdb: | .venv/has-core
	$(BIN)/imdb-centrality demo

test:
	@$(MAKE) --no-print-directory --jobs 2 kernels .venv/has-duckdb-1.2
	$(BIN)/pytest -q --numprocesses auto --dist worksteal --cov

kernels: .venv/has-test
	$(BIN)/python -m tests.compile_kernels

# Kernels with bounds checks have a cache of their own.
test-bounds: .venv/has-test
	NUMBA_BOUNDSCHECK=1 $(BIN)/pytest -q tests/search tests/graph tests/app/test_stability.py \
		tests/films/test_prefilter.py tests/networks/test_edge_list.py tests/networks/test_edges.py \
		--ignore tests/search/test_compiling.py

# The last commit as pip would get it. Its sdist holds no tests, and the wheel is built from that.
wheel: .venv/has-lint
	rm -rf $(DIST) && mkdir -p $(DIST) && git archive --prefix source/ HEAD | tar -x -C $(DIST)
	cd $(DIST); $(abspath $(BIN))/python -m build --outdir . source > log 2>&1 || { cat log; exit 1; }
	! tar -tzf $(DIST)/*.tar.gz | grep -E '/(tests/|test_|conftest)'
	cd $(DIST)/source && rm -r imdb_centrality ingest sql *.egg-info  # So tests find only the wheel.

# The wheel's demo and what other programs call, in an environment of its own.
test-wheel: wheel
	"$(WHEEL_PYTHON)" -m venv $(DIST)/venv
	$(WHEEL_BIN)/pip install --quiet --no-compile "$$(ls $(DIST)/*.whl)[test]"
	cd $(DIST) && $(WHEEL_BIN)/imdb-centrality demo > /dev/null && test -s demo/report.html
	cd $(DIST)/source && $(WHEEL_BIN)/pytest -q tests/api/test_arguments.py tests/api/test_forks.py \
		tests/backend tests/networks/test_networks.py tests/server/test_links.py::test_the_network_has_the_oracles_links

# The wheel's demo, its API, and all that has gone wrong only on Windows, under Wine.
test-windows: wheel
	.ci/windows-python --install $(DIST)/*.whl
	cd $(DIST) && $(WINDOWS) -m imdb_centrality demo --out windows > /dev/null && test -s windows/report.html
	cd $(DIST)/source && $(WINDOWS) -m pytest -q -p no:cacheprovider tests/api tests/system/test_windows.py

lint: .venv/has-lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/has-peers
	$(BIN)/python -m benchmarks $(ARGS)

clean:
	rm -rf .venv build demo *.egg-info

$(BIN)/pip:
	"$(PYTHON)" -m venv .venv

.venv/has-core: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

# The oldest client that can read our databases. Where it has no wheel, its test skips, but not in CI.
.venv/has-duckdb-1.2: | $(BIN)/pip
	-$(BIN)/pip install --quiet --upgrade --no-deps --only-binary :all: --target .venv/duckdb-1.2 \
		'duckdb==1.2.*' && touch $@

# Most of these libraries' modules are never imported, so each is byte-compiled only when it is.
.venv/has-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --no-compile --editable '.[$*]'
	touch $@ .venv/has-core
