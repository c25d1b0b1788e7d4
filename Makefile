# A thin front for the CMake presets. BACKEND is openmp, cuda or hip; ARCH names a GPU architecture, KOKKOS a
# release, and MARCH a CPU other than this one. CMAKE_FLAGS go to CMake.
.PHONY: all python run test lint sanitize race fuzz cuda hip install package tables paper validate bench bench-short clean

BACKEND ?= openmp
JOBS ?= $(shell nproc)
PREFIX ?= /usr/local

ifneq ($(filter openmp cpu,$(BACKEND)),)
preset := cpu
folder := build
else ifneq ($(filter cuda hip,$(BACKEND)),)
preset := $(BACKEND)
folder := build-$(BACKEND)
else
$(error BACKEND=$(BACKEND) is none of openmp, cuda and hip. For another Kokkos, see docs/building.md)
endif

PYTHON := $(CURDIR)/$(folder)/venv/bin/python
tables paper validate: export RAREFY_PROGRAM ?= $(CURDIR)/$(folder)/rarefy

# What is given once stays in that build folder. An empty value goes back to the default.
given = $(if $(filter command environment,$(origin $(1))),-DRAREFY_$(1)=$($(1)))
# SHAPES is for CI alone, so no build folder remembers it.
shapes = "-DRAREFY_SHAPES=$(SHAPES)"
tools := cmake/setup/with_packages.sh
configure_as_it_is = cmake/setup/packages.sh build && $(tools) cmake --preset $(1) --log-level=WARNING $(CMAKE_FLAGS)
configure = $(call configure_as_it_is,$(1)) $(call given,ARCH) $(call given,KOKKOS) $(call given,MARCH) $(2)
compile = $(tools) cmake --build --preset $(1) --parallel $(JOBS) $(if $(2),--target $(2))

all:
	@$(call configure,$(preset),$(shapes))
	@$(call compile,$(preset),rarefy_program)

python:
	@cmake/setup/packages.sh build python && cmake/setup/python.sh $(folder) build
	@$(call configure,$(preset),$(shapes) -DRAREFY_PYTHON=ON "-DPython_EXECUTABLE=$(PYTHON)")
	@$(call compile,$(preset),rarefy_program _core)

run: python
	$(folder)/rarefy run examples/sod.toml --output $(folder)/sod --force
	$(folder)/rarefy plot $(folder)/sod

test: python
	@cmake/setup/python.sh $(folder) test
	@$(call compile,$(preset))
	$(tools) ctest --preset $(preset) --parallel $(JOBS)

lint: python
	@cmake/setup/packages.sh lint && cmake/setup/python.sh build lint
	.ci/lint

# The long tests would take ten minutes here, and the others pass through the same code.
sanitize:
	@$(call configure,sanitize)
	@$(call compile,sanitize,rarefy_tests)
	build-sanitize/tests/rarefy_tests '~[long]'

race:
	@$(call configure,race)
	@$(call compile,race,rarefy_race)
	tests/race/run build-race/rarefy_race

# FUZZ=-max_total_time=600 looks further.
FUZZ ?= -seed=1 -runs=60000
fuzz:
	@cmake/setup/packages.sh build gmsh fuzz
	tests/fuzz/run build-fuzz $(FUZZ)

cuda hip:
	@$(call configure,$@,$(shapes))
	@$(call compile,$@)

install: all
	$(tools) cmake --install $(folder) --prefix "$(PREFIX)"

# A package is for any CPU with AVX2. So that of OpenMP has a build folder of its own, unless build is for those too.
portable := $(if $(filter x86_64,$(shell uname -m)),haswell,armv8-a)
packed := $(if $(filter cpu,$(preset)),$(shell grep -qsx 'RAREFY_MARCH:.*=$(portable)' build/CMakeCache.txt || echo package))
packed_preset := $(or $(packed),$(preset))
packed_folder := $(if $(packed),build-package,$(folder))
package:
	@cmake/setup/packages.sh build package
	@$(call configure,$(packed_preset),$(shapes) -DRAREFY_MARCH=$(portable))
	@$(call compile,$(packed_preset),rarefy_program rarefy_bench rarefy_tests rarefy_self_check)
ifneq ($(preset),cpu)
	@$(call configure_as_it_is,cpu) -DRAREFY_SHAPES=
	@$(call compile,cpu,rarefy_program)
endif
	@$(tools) cmake/package/pack.sh $(packed_folder) $(if $(packed),$(packed_folder),build)/rarefy \
	  $(folder)/rarefy-package.tar.xz

tables: python
	"$(PYTHON)" tests/paper/tables.py

paper: tables
	"$(PYTHON)" tests/paper/figures.py $(folder)/paper
	"$(PYTHON)" tests/paper/example_figures.py $(folder)/paper

validate: python
	@cmake/setup/python.sh $(folder) test
	"$(PYTHON)" -m pytest -q -s -p no:cacheprovider -m long tests/validation

# BUILD=build-cuda times that backend, after make cuda.
BUILD ?= $(folder)
bench bench-short: python
	@cmake/setup/packages.sh gmsh
	@$(call compile,$(preset),rarefy_bench)
	"$(PYTHON)" perf/bench.py $(BUILD) $(if $(filter bench-short,$@),--short)

clean:
	rm -rf build build-*/
