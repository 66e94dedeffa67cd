PYTHON ?= python3
BIN := .venv/bin
KERNELS := $(shell find src/graywalk/engine -name '*.py' -o -name '*.pxd' -o -name '*.h')

.PHONY: demo test lint sanitize stub gallery bench clean

demo: .venv/built
	$(BIN)/graywalk check regions examples/forty_regions.csv
	$(BIN)/graywalk list regions examples/forty_regions.csv

test: .venv/tools
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal

lint: .venv/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# The kernels are built apart, so the usual ones stay fast.
sanitize: .venv/tools
	CFLAGS="-fsanitize=address" $(BIN)/python setup.py -q build --build-lib build/asan \
		--build-temp build/asan-objects
	PYTHONPATH=build/asan PYTHONMALLOC=malloc ASAN_OPTIONS=detect_leaks=0 \
		LD_PRELOAD="$$(cc -print-file-name=libasan.so) $$(c++ -print-file-name=libstdc++.so)" \
		$(BIN)/python -m pytest --capture=sys tests/engine tests/test_gray_code.py tests/lattices

stub: .venv/tools
	$(BIN)/python tests/stub.py

gallery: .venv/tools
	$(BIN)/python examples/gallery.py

bench: .venv/tools
	$(BIN)/python -m compileall -q src
	$(BIN)/python benchmarks/run.py $(ARGS)

clean:
	rm -rf .venv build dist src/*.egg-info $$(find src -name '*.so')

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/built: pyproject.toml setup.py $(KERNELS) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/tools: pyproject.toml setup.py $(KERNELS) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@ .venv/built
