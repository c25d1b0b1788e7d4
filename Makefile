# A thin front for the CMake presets. ARCH names a GPU architecture; CMAKE_FLAGS go to CMake.
.PHONY: all python run test lint sanitize cuda hip install tables paper validate bench clean

PYTHON := $(CURDIR)/build/venv/bin/python
JOBS ?= $(shell nproc)
PREFIX ?= /usr/local

configure = cmake/setup/packages.sh build && cmake --preset $(1) --log-level=WARNING $(2) $(CMAKE_FLAGS)
compile = cmake --build --preset $(1) --parallel $(JOBS) $(if $(2),--target $(2))

all:
	@$(call configure,cpu)
	@$(call compile,cpu,rarefy_program)

python:
	@cmake/setup/python.sh build build
	@$(call configure,cpu,-DRAREFY_PYTHON=ON "-DPython_EXECUTABLE=$(PYTHON)")
	@$(call compile,cpu,rarefy_program _core)

run: python
	build/rarefy run examples/sod.toml --output build/sod --force
	build/rarefy plot build/sod

test: python
	@cmake/setup/python.sh build test
	@$(call compile,cpu)
	ctest --preset cpu --parallel $(JOBS)

lint: python
	@cmake/setup/packages.sh lint && cmake/setup/python.sh build lint
	.ci/lint

sanitize:
	@$(call configure,sanitize)
	@$(call compile,sanitize,rarefy_tests)
	build-sanitize/tests/rarefy_tests

cuda hip:
	@$(call configure,$@,$(if $(ARCH),--fresh -DRAREFY_ARCH=$(ARCH)))
	@$(call compile,$@)

install: all
	cmake --install build --prefix "$(PREFIX)"

tables: python
	"$(PYTHON)" tests/paper/tables.py

paper: tables
	"$(PYTHON)" tests/paper/figures.py build/paper

validate: python
	@cmake/setup/python.sh build test
	"$(PYTHON)" -m pytest -q -s -p no:cacheprovider -m long tests/validation

# BUILD=build-cuda times that backend, after make cuda.
BUILD ?= build
bench: python
	@$(call compile,cpu,rarefy_bench)
	"$(PYTHON)" perf/bench.py $(BUILD)

clean:
	rm -rf build build-*/
