PYTHON ?= python3
BIN := .venv/bin
# Print a dot every two seconds until the last background command ends, and end as it did.
WAIT = job=$$!; trap 'kill $$job' INT; while kill -0 $$job 2>/dev/null; do printf .; sleep 2; done; echo; wait $$job

.PHONY: run test test-long lint lint-js docs bench

run: .venv/installed
	@$(BIN)/spdecore

# The tests already run on two processes, and threads in the linear algebra would only compete with them.
test: lint
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist loadfile -m "not long"

test-long: .venv/installed-dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 2 -m long

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# This alone needs Node.
lint-js: node_modules/.package-lock.json
	npm run --silent lint

node_modules/.package-lock.json: package-lock.json
	npm ci --no-audit --no-fund

docs: .venv/installed-dev
	$(BIN)/mkdocs build --strict
	@echo "Open site/index.html."

bench: .venv/installed
	$(BIN)/python -m benchmarks.speed

$(BIN)/python:
	@echo "Making a Python environment in .venv ..."
	@$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	@echo "Installing NumPy, SciPy, Streamlit and Plotly into it. That takes a minute or two, and only this once."
	@$(BIN)/pip install --disable-pip-version-check -r requirements.txt > .venv/install.log & $(WAIT)
	@touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	@echo "Installing the package and the tools that test it. That takes a few minutes, and only this once."
	@$(BIN)/pip install --disable-pip-version-check -e ".[dev]" > .venv/install.log & $(WAIT)
	@touch $@ .venv/installed
