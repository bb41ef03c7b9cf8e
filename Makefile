# Each command makes the virtual environment, and installs what it needs, on first use.
PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
export PATH := $(BIN):$(PATH)
# The development tools are byte-compiled as they are used, which halves the time to install them.
unexport PYTHONDONTWRITEBYTECODE

# Series that are otherwise fetched from CRAN, if a copy lies beside the checkout.
ifneq ($(wildcard ../shared/data/cran),)
export TSEST_DATA ?= $(abspath ../shared/data/cran)
endif

.PHONY: demo test lint compiled test-install docs lab export refresh bench browser

demo: .venv/has-core
	mkdir -p demo
	$(BIN)/tsest rec --order 2,0,0 --horizon 24 --plot demo/rec.png --report demo/rec.html

test:
	$(MAKE) -j2 .venv/has-test browser
	$(MAKE) -j2 lint compiled
	$(BIN)/pytest -n auto --dist loadgroup -m "not install"

lint: .venv/has-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

compiled: .venv/has-test
	$(BIN)/python -m docs.warm

test-install: .venv/has-test
	$(BIN)/pytest -m install

docs: .venv/has-docs
	$(BIN)/python -m docs.build

lab: .venv/has-lab
	$(BIN)/jupyter lab nbs/index.ipynb

# numba would not notice that a function in another module has changed.
export: .venv/has-test
	$(BIN)/ruff format -q nbs
	$(BIN)/nbdev-export
	find tsest_nb -name '*.nb[ic]' -delete

# Store fresh outputs in the notebooks that NB names (by default all), then rewrite the README and the reference.
NB ?= $(wildcard nbs/*.ipynb nbs/*/*.ipynb)
refresh: export
	$(BIN)/python -m docs.warm
	$(BIN)/jupyter-execute --inplace $(NB)
	$(BIN)/nbdev-clean
	$(BIN)/python -m docs.pages

# The peers pin their own pandas, so they get an environment of their own.
bench: .venv-bench/ready
	.venv-bench/bin/python -m benchmarks $(ARGS)

# The browser tests skip without Chromium. Only root on Debian gets it unasked.
browser:
	@command -v chromium >/dev/null || [ "$$(id -u)" != 0 ] || ! command -v apt-get >/dev/null || \
	  { apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends chromium >/dev/null; } || \
	  echo "Could not install Chromium; the browser tests will be skipped."

.venv/pyvenv.cfg:
	$(PYTHON) -m venv .venv

.venv/has-%: pyproject.toml | .venv/pyvenv.cfg
	$(BIN)/python -m pip install -q $(if $(filter core,$*),-e .,--no-compile -e '.[$*]')
	touch $@

.venv-bench/ready: pyproject.toml
	$(PYTHON) -m venv .venv-bench
	.venv-bench/bin/python -m pip install -q -e '.[bench,cran]'
	touch $@
