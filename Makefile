# Every target sets up what it needs in .venv. Choose the interpreter with `make PYTHON=python3.12`.
PYTHON ?= python3

BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)

CXX_FILES := $(shell find gapsmt -name '*.cpp' -o -name '*.hpp')

# Most modules are never imported, so leave byte-compiling to Python, unless it may not save the result.
NO_COMPILE := $(if $(PYTHONDONTWRITEBYTECODE),,--no-compile)

# Installs what these lists of pyproject.toml name.
install_listed = $(BIN)/python -c 'import tomllib; file = tomllib.load(open("pyproject.toml", "rb")); \
	print(*$(1), sep="\n")' > $@.txt \
	&& $(BIN)/python -m pip install --quiet $(NO_COMPILE) --prefer-binary --requirement $@.txt

.PHONY: demo test lint install clean

demo: install
	@$(BIN)/gapsmt demo

test: install .venv/extra-cluster .venv/extra-plot .venv/extra-serve .venv/extra-thot .venv/extra-test
	$(BIN)/pytest --numprocesses auto --dist loadfile $(PYTEST_FLAGS)

lint: .venv/requirements .venv/extra-cluster .venv/extra-plot .venv/extra-serve .venv/extra-thot .venv/extra-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@$(BIN)/clang-format --dry-run --Werror $(CXX_FILES)
	$(BIN)/mypy
	$(BIN)/check-jsonschema --builtin-schema vendor.github-workflows .github/workflows/*.yml
	$(BIN)/mkdocs build

install: .venv/kernels

clean:
	rm -rf .venv build

.venv/created:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or \
		sys.exit("gapsmt needs Python 3.11 or later. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	@touch $@

.venv/requirements: pyproject.toml .venv/created
	@echo "Installing the requirements in .venv"
	@$(call install_listed,file["build-system"]["requires"] + file["project"]["dependencies"]) cmake ninja
	@touch $@

.venv/extra-%: .venv/requirements
	@echo "Installing the extra '$*'"
	@$(call install_listed,file["project"]["optional-dependencies"]["$*"])
	@touch $@

# An editable install: Python comes from the checkout, and the kernels from .venv. The build tools
# stay in .venv too, so that only what has changed is compiled again.
.venv/kernels: .venv/requirements CMakeLists.txt $(CXX_FILES)
	@echo "Compiling the kernels"
	@$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation \
		--config-settings build-dir=build/editable --editable .
	@touch $@

# Two pips must not write to .venv at once. The compiler uses every core all the same.
.NOTPARALLEL:
.PRECIOUS: .venv/extra-%
