PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
PIP = $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
DECLARATIONS = $(sort $(shell find parsewood -name '*.pxd'))

# The rest of tests/service mostly waits on locks, deadlines and processes.
QUICK_TESTS = $(wildcard tests/test_*.py) tests/parsers tests/released \
	tests/service/http/test_routes.py tests/service/http/test_requests.py

DATA ?= ../shared/data

.PHONY: run test quick lint hooks bench sanitize kernels clean

run: kernels
	@echo "The playground is at http://localhost:8000"
	$(BIN)/parsewood serve

# Many tests wait on servers, so one more process than cores keeps those busy.
test: $(VENV)/dev kernels
	$(BIN)/pytest -n $$(($$(getconf _NPROCESSORS_ONLN) + 1))

quick: $(VENV)/dev kernels
	$(BIN)/pytest -n auto -m "not slow and not hypothesis" $(QUICK_TESTS)

lint: $(VENV)/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

hooks: $(VENV)/dev
	$(BIN)/pre-commit install

bench: $(VENV)/dev kernels
	$(BIN)/python -m benchmarks.peers --data $(DATA) $(BENCH_FLAGS)

# The random-grammar tests on kernels with bounds checks and AddressSanitizer. Needs gcc.
# The checked copy goes first on pytest's path, or the checkout's own kernels would be tested.
sanitize: $(VENV)/dev
	PARSEWOOD_BUILD=checked $(PIP) --no-build-isolation --no-deps --upgrade --target build/checked/site .
	PYTHONPATH=build/checked/site PYTHONMALLOC=malloc ASAN_OPTIONS=detect_leaks=0 \
		LD_PRELOAD="$$(gcc -print-file-name=libasan.so) $$(gcc -print-file-name=libstdc++.so)" \
		$(BIN)/pytest -n auto -o 'pythonpath=build/checked/site .' \
		$(wildcard tests/parsers/*/test_random_grammars.py) tests/parsers/forest \
		tests/parsers/cfg/test_kernels.py tests/parsers/cfg/test_graphs.py tests/parsers/lexer \
		tests/parsers/cfg/test_long_texts.py tests/parsers/cfg/test_lr.py tests/parsers/features/test_parsing.py \
		$(addprefix tests/parsers/api/test_,splitting.py characters.py lattices.py surprisal.py) -k 'not budget'

# In two steps, so that make sees the kernels that a first installation has just compiled.
# The stamp lists the kernels, since moving one changes no file's time.
kernels: $(VENV)/installed
	@echo $(DECLARATIONS) | cmp -s - $(VENV)/kernels || rm -f $(VENV)/kernels
	@$(MAKE) --no-print-directory --silent $(VENV)/kernels

$(VENV)/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(PIP) setuptools Cython
	@echo "Compiling the kernels and installing parsewood, which is done once."
	$(PIP) --no-compile --no-build-isolation --editable .
	@touch $@
	@echo $(DECLARATIONS) > $(VENV)/kernels

$(VENV)/dev: $(VENV)/installed
	$(PIP) $$($(BIN)/python -c 'import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["optional-dependencies"]["dev"])')
	@touch $@

# A binary whose kernel was renamed or removed would shadow whatever takes its name.
$(VENV)/kernels: $(DECLARATIONS) $(DECLARATIONS:.pxd=.py)
	@for so in $$(find parsewood -name '[!_]*.so'); do [ -f $${so%%.*}.pxd ] || rm $$so; done
	$(BIN)/python setup.py --quiet build_ext --inplace
	@echo $(DECLARATIONS) > $@

clean:
	rm -rf build dist $(VENV) *.egg-info
	find parsewood -name '*.so' -delete
