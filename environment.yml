# What the build needs, from conda-forge. make uses it where it cannot install system packages: see docs/building.md.
name: rarefy
channels:
  - conda-forge
  - nodefaults
dependencies:
  - c-compiler
  - cxx-compiler
  - cmake >=3.21
  - ninja
  - curl
  - hdf5 >=1.10
  - catch2 >=2.13
  - tomlplusplus >=3
  - cli11 >=2
  - fmt >=9
  - muparser >=2.3
  - nlohmann_json >=3
  - eigen >=3.4
  - xsimd >=8
  - patchelf
  - xz
  - python >=3.11,<3.15 # PyPI has wheels for these
  - pip
