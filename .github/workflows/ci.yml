name: CI
on: [push, pull_request]

jobs:
  checks:
    runs-on: ubuntu-latest
    container: debian:12
    timeout-minutes: 60
    steps:
      - run: apt-get update && apt-get install --yes --no-install-recommends ca-certificates git make python3
      - uses: actions/checkout@v4
      - run: bash .ci/run

  # The job above has Kokkos 3.4.
  kokkos:
    strategy:
      fail-fast: false
      matrix:
        include:
          - {container: "ubuntu:24.04", kokkos: 4}
          - {container: "debian:13", kokkos: 5}
    runs-on: ubuntu-latest
    container: ${{ matrix.container }}
    timeout-minutes: 60
    steps:
      - run: apt-get update && apt-get install --yes --no-install-recommends ca-certificates git make
      - uses: actions/checkout@v4
      - run: cmake/setup/packages.sh mpi && make test KOKKOS=${{ matrix.kokkos }}

  # What a GPU's owner gets by default: nvcc and Kokkos 5. There is no GPU here, so it is only compiled and packed.
  cuda:
    runs-on: ubuntu-latest
    container: nvidia/cuda:13.0.0-devel-ubuntu24.04
    timeout-minutes: 60
    steps:
      - run: apt-get update && apt-get install --yes --no-install-recommends ca-certificates git make
      - uses: actions/checkout@v4
      - run: make cuda KOKKOS=5 ARCH=HOPPER90 && .ci/launches build-cuda/rarefy
      - run: make package BACKEND=cuda
