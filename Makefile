PYTHON ?= python3
BIN := .venv/bin
KERNELS := $(shell find src/graywalk/engine -name '*.py' -o -name '*.pxd' -o -name '*.h')

KERNEL_TESTS := tests/arrangements tests/engine tests/families tests/flip_graphs tests/languages \
	tests/formats/test_member_text.py tests/lattices tests/networks/test_linear_regions.py tests/release \
	tests/searches/test_fusion.py tests/searches/test_orbits.py tests/searches/test_questions.py \
	tests/searches/test_sums_and_updates.py tests/shortcuts tests/test_conformance.py tests/test_gray_code.py
WINDOWS_TESTS := README.md tests/cli tests/engine tests/release tests/test_conformance.py \
	tests/test_gray_code.py tests/test_platforms.py
# With ccache, an edit recompiles only what it changed, and so does the test that builds a wheel.
GRAYWALK_OBJECTS ?= $(CURDIR)/build/objects
CACHING := $(if $(shell command -v ccache),CC="ccache $(CC)" CCACHE_DIR="$(GRAYWALK_OBJECTS)")
PYTEST := -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal

.PHONY: demo test lint docs wheel clang aarch64 windows sanitize stub gallery bench clean

demo: .venv/built
	$(BIN)/graywalk check regions examples/forty_regions.csv
	$(BIN)/graywalk list regions examples/forty_regions.csv

# Hundreds of tests start a process, which would compile the source anew where bytecode is not kept.
test: .venv/tools
	$(BIN)/python -m compileall -q src
	$(BIN)/python $(PYTEST)

lint: .venv/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs: .venv/tools
	$(BIN)/python -m sphinx --quiet --fail-on-warning --fresh-env docs build/site

# The wheel is built from the sdist, and auditwheel gives it the oldest tag that it qualifies for.
wheel: | $(BIN)/python
	$(BIN)/python -m pip install --quiet auditwheel build patchelf
	rm -rf build/untagged
	$(CACHING) $(BIN)/python -m build --outdir build/untagged
	PATH="$(abspath $(BIN)):$$PATH" auditwheel repair --wheel-dir dist build/untagged/*.whl
	mv build/untagged/*.tar.gz dist

# The next four build the kernels apart, so the usual ones stay as they are.
clang: .venv/tools
	CC=clang LDSHARED="clang -shared" $(BIN)/python setup.py -q build --build-lib build/clang \
		--build-temp build/clang-objects
	PYTHONPATH="$(CURDIR)/build/clang" $(BIN)/python $(PYTEST) $(KERNEL_TESTS)

aarch64: .venv/tools
	tools/build_for_aarch64.sh $(BIN)/python "$(CURDIR)/build/aarch64"
	build/aarch64/python $(PYTEST) $(KERNEL_TESTS)

# Under Wine, Python starts only if its streams are pipes or /dev/null.
windows: SHELL := bash -o pipefail
windows: .venv/tools
	tools/build_for_windows.sh $(BIN)/python "$(CURDIR)/build/windows"
	build/windows/python $(PYTEST) $(WINDOWS_TESTS) </dev/null 2>&1 | cat

sanitize: .venv/tools
	CFLAGS="-fsanitize=address,undefined -fno-sanitize-recover=undefined" \
		$(BIN)/python setup.py -q build --build-lib build/asan \
		--build-temp build/asan-objects
	PYTHONPATH=build/asan PYTHONMALLOC=malloc ASAN_OPTIONS=detect_leaks=0 \
		LD_PRELOAD="$$(cc -print-file-name=libasan.so) $$(c++ -print-file-name=libstdc++.so)" \
		$(BIN)/python $(PYTEST) --capture=sys $(KERNEL_TESTS)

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
	$(CACHING) $(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/tools: pyproject.toml setup.py $(KERNELS) | $(BIN)/python
	$(CACHING) $(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@ .venv/built
